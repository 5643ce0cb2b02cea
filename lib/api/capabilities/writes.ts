import { actingReach, isFilledIn, writingReach } from '../../core/access/abilities';
import { isDropped } from '../../core/access/field-rules';
import type { Policy } from '../../core/access/policy';
import { crossing } from '../../core/query/view';
import { traitsOf } from '../../core/schema/built-in';
import type { Action } from '../../core/schema/definition';
import type { Field, Relation, Resource } from '../../core/schema/model';

export type WriteAction = 'create' | 'update';

export interface WritableField {
  field: Field;
  /** A write that leaves it out is refused, unless it is `nestedKey` and is given so. */
  required: boolean;
  /** A nested write can give this key: its record is created with this one, or is the parent. */
  nestedKey: boolean;
}

/** What a write may do to the records of one relation. */
export interface WritableRelation extends Record<'create' | 'update' | 'delete', boolean> {
  relation: Relation;
  /** Link and unlink records that exist. */
  link: boolean;
}

export function canFollow(policy: Policy, relation: Relation): boolean {
  const view = policy.viewer(relation.source);
  return view !== null && crossing(policy.viewer, view, relation) !== null;
}

function may(policy: Policy, resource: Resource, action: Action): boolean {
  if (action === 'create' && traitsOf(resource).createdByUpload) return false;
  return actingReach(policy, resource, action) !== 'none';
}

function isRequired(policy: Policy, resource: Resource, field: Field): boolean {
  const { required, defaultValue = null } = field.definition;
  const { adminFields, loginField } = traitsOf(resource);
  if (adminFields.includes(field.uid)) return false;
  if (field.uid === loginField) return true;
  return (
    required === true &&
    defaultValue === null &&
    !field.definition.generatedFrom &&
    !isFilledIn(policy, resource, field)
  );
}

function isWritable(policy: Policy, owner: Resource, field: Field, action: WriteAction): boolean {
  if (writingReach(policy, owner, field, action) === 'none') return false;
  if (field.storage !== 'children' || !field.relation) return true;
  // A list of children is written by updating them.
  const { target, link } = field.relation;
  const linksThem = writingReach(policy, target, link.field, 'update') !== 'none';
  return linksThem && policy.viewer(target) !== null;
}

function isNestedKey(policy: Policy, { relation }: Field): boolean {
  if (!relation?.forward) return false;
  return may(policy, relation.target, 'create') || may(policy, relation.target, 'update');
}

export function writableFields(
  policy: Policy,
  resource: Resource,
  action: WriteAction,
): WritableField[] {
  return resource.fields
    .filter((field) => isWritable(policy, resource, field, action))
    .map((field) => ({
      field,
      required: action === 'create' && !policy.showsDrafts && isRequired(policy, resource, field),
      nestedKey: isNestedKey(policy, field),
    }));
}

function writableRelation(
  policy: Policy,
  relation: Relation,
  action: WriteAction,
): WritableRelation {
  const { source, target, field, forward, link } = relation;
  const writesField = !field || writingReach(policy, source, field, action) !== 'none';
  const writesKey = (childAction: WriteAction): boolean =>
    writesField && (forward || writingReach(policy, target, link.field, childAction) !== 'none');
  const reachesStored =
    action === 'update' &&
    canFollow(policy, relation) &&
    (forward && field ? !isDropped(field, action, policy.caller) : writesField);
  return {
    relation,
    link: writesKey('update') && (forward || policy.viewer(target) !== null),
    create: writesKey('create') && may(policy, target, 'create'),
    update:
      reachesStored && target.fields.some((each) => isWritable(policy, target, each, 'update')),
    delete: reachesStored && writesField && may(policy, target, 'delete'),
  };
}

export function writableRelations(
  policy: Policy,
  resource: Resource,
  action: WriteAction,
): WritableRelation[] {
  if (!may(policy, resource, action)) return [];
  const relations = [...new Set(resource.relations.values())];
  // An inverse also has a long name, such as `lines_via_order_id`. Its short one is enough here.
  const isAlias = ({ name, field, link }: Relation): boolean =>
    !field &&
    relations.some((each) => !each.forward && each.link === link && each.name.length < name.length);
  return relations
    .filter((relation) => !isAlias(relation))
    .map((relation) => writableRelation(policy, relation, action))
    .filter((each) => each.link || each.create || each.update || each.delete);
}

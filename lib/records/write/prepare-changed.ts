import { isDropped } from '../../core/access/field-rules';
import type { Grant } from '../../core/access/grants';
import { isPlainObject } from '../../core/json/value';
import { and, type Filter } from '../../core/query/filter';
import type { Field, Resource } from '../../core/schema/model';
import type { WriteCode } from '../code';
import { isMadeOnce } from '../../core/schema/sources';
import type { Context } from '../context';
import { nextUpdatedAt } from '../etag';
import type { Language } from '../../core/query/language';
import { approveFields, normalBody } from './admit';
import { type Admitted, readBody, requireObject, ruledFields, sentFields } from './body';
import { withUnshownKeys } from './links';
import { grantsOn, type LockedRecord, requirePreconditions } from './locked';
import { type Change, compose, type Pending } from './pending';
import { fieldsRefused, grantsAllowing } from './permit';
import { isReplacedIn } from './languages';

/** For each field, the rows on which its own rule lets the caller update it, and read it. */
export interface FieldRows {
  update: Map<Field, Filter | null>;
  read: Map<Field, Filter | null>;
}

export async function fieldRows(
  { policy }: Context,
  resource: Resource,
  replace: boolean,
  language: Language,
): Promise<FieldRows> {
  const view = replace ? await policy.view(resource) : null;
  const readRows = (field: Field): Filter | null => {
    const rows = view?.field(field);
    return view && rows && isReplacedIn(field, language) ? and(view.rows, rows) : null;
  };
  return {
    update: new Map(
      resource.fields.map((field) => [field, policy.fieldRows(resource, field, 'update')]),
    ),
    read: new Map(resource.fields.map((field) => [field, readRows(field)])),
  };
}

/**
 * The fields that a `PUT` resets. One that the caller cannot read is spared, since they could not
 * have sent it back; so is another language, one that a check pins, one that is generated once, and a list of children, which are other records.
 */
function omittedFields(
  context: Context,
  resource: Resource,
  { sent }: Change,
  given: { has(field: Field): boolean },
  [grant]: Grant[],
  target: LockedRecord,
  rows: FieldRows,
): Field[] {
  const names = isPlainObject(sent)
    ? Object.keys(sent).filter((name) => sent[name] !== undefined)
    : [];
  const isNamed = ({ name, relation }: Field): boolean =>
    names.some((each) => each === name || each === relation?.name);
  return resource.fields.filter(
    (field) =>
      !given.has(field) &&
      field.storage !== 'children' &&
      !isMadeOnce(field.definition) &&
      !isDropped(field, 'update', context.caller) &&
      grant?.allows(field) &&
      !grant.fills.has(field) &&
      grant.keeps !== field &&
      target.matches(rows.update.get(field) ?? null) &&
      target.matches(rows.read.get(field) ?? null) &&
      !isNamed(field),
  );
}

/** Takes a change through the resource's code, which sees what a `PUT` resets as part of it. */
export async function admitUpdate(
  context: Context,
  resource: Resource,
  change: Change,
  target: LockedRecord,
  rows: FieldRows,
  code: WriteCode,
): Promise<Admitted> {
  const body = normalBody(context, resource, 'update', change.body);
  const { members, sent } = body;
  const covering = target.grants.filter((grant) => [...sent].every(grant.allows));
  for (const field of omittedFields(context, resource, change, sent, covering, target, rows)) {
    members[field.name] = field.definition.defaultValue ?? null;
    sent.add(field);
  }
  const allowing = await grantsOn(context, resource, 'update', target, members);
  requirePreconditions(context, resource, change, target);
  const grants = await approveFields(context, resource, body, allowing, target.row);
  return { ...body, grants, members: await code.beforeUpdate(context, members, target.row) };
}

/** One record as a change would leave it. */
export async function prepareChanged(
  context: Context,
  resource: Resource,
  change: Change,
  target: LockedRecord,
  rows: FieldRows,
  admitted?: Admitted,
): Promise<Pending> {
  const old = target.row;
  if (!admitted) requirePreconditions(context, resource, change, target);
  const given = admitted?.members ?? requireObject(change.body);
  const body = readBody(
    context,
    resource,
    'update',
    context.rules.get(resource.uid)?.prepare(context, given, old) ?? given,
    admitted,
  );
  const refused = ruledFields(body).filter(
    (field) => !target.matches(rows.update.get(field) ?? null),
  );
  if (refused.length > 0) throw fieldsRefused(context, resource, refused);

  const values = new Map(body.values).set(resource.updatedAt, nextUpdatedAt(old));
  const supplied = context.rules.get(resource.uid)?.supplied?.(body.inputs) ?? {};
  for (const [name, value] of Object.entries(supplied)) {
    const field = resource.fieldsByName.get(name);
    if (field) values.set(field, value);
  }
  for (const field of body.populated)
    values.set(field, await withUnshownKeys(context, field, old, values.get(field)));
  const record = {
    old,
    body,
    values,
    grants: grantsAllowing(context, resource, admitted?.grants ?? target.grants, sentFields(body)),
  };
  const omitted = admitted
    ? []
    : omittedFields(context, resource, change, values, record.grants, target, rows);
  for (const field of omitted) values.set(field, field.definition.defaultValue);
  const grants = record.grants.filter((grant) => omitted.every(grant.allows));
  return {
    ...record,
    grants,
    ifMatch: change.ifMatch,
    next: compose(context, resource, values, old),
  };
}

import { bindRollup } from '../query/bind/where';
import { and, everything, type Filter, nothing, or } from '../query/filter';
import { crossing, type View } from '../query/view';
import { traitsOf } from '../schema/built-in';
import type { Action, Definition, FieldDefinition, ValueOptions } from '../schema/definition';
import { narrowTemplate, type TemplatePath } from '../schema/display-template';
import { hasDrafts } from '../schema/drafts';
import { renameInLayout } from '../schema/form-layout';
import type { Field, Resource, Schema } from '../schema/model';
import { sourcesOf } from '../schema/sources';
import { DraftPolicy } from './drafts';
import { isDropped } from './field-rules';
import type { Grant } from './grants';
import { mapKinds } from '../schema/structure/layout';
import type { Policy } from './policy';

/** On which records something is allowed. With `some`, a rule that the caller cannot see decides. */
export type Reach = 'all' | 'some' | 'none';

export interface FieldAbilities extends Record<'read' | 'create' | 'update', Reach> {
  /** A permission gives the field its value when a new record leaves it out. */
  filledIn: boolean;
  /** With drafts: whether the field may be written in one. */
  draft?: Reach;
}

export interface ResourceAbilities {
  /** Holds only the fields that the caller may read, and no access rule. */
  definition: Definition;
  /** `draft` is present when the resource has drafts. Whoever may update may also draft. */
  actions: Record<Action, Reach> & { draft?: Reach };
  /** With drafts: what may be done to them. `fields` then has `draft` too. */
  drafts?: { create: Reach; hasPreview: boolean };
  /** By name, for each field of `definition`, and each translation of one. */
  fields: Record<string, FieldAbilities>;
  /** Present when its records are tenants. Their roles are highest first. */
  tenant?: { roles: string[] };
}

function reachOf(rows: Filter | null): Reach {
  if (rows === null || rows === nothing) return 'none';
  return rows === everything ? 'all' : 'some';
}

function reachOfGrants(grants: Grant[]): Reach {
  const reach = reachOf(or(...grants.map(({ rows, checks }) => and(rows, checks))));
  return reach === 'none' && grants.some((grant) => grant.ifAllowed) ? 'some' : reach;
}

function lesser(a: Reach, b: Reach): Reach {
  return a === 'all' || b === 'none' ? b : a;
}

function isWritable(policy: Policy, resource: Resource, { uid, relation }: Field): boolean {
  const { role, key } = policy.caller;
  if (traitsOf(resource).adminFields.includes(uid)) return role === 'admin' && !key?.scope;
  return !relation?.forward || policy.linkable(relation.target, relation.link.key) !== nothing;
}

export function actingReach(policy: Policy, resource: Resource, action: Action): Reach {
  return reachOfGrants(policy.grants(resource, action));
}

export function writingReach(
  policy: Policy,
  resource: Resource,
  field: Field,
  action: 'create' | 'update',
): Reach {
  if (isDropped(field, action, policy.caller) || !isWritable(policy, resource, field)) {
    return 'none';
  }
  const grants = policy.grants(resource, action).filter((grant) => grant.allows(field));
  const isAsked = policy.asksAbout(resource, field, action);
  const ruled = isAsked ? 'some' : reachOf(policy.fieldRows(resource, field, action));
  return lesser(reachOfGrants(grants), ruled);
}

export function isFilledIn(policy: Policy, resource: Resource, field: Field): boolean {
  return policy.grants(resource, 'create').some((grant) => grant.fills.has(field));
}

const drafting = (policy: Policy): Policy =>
  new DraftPolicy(policy.rulebook, policy.caller, policy.code);

function fieldAbilities(
  policy: Policy,
  resource: Resource,
  view: View,
  field: Field,
): FieldAbilities {
  return {
    read: view.field(field) === everything ? 'all' : 'some',
    create: writingReach(policy, resource, field, 'create'),
    update: writingReach(policy, resource, field, 'update'),
    filledIn: isFilledIn(policy, resource, field),
    ...(hasDrafts(resource) && {
      draft: writingReach(drafting(policy), resource, field, 'update'),
    }),
  };
}

/** The caller sees the keys, but must not learn what they lead to. */
function asPlainKeys({ options: { type }, type: { enumerated }, relation }: Field): ValueOptions {
  const key = { type: enumerated ? 'string' : type } as const;
  return { ...(relation?.many ? { type: 'array', items: key } : key), unreadableTarget: true };
}

function withShownInside(policy: Policy, field: Field): FieldDefinition {
  const { definition, structure } = field;
  const shown = (inner: Field): FieldDefinition => {
    const target = inner.relation?.target;
    if (!target || policy.viewer(target)) return withShownInside(policy, inner);
    const { uid, name, displayName, description, required } = inner.definition;
    return { uid, name, displayName, description, required, ...asPlainKeys(inner) };
  };
  return mapKinds(definition, (kind) => {
    const fields = structure?.kinds.find(({ name }) => name === kind.name)?.fields ?? [];
    return { ...kind, fields: fields.map(shown) };
  });
}

/** Each member is named, so that one which definitions gain later is not shown by accident. */
function shownField(policy: Policy, resource: Resource, view: View, field: Field): FieldDefinition {
  const { definition, relation } = field;
  const { uid, name, displayName, description, required, unique, searchable } = definition;
  const sortable = view.field(field) === everything ? definition.sortable : undefined;
  const plain = { uid, name, displayName, description, required, unique, searchable, sortable };

  if (relation && !crossing(policy.viewer, view, relation)) {
    return { ...plain, ...asPlainKeys(field) };
  }
  const { type, enumValues, validations, minItems, maxItems, uniqueItems } = definition;
  const { items, fields, blocks } = withShownInside(policy, field);
  const { contentType, relations, generatedFrom, defaultValue } = definition;
  const { allowedTypes, maxSize, multiple } = definition;
  const showsSources = sourcesOf(resource, field).every((source) => view.field(source));
  return {
    ...plain,
    ...{ type, enumValues, validations, items, minItems, maxItems, uniqueItems },
    ...{ fields, blocks, contentType, relations, defaultValue },
    ...{ allowedTypes, maxSize, multiple },
    localized: definition.localized,
    inline: definition.inline,
    format: definition.format,
    enumOptions: definition.enumOptions,
    generatedFrom: showsSources ? generatedFrom : undefined,
  };
}

/** Without its filter, which only those who manage the resource need. */
function shownRollup({ definition }: Field): FieldDefinition {
  const { uid, name, displayName, description, type, enumValues, enumOptions, format } = definition;
  const rollup = definition.rollup && { ...definition.rollup, where: undefined };
  return { uid, name, displayName, description, type, enumValues, enumOptions, format, rollup };
}

function mayFollow(policy: Policy, start: View, { relations, field }: TemplatePath): boolean {
  let view: View | null = start;
  for (const relation of relations) {
    view = view && crossing(policy.viewer, view, relation) && policy.viewer(relation.target);
  }
  return Boolean(view?.field(field));
}

function resourceAbilities(policy: Policy, resource: Resource, view: View): ResourceAbilities {
  const isShown = (field: Field): boolean => {
    if (field.system || view.field(field) === null) return false;
    const { relation } = field;
    return !relation || relation.forward || crossing(policy.viewer, view, relation) !== null;
  };
  const fields = resource.fields.filter(isShown);
  const rollups = [...resource.rollups.values()].flatMap(
    (field) => bindRollup(policy.scope(resource), field) ?? [],
  );
  const unwritable = { create: 'none', update: 'none', filledIn: false } as const;
  const { uid, name, version, idType, displayName, description, softDelete, displayField } =
    resource.definition;
  const display = resource.fieldsByName.get(displayField ?? '');
  const shownTemplate = (template: string | undefined): string | undefined =>
    narrowTemplate(resource, template, (path) => mayFollow(policy, view, path));
  const acting = (action: Action): Reach => actingReach(policy, resource, action);
  return {
    definition: {
      ...{ uid, name, version, idType, displayName, description, softDelete },
      singleton: resource.definition.singleton,
      sidebar: resource.definition.sidebar,
      displayTemplate: shownTemplate(resource.definition.displayTemplate),
      displaySubtitle: shownTemplate(resource.definition.displaySubtitle),
      layout: renameInLayout(resource.definition.layout, (each) =>
        fields.some((field) => field.name === each) ? each : null,
      ),
      drafts: resource.definition.drafts,
      displayField: display?.system || (display && isShown(display)) ? displayField : undefined,
      fields: [
        ...fields.flatMap((field) =>
          field.translates ? [] : shownField(policy, resource, view, field),
        ),
        ...rollups.map(({ field }) => shownRollup(field)),
      ],
    },
    actions: {
      read: view.rows === everything ? 'all' : 'some',
      create: acting('create'),
      update: acting('update'),
      delete: acting('delete'),
      ...(hasDrafts(resource) && { draft: actingReach(drafting(policy), resource, 'update') }),
    },
    ...(hasDrafts(resource) && {
      drafts: {
        create: actingReach(drafting(policy), resource, 'create'),
        hasPreview: resource.definition.previewUrl !== undefined,
      },
    }),
    fields: Object.fromEntries([
      ...fields.map((field) => [field.name, fieldAbilities(policy, resource, view, field)]),
      ...rollups.map(({ field, on }) => [field.name, { read: reachOf(on), ...unwritable }]),
    ]),
    ...(resource.tenancy?.parent === null && { tenant: { roles: resource.tenancy.tenant.roles } }),
  };
}

/** What one caller may see and do, for drawing a screen. Each call is still checked by itself. */
export function abilitiesOf(policy: Policy, schema: Schema): ResourceAbilities[] {
  return schema.resources.flatMap((resource) => {
    const view = policy.viewer(resource);
    return view ? resourceAbilities(policy, resource, view) : [];
  });
}

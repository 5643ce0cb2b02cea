import { exactDouble } from '@/lib/core/json/decimal';
import { sameJson } from '@/lib/core/json/value';
import type { Definition, RelationOptions, ValueOptions } from '@/lib/core/schema/definition';
import { fillPlaceholders } from '@/lib/core/schema/drafts';
import { fieldTypeOf, fieldTypes } from '@/lib/core/schema/fields';
import type { EnumOption } from '@/lib/core/schema/presentation';
import { Problem } from '@/lib/core/schema/problem';
import { fromDraft } from '../../fields';
import type { Shape } from '../../fields/base/controls';
import { megabyte } from '../../fields/media/sizes';
import {
  abilitiesOf,
  holdsKeys,
  holdsObject,
  listsChildren,
  nameOf,
  pathOf,
  type DraftContext,
  targetFields,
} from './abilities';
import { draftOf, type FieldDraft, type FileDraft, type RuleDraft, type ValueDraft } from './draft';
import { formulaText } from './formula-draft';
import { toLayout } from './layout-draft';
import { toRollup } from './rollup-draft';
import { ruleForms } from './rule-forms';
import { toTenant } from './tenant-draft';

/** What the form holds, in a definition's layout but not yet checked. */
type Unchecked = Record<string, unknown>;

/** Text that is no number stays text, for the definition's checks to name. */
function numberIn(text: string): number | string {
  return exactDouble(text.trim()) ?? text.trim();
}

/** The same for text that is no JSON. */
function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function toRule({ rule, argument, flags, message }: RuleDraft): Unchecked {
  const argumentsByKind = {
    number: { value: numberIn(argument) },
    text: { value: argument },
    pattern: { pattern: argument, flags: flags || undefined },
    json: { schema: jsonIn(argument) },
    nothing: {},
  };
  return { rule, ...argumentsByKind[ruleForms[rule].takes], message: message || undefined };
}

export function fittingRules({ type, rules }: ValueDraft): RuleDraft[] {
  return rules.filter(({ rule }) => fieldTypes[type].rules.includes(rule));
}

function toEnumOptions({ enumValues, enumOptions = [] }: ValueDraft): EnumOption[] | undefined {
  const options = enumValues.flatMap((value) =>
    enumOptions.filter((each) => each.value === value && (each.label || each.color)),
  );
  return options.length > 0 ? options : undefined;
}

function toSidebar({ draft: { sidebar } }: DraftContext): Unchecked | undefined {
  const options = {
    group: sidebar?.group.trim() || undefined,
    icon: sidebar?.icon || undefined,
    order: sidebar?.order.trim() ? numberIn(sidebar.order) : undefined,
  };
  return Object.values(options).some((value) => value !== undefined) ? options : undefined;
}

function toValueOptions(value: ValueDraft): Unchecked {
  const rules = fittingRules(value);
  const own = {
    type: value.type,
    enumValues: fieldTypeOf(value).enumerated ? value.enumValues : undefined,
    enumOptions: fieldTypeOf(value).enumerated ? toEnumOptions(value) : undefined,
    format: fieldTypeOf(value).numeric ? value.format : undefined,
    validations: rules.length > 0 ? rules.map(toRule) : undefined,
  };
  if (!fieldTypeOf(value).list) return own;
  return {
    ...own,
    items: value.items && !fieldTypeOf(value).holds ? toValueOptions(value.items) : undefined,
    minItems: value.minItems ? numberIn(value.minItems) : undefined,
    maxItems: value.maxItems ? numberIn(value.maxItems) : undefined,
    uniqueItems: (value.uniqueItems && !fieldTypeOf(value).holds) || undefined,
  };
}

function toRelation(field: FieldDraft, context: DraftContext): RelationOptions {
  const { target, type, field: key, onDelete, inverse } = field.relation;
  const resource = target === context.draft.uid ? context.draft : context.schema.byUid(target);
  const stores = !listsChildren(field);
  return {
    resource: resource?.name.trim() ?? '',
    type,
    field:
      key === 'id' ? key : (targetFields(target, context).find((f) => f.uid === key)?.name ?? ''),
    onDelete: (stores && onDelete) || undefined,
    ...(stores && inverse.trim() && { inverse: inverse.trim() }),
  };
}

function toFileOptions({ allowedTypes, megabytes, multiple }: FileDraft): Unchecked {
  const types = allowedTypes.split(/[\s,]+/).filter(Boolean);
  const size = megabytes.trim();
  return {
    allowedTypes: types.length > 0 ? types : undefined,
    maxSize: Number.isNaN(Number(size))
      ? size
      : size
        ? Math.round(Number(size) * megabyte)
        : undefined,
    multiple: multiple || undefined,
  };
}

function editedOptions(value: ValueDraft): ValueOptions {
  const { type, enumValues, enumOptions, format, items, uniqueItems } = value;
  return {
    type,
    enumValues,
    enumOptions,
    format,
    uniqueItems,
    items: items ? editedOptions(items) : undefined,
  };
}

const holdsFields = (field: FieldDraft): boolean =>
  holdsObject(field) || !!fieldTypeOf(field).holds;

/** How a field's default is edited; null for a relation whose target has no records to pick. */
export function defaultShape(field: FieldDraft, { schema }: DraftContext): Shape | null {
  if (holdsFields(field)) return null;
  const shape = { label: 'Default', options: editedOptions(field), nullable: true };
  const media = fieldTypeOf(field).holdsFiles && schema.byUid('media');
  if (media)
    return { ...shape, target: { resource: media, key: media.id, many: holdsKeys(field) } };
  if (!fieldTypeOf(field).relational) return shape;
  const resource = schema.byUid(field.relation.target);
  const key = resource?.fields.find(({ uid }) => uid === field.relation.field);
  if (!resource || !key) return null;
  return { ...shape, target: { resource, key, many: holdsKeys(field), ordered: true } };
}

/** The default, undefined for none, or the `Problem` with what was typed. */
export function defaultOf(field: FieldDraft, context: DraftContext): unknown {
  // The form has no editor for the default of inner fields as a whole, and leaves it as it is.
  if (holdsFields(field) && 'stored' in field.defaultValue)
    return field.defaultValue.stored ?? undefined;
  const shape = defaultShape(field, context);
  if (!shape || !abilitiesOf(field).defaultValue) return undefined;
  const entered = field.defaultValue;
  return ('stored' in entered ? entered.stored : fromDraft(entered.draft, shape)) ?? undefined;
}

function toInside(field: FieldDraft, context: DraftContext): Unchecked {
  const all = (fields: FieldDraft[] = []): Unchecked[] =>
    fields.map((each) => toField(each, context));
  if (holdsObject(field)) {
    const fields = all(field.fields);
    return fieldTypeOf(field).list ? { items: { type: field.items?.type, fields } } : { fields };
  }
  if (!fieldTypeOf(field).holds) return {};
  const blocks = (field.kinds ?? []).map((kind) => ({
    uid: kind.uid,
    name: kind.name.trim(),
    displayName: kind.displayName || undefined,
    description: kind.description || undefined,
    fields: all(kind.fields),
  }));
  return { blocks };
}

function toField(field: FieldDraft, context: DraftContext): Unchecked {
  const can = abilitiesOf(field);
  const generation = can.generation && !field.formula ? field.generation : null;
  const formula = field.formula && { formula: formulaText(field.formula, context.draft.fields) };
  const defaultValue = defaultOf(field, context);
  const options = {
    uid: field.uid,
    name: field.name.trim(),
    ...toValueOptions(field),
    ...toInside(field, context),
    required: (can.required && field.required) || undefined,
    unique: (can.unique && field.unique) || undefined,
    sortable: (can.sortable && field.sortable) || undefined,
    searchable: (can.searchable && field.searchable) || undefined,
    localized: (can.localized && field.localized) || undefined,
    defaultValue: defaultValue instanceof Problem ? undefined : defaultValue,
    displayName: field.displayName || undefined,
    description: field.description || undefined,
    contentType: field.contentType || undefined,
    generatedFrom: generation
      ? {
          sourceField: nameOf(generation.source, context.draft)?.trim() ?? '',
          transform: generation.transform,
          prefix: generation.prefix || undefined,
          suffix: generation.suffix || undefined,
          when: generation.once ? 'create' : undefined,
        }
      : formula,
    ...(field.rollup && {
      rollup: toRollup(field.rollup, context) ?? undefined,
      validations: undefined,
    }),
    relations: fieldTypeOf(field).relational ? toRelation(field, context) : undefined,
    ...(fieldTypeOf(field).holdsFiles && toFileOptions(field.file)),
    inline:
      (fieldTypeOf(field).relational && field.relation.type === 'many-to-one' && field.inline) ||
      undefined,
    access: field.access,
  };
  // An inner field is refused for an option that it cannot have, even one without a value.
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

/** A field that says the same as its stored form goes back as it was stored, to the letter. */
function toFields(context: DraftContext, stored: Definition | undefined): unknown[] {
  const { draft, schema } = context;
  const resource = schema.byUid(draft.uid);
  const before = resource && { draft: draftOf(resource, schema), schema };
  return draft.fields.map((field) => {
    const now = toField(field, context);
    const old = before?.draft.fields.find(({ uid }) => uid === field.uid);
    const isSame = before && old && sameJson(now, toField(old, before));
    return isSame ? stored?.fields.find(({ uid }) => uid === field.uid) : now;
  });
}

/** A placeholder that names a stored field follows it to its new name. */
function previewUrlOf({ draft, schema }: DraftContext): string | undefined {
  const stored = schema.byUid(draft.uid);
  const nameNow = (name: string): string => {
    if (draft.fields.some((field) => field.name.trim() === name)) return name;
    const uid = stored?.fieldsByName.get(name)?.uid;
    return draft.fields.find((field) => field.uid === uid)?.name.trim() ?? name;
  };
  return (
    fillPlaceholders(draft.previewUrl?.trim() ?? '', (name) => `{${nameNow(name)}}`) || undefined
  );
}

export function toDefinition(context: DraftContext): Unchecked {
  const { draft, schema } = context;
  const named = (uid: string): string | undefined => nameOf(uid, draft)?.trim();
  const indexes = draft.indexes.map(({ name, fields, unique }) => ({
    name,
    fields: fields.flatMap((uid) => pathOf(uid, draft) ?? []),
    unique: unique || undefined,
  }));
  const hasAccess = Object.values(draft.access).some((rule) => rule !== undefined);
  return {
    uid: draft.version === undefined ? undefined : draft.uid,
    version: draft.version,
    name: draft.name.trim(),
    displayName: draft.displayName || undefined,
    description: draft.description || undefined,
    adapter: draft.adapter,
    idType: draft.idType,
    displayField: named(draft.displayField),
    displayTemplate: draft.displayTemplate?.trim() ? draft.displayTemplate : undefined,
    displaySubtitle: draft.displaySubtitle?.trim() ? draft.displaySubtitle : undefined,
    sidebar: toSidebar(context),
    ownerField: named(draft.ownerField),
    tenant: toTenant(context),
    softDelete: draft.softDelete,
    drafts: draft.drafts,
    previewUrl: previewUrlOf(context),
    singleton: draft.singleton,
    layout: toLayout(draft),
    exposeApi: draft.exposeApi,
    access: hasAccess ? draft.access : undefined,
    indexes: indexes.length > 0 ? indexes : undefined,
    fields: toFields(context, schema.byUid(draft.uid)?.definition),
  };
}

import type { Json } from '@/lib/core/json/value';
import type {
  Definition,
  FieldAccess,
  FieldTypeName,
  IdType,
  OnDelete,
  RelationType,
  Transform,
  ValidationRule,
  ValueOptions,
} from '@/lib/core/schema/definition';
import { type FormLayout, renameInLayout } from '@/lib/core/schema/form-layout';
import { type Field, type Resource, type Schema, shownField } from '@/lib/core/schema/model';
import { newUid } from '@/lib/core/schema/names';
import type { EnumOption, NumberFormat } from '@/lib/core/schema/presentation';
import { controlsOf } from '../../fields';
import { megabyte } from '../../fields/media/sizes';
import { formulaDraft, type FormulaDraft } from './formula-draft';
import type { RollupDraft } from './rollup-draft';
import { type TenantDraft, tenantDraftOf } from './tenant-draft';

/*
 * A definition as the form holds it. Numbers are the text that was typed, and fields and resources
 * are referred to by uid, so that a rename carries through to everything that names them.
 */

export interface RuleDraft {
  rule: ValidationRule['rule'];
  /** The rule's `value`, or its `pattern`. */
  argument: string;
  flags: string;
  message: string;
}

export interface ValueDraft {
  type: FieldTypeName;
  enumValues: string[];
  enumOptions?: EnumOption[];
  enumRenames?: { from: string; to: string }[];
  format?: NumberFormat;
  rules: RuleDraft[];
  items: ValueDraft | null;
  minItems: string;
  maxItems: string;
  uniqueItems: boolean;
}

export interface RelationDraft {
  target: string;
  type: RelationType;
  field: string;
  onDelete: OnDelete | '';
  inverse: string;
}

export interface FileDraft {
  /** Separated by commas. */
  allowedTypes: string;
  megabytes: string;
  multiple: boolean;
}

export interface GenerationDraft {
  source: string;
  transform: Transform;
  prefix: string;
  suffix: string;
  once?: boolean;
}

export interface FieldDraft extends ValueDraft {
  uid: string;
  name: string;
  displayName: string;
  description: string;
  contentType: string;
  required: boolean;
  unique: boolean;
  sortable: boolean;
  searchable: boolean;
  localized: boolean;
  /** The stored default until someone edits it, and then the editor's draft. */
  defaultValue: { stored: Json } | { draft: Json };
  generation: GenerationDraft | null;
  formula?: FormulaDraft;
  rollup?: RollupDraft;
  relation: RelationDraft;
  inline?: boolean;
  file: FileDraft;
  access?: FieldAccess;
  /** It is within an object or a block. */
  isInner?: boolean;
  /** Of an object, or of a list of them, so that one can become the other. */
  fields?: FieldDraft[];
  kinds?: KindDraft[];
}

export interface KindDraft {
  uid: string;
  name: string;
  displayName: string;
  description: string;
  fields: FieldDraft[];
}

export interface IndexDraft {
  name?: string;
  /** Each is a uid, followed by any path into that field's JSON. */
  fields: string[];
  unique: boolean;
}

export interface ResourceDraft {
  uid: string;
  /** The stored version that the draft started from. A new resource has none. */
  version?: number;
  name: string;
  displayName: string;
  description: string;
  adapter?: string;
  idType: IdType;
  displayField: string;
  displayTemplate?: string;
  displaySubtitle?: string;
  sidebar?: Record<'group' | 'icon' | 'order', string>;
  ownerField: string;
  tenant?: TenantDraft;
  softDelete?: boolean;
  drafts?: boolean;
  previewUrl?: string;
  singleton?: boolean;
  layout?: FormLayout;
  exposeApi?: boolean;
  access: NonNullable<Definition['access']>;
  indexes: IndexDraft[];
  fields: FieldDraft[];
}

export const noDefault = { stored: null };

function ruleDraft(rule: ValidationRule): RuleDraft {
  const value = 'value' in rule ? String(rule.value) : '';
  const text = rule.rule === 'jsonSchema' ? JSON.stringify(rule.schema) : value;
  const [argument, flags = ''] = rule.rule === 'regex' ? [rule.pattern, rule.flags] : [text];
  return { rule: rule.rule, argument, flags, message: rule.message ?? '' };
}

export function valueDraft(options: ValueOptions): ValueDraft {
  return {
    type: options.type,
    enumValues: options.enumValues ?? [],
    enumOptions: options.enumOptions,
    format: options.format,
    rules: (options.validations ?? []).map(ruleDraft),
    items: options.items ? valueDraft(options.items) : null,
    minItems: String(options.minItems ?? ''),
    maxItems: String(options.maxItems ?? ''),
    uniqueItems: options.uniqueItems ?? false,
  };
}

/** Text is searchable and values are sortable from the start, as they are after an import. */
export function newField(type: FieldTypeName): FieldDraft {
  const { sortable = true, searchable = true } = controlsOf(type).defaults ?? {};
  return {
    ...valueDraft({ type, items: { type: 'string' } }),
    uid: newUid(),
    name: '',
    displayName: '',
    description: '',
    contentType: '',
    required: false,
    unique: false,
    sortable,
    searchable,
    localized: false,
    defaultValue: noDefault,
    generation: null,
    relation: { target: '', type: 'many-to-one', field: 'id', onDelete: '', inverse: '' },
    file: { allowedTypes: '', megabytes: '', multiple: false },
  };
}

export function newResourceDraft(): ResourceDraft {
  return {
    uid: newUid(),
    name: '',
    displayName: '',
    description: '',
    idType: 'uuid',
    displayField: '',
    ownerField: '',
    access: {},
    indexes: [],
    fields: [],
  };
}

function uidOf(resource: Resource | undefined, name: string | undefined): string {
  return resource?.fieldsByName.get(name ?? '')?.uid ?? '';
}

function fieldDraft(
  { definition, structure }: Field,
  resource: Resource,
  schema: Schema,
): FieldDraft {
  const kinds = structure?.kinds.map(
    ({ uid, name, displayName = '', description = '', fields }) => ({
      ...{ uid, name, displayName, description },
      fields: fields.map((inner) => ({ ...fieldDraft(inner, resource, schema), isInner: true })),
    }),
  );
  const { generatedFrom, relations } = definition;
  const target = relations && schema.find(relations.resource);
  return {
    ...valueDraft(definition),
    uid: definition.uid,
    name: definition.name,
    displayName: definition.displayName ?? '',
    description: definition.description ?? '',
    contentType: definition.contentType ?? '',
    required: definition.required ?? false,
    unique: definition.unique ?? false,
    sortable: definition.sortable ?? false,
    searchable: definition.searchable ?? false,
    localized: definition.localized ?? false,
    defaultValue: { stored: definition.defaultValue ?? null },
    formula:
      generatedFrom?.formula === undefined
        ? undefined
        : formulaDraft(generatedFrom.formula, resource.definition.fields),
    generation:
      generatedFrom?.sourceField !== undefined
        ? {
            source: uidOf(resource, generatedFrom.sourceField),
            transform: generatedFrom.transform,
            prefix: generatedFrom.prefix ?? '',
            suffix: generatedFrom.suffix ?? '',
            once: generatedFrom.when === 'create',
          }
        : null,
    relation: {
      target: target?.uid ?? '',
      type: relations?.type ?? 'many-to-one',
      field: uidOf(target, relations?.field) || 'id',
      onDelete: relations?.onDelete ?? '',
      inverse: relations?.inverse ?? '',
    },
    file: {
      allowedTypes: definition.allowedTypes?.join(', ') ?? '',
      megabytes: definition.maxSize ? String(definition.maxSize / megabyte) : '',
      multiple: definition.multiple ?? false,
    },
    inline: definition.inline,
    rollup: definition.rollup,
    access: definition.access,
    ...(kinds && (structure?.tagged ? { kinds } : { fields: kinds[0]?.fields })),
  };
}

export function draftOf(resource: Resource, schema: Schema): ResourceDraft {
  const { definition } = resource;
  return {
    uid: definition.uid,
    version: definition.version,
    name: definition.name,
    displayName: definition.displayName ?? '',
    description: definition.description ?? '',
    adapter: definition.adapter,
    idType: definition.idType,
    displayField: uidOf(resource, definition.displayField),
    displayTemplate: definition.displayTemplate,
    displaySubtitle: definition.displaySubtitle,
    sidebar: definition.sidebar && {
      group: definition.sidebar.group ?? '',
      icon: definition.sidebar.icon ?? '',
      order: String(definition.sidebar.order ?? ''),
    },
    ownerField: uidOf(resource, definition.ownerField),
    tenant: tenantDraftOf(resource),
    softDelete: definition.softDelete,
    drafts: definition.drafts,
    previewUrl: definition.previewUrl,
    singleton: definition.singleton,
    layout: renameInLayout(definition.layout, (name) => uidOf(resource, name)),
    exposeApi: definition.exposeApi,
    access: definition.access ?? {},
    indexes: (definition.indexes ?? []).map(({ name, fields, unique = false }) => ({
      name,
      fields: fields.map((path) => path.replace(/^[^.]+/, (field) => uidOf(resource, field))),
      unique,
    })),
    fields: definition.fields
      .flatMap(({ name }) => shownField(resource, name) ?? [])
      .map((field) => fieldDraft(field, resource, schema)),
  };
}

import type { Json } from '../json/value';
import type * as allFieldTypes from './fields/all';
import type { FormLayout } from './form-layout';
import type { EnumOption, NumberFormat, SidebarOptions } from './presentation';

export const actions = ['read', 'create', 'update', 'delete'] as const;
export type Action = (typeof actions)[number];

/** `draft` reads and writes the drafts of a resource that has them, and does not publish. */
export const permissionActions = [...actions, 'draft'] as const;
export type PermissionAction = (typeof permissionActions)[number];

export type FieldTypeName = keyof typeof allFieldTypes;

export const idTypes = ['uuid', 'integer', 'string'] as const;
export type IdType = (typeof idTypes)[number];

export const relationTypes = ['many-to-one', 'one-to-one', 'many-to-many', 'one-to-many'] as const;
export type RelationType = (typeof relationTypes)[number];

export const onDeleteActions = ['restrict', 'setNull', 'cascade'] as const;
export type OnDelete = (typeof onDeleteActions)[number];

export const transforms = ['slug', 'lowercase', 'uppercase', 'trim', 'prefix', 'suffix'] as const;
export type Transform = (typeof transforms)[number];

/** `message` replaces the rule's own wording. */
export type ValidationRule = { message?: string } & (
  | { rule: 'minLength' | 'maxLength'; value: number }
  | { rule: 'minValue' | 'maxValue'; value: number | string }
  | { rule: 'startsWith' | 'endsWith' | 'includes'; value: string }
  | { rule: 'regex'; pattern: string; flags?: string }
  | { rule: 'jsonSchema'; schema: Record<string, Json> }
  | { rule: 'email' | 'url' | 'integer' }
);

export interface RelationOptions {
  resource: string;
  type: RelationType;
  field?: string;
  onDelete?: OnDelete;
  inverse?: string;
  /** The relation's own name, where it is not the field's name less the id suffix. */
  name?: string;
}

/** Makes a field's text from one other field. */
export interface Generation {
  sourceField: string;
  transform: Transform;
  prefix?: string;
  suffix?: string;
  /** The value is made once, unless one is given, and can then be edited. */
  when?: 'create';
  formula?: undefined;
}

export const rollupFunctions = ['count', 'sum', 'avg', 'min', 'max'] as const;
export type RollupFunction = (typeof rollupFunctions)[number];

/** Makes a field one figure about related records, worked out for each reader and never stored. */
export interface Rollup {
  relation: string;
  function: RollupFunction;
  /** A field of the related records. A count needs none. */
  field?: string;
  /** A filter on the related records, in the JSON spelling. */
  where?: Record<string, Json>;
}

/** Works a field's value out from the other fields of its record. */
export interface FormulaGeneration {
  formula: string;
  sourceField?: undefined;
  transform?: undefined;
  prefix?: undefined;
  suffix?: undefined;
}

/** The members of the record's tenant: all of them, or those with one of these roles in it. */
export interface MemberRule {
  member: true | string[];
}

/** `true` is everyone and `false` nobody; a string is `public`, `owner` or a role's name. */
export type AccessRule = boolean | string | MemberRule | (string | MemberRule)[];

/** Makes each record of a resource a tenant. */
export interface TenantOptions {
  /** The resource that has one record for each member of each tenant. */
  members: string;
  /** Its relation to users. */
  user: string;
  /** Its enum of roles, highest first. */
  role: string;
  /** The fields of users that members of one tenant can read of each other. */
  memberFields?: string[];
}

/** Makes each record belong to the tenant that a path of relations leads to. */
export interface TenantPath {
  via: string;
}

/** `write` stands for both `create` and `update`. */
export type FieldAccess = Partial<Record<'read' | 'create' | 'update' | 'write', AccessRule>>;

/** What describes a single value: a field's own, or each item of an array. */
export interface ValueOptions {
  type: FieldTypeName;
  enumValues?: string[];
  enumOptions?: EnumOption[];
  format?: NumberFormat;
  /** Only in a caller's abilities: the values are keys of records that the caller may not read. */
  unreadableTarget?: true;
  validations?: ValidationRule[];
  items?: ValueOptions;
  minItems?: number;
  maxItems?: number;
  uniqueItems?: boolean;
  /** Of an object. */
  fields?: FieldInput[];
  blocks?: BlockDefinition[];
}

/** One kind of item that a `blocks` field can hold. Its name is the item's `_type`. */
export interface BlockDefinition {
  uid?: string;
  name: string;
  displayName?: string;
  description?: string;
  fields: FieldInput[];
}

/** What a `file` field takes. */
export interface FileOptions {
  /** MIME types, or families such as `image/*`. */
  allowedTypes?: string[];
  /** In bytes. */
  maxSize?: number;
  multiple?: boolean;
}

/** A field as someone writes it. */
export interface FieldInput extends ValueOptions, FileOptions {
  uid?: string;
  name: string;
  required?: boolean;
  unique?: boolean;
  sortable?: boolean;
  searchable?: boolean;
  /** It has a value for each language. */
  localized?: boolean;
  defaultValue?: Json;
  displayName?: string;
  description?: string;
  contentType?: string;
  generatedFrom?: Generation | FormulaGeneration;
  rollup?: Rollup;
  /** Of a many-to-one relation: the console edits these records in the form of its target. */
  inline?: boolean;
  relations?: RelationOptions;
  access?: FieldAccess;
}

export interface IndexDefinition {
  name?: string;
  fields: string[];
  unique?: boolean;
}

export interface Locale {
  /** A language tag, such as `de` or `pt-BR`. */
  code: string;
  name?: string;
  /** The language whose value is shown where this one has none. */
  fallback?: string;
}

/** A resource as someone writes it. */
export interface DefinitionInput {
  uid?: string;
  version?: number;
  name: string;
  displayName?: string;
  description?: string;
  /** The name of the adapter that keeps the records. Absent, or `postgres`, for PostgreSQL. */
  adapter?: string;
  idType?: IdType;
  displayField?: string;
  /** Names a record in the console, as in `{first_name} {last_name}` or `{album.title}`. */
  displayTemplate?: string;
  /** A template for the second line of a record in a picker. */
  displaySubtitle?: string;
  sidebar?: SidebarOptions;
  softDelete?: boolean;
  drafts?: boolean;
  /** Where a site shows a draft. `{name}` stands for a field's value, and `{_token}` for the token. */
  previewUrl?: string;
  /** It holds at most one record. */
  singleton?: boolean;
  /** Nobody can write its records. An adapter sets this, for a view. */
  readOnly?: boolean;
  layout?: FormLayout;
  exposeApi?: boolean;
  ownerField?: string;
  tenant?: TenantOptions | TenantPath;
  indexes?: IndexDefinition[];
  access?: Partial<Record<PermissionAction, AccessRule>>;
  /** The file, plugin or adapter that defines the resource. Only it can change the definition. */
  source?: string;
  fields: FieldInput[];
}

export interface FieldDefinition extends FieldInput {
  uid: string;
}

/** A resource as Snapline stores it. */
export interface Definition extends DefinitionInput {
  uid: string;
  version: number;
  idType: IdType;
  /** The project's languages, the default first, if a field is localized. The server sets it. */
  locales?: Locale[];
  fields: FieldDefinition[];
}

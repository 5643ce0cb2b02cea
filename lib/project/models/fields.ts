import type { FieldValidator, PermissionFn } from '../extensions/types';
import type { Json } from '../../core/json/value';
import type {
  FieldInput,
  FieldTypeName,
  FileOptions,
  IdType,
  OnDelete,
} from '../../core/schema/definition';
import type { Key, Row } from '../../core/schema/model';
import type { DeclaredOptions, DeclaredValue } from './declared';

/** `true` is everyone and `false` nobody. In a list, any one role or function may allow. */
type PermissionPart<T> = string | { member: true | readonly string[] } | PermissionFn<T>;

export type PermissionValue<T = Row> = boolean | PermissionPart<T> | readonly PermissionPart<T>[];

export type FieldPermission = Partial<
  Record<'read' | 'create' | 'update' | 'write', PermissionValue>
>;

type Canonical =
  | 'required'
  | 'unique'
  | 'sortable'
  | 'localized'
  | 'displayName'
  | 'description'
  | 'contentType'
  | 'format'
  | 'inline'
  | 'enumOptions'
  | 'rollup';

export interface BaseOptions<Value> extends Pick<FieldInput, Canonical | 'validations'> {
  default?: Value;
  /** Makes the field read only. A formula fits a number, text, a date or a boolean. */
  generatedFrom?: FieldInput['generatedFrom'];
  access?: FieldPermission;
  /** Another name for `access`. */
  permission?: FieldPermission;
  validator?: FieldValidator<Value>;
  /** Replaces the wording of the field's length, range and pattern rules. */
  errorMessage?: string;
  /** The name that the field had, whose values it keeps. */
  renamedFrom?: string;
}

export interface IdField {
  type: 'id';
  idType?: IdType;
}

export interface StringField extends BaseOptions<string>, DeclaredOptions<'string'> {
  type: 'string' | 'text';
}

export interface NumberField extends BaseOptions<number>, DeclaredOptions<'number'> {
  type: 'number' | 'timestamp';
  /** Only on `id`. */
  autoIncrement?: boolean;
}

export interface DecimalField extends BaseOptions<string>, DeclaredOptions<'decimal'> {
  type: 'decimal';
}

export interface BooleanField extends BaseOptions<boolean> {
  type: 'boolean';
}

export interface DateField extends Omit<BaseOptions<string>, 'default'> {
  /** `date` is a moment in time, as it is in Datrix, unless `time` is false. */
  type: 'date' | 'datetime';
  time?: boolean;
  default?: Date | string;
  min?: Date | string;
  max?: Date | string;
}

export interface UuidField extends BaseOptions<string> {
  type: 'uuid';
}

export interface EnumField<Value extends string = string> extends BaseOptions<NoInfer<Value>> {
  type: 'enum';
  values: readonly Value[];
  searchable?: boolean;
}

export interface JsonField<Value = Json> extends BaseOptions<Value> {
  type: 'json';
  /** A JSON Schema. */
  schema?: Record<string, unknown>;
}

export interface ArrayField extends BaseOptions<readonly Json[]> {
  type: 'array';
  items?: FieldDefinition;
  minItems?: number;
  maxItems?: number;
  /** No item may be there twice. */
  unique?: boolean;
}

/** With `hasOne` and `hasMany` the target holds the key; with `oneToOne` this model does. */
export const relationKinds = ['belongsTo', 'oneToOne', 'hasOne', 'hasMany', 'manyToMany'] as const;
export type RelationKind = (typeof relationKinds)[number];

export interface RelationField extends BaseOptions<Key | readonly Key[]> {
  type: 'relation';
  model: string;
  kind: RelationKind;
  /** A search also looks in the related records' text. */
  searchable?: boolean;
  /** The field that holds the key. Unset, the relation's name and `Id`. */
  foreignKey?: string;
  /** The target's unique field that the key refers to. Unset, `id`. */
  references?: string;
  /** The relation's name as seen from the target. */
  inverse?: string;
  onDelete?: OnDelete;
  /** A key that records refer to cannot change, whichever this says. */
  onUpdate?: 'cascade' | 'restrict';
  /** Pairs the two sides of a `manyToMany`. Snapline names the join table itself. */
  through?: string;
}

export interface FileField extends BaseOptions<string>, Omit<FileOptions, 'allowedTypes'> {
  type: 'file';
  allowedTypes?: readonly string[];
}

export type InnerFields = Readonly<Record<string, Exclude<FieldDefinition, IdField>>>;

export interface ObjectField extends BaseOptions<Readonly<Record<string, Json>>> {
  type: 'object';
  fields: InnerFields;
}

export interface BlockKind extends Pick<
  BaseOptions<never>,
  'displayName' | 'description' | 'renamedFrom'
> {
  fields?: InnerFields;
}

export interface BlocksField
  extends BaseOptions<readonly Json[]>, Pick<ArrayField, 'minItems' | 'maxItems'> {
  type: 'blocks';
  /** By the name that is each item's `_type`. */
  blocks: Readonly<Record<string, BlockKind>>;
}

type NamedField =
  | ObjectField
  | BlocksField
  | StringField
  | NumberField
  | DecimalField
  | BooleanField
  | DateField
  | UuidField
  | EnumField
  | JsonField<unknown>
  | ArrayField
  | RelationField
  | FileField;

type Including<Field, Name> = Field extends { type: infer Names }
  ? Name extends Names
    ? Field
    : never
  : never;

/** A field of one type. A type needs no interface above: what it declares is enough. */
export type FieldOfType<Name extends FieldTypeName> = Name extends NamedField['type']
  ? Including<NamedField, Name>
  : BaseOptions<DeclaredValue<Name>> & DeclaredOptions<Name> & { type: Name };

export type FieldDefinition = IdField | FieldOfType<FieldTypeName>;

export type Fields = Readonly<Record<string, FieldDefinition>>;

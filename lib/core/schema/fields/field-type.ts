import type { Json } from '../../json/value';
import type {
  FieldInput,
  IdType,
  RelationOptions,
  ValidationRule,
  ValueOptions,
} from '../definition';
import type { Problem } from '../problem';
import type { CellType, GraphqlType, JsonSchema, TypeScriptWriter } from './formats';

/**
 * Everything that Snapline knows about one kind of value. Other code asks for these members and
 * never for a type's name. Null never reaches the functions.
 *
 * `Value` is what a record holds, and `ModelOptions` what the type's builder takes in a model,
 * besides the options of every field.
 */
export interface FieldType<Value = unknown, ModelOptions = unknown>
  extends ValueTraits, StorageTraits, ConversionTraits, DefinitionTraits, FormatTraits {
  /** Only its type exists. */
  readonly $model?: { value: Value; options: ModelOptions };
}

/** How values are read and compared. The filter operators follow from these. */
interface ValueTraits {
  /** A value from a JSON body, in the one form that is stored and sent out. */
  parse(input: unknown, options: ValueOptions): Json | Problem;
  /** A value from a query string. Absent when the text itself is what `parse` takes. */
  parseText?(text: string, options: ValueOptions): Json | Problem;
  /** The order that PostgreSQL gives these values. Absent for types without one. */
  compare?(a: Json, b: Json): number;
  /** One spelling for equal values, as `1.5` is for `1.50`. Absent when each has only one. */
  canonical?(text: string): string;
  /** Values sort, but `gt` and `lt` do not apply, and no relation can refer to them. */
  flag?: boolean;
  /** Patterns, text rules and search apply. */
  textual?: boolean;
  /** Any text is a value, so a field can be generated, and can have a `contentType`. */
  freeText?: boolean;
  /** Values are numbers, and order alike in every type that says so. */
  numeric?: boolean;
  /** Values are numbers that travel as text, so that no digit is lost. */
  exact?: boolean;
  /** Values are stored as doubles, whose plain sum depends on their order. */
  approximate?: boolean;
  /** Values are JSON documents, in a `jsonb` column. */
  structured?: boolean;
  /** Any JSON is a value. */
  schemaless?: boolean;
  /** Values are lists. A field takes `items` and its limits, and `contains` looks for an item. */
  list?: boolean;
}

/** What the type is in PostgreSQL. */
interface StorageTraits {
  /** The column's type. */
  column: string;
  collation?: string;
  /** A value from PostgreSQL's text output. Absent when the text is the value. */
  decode?(text: string): Json;
  /** SQL that spells a column's value as the API does. Absent when `to_jsonb` already does. */
  wireSql?(column: string): string;
  /** Values can outgrow an index entry, so indexes hold a prefix or a hash. */
  unbounded?: boolean;
  /** Many records share each value. */
  fewValues?: boolean;
}

/** When a field changes its type, each value becomes text, which the new type parses. */
interface ConversionTraits {
  /** The value for a time in ISO 8601. Only types whose values are such text have it. */
  fromTime?(time: string): string;
  /** The text for one of this type's values, where `to` would misread the plain one. */
  textFor?(value: Json, to: FieldType): string | undefined;
  /** The text for a value of `from`, where this type would misread the plain one. */
  textFrom?(value: Json, from: FieldType): string | undefined;
}

/** What a field of the type may say in a definition, and what it can serve as. */
interface DefinitionTraits {
  /** Its place in menus and messages. Types without one come last. */
  position?: number;
  rules: readonly ValidationRule['rule'][];
  /** A field lists its values in `enumValues`. */
  enumerated?: boolean;
  /** A field names the resource that it refers to in `relations`. */
  relational?: boolean;
  /** A field refers to uploads, and takes `allowedTypes`, `maxSize` and `multiple`. */
  holdsFiles?: boolean;
  /** Where a field leads. Such a field takes the type of the key that it holds: see relations.ts. */
  relationOf?(field: Pick<FieldInput, 'relations' | 'multiple'>): RelationOptions | undefined;
  /** A field describes the objects in its values with this option. */
  holds?: 'fields' | 'blocks';
  /** The records that a field's values mention, wherever the field is. See structure/references.ts. */
  mentions?(field: FieldInput): Mentions | undefined;
  /** Why an array cannot have items of this type. */
  itemRefusal?: string;
  /** A field can stand for its record where the definition has no `displayField`. */
  namesRecord?: boolean;
  /** A field can hold a user's id, and so be the `ownerField`. */
  holdsUserId?: boolean;
  /** The kind of id that a model's `id`, or an imported key column, of this type asks for. */
  idType?: IdType;
}

/** Records that a value names by their ids, as a text names its images. They make a loose reference. */
export interface Mentions {
  resource: string;
  /** Each is a valid id, spelt as it is stored. */
  keysIn(value: Json): (string | number)[];
}

/** What the type is outside the REST API. */
interface FormatTraits {
  graphql(options: ValueOptions): GraphqlType;
  /** For OpenAPI, which adds the field's rules. `schemaOf` describes a value within this one. */
  jsonSchema(options: ValueOptions, schemaOf: (inner: ValueOptions) => JsonSchema): JsonSchema;
  /** The type that `snapline types` writes. */
  typescript(options: ValueOptions, writer: TypeScriptWriter): string;
  /** How an import reads, and an export writes, a cell of CSV or Excel. */
  cell: CellType;
  /** An import can give a new column this type. */
  importable?: boolean;
  /** Whether `defineSchema`, whose fields need not ask for it, makes the field sortable. */
  sortsByDefault?(field: { unique?: boolean; maxLength?: number }): boolean;
}

export function takesRanges({ compare, flag }: FieldType): boolean {
  return compare !== undefined && !flag;
}

/** Whether a relation can refer to a unique field of this type. */
export function canBeKey({ unbounded, flag }: FieldType): boolean {
  return !unbounded && !flag;
}

export const textRules = [
  'minLength',
  'maxLength',
  'regex',
  'email',
  'url',
  'startsWith',
  'endsWith',
  'includes',
] as const;

export const numberRules = ['minValue', 'maxValue', 'integer'] as const;

/** For values whose wire form already orders as the values do: numbers, ISO times, UUIDs. */
export function compareNatively(a: Json, b: Json): number {
  // Both values are of one field, so both are numbers, strings or booleans.
  const [left, right] = [a as number, b as number];
  return Number(left > right) - Number(left < right);
}

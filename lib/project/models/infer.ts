import type { FieldTypeName } from '../../core/schema/definition';
import type { DeclaredValue } from './declared';

type ToMany = { kind: 'hasMany' | 'manyToMany' };

type ValueOf<Field> = Field extends { $value: infer Value }
  ? Value
  : Field extends { values: readonly (infer Value)[] }
    ? Value
    : Field extends { items: infer Item }
      ? ValueOf<Item>[]
      : Field extends { fields: infer Inner }
        ? Flattened<MembersOf<Inner>>
        : Field extends { blocks: infer Kinds }
          ? BlockOf<Kinds>[]
          : Field extends { type: infer Type extends FieldTypeName }
            ? DeclaredValue<Type>
            : never;

type MembersOf<Fields> = {
  -readonly [Name in keyof Fields & string as StoredName<Name, Fields[Name], never>]: StoredValue<
    Fields[Name]
  >;
};

type BlockOf<Kinds> = {
  [Name in keyof Kinds]: Flattened<
    { _type: Name; _key: string } & (Kinds[Name] extends { fields: infer Inner }
      ? MembersOf<Inner>
      : unknown)
  >;
}[keyof Kinds];

/** A list of keys is empty rather than null. */
type StoredValue<Field> = Field extends ToMany | { multiple: true }
  ? ValueOf<Field>[]
  : ValueOf<Field> | (Field extends { required: true } ? never : null);

type DefaultKeyName<Name extends string, Field> = Field extends ToMany
  ? Name
  : Name extends `${string}${'Id' | 'ID' | '_id'}`
    ? Name
    : `${Name}Id`;

type ForeignKeyOf<Field> = Field extends { kind: 'hasMany' }
  ? never
  : Field extends { foreignKey: infer Name extends string }
    ? Name
    : never;

/** A relation is in a record as the field that holds its key. */
type StoredName<Name extends string, Field, Id = 'id'> = Name extends Id
  ? never
  : Field extends { kind: 'hasOne' }
    ? never
    : Field extends { type: 'relation' }
      ? [ForeignKeyOf<Field>] extends [never]
        ? DefaultKeyName<Name, Field>
        : ForeignKeyOf<Field>
      : Name;

type IdOf<Fields, IdType> = Fields extends { id: { idType: 'integer' } | { type: 'number' } }
  ? number
  : Fields extends { id: { type: 'string' | 'uuid' } | { idType: 'string' } }
    ? string
    : IdType extends 'integer'
      ? number
      : string;

type Flattened<T> = { [Name in keyof T]: T[Name] };

export type RecordOf<Fields, IdType> = Flattened<
  { id: IdOf<Fields, IdType>; created_at: string; updated_at: string } & {
    [Name in keyof Fields & string as StoredName<Name, Fields[Name]>]: StoredValue<Fields[Name]>;
  }
>;

/** The type of a model's records: `InferRecord<typeof posts>`. */
export type InferRecord<Model extends { readonly $record?: unknown }> = NonNullable<
  Model['$record']
>;

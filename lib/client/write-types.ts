import type { Json } from '../core/json/value';
import type { Key } from '../core/schema/model';
import type {
  IdOf,
  Input,
  IsUntyped,
  Member,
  RelationName,
  ResourceTypes,
  Target,
} from './resource-types';

/** Adds to a number at the moment of the write. Null counts as 0. */
export interface Increment<Value = number> {
  $inc: Value;
}

export interface ItemChanges<Item> {
  $add?: readonly Item[];
  $remove?: readonly Item[];
}

/** The type that a model gives a field, or `Otherwise` where the model's file cannot be found. */
export type Declared<Model, Name, Otherwise = Json> = 0 extends 1 & Model
  ? Otherwise
  : Model extends { readonly $record?: infer Stored }
    ? Name extends keyof Stored
      ? NonNullable<Stored[Name]>
      : Otherwise
    : Otherwise;

type AnyPath<Prefix extends string> = [`${Prefix}.${string}`, Input];

/** Each path within `Value`, and its type. Any path passes below as many levels as `Depth` has items. */
type PathsIn<Prefix extends string, Value, Depth> =
  NonNullable<Json> extends Value ? AnyPath<Prefix> : PartsOf<Prefix, Value, Depth>;

type PartsOf<Prefix extends string, Value, Depth> = Value extends object
  ? Depth extends [unknown, ...infer Rest]
    ? Value extends readonly (infer Item)[]
      ? Part<`${Prefix}.${number}`, Item, Rest>
      : string extends keyof Value
        ? AnyPath<Prefix>
        : {
            [Name in keyof Value]-?: Part<`${Prefix}.${Name & Key}`, Value[Name], Rest>;
          }[keyof Value]
    : AnyPath<Prefix>
  : never;

type Part<Path extends string, Value, Depth> = [Path, Value] | PathsIn<Path, Value, Depth>;

/** Blocks are removed by their keys. */
export interface BlockChanges<Block> {
  $add?: readonly Block[];
  $remove?: readonly { _key: string }[];
}

/** For a path within a `json` field that holds a `Value`, such as `'attrs.color'`. */
export type JsonPaths<Name extends string, Value = Json> = {
  [Entry in Extract<PathsIn<Name, Value, [1, 2, 3, 4]>, [string, unknown]> as Entry[0]]?: Entry[1];
};

/** A member of what `snapline types` wrote for a relation. Files from release 0.1.0 have none. */
type Detail<R extends ResourceTypes, Name, Which extends string> = Member<
  Member<R['relations'], Name>,
  Which
>;
type FieldOf<R extends ResourceTypes, Name> = Detail<R, Name, 'field'>;
type KeyOf<R extends ResourceTypes, Name> = Detail<R, Name, 'key'>;
type IsMany<R extends ResourceTypes, Name> = Detail<R, Name, 'many'>;
type OneOrMore<Item> = Item | readonly Item[];

/** A record that is created with its parent, which fills in the key between them. */
type NewRelated<R extends ResourceTypes, Name> = NewValues<
  Target<R, Name>,
  Detail<R, Name, 'back'>
>;
type Changed<R extends ResourceTypes> = ChangedValues<R> & { id: IdOf<R> };
type Connected<R extends ResourceTypes, Name> = KeyOf<R, Name> | Partial<Target<R, Name>['record']>;

interface ToOneWrite<R extends ResourceTypes, Name> {
  $create?: NewRelated<R, Name>;
  $update?: ChangedValues<Target<R, Name>> & { id?: IdOf<Target<R, Name>> };
  $delete?: true | IdOf<Target<R, Name>>;
  create?: NewRelated<R, Name>;
  connect?: Connected<R, Name>;
}

interface ToManyWrite<R extends ResourceTypes, Name> extends ItemChanges<KeyOf<R, Name>> {
  $create?: OneOrMore<NewRelated<R, Name>>;
  $update?: OneOrMore<Changed<Target<R, Name>>>;
  $delete?: OneOrMore<IdOf<Target<R, Name>>>;
  create?: OneOrMore<NewRelated<R, Name>>;
  connect?: OneOrMore<Connected<R, Name>>;
}

/** A related record as it was read, with or without changes. */
type Stored<R extends ResourceTypes> = R['record'] | Changed<R>;

/**
 * A key, a stored record with its id, or a new one. Only a relation with a field takes a key.
 * The compiler explains a mismatch by the last of the members that fit equally well, so the new
 * record comes last: what it lacks is a required field, not an id.
 */
type RelatedItem<R extends ResourceTypes, Name> =
  | ([FieldOf<R, Name>] extends [never] ? never : KeyOf<R, Name>)
  | Stored<Target<R, Name>>
  | (NewRelated<R, Name> & { id?: IdOf<Target<R, Name>> });

/** What can stand under a relation's name. */
type RelationValue<R extends ResourceTypes, Name> = [KeyOf<R, Name>] extends [never]
  ? never
  : IsMany<R, Name> extends true
    ? ToManyWrite<R, Name> | readonly RelatedItem<R, Name>[]
    : ToOneWrite<R, Name> | RelatedItem<R, Name>;

type Operators<R extends ResourceTypes> = R extends { operators: infer Known } ? Known : object;
type Paths<R extends ResourceTypes> = R extends { paths: infer Known } ? Known : unknown;

/** All that a write can say under one name. */
type Value<R extends ResourceTypes, Plain, Name> =
  | Member<Plain, Name>
  | Member<Operators<R>, Name>
  | (Name extends RelationName<R> ? RelationValue<R, Name> : never);

/**
 * What else a read can give under a relation's name: the records of a relation that cannot be
 * written, and null for a record that the caller may not see, even if the relation is required.
 */
type SentBack<R extends ResourceTypes, Name> =
  Name extends RelationName<R>
    ? IsMany<R, Name> extends true
      ? [KeyOf<R, Name>] extends [never]
        ? readonly Stored<Target<R, Name>>[]
        : never
      : Stored<Target<R, Name>> | null
    : never;

/** A resource without writable fields refuses every name, which would include those of its record. */
type Fields<R extends ResourceTypes, Plain> = string extends keyof Plain ? R['record'] : Plain;

type Members<R extends ResourceTypes, Plain> = {
  [Name in keyof Fields<R, Plain> | RelationName<R>]?:
    Value<R, Fields<R, Plain>, Name> | SentBack<R, Name>;
} & Paths<R>;

type RequiredName<Plain> = {
  [Name in keyof Plain]-?: object extends Pick<Plain, Name> ? never : Name;
}[keyof Plain];

/** The field's own name, and that of its relation. */
type NamesFor<R extends ResourceTypes, Field> =
  | Field
  | { [Name in RelationName<R>]: Field extends FieldOf<R, Name> ? Name : never }[RelationName<R>];

type Given<R extends ResourceTypes, Name> = Name extends string
  ? Record<Name, Exclude<Value<R, R['create'], Name>, undefined>>
  : never;

/** Each of these fields, under one of its names. The parameter turns a union into an intersection. */
type Needed<R extends ResourceTypes, Names> = (
  Names extends unknown ? (given: Given<R, NamesFor<R, Names>>) => void : never
) extends (given: infer All) => void
  ? All
  : never;

/** The body of a create, with nested records. `Filled` are the fields that it can do without. */
export type NewValues<R extends ResourceTypes, Filled = never> = [R['create']] extends [never]
  ? never
  : IsUntyped<R> extends true
    ? R['create']
    : Members<R, R['create']> & Needed<R, Exclude<RequiredName<R['create']>, Filled>>;

/** The body of an update, with operators, JSON paths and nested writes. */
export type ChangedValues<R extends ResourceTypes> =
  IsUntyped<R> extends true ? R['update'] : Members<R, R['update']>;

/** The body of an upsert. A row for a stored record needs only its unique key. */
export type UpsertValues<R extends ResourceTypes> =
  IsUntyped<R> extends true
    ? R['create']
    : [R['create']] extends [never]
      ? never
      : Members<R, R['create']>;

export type UniqueName<R extends ResourceTypes> = R extends { unique: infer Names }
  ? Names
  : string;

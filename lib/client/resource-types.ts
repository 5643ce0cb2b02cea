import type { Json } from '../core/json/value';
import type { DatePart } from '../core/query/derived/date-parts';
import type { Key, Row } from '../core/schema/model';
import type { InsideFilter, NullOperators, PeriodFilter, RangeFilter } from './filters';

/** What `snapline types` writes for each resource. */
export interface ResourceTypes {
  record: object;
  create: object;
  update: object;
  filters: object;
  sortable: string;
  relations: object;
}

/** What can be sent as JSON. A date goes as ISO 8601, and a bigint as its digits. */
export type Input =
  | Exclude<Json, object>
  | Date
  | bigint
  | readonly Input[]
  | { readonly [name: string]: Input | undefined };

type Inputs = Record<string, Input | undefined>;

/** A resource whose names and values only the server checks. */
export interface AnyResource {
  record: Row;
  create: Inputs;
  update: Inputs;
  filters: Inputs;
  sortable: string;
  relations: Record<string, { target: AnyResource; many: boolean }>;
}

export type IsUntyped<R extends ResourceTypes> = string extends keyof R['record'] ? true : false;

export type FieldName<R extends ResourceTypes> = keyof R['record'] & string;
export type RelationName<R extends ResourceTypes> = keyof R['relations'] & string;
export type IdOf<R extends ResourceTypes> = R['record'] extends { id: infer Id extends Key }
  ? Id
  : Key;

export type Target<R extends ResourceTypes, Name> =
  Member<R['relations'], Name> extends {
    target: infer Related extends ResourceTypes;
  }
    ? Related
    : never;

export type Member<Type, Name> = Type extends unknown ? Type[Name & keyof Type] : never;

/** Every object has a `constructor` and a `valueOf`, which must pass for a field that is left out. */
export type Inherited<Name> = Member<typeof Object.prototype, Name>;

/** The fields that hold JSON, and those that hold dates or times. Types written earlier name none. */
export type JsonName<R> = R extends { json: infer Name extends string } ? Name : never;
export type TimeName<R> = R extends { times: infer Name extends string } ? Name : never;

/** The objects and blocks that hold relations, each as it is once they are populated. */
export type Inside<R> = R extends { inside: infer Fields } ? Fields : unknown;

/** The relations to many records. */
export type ListName<R extends ResourceTypes> = {
  [Name in RelationName<R>]: Member<R['relations'], Name> extends { many: false } ? never : Name;
}[RelationName<R>];

/** Each path that names a count, a part of a date or a value inside JSON, and its filter. */
type DerivedFilter<R extends ResourceTypes> =
  | [`${ListName<R>}._count`, RangeFilter<number>]
  | [`${TimeName<R>}.${DatePart}`, PeriodFilter]
  | [`${JsonName<R>}.${string}`, InsideFilter];

type RelationFilter<R extends ResourceTypes> =
  null | (Conditions<R> & NullOperators & { $some?: Conditions<R>; _count?: RangeFilter<number> });

/** Each path such as `author.name` through as many relations as `Depth` has items, and its filter. */
type PathFilter<R extends ResourceTypes, Depth> = Depth extends [unknown, ...infer Rest]
  ? {
      [Name in RelationName<R>]: Under<
        Name,
        | FieldFilter<Target<R, Name>>
        | DerivedFilter<Target<R, Name>>
        | PathFilter<Target<R, Name>, Rest>
      >;
    }[RelationName<R>]
  : never;

type FieldFilter<R extends ResourceTypes> = {
  [Name in keyof R['filters']]: [Name, R['filters'][Name]];
}[keyof R['filters']];

type Under<Name extends string, Entry> = Entry extends [infer Path extends string, infer Filter]
  ? [`${Name}.${Path}`, Filter]
  : never;

type PathConditions<R extends ResourceTypes> = {
  [
    Entry in Extract<DerivedFilter<R> | PathFilter<R, [1, 2]>, [string, unknown]> as Entry[0]
  ]?: Entry[1];
};

type Conditions<R extends ResourceTypes> = PathConditions<R> & {
  [Name in keyof R['filters'] | RelationName<R>]?:
    | Member<R['filters'], Name>
    | (Name extends RelationName<R> ? RelationFilter<Target<R, Name>> : never)
    | Inherited<Name>;
} & { $and?: readonly Conditions<R>[]; $or?: readonly Conditions<R>[]; $not?: Conditions<R> };

/** A filter in the JSON spelling: `{price: {$gte: 5}, author: {name: 'Ann'}, $or: [...]}`. */
export type Where<R extends ResourceTypes = AnyResource> =
  IsUntyped<R> extends true ? Inputs : Conditions<R>;

type NamesOf<Type> = Type extends unknown ? keyof Type : never;

type KnownNames<Given, Allowed> = [Allowed] extends [Given]
  ? unknown
  : Given extends Date | string | number | boolean | null | undefined
    ? unknown
    : Given extends readonly unknown[]
      ? { [At in keyof Given]: KnownNames<Given[At], Extract<Allowed, readonly unknown[]>[number]> }
      : {
          [Name in keyof Given]: Name extends NamesOf<Extract<Allowed, object>>
            ? KnownNames<Given[Name], Member<Extract<Allowed, object>, Name>>
            : never;
        };

/** The compiler lets an inferred type have more members than its bound. This refuses them. */
export type Exactly<R extends ResourceTypes, Given, Allowed> = Given &
  NoInfer<IsUntyped<R> extends true ? unknown : KnownNames<Given, Allowed>>;

type Chosen<R extends ResourceTypes, Query> = Query extends {
  fields: readonly [infer First, ...infer Rest];
}
  ? '*' extends First | Rest[number]
    ? R['record']
    : Pick<R['record'], (First | Rest[number]) & FieldName<R>>
  : Query extends { fields: readonly unknown[] }
    ? Partial<R['record']>
    : R['record'];

type Related<R extends ResourceTypes, Name, Query> =
  Member<R['relations'], Name> extends { many: true }
    ? Shaped<Target<R, Name>, Query>[]
    : Shaped<Target<R, Name>, Query> | null;

type EveryLanguage<Query> = Query extends { locale: 'all' } ? { locale: 'all' } : unknown;

/** With `locale: 'all'`, a localized value is an object by language. */
type InLanguage<R, Query, Values> = [Query, R] extends [
  { locale: 'all' },
  { localized: infer Names },
]
  ? {
      [Name in keyof Values]: Name extends Names
        ? Record<string, Values[Name] | null>
        : Values[Name];
    }
  : Values;

type Populated<R extends ResourceTypes, Query> = Query extends { populate: infer Relations }
  ? {
      -readonly [Name in keyof Relations]: Name extends keyof Inside<R>
        ? Inside<R>[Name]
        : Related<R, Name, Relations[Name] & EveryLanguage<Query>>;
    }
  : unknown;

type Counted<Query> = Query extends { counts: readonly (infer Name extends string)[] }
  ? { _counts: Record<Name, number> }
  : unknown;

type Flat<Type> = { [Name in keyof Type]: Type[Name] };

/** A record with the `fields` and `populate` of a query. */
export type Shaped<R extends ResourceTypes, Query> =
  IsUntyped<R> extends true
    ? Row
    : Flat<
        Omit<InLanguage<R, Query, Chosen<R, Query>>, keyof Populated<R, Query>> &
          Populated<R, Query> &
          Counted<Query>
      >;

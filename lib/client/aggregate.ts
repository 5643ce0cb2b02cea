import type { AggregateFunction } from '../core/aggregate/request';
import type { Json } from '../core/json/value';
import type { DatePart } from '../core/query/derived/date-parts';
import type { Key } from '../core/schema/model';
import type { RangeFilter } from './filters';
import { toJson } from './json';
import { type ListQuery, queryToParams } from './query';
import type {
  AnyResource,
  Exactly,
  FieldName,
  Input,
  IsUntyped,
  Member,
  RelationName,
  ResourceTypes,
  Target,
  Where,
} from './resource-types';

/** What a path leads to. `many` says that a record can have several such values. */
interface Leaf<Value, Kind, Many> {
  value: Value;
  kind: Kind;
  many: Many;
}

type OperatorsOf<Filter> = Filter extends object ? keyof Filter : never;

/** A field's filter tells what its type in the record does not: a decimal from other strings. */
type KindOf<Filter> = boolean extends Filter
  ? string extends Filter
    ? 'json'
    : 'other'
  : bigint extends Filter
    ? 'decimal'
    : number extends Filter
      ? 'number'
      : '$like' extends OperatorsOf<Filter>
        ? 'text'
        : 'time';

type FieldLeaf<Value, Filter> =
  KindOf<Filter> extends 'json'
    ? Leaf<Value, 'json', false>
    : NonNullable<Value> extends readonly (infer Item)[]
      ? Leaf<Item | null, 'other', true>
      : Leaf<undefined extends Value ? NonNullable<Value> | null : Value, KindOf<Filter>, false>;

type IsMany<R extends ResourceTypes, Name> =
  Member<R['relations'], Name> extends { many: true } ? true : false;

type Beyond<Found, Many> =
  Found extends Leaf<infer Value, infer Kind, infer More>
    ? Leaf<Value | null, Kind, Many extends true ? true : More>
    : never;

type Within<Found, Rest> =
  Found extends Leaf<infer Value, infer Kind, false>
    ? Kind extends 'json'
      ? Leaf<Json, 'json', false>
      : [Kind, Rest] extends ['time', DatePart]
        ? Leaf<string | Extract<Value, null>, 'text', false>
        : never
    : never;

/** `never` for a path that leads nowhere. */
type LeafAt<R extends ResourceTypes, Path> =
  Path extends FieldName<R>
    ? FieldLeaf<R['record'][Path], Member<R['filters'], Path>>
    : Path extends RelationName<R>
      ? Leaf<Key | null, 'other', IsMany<R, Path>>
      : Path extends `${infer Head}.${infer Rest}`
        ? Head extends RelationName<R>
          ? Rest extends '_count'
            ? Leaf<number, 'number', false>
            : Beyond<LeafAt<Target<R, Head>, Rest>, IsMany<R, Head>>
          : Within<LeafAt<R, Head>, Rest>
        : never;

/** The leaves that each option takes. */
interface Takes {
  groupBy: Leaf<unknown, unknown, boolean>;
  sum: Leaf<unknown, 'number' | 'decimal', false>;
  avg: Takes['sum'];
  min: Leaf<unknown, 'number' | 'decimal' | 'time' | 'text', false>;
  max: Takes['min'];
  countDistinct: Leaf<unknown, unknown, false>;
}

/** The editor offers the names, and `CheckedAggregate` checks any other path. */
type Path<R extends ResourceTypes> = FieldName<R> | RelationName<R> | (string & {});

/** A filter on groups: `{count: {$gt: 5}, 'sum.total': {$gte: 100}}`. */
export interface Having {
  count?: RangeFilter<number>;
  [name: string]: Input | undefined | RangeFilter<number>;
}

type Passed =
  | 'where'
  | 'search'
  | 'tz'
  | 'locale'
  | 'fallback'
  | 'limit'
  | 'offset'
  | 'page'
  | 'pageSize'
  | 'after'
  | 'count';

export interface AggregateQuery<R extends ResourceTypes = AnyResource>
  extends Pick<ListQuery<R>, Passed>, Partial<Record<keyof Takes, readonly Path<R>[]>> {
  having?: Having;
  /** `count`, a figure such as `sum.total`, or a path of `groupBy`. `-` before it sorts descending. */
  sort?: readonly string[];
  /** Gives each group a `where`, which selects its records among those that were aggregated. */
  filters?: boolean;
}

type PathsIn<Query, Option> =
  Member<Query, Option> extends infer Paths
    ? Paths extends readonly (infer Each extends string)[]
      ? Each
      : never
    : never;

type Fitting<R extends ResourceTypes, Each, Wanted> = string extends Each
  ? Each
  : Each extends unknown
    ? [LeafAt<R, Each>] extends [never]
      ? never
      : LeafAt<R, Each> extends Wanted
        ? Each
        : never
    : never;

type SortName<R extends ResourceTypes, Query, Name> = Name extends 'count'
  ? Name
  : Name extends PathsIn<Query, 'groupBy'> | `group.${PathsIn<Query, 'groupBy'>}`
    ? Name
    : Name extends `${infer Asked extends AggregateFunction}.${infer Each}`
      ? `${Asked}.${Fitting<R, Each, Takes[Asked]>}`
      : never;

type Sorting<R extends ResourceTypes, Query, Term> = string extends Term
  ? Term
  : Term extends `-${infer Name}`
    ? `-${SortName<R, Query, Name> & string}`
    : SortName<R, Query, Term>;

/** Refuses a path that leads nowhere or to the wrong kind of value, and an unknown option. */
export type CheckedAggregate<R extends ResourceTypes, Query> = Exactly<
  R,
  Query,
  AggregateQuery<R>
> &
  NoInfer<
    IsUntyped<R> extends true
      ? unknown
      : {
          [Option in keyof Query]: Option extends keyof Takes
            ? readonly Fitting<R, PathsIn<Query, Option>, Takes[Option]>[]
            : Option extends 'sort'
              ? readonly Sorting<R, Query, PathsIn<Query, Option>>[]
              : unknown;
        }
  >;

type ResultOf<Option, Found> =
  Found extends Leaf<infer Value, infer Kind, unknown>
    ? {
        groupBy: Value;
        /** A sum of numbers beyond `Number.MAX_SAFE_INTEGER` comes as a string. */
        sum: Kind extends 'decimal' ? string : number | `${number}`;
        avg: (Kind extends 'decimal' ? string : number) | null;
        min: Value | null;
        max: Value | null;
        countDistinct: number;
      }[Option & keyof Takes]
    : never;

type Results<R extends ResourceTypes, Query, Option> = {
  [Each in PathsIn<Query, Option>]: true extends IsUntyped<R> | (string extends Each ? true : never)
    ? Option extends 'countDistinct'
      ? number
      : Json
    : ResultOf<Option, LeafAt<R, Each>>;
};

type Members<R extends ResourceTypes, Query> = {
  group: Results<R, Query, 'groupBy'>;
  count: number;
} & {
  -readonly [Option in keyof Query as Option & AggregateFunction]: Results<R, Query, Option>;
} & (Query extends { filters: true }
    ? { where: Where<R> }
    : 'filters' extends keyof Query
      ? { where?: Where<R> }
      : unknown);

/** One row of an aggregate, with exactly the members that its query asks for. */
export type Group<R extends ResourceTypes = AnyResource, Query = AggregateQuery> = {
  [Name in keyof Members<R, Query>]: Members<R, Query>[Name];
};

export function aggregateParams(query: AggregateQuery): URLSearchParams {
  const { groupBy, sum, avg, min, max, countDistinct, having, filters, ...list } = query;
  const params = queryToParams(list);
  for (const [name, paths] of Object.entries({ groupBy, sum, avg, min, max, countDistinct })) {
    if (paths?.length) params.set(name, paths.join(','));
  }
  if (having) params.set('having', toJson(having, 'INVALID_QUERY'));
  if (filters) params.set('_filters', 'true');
  return params;
}

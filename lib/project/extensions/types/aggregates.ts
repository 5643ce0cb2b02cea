import type { AggregateFunction } from '../../../core/aggregate/request';
import type { Json } from '../../../core/json/value';
import type { Row } from '../../../core/schema/model';
import type { FindOptions, WhereClause } from './local-api';

type Paths = string | readonly string[];

export interface AggregateOptions
  extends
    Pick<FindOptions, 'where' | 'search' | 'tz' | 'orderBy' | 'limit' | 'offset'>,
    Partial<Record<'groupBy' | AggregateFunction, Paths>> {
  /** A filter on groups: `{count: {$gt: 5}, 'sum.total': {$gte: 100}}`. */
  having?: WhereClause;
  /** Gives each group a `where`, which selects its records among those that were aggregated. */
  filters?: boolean;
}

/** The paths of a list, or of text with commas. */
type PathsIn<Given> = Given extends readonly (infer Each)[]
  ? PathsIn<Each>
  : Given extends `${infer First},${infer Rest}`
    ? First | PathsIn<Rest>
    : Given & string;

type ItemOf<Value> = Value extends readonly (infer Item)[] ? Item : Value;

/** What a model says of one of its own fields. Any other path gives JSON. */
type ResultOf<T, Option, Path> = Option extends 'countDistinct'
  ? number
  : string extends keyof T
    ? Json
    : Path extends keyof T
      ? Option extends 'sum'
        ? NonNullable<T[Path]> extends number
          ? number | `${number}`
          : string
        : ItemOf<NonNullable<T[Path]>> | null
      : Json;

type Results<T, Option, Given> = { [Path in PathsIn<Given>]: ResultOf<T, Option, Path> };

/** One row of an aggregate, with the members that its options ask for. */
export type AggregateGroup<T = Row, Options = AggregateOptions> = {
  group: Results<T, 'groupBy', Options['groupBy' & keyof Options]>;
  count: number;
} & {
  -readonly [Option in keyof Options as Option & AggregateFunction]: Results<
    T,
    Option,
    Options[Option]
  >;
} & (Options extends { filters: true } ? { where: WhereClause } : { where?: WhereClause });

import type { Json } from '../json/value';
import { emptyQuery, type Query, type Where } from '../query/query';

export const aggregateFunctions = ['sum', 'avg', 'min', 'max', 'countDistinct'] as const;

export type AggregateFunction = (typeof aggregateFunctions)[number];

export function functionNamed(name: string): AggregateFunction | undefined {
  return aggregateFunctions.find((each) => each === name);
}

/** The tree that every spelling of an aggregate parses into. Its paths are dotted, as written. */
export interface AggregateRequest {
  /** Its filters and search choose records. Its sort and paging apply to the groups. */
  query: Query;
  groupBy: string[];
  figures: { function: AggregateFunction; path: string }[];
  /** Combined with AND. */
  having: Where[];
  /** Each group comes with the filter that selects its records. */
  withFilters: boolean;
}

export function emptyAggregate(query = emptyQuery()): AggregateRequest {
  return { query, groupBy: [], figures: [], having: [], withFilters: false };
}

/** One row of an answer. Values are found under the paths that asked for them. */
export type Group = {
  group: Record<string, Json>;
  count: number;
  where?: Record<string, Json>;
} & { [Name in AggregateFunction]?: Record<string, Json> };

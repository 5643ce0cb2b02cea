import type { Filter, OrderTerm } from '../query/filter';
import type { Field, Relation, Resource, Row } from '../schema/model';
import type { AggregateFunction } from './request';

/**
 * A relation that paths go through. Paths that start alike share their steps, so that `tags.name`
 * and `tags.color` are about one tag. A source is 0 for the records themselves, and `n + 1` for
 * what the step at `n` leads to.
 */
export interface Step {
  source: number;
  relation: Relation;
  /** The records of the source from which it may be followed. */
  on: Filter;
  /** The related records that count. */
  where: Filter;
}

/** A value of each record of a source. */
export interface Operand {
  source: number;
  /** As `bindValue` gives it, so it is null wherever the caller may not read it. */
  field: Field;
}

export interface GroupKey extends Operand {
  path: string;
  /** The value is an array, and each item makes a group. */
  byItem: boolean;
  /** How a filter on one of the sources names the value. */
  filter: { source: number; path: string };
  column: Field;
  /** JSON has no order of its own, so it sorts by these: see `sortValuesOf`. */
  sortColumns?: [rank: Field, number: Field, text: Field];
}

export interface Figure extends Operand {
  function: AggregateFunction;
  path: string;
  column: Field;
  /** False for one that only `having` or the order needs. */
  isAsked: boolean;
}

/**
 * An aggregate with its names resolved: what adapters run. The groups make a table of their own,
 * whose columns are fields, so that they are filtered, sorted and paged just as records are.
 */
export interface AggregatePlan {
  resource: Resource;
  where: Filter;
  steps: Step[];
  keys: GroupKey[];
  figures: Figure[];
  count: Field;
  having: Filter;
  /** It ends with the keys, so no two groups tie. */
  order: OrderTerm[];
}

export interface AggregateQuery extends AggregatePlan {
  /** Where a cursor starts. Unlike `having`, it leaves the total as it is. */
  from: Filter;
  limit: number;
  offset: number;
  /** Hears the length of each value that comes from PostgreSQL, and throws to stop the read. */
  meter?(length: number): void;
}

export interface FoundGroups {
  /** By the names of the plan's columns. */
  rows: Row[];
  /** Of all pages. An adapter need not know it when there are no rows. */
  total: number | undefined;
}

export function columnsOf({ keys, count, figures }: AggregatePlan): Field[] {
  return [
    ...keys.flatMap(({ column, sortColumns = [] }) => [column, ...sortColumns]),
    count,
    ...figures.map(({ column }) => column),
  ];
}

/** Whether a record can be in several groups. */
export function multiplies({ steps, keys }: AggregatePlan): boolean {
  return steps.some(({ relation }) => relation.many) || keys.some(({ byItem }) => byItem);
}

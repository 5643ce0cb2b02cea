import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { ListQuery } from '@/lib/client';
import type { AggregateQuery } from '@/lib/client/aggregate';
import { type AggregateFunction, aggregateFunctions } from '@/lib/core/aggregate/request';
import { own } from '@/lib/core/json/value';
import { takesRanges } from '@/lib/core/schema/fields/field-type';
import type { Field, Resource, Row } from '@/lib/core/schema/model';
import { useWorkingClient } from '../../../data/drafts';
import { keyOf } from '../../../data/records';
import type { Layout } from '../../columns/layout';
import { isNumeric } from '../column-header';

/** The figure that each column shows, by field name. */
export type Totals = ReadonlyMap<string, AggregateFunction>;
/** An aggregate's row. */
export type Figures = Partial<Record<AggregateFunction, Row>>;

export const figureLabels: Record<AggregateFunction, string> = {
  sum: 'Sum',
  avg: 'Average',
  min: 'Lowest',
  max: 'Highest',
  countDistinct: 'Distinct',
};

export function figuresFor({ relation, type }: Field): readonly AggregateFunction[] {
  if (relation?.many || type.structured) return [];
  if (type.numeric && !relation) return aggregateFunctions;
  const isOrdered = !relation && takesRanges(type) && type.cell !== 'uuid';
  return isOrdered ? ['min', 'max', 'countDistinct'] : ['countDistinct'];
}

/** A grouped grid adds up its numbers unless told otherwise. A plain one computes nothing unasked. */
export function totalsOf(fields: Field[], layout: Layout, isGrouped: boolean): Totals {
  return new Map(
    fields.flatMap((field) => {
      const wanted = own(layout.totals, field.uid) ?? (isGrouped && isNumeric(field) && 'sum');
      const figure = figuresFor(field).find((each) => each === wanted);
      return figure ? [[field.name, figure] as const] : [];
    }),
  );
}

/** Covers the records of a list, on all of its pages. */
export function aggregateOf(
  { where, search, locale, fallback }: ListQuery,
  totals: Totals,
): AggregateQuery {
  const asked: Partial<Record<AggregateFunction, string[]>> = {};
  for (const [name, figure] of totals) (asked[figure] ??= []).push(name);
  return { where, search, locale, fallback, ...asked };
}

export function useTotals(
  resource: Resource,
  list: ListQuery,
  totals: Totals,
): UseQueryResult<Figures> {
  const records = useWorkingClient(resource);
  const query = aggregateOf(list, totals);
  return useQuery({
    queryKey: keyOf(resource, 'count', 'totals', JSON.stringify(query)),
    enabled: totals.size > 0,
    queryFn: async ({ signal }) => (await records.aggregate(query, { signal })).data[0] ?? {},
  });
}

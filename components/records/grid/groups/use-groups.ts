import { useQueries, useQuery, useQueryClient, type UseQueryResult } from '@tanstack/react-query';
import { useState } from 'react';
import type { ListQuery, Page, Where } from '@/lib/client';
import { type Json, own } from '@/lib/core/json/value';
import { defaultLimits } from '@/lib/core/limits';
import { type Field, idOf, type Resource, type Row } from '@/lib/core/schema/model';
import { useRightsOn } from '../../../data/abilities';
import { useWorkingClient } from '../../../data/drafts';
import { useTranslated } from '../../../data/languages';
import { explainRefusal } from '../../../data/outdated';
import { keyOf } from '../../../data/records';
import { useSchema } from '../../../data/schema';
import { withOriginals } from '../../list/language';
import { parseSort } from '../../list/sort';
import { namePath } from '../sort-paths';
import { aggregateOf, type Figures, type Totals } from './totals';

/** Each open group costs a request at every refresh. */
const openAtFirst = 8;
const rowsAtFirst = 10;
const moreRows = 100;

type Summary = Figures & { group: Row; count: number; where?: Where };

export interface Group {
  key: string;
  field: Field;
  value: Json;
  /** Of the related record that `value` is the key of. */
  name: Json;
  count: number;
  figures: Figures;
  isOpen: boolean;
  /** Absent while it is closed or loading. */
  rows?: Row[];
  error: Error | null;
  toggle(): void;
  /** Absent if it shows all its rows, or as many as one request gives. */
  showMore?(): void;
}

export function canGroupBy({ storage, system, type }: Field): boolean {
  return storage === 'column' && !system && !type.structured && !type.unbounded;
}

export interface Grouping {
  summaries: UseQueryResult<Page<Summary>>;
  groups: Group[] | undefined;
}

/** A page of groups with their figures, and the first rows of each that is open. */
export function useGroups(
  resource: Resource,
  field: Field | undefined,
  list: ListQuery,
  totals: Totals,
): Grouping {
  const records = useWorkingClient(resource);
  const queryClient = useQueryClient();
  const { resources } = useSchema();
  const rightsOn = useRightsOn();
  const [limits, setLimits] = useState(new Map<string, number>());

  const name = field && namePath(field, rightsOn)?.path;
  const groupBy = [name, field?.name].filter((path) => path !== undefined);
  const term = parseSort(list.sort?.join(',') ?? '').find(({ path }) => groupBy.includes(path));
  const { page, pageSize, ...rest } = withOriginals(useTranslated(resource), list);
  const query = {
    ...aggregateOf(list, totals),
    groupBy,
    sort: term?.descending ? [`-group.${term.path}`] : undefined,
    filters: true,
    page,
    pageSize,
  };
  const summaries = useQuery({
    queryKey: keyOf(resource, 'page', 'groups', JSON.stringify(query)),
    enabled: field !== undefined,
    queryFn: ({ signal }): Promise<Page<Summary>> =>
      records.aggregate(query, { signal }).catch(async (error: unknown) => {
        throw await explainRefusal(error, resources);
      }),
  });

  const valueOf = ({ group }: Summary): Json => own(group, field?.name ?? '') ?? null;
  // The server orders an enum's values as text. Their own order is known here, if all are.
  const choices: Json[] = [...(field?.options.enumValues ?? []), null];
  const isOrdered = choices.length > 1 && !term && summaries.data?.meta.totalPages === 1;
  const found = (field ? (summaries.data?.data ?? []) : [])
    .toSorted((a, b) => (isOrdered ? choices.indexOf(valueOf(a)) - choices.indexOf(valueOf(b)) : 0))
    .map((summary, at) => {
      const key = JSON.stringify([field?.uid, valueOf(summary)]);
      return { summary, key, limit: limits.get(key) ?? (at < openAtFirst ? rowsAtFirst : 0) };
    });

  const pages = useQueries({
    queries: found.map(({ summary, limit }) => {
      const where = { $and: [list.where, summary.where].filter((each) => each !== undefined) };
      const rows = { ...rest, where, count: false };
      const shared = keyOf(resource, 'page', 'group', JSON.stringify(rows));
      return {
        queryKey: [...shared, limit],
        enabled: limit > 0,
        queryFn: async ({ signal }: { signal: AbortSignal }): Promise<Row[]> =>
          (await records.list({ ...rows, limit }, { signal })).data,
        // The rows on show stay while more are read.
        placeholderData: () => queryClient.getQueryData<Row[]>([...shared, limit - moreRows]),
      };
    }),
  });
  if (!field || !summaries.data) return { summaries, groups: undefined };

  // A record that has just moved can be in two groups until both are read again.
  const seen = new Set<unknown>();
  const isFirst = (row: Row): boolean => !seen.has(idOf(row)) && Boolean(seen.add(idOf(row)));
  const groups = found.map(({ summary, key, limit }, at): Group => {
    const setLimit = (next: number): void => setLimits(new Map(limits).set(key, next));
    const hasMore = summary.count > limit && limit + moreRows <= defaultLimits.pageSize;
    return {
      key,
      field,
      value: valueOf(summary),
      name: own(summary.group, name ?? '') ?? null,
      count: summary.count,
      figures: summary,
      isOpen: limit > 0,
      rows: limit > 0 ? pages[at]?.data?.filter(isFirst) : undefined,
      error: pages[at]?.error ?? null,
      toggle: () => setLimit(limit > 0 ? 0 : rowsAtFirst),
      showMore: hasMore ? () => setLimit(limit + moreRows) : undefined,
    };
  });
  return { summaries, groups };
}

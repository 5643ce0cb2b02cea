import type { UseQueryResult } from '@tanstack/react-query';
import type { ListQuery } from '@/lib/client';
import type { Field, Resource, Row } from '@/lib/core/schema/model';
import type { Anchor, GridPage } from '../list/paging';
import type { Totals } from './groups/totals';
import { type Group, useGroups } from './groups/use-groups';
import { usePage } from '../list/use-page';

export interface GridRows {
  /** The read of the page, which holds either records or groups. */
  list: UseQueryResult;
  /** Absent while the first page loads. */
  rows: Row[] | undefined;
  groups?: Group[];
  /** What the pager needs to know, where it differs from the count of records. */
  paging: { shown?: GridPage | null; total?: number | null; noun?: string };
}

export function useRows(
  resource: Resource,
  query: ListQuery,
  { from, groupBy, totals }: { from: Anchor | null; groupBy?: Field; totals: Totals },
): GridRows {
  const page = usePage(resource, query, from, !groupBy);
  const { summaries, groups } = useGroups(resource, groupBy, query, totals);
  if (!groupBy) {
    const shown = page.isPlaceholderData ? null : (page.data ?? null);
    return {
      list: page,
      rows: page.data?.rows,
      paging: { shown },
    };
  }
  return {
    list: summaries,
    rows: groups?.flatMap(({ rows }) => rows ?? []),
    groups,
    paging: { total: summaries.data?.meta.total ?? null, noun: 'group' },
  };
}

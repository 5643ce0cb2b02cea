import { useInfiniteQuery, type UseInfiniteQueryResult } from '@tanstack/react-query';
import type { ListQuery, Where } from '@/lib/client';
import { type Field, idOf, type Resource, type Row } from '@/lib/core/schema/model';
import type { WorkingClient } from '../../../data/drafts';
import { keyOf } from '../../../data/records';

/** The records that a board, a calendar or a gallery shows, and what its cards do. */
export interface CardSource {
  resource: Resource;
  records: WorkingClient;
  /** The view's filter, search, order and fields, without a page. */
  query: ListQuery;
  /** Shown under each card's name. */
  fields: Field[];
  open(row: Row): void;
  /** Opens a new record that starts with these values. Null if the viewer may not make one. */
  create: ((values: Row) => void) | null;
}

export function narrowedBy({ query }: CardSource, where?: Where): ListQuery {
  const terms = [query.where, where].filter((term) => term !== undefined);
  return { ...query, where: terms.length > 1 ? { $and: terms } : terms[0], count: false };
}

/** Some of the source's records, a page at a time and by cursor. */
export function useCards(
  source: CardSource,
  where: Where | undefined,
  { pageSize = 25, enabled = true } = {},
): UseInfiniteQueryResult<Row[]> {
  const { resource } = source;
  const query = { ...narrowedBy(source, where), pageSize };
  return useInfiniteQuery({
    queryKey: keyOf(resource, 'page', 'cards', JSON.stringify(query)),
    enabled,
    queryFn: ({ pageParam: after, signal }) => source.records.list({ ...query, after }, { signal }),
    initialPageParam: '',
    getNextPageParam: (page) => page.meta.nextCursor,
    gcTime: 0,
    // A record that changes between two pages can be in both.
    select: ({ pages }) => [
      ...new Map(pages.flatMap(({ data }) => data).map((row) => [idOf(row), row])).values(),
    ],
  });
}

import { useQuery, useQueryClient, type UseQueryResult } from '@tanstack/react-query';
import type { ListQuery, Page, TaggedRecord, Where } from '@/lib/client';
import type { Resource } from '@/lib/core/schema/model';
import { useWorkingClient } from './drafts';
import type { Language } from '@/lib/core/query/language';
import { useWholeRecord } from './languages';

export const recordsKey = ['records'];

/** With `exposeApi: false` a resource's records are out of the API's reach, and so the console's. */
export function isExposed({ definition }: Resource): boolean {
  return definition.exposeApi !== false;
}

export function keyOf({ uid, definition }: Resource, ...rest: unknown[]): unknown[] {
  return [...recordsKey, uid, definition.version, ...rest];
}

/** Keeps the last page on screen while the next one loads. */
export function useRecordList(resource: Resource, query: ListQuery): UseQueryResult<Page> {
  const records = useWorkingClient(resource);
  return useQuery({
    // As text, because React Query cannot hash an object that has a key named `constructor`.
    queryKey: keyOf(resource, 'list', JSON.stringify(query)),
    queryFn: ({ signal }) => records.list(query, { signal }),
    placeholderData: (previous) => previous,
  });
}

export function useRecordCount(
  resource: Resource,
  where?: Where,
  search?: string,
  language?: Language,
): UseQueryResult<number> {
  const records = useWorkingClient(resource);
  return useQuery({
    queryKey: keyOf(resource, 'count', JSON.stringify([where, search, language])),
    enabled: isExposed(resource),
    queryFn: async ({ signal }) => {
      const query = { where, search, ...language, pageSize: 1, fields: ['id'] };
      return (await records.list(query, { signal })).meta.total ?? 0;
    },
  });
}

/** Read afresh for each opening and then left alone, so that nothing changes under an edit. */
export function useRecord(resource: Resource, id: string): UseQueryResult<TaggedRecord> {
  const records = useWorkingClient(resource);
  const whole = useWholeRecord(resource);
  return useQuery({
    queryKey: ['record', resource.uid, id],
    queryFn: ({ signal }) => records.get(id, whole, { signal }),
    gcTime: 0,
    staleTime: Infinity,
  });
}

/** Every list is read again, because a write reaches other resources through relations. */
export function useRecordsReload(): () => void {
  const queryClient = useQueryClient();
  return () => void queryClient.invalidateQueries({ queryKey: recordsKey });
}

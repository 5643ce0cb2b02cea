import {
  keepPreviousData,
  useQuery,
  useQueryClient,
  type UseQueryResult,
} from '@tanstack/react-query';
import type { Dashboard, SharedView } from '@/lib/core/views/shapes';
import { client } from './client';
import { useSchema } from './schema';
import { useUser } from './session';

const sharedKey = ['shared'];

/** They name fields as they are called now, so they are read again with each new definition. */
function useShared<Item>(
  part: string,
  list: (options: { signal: AbortSignal }) => Promise<Item[]>,
): UseQueryResult<Item[]> {
  const { id, role } = useUser();
  const versions = useSchema().resources.map(({ uid, definition }) => [uid, definition.version]);
  return useQuery({
    queryKey: [...sharedKey, part, id, role, versions],
    queryFn: ({ signal }) => list({ signal }),
    placeholderData: keepPreviousData,
    staleTime: 10_000,
  });
}

export function useSharedViews(): UseQueryResult<SharedView[]> {
  return useShared('views', client.sharedViews.list);
}

export function useDashboards(): UseQueryResult<Dashboard[]> {
  return useShared('dashboards', client.dashboards.list);
}

export function useSharedReload(): () => Promise<void> {
  const queryClient = useQueryClient();
  return () => queryClient.invalidateQueries({ queryKey: sharedKey });
}

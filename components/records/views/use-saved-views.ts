import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { SavedView } from '@/lib/client/views';
import type { Resource } from '@/lib/core/schema/model';
import { client } from '../../data/client';
import { useUser } from '../../data/session';

/** The viewer's own views of a resource. */
export function useSavedViews(resource: Resource, enabled = true): UseQueryResult<SavedView[]> {
  return useQuery({
    queryKey: ['views', useUser().id, resource.uid],
    enabled,
    queryFn: ({ signal }) => client.views.list(resource.name, { signal }),
  });
}

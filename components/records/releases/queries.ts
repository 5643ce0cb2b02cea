import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { Release } from '@/lib/client';
import { client } from '../../data/client';
import { recordsKey } from '../../data/records';

const mostListed = 1_000;
const shortestWait = 2_000;
const longestWait = 60_000;

/** How soon to read again, so that what is scheduled is seen to happen. */
export function untilDue(plans: Pick<Release, 'status' | 'at'>[] = []): number | false {
  const times = plans.flatMap(({ status, at }) =>
    status === 'scheduled' && at ? Date.parse(at) : [],
  );
  if (times.length === 0) return false;
  return Math.min(longestWait, Math.max(shortestWait, Math.min(...times) - Date.now()));
}

export function useReleases(): UseQueryResult<Release[]> {
  return useQuery({
    // Every write to records may change a release.
    queryKey: [...recordsKey, '_releases'],
    queryFn: async ({ signal }) =>
      (await client.releases.list({ limit: mostListed }, { signal })).data,
    refetchInterval: ({ state }) => untilDue(state.data),
  });
}

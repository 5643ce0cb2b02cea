import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useEffect, useEffectEvent } from 'react';
import type { DraftState } from '@/lib/client';
import { idOf, type Resource } from '@/lib/core/schema/model';
import { client } from '../../../data/client';
import { keyOf } from '../../../data/records';
import { untilDue } from '../../releases/queries';
import { statusOf } from '../../releases/status';
import type { RecordForm } from '../use-record-form';

/** The open record's differences from live, and its schedule. Read again after every write. */
export function useDraftState(resource: Resource, form: RecordForm): UseQueryResult<DraftState> {
  const id = form.base && idOf(form.base.data);
  const query = useQuery({
    queryKey: keyOf(resource, 'draft', id),
    queryFn: ({ signal }) => client.drafts(resource.name).state(id ?? '', { signal }),
    enabled: form.savesDraft && id !== undefined,
    refetchInterval: ({ state }) => untilDue(state.data?.schedule),
    gcTime: 0,
  });
  const status = query.data?.status;
  // A schedule may publish the record while it is open.
  const follow = useEffectEvent((): void => {
    if (!status || status === statusOf(form.base?.data) || form.dirty || form.saving) return;
    form.reload().catch(() => undefined);
  });
  useEffect(() => follow(), [status]);
  return query;
}

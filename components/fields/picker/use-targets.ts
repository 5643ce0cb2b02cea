import {
  keepPreviousData,
  useInfiniteQuery,
  type UseInfiniteQueryResult,
  useQuery,
} from '@tanstack/react-query';
import { displayFieldOf } from '@/lib/core/schema/display';
import { statusName } from '@/lib/core/schema/drafts';
import { idOf, isSortable, type Key, keysIn, type Row } from '@/lib/core/schema/model';
import { useWorkingClient, type WorkingClient } from '../../data/drafts';
import { useRights } from '../../data/abilities';
import { labelFields, recordLabel, shortId } from '../../data/labels';
import { subtitleTemplate, templateFields, templateText } from '../../data/record-names';
import { keyOf } from '../../data/records';
import { searchFor } from '../../data/search';
import type { RelationTarget } from '../base/controls';

const pageSize = 30;

export interface Candidate {
  key: Key;
  id: Key;
  label: string;
  subtitle: string;
  /** It is not live, so only a draft can link to it. */
  isDraft: boolean;
}

function candidatesIn(rows: Row[], { resource, key }: RelationTarget): Candidate[] {
  const subtitle = subtitleTemplate(resource);
  // A record whose key is null cannot be referred to, so it gives no candidate.
  return rows.flatMap((row) =>
    keysIn(row[key.name]).map((value) => ({
      key: value,
      id: idOf(row),
      label: recordLabel(resource, row),
      subtitle: templateText(resource, subtitle, row),
      isDraft: row[statusName] === 'draft',
    })),
  );
}

/** The target's records that match a search, fetched a page at a time. */
export function useCandidates(
  target: RelationTarget,
  text: string,
): UseInfiniteQueryResult<Candidate[]> {
  const { resource, key } = target;
  const records = useWorkingClient(resource);
  const status = useRights(resource).drafts ? [statusName] : [];
  const display = displayFieldOf(resource);
  const below = templateFields(resource, subtitleTemplate(resource));
  const query = {
    ...searchFor(resource, text),
    fields: [...new Set([...labelFields(resource, key), ...below, ...status])],
    sort: isSortable(display) ? [display.name] : undefined,
    pageSize,
    count: false,
  };
  return useInfiniteQuery({
    queryKey: keyOf(resource, 'candidates', key.uid, text),
    queryFn: ({ pageParam: after, signal }) => records.list({ ...query, after }, { signal }),
    initialPageParam: '',
    getNextPageParam: (page) => page.meta.nextCursor,
    placeholderData: keepPreviousData,
    gcTime: 0,
    select: ({ pages }) => pages.flatMap((page) => candidatesIn(page.data, target)),
  });
}

/** Keeps the URL of a look-up well under what servers accept. */
const keysPerRequest = 50;

async function lookUp(
  records: WorkingClient,
  target: RelationTarget,
  keys: Key[],
  signal: AbortSignal,
): Promise<Candidate[]> {
  const { resource, key } = target;
  const found: Candidate[] = [];
  for (let start = 0; start < keys.length; start += keysPerRequest) {
    const query = {
      where: { [key.name]: { $in: keys.slice(start, start + keysPerRequest) } },
      fields: labelFields(resource, key),
      pageSize: keysPerRequest,
      count: false,
    };
    const page = await records.list(query, { signal });
    found.push(...candidatesIn(page.data, target));
  }
  return found;
}

/** The name of each key's record. A key whose record cannot be read stands for itself. */
export function useTargetLabels(target: RelationTarget, keys: Key[]): (key: Key) => string {
  const records = useWorkingClient(target.resource);
  const wanted = keys.toSorted();
  const { data = [], isFetching } = useQuery({
    queryKey: keyOf(target.resource, 'labels', target.key.uid, wanted),
    queryFn: ({ signal }) => lookUp(records, target, wanted, signal),
    placeholderData: keepPreviousData,
  });
  const labels = new Map(data.map(({ key, label }) => [key, label]));
  return (key) => labels.get(key) ?? (isFetching ? '…' : `#${shortId(key)}`);
}

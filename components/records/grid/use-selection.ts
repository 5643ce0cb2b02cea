import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import type { ListQuery } from '@/lib/client';
import type { Selector } from '@/lib/client/write-requests';
import { defaultLimits } from '@/lib/core/limits';
import { statusName } from '@/lib/core/schema/drafts';
import { idOf, type Key, type Resource, type Row } from '@/lib/core/schema/model';
import { useRights } from '../../data/abilities';
import { useWorkingClient } from '../../data/drafts';
import { useToast } from '../../ui/toast';

/** As many as one batch can write, and so undo. */
const mostListed = defaultLimits.writeRecords;

/** `max` is the count that the user saw. If more match by the time of the write, it is refused. */
export type Matching = Selector & { max: number };

export interface Selection {
  rows: Row[];
  ids: Key[];
  /** All that match are selected, on every page. */
  isAll: boolean;
  /** Set if they are too many to list. `rows` are then only those on screen. */
  matching?: Matching;
  /** To select all that match. */
  offer?: { total: number; busy: boolean; accept(): void };
  tick(ids: Key[]): void;
  clear(): void;
}

/** Only rows on screen count as selected, unless the user has asked for all that match. */
export function useSelection(
  resource: Resource,
  query: ListQuery,
  shown: Row[],
  total: number | null,
): Selection {
  const records = useWorkingClient(resource);
  const { drafts } = useRights(resource);
  const toast = useToast();
  const { where, search, locale, fallback } = query;
  // The client refuses a write whose filter has an undefined part.
  const filter = {
    ...(where && { where }),
    ...(search && { search }),
    ...(locale && { locale, fallback }),
  };
  const filterKey = JSON.stringify(filter);
  const [ticked, setTicked] = useState<Key[]>([]);
  const [all, setAll] = useState<{ of: string; total: number; rows?: Row[] } | null>(null);
  if (all && all.of !== filterKey) setAll(null);

  const listing = useMutation({
    async mutationFn() {
      const fields = drafts ? ['id', statusName] : ['id'];
      const { data, meta } = await records.list({ ...filter, fields, limit: mostListed });
      const rows = meta.nextCursor === null ? data : undefined;
      return { of: filterKey, total: meta.total ?? data.length, rows };
    },
    onSuccess: setAll,
    onError: (error) => toast(`Not all could be selected. ${error.message}`),
  });
  const tick = (ids: Key[]): void => {
    setAll(null);
    setTicked(ids);
  };

  const rows = all ? (all.rows ?? shown) : shown.filter((row) => ticked.includes(idOf(row)));
  const isOffered = !all && total !== null && rows.length === shown.length && total > rows.length;
  return {
    rows,
    ids: rows.map(idOf),
    isAll: all !== null,
    matching: all && !all.rows ? { ...filter, all: !where && !search, max: all.total } : undefined,
    offer: isOffered
      ? { total, busy: listing.isPending, accept: () => listing.mutate() }
      : undefined,
    tick,
    clear: () => tick([]),
  };
}

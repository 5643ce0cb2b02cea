import { keepPreviousData, useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { useState } from 'react';
import { isPlainObject, type Json, own, sameJson } from '@/lib/core/json/value';
import { type Field, idOf, type Key, type Row } from '@/lib/core/schema/model';
import { useRights } from '../../../data/abilities';
import { fieldLabel, recordLabel } from '../../../data/labels';
import { keyOf, useRecordsReload } from '../../../data/records';
import { revertChanges, useWriteToast } from '../../../data/undo';
import { type CardSource, narrowedBy } from './source';

const mostPinned = 20;

interface Move {
  row: Row;
  value: Json;
  /** The new place in words. */
  to: string;
}

export interface Moves {
  mayMove: boolean;
  error: Error | null;
  dismiss(): void;
  valueOf(row: Row): Json;
  move(row: Row, value: Json, to: string): void;
  /** The cards of one place: those just moved there, so that they stay in sight, then the rest. */
  arrange(rows: Row[], isHere: (value: Json) => boolean): Row[];
}

/** Changes one field of a card. The card moves at once, and goes back if the server refuses. */
export function useMoves(source: CardSource, field: Field): Moves {
  const { resource, records } = source;
  const rights = useRights(resource);
  const queryClient = useQueryClient();
  const written = useWriteToast();
  const reloadRecords = useRecordsReload();
  const [pending, setPending] = useState<Move[]>([]);
  const [ids, setIds] = useState<Key[]>([]);
  const [error, setError] = useState<Error | null>(null);

  const movedKey = keyOf(resource, 'moved');
  const query = { ...narrowedBy(source, { id: { $in: ids } }), pageSize: mostPinned };
  const { data: moved = [] } = useQuery({
    queryKey: [...movedKey, JSON.stringify(query)],
    enabled: ids.length > 0,
    queryFn: async ({ signal }) => (await records.list(query, { signal })).data,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });

  // A populated record may stand where its key would be.
  const valueOf = (row: Row): Json => {
    const value = own(row, field.name) ?? null;
    return field.relation && isPlainObject(value)
      ? (own(value, field.relation.link.key.name) ?? null)
      : value;
  };

  const saving = useMutation({
    scope: { id: `move ${resource.uid}` },
    async mutationFn({ row, value, to }: Move) {
      const { data: before, etag } = await records.get(idOf(row));
      if (!sameJson(valueOf(before), valueOf(row))) {
        throw new Error(`Someone else has just changed its ${fieldLabel(field)}.`);
      }
      const after = await records.update(idOf(row), { [field.name]: value }, { ifMatch: etag });
      written(
        `Moved ${recordLabel(resource, row)} to ${to}${rights.drafts ? ' as a draft' : ''}`,
        () => revertChanges(records, [{ ...after, before }], [field.name]),
      );
    },
    onError(cause, { row }) {
      setError(
        new Error(`${recordLabel(resource, row)} was not moved. ${cause.message}`, { cause }),
      );
      reloadRecords();
    },
    async onSettled(_, __, move) {
      await queryClient.cancelQueries({ queryKey: movedKey });
      await queryClient.invalidateQueries({ queryKey: movedKey });
      // Components hear of new data a moment later, and the card must not jump back until then.
      setTimeout(() => setPending((all) => all.filter((each) => each !== move)), 20);
    },
  });

  const pinned = ids.flatMap((id): Row[] => {
    const move = pending.findLast(({ row }) => idOf(row) === id);
    if (move) return [{ ...move.row, [field.name]: move.value }];
    return moved.filter((row) => idOf(row) === id);
  });
  return {
    mayMove: rights.mayWrite(field, 'update'),
    error,
    dismiss: () => setError(null),
    valueOf,
    move(row, value, to) {
      if (sameJson(value, valueOf(row))) return;
      const move = { row, value, to };
      setError(null);
      setPending((all) => [...all, move]);
      setIds((all) => [...new Set([idOf(row), ...all])].slice(0, mostPinned));
      saving.mutate(move);
    },
    arrange: (rows, isHere) => [
      ...pinned.filter((row) => isHere(valueOf(row))),
      ...rows.filter((row) => !pinned.some((each) => idOf(each) === idOf(row))),
    ],
  };
}

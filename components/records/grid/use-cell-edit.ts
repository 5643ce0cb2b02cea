import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { detailsOf } from '@/lib/client';
import { type Json, own, sameJson } from '@/lib/core/json/value';
import { type Field, idOf, type Resource, type Row } from '@/lib/core/schema/model';
import { useWorkingClient } from '../../data/drafts';
import { fieldLabel, recordLabel } from '../../data/labels';
import { useRecordsReload } from '../../data/records';
import { useWriteToast } from '../../data/undo';
import { isolated } from '../../ui/wording';
import {
  draftOf,
  type Edits,
  isEdited,
  messagesByField,
  reviewEdits,
  withEdit,
} from '../form/edits';
import { useDestination } from './sheet/use-destination';
import { revert, storedValue } from './sheet/writes';

export interface CellForm {
  draft: Json;
  problem: string | undefined;
  /** What someone else has put in the field since the grid was read. */
  theirs: { value: Json } | null;
  saving: boolean;
  change(draft: Json): void;
  /** Resolves to false when the editor shows why not. */
  save(): Promise<boolean>;
}

export function useCellEdit(
  resource: Resource,
  record: Row,
  field: Field,
  typed?: string,
): CellForm {
  const { name } = field;
  const [theirs, setTheirs] = useState<CellForm['theirs']>(null);
  const seen = theirs ? theirs.value : storedValue(record, field);
  const stored = { ...record, [name]: seen };
  const [edits, setEdits] = useState<Edits>(() =>
    typed ? withEdit({}, field, typed, stored) : {},
  );
  const [problem, setProblem] = useState<string>();
  const records = useWorkingClient(resource);
  const to = useDestination(resource);
  const { drafts, language } = to;
  const written = useWriteToast();
  const reloadRecords = useRecordsReload();

  const saving = useMutation({
    // A list carries no ETags, and a change to another field is no conflict: the value is compared.
    async mutationFn(values: Row) {
      const { data: before, etag } = await records.get(idOf(record), language);
      const value = storedValue(before, field);
      if (!sameJson(value, seen)) {
        setTheirs({ value });
        reloadRecords();
        return false;
      }
      const after = await records.update(idOf(record), values, { ifMatch: etag, ...language });
      const what = `${fieldLabel(field)} of ${isolated(recordLabel(resource, after.data))}`;
      written(`Saved ${what}${drafts ? ' as a draft' : ''}`, () =>
        revert(to, [{ after: after.data, before: { [name]: own(before, name) ?? null } }]),
      );
      return true;
    },
    onError: (error) =>
      setProblem(messagesByField(resource, detailsOf(error)).get(name) ?? error.message),
  });

  return {
    draft: draftOf(field, edits, stored),
    problem,
    theirs,
    saving: saving.isPending,
    change(draft) {
      setEdits(withEdit(edits, field, draft, stored));
      setProblem(undefined);
    },
    async save() {
      if (!isEdited(field, edits)) return true;
      const { changes, problems } = reviewEdits(resource, edits, stored, drafts);
      setProblem([...problems.values()].join(' ') || undefined);
      return problems.size === 0 && saving.mutateAsync(changes).catch(() => false);
    },
  };
}

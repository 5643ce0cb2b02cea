import { hasCode } from '@/lib/client';
import type { ChangedRecord } from '@/lib/client/records';
import { own } from '@/lib/core/json/value';
import { idOf, type Key, type Resource } from '@/lib/core/schema/model';
import { useToast } from '../ui/toast';
import { client } from './client';
import type { WorkingClient } from './drafts';
import { useRecordsReload } from './records';
import type { Language } from '@/lib/core/query/language';

/** Puts the named fields back, in all records or none, unless one has been written since. */
export async function revertChanges(
  records: WorkingClient,
  changed: ChangedRecord[],
  names: string[],
  language?: Language,
): Promise<void> {
  const changes = changed.map(({ before, etag }) => ({
    id: idOf(before),
    values: Object.fromEntries(names.map((name) => [name, own(before, name) ?? null])),
    ifMatch: etag,
    ...language,
  }));
  try {
    await records.updateMany(changes);
  } catch (cause) {
    if (!hasCode(cause, 'STALE_RECORD')) throw cause;
    throw new Error('A record has changed again since. Its history has each version.', { cause });
  }
}

/** Last deleted first, because a record may need one that was deleted after it. */
export async function undelete(resource: Resource, ids: Key[]): Promise<void> {
  const failures: Error[] = [];
  for (const id of ids.toReversed()) {
    await client
      .history(resource.name)
      .restore(id)
      .catch((error: Error) => failures.push(error));
  }
  const [first] = failures;
  if (!first) return;
  const share = ids.length > 1 ? `${failures.length} of ${ids.length} records stay deleted: ` : '';
  throw new Error(share + first.message, { cause: first });
}

/** Announces a write, and reads the records again after it and after its undo. */
export function useWriteToast(): (message: string, undo?: () => Promise<unknown>) => void {
  const toast = useToast();
  const reloadRecords = useRecordsReload();
  return (message, undo) => {
    reloadRecords();
    toast(message, undo && (() => undo().finally(reloadRecords)));
  };
}

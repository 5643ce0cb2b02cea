import { useMutation } from '@tanstack/react-query';
import { History, RotateCcw } from 'lucide-react';
import type { ReactNode } from 'react';
import { hasCode, type TaggedRecord } from '@/lib/client';
import type { HistoryEntry } from '@/lib/client/history';
import { idOf, type Resource } from '@/lib/core/schema/model';
import { useRights } from '../../data/abilities';
import { client } from '../../data/client';
import { hasDraft } from '../../data/drafts';
import { recordLabel } from '../../data/labels';
import { keyOf } from '../../data/records';
import { revertChanges, useWriteToast } from '../../data/undo';
import { differingFields } from './edits';
import { Badge } from '../../ui/badge';
import { Button } from '../../ui/button';
import { ErrorNotice, Notice } from '../../ui/notice';
import { EmptyState } from '../../ui/states';
import { isolated } from '../../ui/wording';
import { Changes } from '../versions/changes';
import { Byline, EntryList, useEntries } from '../versions/entries';

const verbs = { created: 'Created', updated: 'Changed', deleted: 'Deleted' };
const changedMeanwhile = new Error(
  'Someone changed this record after you opened it. Open it again, then restore.',
);

interface RecordHistoryProps {
  resource: Resource;
  record: TaggedRecord;
  /** A restore would pull the record from under unsaved changes. */
  hasEdits: boolean;
  onRestored(): void;
}

export function RecordHistory({
  resource,
  record,
  hasEdits,
  onRestored,
}: RecordHistoryProps): ReactNode {
  const id = idOf(record.data);
  const history = client.history(resource.name);
  const entries = useEntries(keyOf(resource, 'history', id), (options) =>
    history.list(id, options),
  );
  const mayRestore = useRights(resource).may('update');
  const written = useWriteToast();

  const restoring = useMutation({
    mutationFn: (eventId: string) => history.restore(id, { eventId, ifMatch: record.etag }),
    onSuccess(restored) {
      const names = differingFields(resource, record.data, restored.data).map(({ name }) => name);
      written(
        `Restored an earlier version of ${isolated(recordLabel(resource, restored.data))}`,
        () =>
          revertChanges(
            client.records(resource.name),
            [{ ...restored, before: record.data }],
            names,
          ),
      );
      onRestored();
    },
  });

  const draw = (entry: HistoryEntry, position: number): ReactNode => {
    const isChosen = restoring.variables === entry.id;
    const error = hasCode(restoring.error, 'STALE_RECORD') ? changedMeanwhile : restoring.error;
    const names = entry.old
      ? entry.changes.updated
      : Object.keys(entry.new ?? {}).filter((name) => entry.new?.[name] !== null);
    return (
      <li key={entry.id} className="flex flex-col gap-2.5 px-5 py-3.5">
        <div className="flex items-center justify-between gap-2">
          <div className="min-w-0">
            <h3 className="font-semibold">{verbs[entry.type]}</h3>
            <Byline at={entry.at} actor={entry.actor} />
          </div>
          {position === 0 && <Badge tone="accent">Latest</Badge>}
          {position > 0 && entry.new && mayRestore && (
            <Button
              small
              icon={RotateCcw}
              disabled={hasEdits}
              busy={isChosen && restoring.isPending}
              onClick={() => restoring.mutate(entry.id)}
            >
              Restore
            </Button>
          )}
        </div>
        {isChosen && <ErrorNotice error={error} />}
        {entry.new && (
          <Changes resource={resource} names={names} before={entry.old} after={entry.new} />
        )}
      </li>
    );
  };

  const empty = (
    <EmptyState icon={History} title="No history" text="No change to this record has been kept." />
  );
  return (
    <>
      {hasEdits && (
        <div className="border-b px-5 py-3">
          <Notice tone="info">
            {hasDraft(record.data)
              ? 'Publish or discard the draft'
              : 'Save or discard your changes'}{' '}
            before you restore a version.
          </Notice>
        </div>
      )}
      <EntryList name="history" entries={entries} empty={empty}>
        {draw}
      </EntryList>
    </>
  );
}

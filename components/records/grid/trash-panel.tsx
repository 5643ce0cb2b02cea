import { useMutation } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { ChevronRight, RotateCcw, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { TrashEntry } from '@/lib/client/history';
import type { Key, Resource } from '@/lib/core/schema/model';
import { useRights } from '../../data/abilities';
import { client } from '../../data/client';
import { recordLabel } from '../../data/labels';
import { keyOf } from '../../data/records';
import { useWriteToast } from '../../data/undo';
import { PanelHeader } from '../form/panel-header';
import { Button, IconButton } from '../../ui/button';
import { ConfirmDialog, Modal } from '../../ui/dialog';
import { ErrorNotice } from '../../ui/notice';
import { EmptyState } from '../../ui/states';
import { Changes } from '../versions/changes';
import { Byline, EntryList, useEntries } from '../versions/entries';

/** One record, or without an id the whole trash. */
interface PurgeRequest {
  id?: Key;
  what: string;
}

function PurgeDialog(props: {
  resource: Resource;
  purging: PurgeRequest;
  onClose(): void;
}): ReactNode {
  const { id, what } = props.purging;
  const history = client.history(props.resource.name);
  const written = useWriteToast();
  const purging = useMutation({
    mutationFn: () => (id === undefined ? history.emptyTrash() : history.purge(id)),
    onSuccess() {
      written(`Erased ${what}`);
      props.onClose();
    },
  });
  return (
    <ConfirmDialog
      title={`Erase ${what}?`}
      confirm="Erase"
      busy={purging.isPending}
      error={purging.error}
      onConfirm={() => purging.mutate()}
      onClose={props.onClose}
    >
      <p className="text-muted">
        The history goes too, and so does whatever the delete took with it. This cannot be undone.
      </p>
    </ConfirmDialog>
  );
}

function TrashRow(props: {
  resource: Resource;
  entry: TrashEntry;
  onPurge(purging: PurgeRequest): void;
}): ReactNode {
  const { resource, entry } = props;
  const { id, eventId, record } = entry;
  const label = recordLabel(resource, record);
  const [open, setOpen] = useState(false);
  const mayRestore = useRights(resource).may('create');
  const written = useWriteToast();
  const restoring = useMutation({
    mutationFn: () => client.history(resource.name).restore(id, { eventId }),
    onSuccess: () => written(`Restored ${label}`),
  });
  return (
    <li className="flex flex-col gap-2 px-5 py-2.5">
      <div className="flex items-center gap-1.5">
        <div className="min-w-0 flex-1">
          <button
            aria-expanded={open}
            className="flex max-w-full items-center gap-1 rounded-xs font-medium"
            onClick={() => setOpen(!open)}
          >
            <span className="truncate">{label}</span>
            <ChevronRight className={clsx('size-3.5 text-muted', open && 'rotate-90')} />
          </button>
          <Byline at={entry.at} actor={entry.actor} />
        </div>
        {mayRestore && (
          <Button
            small
            icon={RotateCcw}
            aria-label={`Restore ${label}`}
            busy={restoring.isPending}
            onClick={() => restoring.mutate()}
          >
            Restore
          </Button>
        )}
        {resource.definition.softDelete && (
          <IconButton
            icon={Trash2}
            label={`Erase ${label}`}
            onClick={() => props.onPurge({ id, what: label })}
          />
        )}
      </div>
      <ErrorNotice error={restoring.error} />
      {open && <Changes resource={resource} names={Object.keys(record)} after={record} />}
    </li>
  );
}

/** Without `softDelete` there is no trash, and the list is what the history still holds. */
export function trashTitle({ definition }: Resource): string {
  return definition.softDelete ? 'Trash' : 'Recently deleted';
}

export function TrashPanel({
  resource,
  onClose,
}: {
  resource: Resource;
  onClose(): void;
}): ReactNode {
  const { softDelete } = resource.definition;
  const history = client.history(resource.name);
  const entries = useEntries(
    keyOf(resource, 'trash'),
    softDelete ? history.trash : history.deleted,
  );
  const [purging, setPurging] = useState<PurgeRequest | null>(null);
  const empty = (
    <EmptyState
      icon={Trash2}
      title={softDelete ? 'The trash is empty' : 'No deleted records'}
      text={
        softDelete
          ? 'Deleted records wait here until you restore or erase them.'
          : 'Deleted records can be restored from here for as long as the history keeps them.'
      }
    >
      <Button onClick={onClose}>Back to the list</Button>
    </EmptyState>
  );
  return (
    <Modal placement="right" onClose={onClose}>
      <PanelHeader resource={resource} title={trashTitle(resource)} onClose={onClose} />
      <EntryList name={trashTitle(resource).toLowerCase()} entries={entries} empty={empty}>
        {(entry) => (
          <TrashRow key={entry.eventId} resource={resource} entry={entry} onPurge={setPurging} />
        )}
      </EntryList>
      {softDelete && Boolean(entries.data?.length) && (
        <div className="border-t px-2 py-3">
          <Button
            tone="quietDanger"
            icon={Trash2}
            onClick={() => setPurging({ what: 'everything in the trash' })}
          >
            Empty the trash
          </Button>
        </div>
      )}
      {purging && (
        <PurgeDialog resource={resource} purging={purging} onClose={() => setPurging(null)} />
      )}
    </Modal>
  );
}

import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { hasCode } from '@/lib/client';
import type { Key, Resource, Row } from '@/lib/core/schema/model';
import { builtInResources } from '@/lib/core/schema/names';
import { type Rights, useRights } from '../../data/abilities';
import { resourceLabel } from '../../data/labels';
import { undelete, useWriteToast } from '../../data/undo';
import { Button } from '../../ui/button';
import { ConfirmDialog, Dialog } from '../../ui/dialog';
import { ErrorNotice, Notice } from '../../ui/notice';
import { listed } from '../../ui/wording';
import { statusOf } from '../releases/status';

const changedMeanwhile = new Error(
  'Someone changed this record after you opened it. Open it again to see it before you delete it.',
);

interface DeletionOptions {
  resource: Resource;
  ids: Key[];
  /** A record's name, or `3 records`. */
  what: string;
  /** Some have a draft, which no undo brings back. Where there are drafts, that is assumed. */
  losesDrafts?: boolean;
  remove(): Promise<void>;
  onDeleted(): void;
}

export interface Deletion {
  start(): void;
  busy: boolean;
  dialog: ReactNode;
}

/** Whoever may draft may also throw a new draft away. */
export function mayDelete(rights: Rights, rows: Row[]): boolean {
  return rights.may('delete') || rows.every((row) => statusOf(row) === 'draft');
}

/** Deletes at once and offers an undo. It asks first if more would go, or if there is no way back. */
export function useDeletion(options: DeletionOptions): Deletion {
  const rights = useRights(options.resource);
  const { resource, ids, what, losesDrafts = rights.drafts, remove, onDeleted } = options;
  const [asking, setAsking] = useState(false);
  const written = useWriteToast();
  // A user comes back without their password and keys, which is not an undo.
  const canUndo = rights.may('create') && !losesDrafts && !builtInResources.includes(resource.uid);
  const cascades = resource.incoming
    .filter((link) => link.onDelete === 'cascade' && link.field.storage === 'column')
    .map((link) => resourceLabel(link.owner));

  const deletion = useMutation({
    // The selection can change while the call runs, so what was deleted travels with it.
    mutationFn: (deleting: { ids: Key[]; what: string }) => remove().then(() => deleting),
    onSuccess(deleted) {
      written(
        `Deleted ${deleted.what}`,
        canUndo ? () => undelete(resource, deleted.ids) : undefined,
      );
      setAsking(false);
      onDeleted();
    },
  });
  const run = (): void => deletion.mutate({ ids, what });
  const error = hasCode(deletion.error, 'STALE_RECORD') ? changedMeanwhile : deletion.error;
  const close = (): void => {
    setAsking(false);
    deletion.reset();
  };

  const dialog = asking ? (
    <ConfirmDialog
      title={`Delete ${what}?`}
      confirm="Delete"
      busy={deletion.isPending}
      error={error}
      onConfirm={run}
      onClose={close}
    >
      <p className="text-muted">
        {canUndo
          ? 'You can undo this straight afterwards.'
          : 'This cannot be undone from the console.'}
      </p>
      {losesDrafts && <Notice tone="warning">What has not been published is lost for good.</Notice>}
      {cascades.length > 0 && (
        <Notice tone="warning">
          Related records in {listed([...new Set(cascades)])} will be deleted too.
        </Notice>
      )}
    </ConfirmDialog>
  ) : (
    error && (
      <Dialog
        title="Nothing was deleted"
        onClose={close}
        actions={<Button onClick={close}>Close</Button>}
      >
        <ErrorNotice error={error} />
      </Dialog>
    )
  );
  return {
    start: () => (canUndo && cascades.length === 0 ? run() : setAsking(true)),
    busy: deletion.isPending,
    dialog,
  };
}

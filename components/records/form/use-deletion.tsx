import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { hasCode } from '@/lib/client';
import { traitsOf } from '@/lib/core/schema/built-in';
import type { Key, Resource, Row } from '@/lib/core/schema/model';
import { builtInResources } from '@/lib/core/schema/names';
import { type Rights, useRights } from '../../data/abilities';
import { undelete, useWriteToast } from '../../data/undo';
import { FilesInUse } from '../../fields/media/uses';
import { Button } from '../../ui/button';
import { ConfirmDialog, Dialog } from '../../ui/dialog';
import { ErrorNotice, Notice } from '../../ui/notice';
import { statusOf } from '../releases/status';
import { DeleteEffects, isHarmless, tryPreview } from './delete-effects';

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

/** Deletes at once and offers an undo. It asks first if other records would change, or if there is no way back. */
export function useDeletion(options: DeletionOptions): Deletion {
  const rights = useRights(options.resource);
  const { resource, ids, what, losesDrafts = rights.drafts, remove, onDeleted } = options;
  const [asking, setAsking] = useState(false);
  const written = useWriteToast();
  // A user comes back without their password and keys, which is not an undo.
  const canUndo = rights.may('create') && !losesDrafts && !builtInResources.includes(resource.uid);
  const isLinkedTo = resource.incoming.length + resource.referrers.length > 0;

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
  const preview = useMutation({
    mutationFn: () => tryPreview(resource, ids),
    onSuccess: (effects) => (canUndo && effects && isHarmless(effects) ? run() : setAsking(true)),
  });
  const start = (): void => {
    if (isLinkedTo) preview.mutate();
    else if (canUndo) run();
    else setAsking(true);
  };
  const failure = deletion.error ?? preview.error;
  const error = hasCode(failure, 'STALE_RECORD') ? changedMeanwhile : failure;
  const close = (): void => {
    setAsking(false);
    deletion.reset();
    preview.reset();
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
          ? 'You can undo this afterwards, also from the activity on the home page.'
          : 'This cannot be undone from the console.'}
      </p>
      {losesDrafts && <Notice tone="warning">What has not been published is lost for good.</Notice>}
      {traitsOf(resource).holdsFiles && <FilesInUse ids={ids} />}
      {preview.isSuccess && <DeleteEffects effects={preview.data} />}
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
    start,
    busy: preview.isPending || deletion.isPending,
    dialog,
  };
}

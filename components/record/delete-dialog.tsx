import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { hasCode } from '@/lib/client';
import type { Resource } from '@/lib/schema/model';
import { resourceLabel } from '../data/labels';
import { useRecordsReload } from '../data/records';
import { ConfirmDialog } from '../ui/dialog';
import { Notice } from '../ui/notice';
import { useToast } from '../ui/toast';
import { listed } from '../ui/wording';

const changedMeanwhile = new Error(
  'Someone changed this record after you opened it. Open it again to see it before you delete it.',
);

interface DeleteDialogProps {
  resource: Resource;
  /** A record's name, or `3 records`. */
  what: string;
  remove(): Promise<void>;
  onDeleted(): void;
  onClose(): void;
}

export function DeleteDialog(props: DeleteDialogProps): ReactNode {
  const { resource, what } = props;
  const toast = useToast();
  const reloadRecords = useRecordsReload();
  const deletion = useMutation({
    mutationFn: () => props.remove(),
    onSuccess() {
      toast(`Deleted ${what}`);
      reloadRecords();
      props.onDeleted();
    },
  });
  const cascades = resource.incoming
    .filter((link) => link.onDelete === 'cascade' && link.field.storage === 'column')
    .map((link) => resourceLabel(link.owner));

  return (
    <ConfirmDialog
      title={`Delete ${what}?`}
      confirm="Delete"
      busy={deletion.isPending}
      error={hasCode(deletion.error, 'STALE_RECORD') ? changedMeanwhile : deletion.error}
      onConfirm={() => deletion.mutate()}
      onClose={props.onClose}
    >
      <p className="text-muted">This cannot be undone from the console.</p>
      {cascades.length > 0 && (
        <Notice tone="warning">
          Related records in {listed([...new Set(cascades)])} will be deleted too.
        </Notice>
      )}
    </ConfirmDialog>
  );
}

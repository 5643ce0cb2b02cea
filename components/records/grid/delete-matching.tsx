import { useMutation } from '@tanstack/react-query';
import { Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Resource } from '@/lib/core/schema/model';
import { client } from '../../data/client';
import { resourceLabel } from '../../data/labels';
import { useSchema } from '../../data/schema';
import { useWriteToast } from '../../data/undo';
import { Button } from '../../ui/button';
import { ConfirmDialog } from '../../ui/dialog';
import { counted } from '../../ui/wording';
import type { Matching } from './use-selection';

interface DeleteMatchingProps {
  resource: Resource;
  matching: Matching;
  onDeleted(): void;
}

/** Deletes by filter, after a dry run has said what that reaches. */
export function DeleteMatching({ resource, matching, onDeleted }: DeleteMatchingProps): ReactNode {
  const records = client.records(resource.name);
  const schema = useSchema();
  const written = useWriteToast();
  const preview = useMutation({ mutationFn: () => records.previewDeleteWhere(matching) });
  const deletion = useMutation({
    mutationFn: () => records.deleteWhere(matching),
    onSuccess({ affected }) {
      written(`Deleted ${counted(affected, 'record')}`);
      onDeleted();
    },
  });
  const lines = (verb: string, counts: Record<string, number> = {}): ReactNode[] =>
    Object.entries(counts).map(([name, count]) => (
      <li key={verb + name}>
        {verb} {counted(count, 'record')} in {resourceLabel(schema.find(name) ?? resource)}.
      </li>
    ));
  return (
    <>
      <Button
        tone="quietDanger"
        icon={Trash2}
        busy={preview.isPending}
        onClick={() => preview.mutate()}
      >
        Delete
      </Button>
      {(preview.isSuccess || preview.isError) && (
        <ConfirmDialog
          title={`Delete ${counted(matching.max, 'record')}?`}
          confirm="Delete"
          busy={deletion.isPending}
          disabled={preview.isError}
          error={preview.error ?? deletion.error}
          onConfirm={() => deletion.mutate()}
          onClose={() => {
            preview.reset();
            deletion.reset();
          }}
        >
          <ul className="empty:hidden">
            {lines('Deletes', preview.data?.deleted)}
            {lines('Unlinks', preview.data?.unlinked)}
          </ul>
          <p className="text-muted">The grid cannot undo a delete of so many.</p>
        </ConfirmDialog>
      )}
    </>
  );
}

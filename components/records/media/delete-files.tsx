import { useMutation } from '@tanstack/react-query';
import { Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Key, Resource } from '@/lib/core/schema/model';
import { client } from '../../data/client';
import { useWriteToast } from '../../data/undo';
import { FilesInUse } from '../../fields/media/uses';
import { Button } from '../../ui/button';
import { ConfirmDialog } from '../../ui/dialog';
import { counted } from '../../ui/wording';

/** Asks first, and names the records that use the files. */
export function DeleteFiles(props: { media: Resource; ids: Key[]; onDeleted(): void }): ReactNode {
  const { media, ids, onDeleted } = props;
  const [asking, setAsking] = useState(false);
  const written = useWriteToast();
  const what = counted(ids.length, 'file');
  const deletion = useMutation({
    mutationFn: () => client.records(media.name).deleteMany(ids),
    onSuccess() {
      onDeleted();
      written(`Deleted ${what}`);
    },
  });
  return (
    <>
      <Button tone="quietDanger" icon={Trash2} onClick={() => setAsking(true)}>
        Delete
      </Button>
      {asking && (
        <ConfirmDialog
          title={`Delete ${what}?`}
          confirm="Delete"
          busy={deletion.isPending}
          error={deletion.error}
          onConfirm={() => deletion.mutate()}
          onClose={() => {
            setAsking(false);
            deletion.reset();
          }}
        >
          <FilesInUse ids={ids} />
        </ConfirmDialog>
      )}
    </>
  );
}

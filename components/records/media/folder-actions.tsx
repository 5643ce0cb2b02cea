import { useMutation } from '@tanstack/react-query';
import { FolderPen, FolderPlus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Resource } from '@/lib/core/schema/model';
import { useRights } from '../../data/abilities';
import { client } from '../../data/client';
import { useRecordsReload } from '../../data/records';
import { folderFieldOf, pathIn, useFolderPaths } from '../../fields/media/folders';
import { Button } from '../../ui/button';
import { ConfirmDialog } from '../../ui/dialog';
import { FormRow } from '../../ui/form-row';
import { Input } from '../../ui/inputs';

interface FolderActionsProps {
  media: Resource;
  folder: string;
  onOpen(folder: string): void;
}

const tidy = (path: string): string =>
  path
    .split('/')
    .map((name) => name.trim())
    .filter(Boolean)
    .join('/');

export function FolderActions({ media, folder, onOpen }: FolderActionsProps): ReactNode {
  const [asking, setAsking] = useState<{ isNew: boolean; text: string } | null>(null);
  const rights = useRights(media);
  const reloadRecords = useRecordsReload();
  const paths = useFolderPaths(media).filter((path) => `${path}/`.startsWith(`${folder}/`));
  const field = folderFieldOf(media) ?? '';

  const saving = useMutation({
    async mutationFn({ isNew, text }: { isNew: boolean; text: string }) {
      if (isNew) return tidy(pathIn(folder, text));
      const target = tidy(text);
      // Files that have moved must not match a later step, as when a moves to a/b.
      const ordered = paths.toSorted(
        (a, b) => (a.length - b.length) * Math.sign(folder.length - target.length),
      );
      const moves = ordered.map((path) => ({
        resource: media.name,
        action: 'updateWhere' as const,
        where: { [field]: { $eq: path } },
        values: { [field]: tidy(target + path.slice(folder.length)) || null },
      }));
      if (moves.length > 0) await client.batch(moves);
      reloadRecords();
      return target;
    },
    onSuccess(target) {
      setAsking(null);
      onOpen(target);
    },
  });
  const hint = asking?.isNew
    ? 'A folder is kept once a file is in it.'
    : 'Another path moves the folder. An empty one removes the folder, and keeps its files.';
  return (
    <>
      {folder && rights.may('update') && (
        <Button
          small
          tone="quiet"
          icon={FolderPen}
          onClick={() => setAsking({ isNew: false, text: folder })}
        >
          Rename
        </Button>
      )}
      {rights.may('create') && (
        <Button
          small
          tone="quiet"
          icon={FolderPlus}
          onClick={() => setAsking({ isNew: true, text: '' })}
        >
          New folder
        </Button>
      )}
      {asking && (
        <ConfirmDialog
          title={asking.isNew ? 'New folder' : 'Rename the folder'}
          confirm={asking.isNew ? 'Create' : 'Rename'}
          tone="primary"
          busy={saving.isPending}
          error={saving.error}
          onConfirm={() => saving.mutate(asking)}
          onClose={() => {
            setAsking(null);
            saving.reset();
          }}
        >
          <FormRow label={asking.isNew ? 'Name' : 'Path'} hint={hint}>
            {(links) => (
              <Input
                {...links}
                dir="auto"
                value={asking.text}
                onChange={({ target }) => setAsking({ ...asking, text: target.value })}
                onKeyDown={({ key }) => key === 'Enter' && saving.mutate(asking)}
              />
            )}
          </FormRow>
        </ConfirmDialog>
      )}
    </>
  );
}

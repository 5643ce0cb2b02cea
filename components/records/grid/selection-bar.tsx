import { clsx } from 'clsx';
import { Copy, Pencil, Trash2, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { traitsOf } from '@/lib/core/schema/built-in';
import type { Key, Resource } from '@/lib/core/schema/model';
import { useRights } from '../../data/abilities';
import { client } from '../../data/client';
import { deleteWithDrafts } from '../../data/drafts';
import { useDeletion } from '../form/use-deletion';
import { DeleteFiles } from '../media/delete-files';
import { Button, IconButton } from '../../ui/button';
import { counted } from '../../ui/wording';
import { BulkEditDialog, bulkFields } from './bulk-edit-dialog';

interface SelectionBarProps {
  resource: Resource;
  selected: Key[];
  onDuplicate(id: string): void;
  onClear(): void;
}

export function SelectionBar({
  resource,
  selected,
  onDuplicate,
  onClear,
}: SelectionBarProps): ReactNode {
  const [editing, setEditing] = useState(false);
  const rights = useRights(resource);
  const fields = bulkFields(resource, rights);
  const { holdsFiles } = traitsOf(resource);
  const deletion = useDeletion({
    resource,
    ids: selected,
    what: counted(selected.length, 'record'),
    remove: () =>
      rights.drafts
        ? deleteWithDrafts(resource, selected)
        : client.records(resource.name).deleteMany(selected),
    onDeleted: onClear,
  });
  return (
    <div
      className={clsx(
        'absolute bottom-2 left-1/2 z-30 flex -translate-x-1/2 animate-appear',
        'items-center rounded-lg border bg-raised py-1.5 pr-1.5 pl-3.5 shadow-float',
        'max-sm:bottom-1 max-sm:w-[calc(100%-0.5rem)] sm:gap-1',
      )}
    >
      <span className="mr-auto pr-2 font-medium whitespace-nowrap">{selected.length} selected</span>
      {fields.length > 0 && (
        <Button tone="quiet" icon={Pencil} onClick={() => setEditing(true)}>
          Edit
        </Button>
      )}
      {selected.length === 1 && !traitsOf(resource).createdByUpload && rights.maySave('create') && (
        <Button tone="quiet" icon={Copy} onClick={() => onDuplicate(String(selected[0]))}>
          <span className="max-sm:sr-only">Duplicate</span>
        </Button>
      )}
      {rights.may('delete') && holdsFiles && (
        <DeleteFiles media={resource} ids={selected} onDeleted={onClear} />
      )}
      {rights.may('delete') && !holdsFiles && (
        <Button tone="quietDanger" icon={Trash2} busy={deletion.busy} onClick={deletion.start}>
          Delete
        </Button>
      )}
      <IconButton icon={X} label="Deselect" onClick={onClear} />
      {deletion.dialog}
      {editing && (
        <BulkEditDialog
          resource={resource}
          fields={fields}
          ids={selected}
          onSaved={onClear}
          onClose={() => setEditing(false)}
        />
      )}
    </div>
  );
}

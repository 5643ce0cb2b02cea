import { clsx } from 'clsx';
import { Copy, Pencil, Trash2, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { traitsOf } from '@/lib/core/schema/built-in';
import type { Resource } from '@/lib/core/schema/model';
import { useRights } from '../../data/abilities';
import { client } from '../../data/client';
import { deleteWithDrafts, hasDraft } from '../../data/drafts';
import { mayDelete, useDeletion } from '../form/use-deletion';
import { DeleteFiles } from '../media/delete-files';
import { SelectionPublishing } from '../releases/selection-publishing';
import { Button, IconButton } from '../../ui/button';
import { counted, formatCount } from '../../ui/wording';
import { BulkEditDialog, bulkFields } from './bulk-edit-dialog';
import { DeleteMatching } from './delete-matching';
import type { Selection } from './use-selection';

interface SelectionBarProps {
  resource: Resource;
  selection: Selection;
  onDuplicate(id: string): void;
}

export function SelectionBar({ resource, selection, onDuplicate }: SelectionBarProps): ReactNode {
  const { ids: selected, matching, offer, clear: onClear } = selection;
  const [editing, setEditing] = useState(false);
  const rights = useRights(resource);
  const fields = bulkFields(resource, rights);
  const { holdsFiles } = traitsOf(resource);
  const deletion = useDeletion({
    resource,
    ids: selected,
    what: counted(selected.length, 'record'),
    losesDrafts: selection.rows.some(hasDraft),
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
        'items-center max-sm:flex-wrap rounded-lg border bg-raised py-1.5 pr-1.5 pl-3.5 shadow-float',
        'max-sm:bottom-1 max-sm:w-[calc(100%-0.5rem)] sm:gap-1',
      )}
    >
      <span className="mr-auto pr-2 font-medium whitespace-nowrap">
        {formatCount(matching?.max ?? selected.length)} selected
      </span>
      {offer && (
        <Button
          tone="quiet"
          className="text-accent-ink! max-sm:px-1.5"
          busy={offer.busy}
          onClick={offer.accept}
        >
          Select all {formatCount(offer.total)}
        </Button>
      )}
      {rights.drafts && !matching && (
        <SelectionPublishing resource={resource} rows={selection.rows} onDone={onClear} />
      )}
      {fields.length > 0 && (
        <Button tone="quiet" icon={Pencil} onClick={() => setEditing(true)}>
          <span className="max-sm:sr-only">Edit</span>
        </Button>
      )}
      {selected.length === 1 &&
        !matching &&
        !traitsOf(resource).createdByUpload &&
        rights.maySave('create') && (
          <Button tone="quiet" icon={Copy} onClick={() => onDuplicate(String(selected[0]))}>
            <span className="max-sm:sr-only">Duplicate</span>
          </Button>
        )}
      {/* A delete by filter knows neither drafts nor where files are used. */}
      {rights.may('delete') && matching && !holdsFiles && !rights.drafts && (
        <DeleteMatching resource={resource} matching={matching} onDeleted={onClear} />
      )}
      {rights.may('delete') && !matching && holdsFiles && (
        <DeleteFiles media={resource} ids={selected} onDeleted={onClear} />
      )}
      {mayDelete(rights, selection.rows) && !matching && !holdsFiles && (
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
          of={matching ?? selected}
          onSaved={onClear}
          onClose={() => setEditing(false)}
        />
      )}
    </div>
  );
}

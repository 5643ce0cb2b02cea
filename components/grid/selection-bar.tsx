import { Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Key, Resource } from '@/lib/schema/model';
import { client } from '../data/client';
import { DeleteDialog } from '../record/delete-dialog';
import { Button } from '../ui/button';
import { counted } from '../ui/wording';

interface SelectionBarProps {
  resource: Resource;
  selected: Key[];
  onClear(): void;
}

export function SelectionBar({ resource, selected, onClear }: SelectionBarProps): ReactNode {
  const [deleting, setDeleting] = useState(false);
  return (
    <div className="absolute bottom-15 left-1/2 z-30 flex -translate-x-1/2 animate-appear items-center gap-1 rounded-lg border bg-raised py-1.5 pr-1.5 pl-3.5 shadow-float">
      <span className="mr-2 font-medium whitespace-nowrap">{selected.length} selected</span>
      <Button tone="quiet" onClick={onClear}>
        Deselect
      </Button>
      <Button tone="quietDanger" icon={Trash2} onClick={() => setDeleting(true)}>
        Delete
      </Button>
      {deleting && (
        <DeleteDialog
          resource={resource}
          what={counted(selected.length, 'record')}
          remove={() => client.records(resource.name).deleteMany(selected)}
          onDeleted={onClear}
          onClose={() => setDeleting(false)}
        />
      )}
    </div>
  );
}

import { Copy, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TaggedRecord } from '@/lib/client';
import { traitsOf } from '@/lib/core/schema/built-in';
import { idOf, type Resource } from '@/lib/core/schema/model';
import { useRights } from '../../data/abilities';
import { client } from '../../data/client';
import { recordLabel } from '../../data/labels';
import { Button } from '../../ui/button';
import { isolated } from '../../ui/wording';
import { InviteButton } from './invite-button';
import { useDeletion } from './use-deletion';

interface RecordActionsProps {
  resource: Resource;
  record: TaggedRecord;
  onDuplicate?(id: string): void;
  onDeleted(): void;
}

export function RecordActions({
  resource,
  record,
  onDuplicate,
  onDeleted,
}: RecordActionsProps): ReactNode {
  const rights = useRights(resource);
  const id = idOf(record.data);
  const deletion = useDeletion({
    resource,
    ids: [id],
    what: isolated(recordLabel(resource, record.data)),
    remove: () => client.records(resource.name).delete(id, { ifMatch: record.etag }),
    onDeleted,
  });
  return (
    <div className="-ml-3 flex">
      {rights.may('delete') && (
        <Button tone="quietDanger" icon={Trash2} busy={deletion.busy} onClick={deletion.start}>
          Delete
        </Button>
      )}
      {onDuplicate && !traitsOf(resource).createdByUpload && rights.may('create') && (
        <Button tone="quiet" icon={Copy} onClick={() => onDuplicate(String(id))}>
          <span className="max-sm:sr-only">Duplicate</span>
        </Button>
      )}
      <InviteButton resource={resource} id={id} name={recordLabel(resource, record.data)} />
      {deletion.dialog}
    </div>
  );
}

import { Copy, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TaggedRecord } from '@/lib/client';
import { traitsOf } from '@/lib/core/schema/built-in';
import { idOf, type Resource } from '@/lib/core/schema/model';
import { useRights } from '../../data/abilities';
import { client } from '../../data/client';
import { hasDraft } from '../../data/drafts';
import { recordLabel } from '../../data/labels';
import { Button } from '../../ui/button';
import { isolated } from '../../ui/wording';
import { statusOf } from '../releases/status';
import { InviteButton } from './invite-button';
import { mayDelete, useDeletion } from './use-deletion';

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
    losesDrafts: hasDraft(record.data),
    remove() {
      const status = statusOf(record.data);
      if (status === 'draft')
        return client.drafts(resource.name).discard(id, { ifMatch: record.etag });
      // The version of a changed record is its draft's, which the live record does not have.
      return client
        .records(resource.name)
        .delete(id, { ifMatch: status === 'changed' ? null : record.etag });
    },
    onDeleted,
  });
  return (
    <div className="-ml-3 flex">
      {mayDelete(rights, [record.data]) && (
        <Button tone="quietDanger" icon={Trash2} busy={deletion.busy} onClick={deletion.start}>
          <span className="@max-lg:sr-only">Delete</span>
        </Button>
      )}
      {onDuplicate && !traitsOf(resource).createdByUpload && rights.maySave('create') && (
        <Button tone="quiet" icon={Copy} onClick={() => onDuplicate(String(id))}>
          <span className={rights.drafts ? '@max-2xl:sr-only' : '@max-lg:sr-only'}>Duplicate</span>
        </Button>
      )}
      <InviteButton resource={resource} id={id} name={recordLabel(resource, record.data)} />
      {deletion.dialog}
    </div>
  );
}

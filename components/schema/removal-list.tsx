import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { Trash2, Undo2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Removal } from '@/lib/client';
import { client } from '../data/client';
import { useSchemaReload } from '../data/schema';
import { actorLabel } from '../data/labels';
import { Button, IconButton } from '../ui/button';
import { ConfirmDialog } from '../ui/dialog';
import { type ListColumn, ListTable } from '../ui/list-table';
import { Loaded } from '../ui/loaded';
import { RelativeTime } from '../ui/relative-time';
import { useToast } from '../ui/toast';
import { counted } from '../ui/wording';
import { removalLabel, RestoreDialog } from './restore-dialog';

const kinds = { field: 'Field', resource: 'Resource', values: 'Values from before a conversion' };

function PurgeDialog(props: { removal: Removal; onDone(): void; onClose(): void }): ReactNode {
  const { removal } = props;
  const purge = useMutation({
    mutationFn: () => client.schema.purge(removal.id),
    onSuccess: () => props.onDone(),
  });
  return (
    <ConfirmDialog
      title={`Purge ${removalLabel(removal)}?`}
      confirm="Purge"
      busy={purge.isPending}
      error={purge.error}
      onConfirm={() => purge.mutate()}
      onClose={props.onClose}
    >
      <p className="text-muted">
        What is kept of {counted(removal.rows, 'record')} is erased. This cannot be undone.
      </p>
    </ConfirmDialog>
  );
}

/** What can be restored, of one resource or of all. */
export function RemovalList({
  resource,
  empty,
}: {
  resource?: string;
  empty: ReactNode;
}): ReactNode {
  const queryClient = useQueryClient();
  const reloadSchema = useSchemaReload();
  const toast = useToast();
  const [task, setTask] = useState<{ kind: 'restore' | 'purge'; removal: Removal }>();
  const removals = useQuery({
    queryKey: ['removed'],
    queryFn: ({ signal }) => client.schema.removed({ signal }),
    select: (all) =>
      all.filter((each) => !resource || (each.resource === resource && each.kind !== 'resource')),
    gcTime: 0,
  });
  const close = (): void => setTask(undefined);
  const finish = (message: string): void => {
    close();
    toast(message);
    void queryClient.invalidateQueries({ queryKey: ['removed'] });
    void reloadSchema();
  };

  const columns: ListColumn<Removal>[] = [
    {
      heading: 'What',
      cell: (removal) => (
        <>
          <span className="font-medium wrap-anywhere">{removalLabel(removal)}</span>
          <span className="block text-xs text-muted">
            {kinds[removal.kind]} · {counted(removal.rows, 'record')}
          </span>
        </>
      ),
    },
    {
      heading: 'Removed',
      className: 'max-sm:hidden',
      cell: ({ at, actor }) => (
        <>
          <RelativeTime moment={at} />
          <span className="block text-xs text-muted">by {actorLabel(actor)}</span>
        </>
      ),
    },
    {
      heading: 'Expires',
      className: 'text-muted max-sm:hidden',
      cell: ({ expiresAt }) => <RelativeTime moment={expiresAt} />,
    },
    {
      heading: 'Actions',
      unheaded: true,
      className: 'w-0',
      cell: (removal) => (
        <span className="flex gap-1">
          <Button
            small
            icon={Undo2}
            aria-label={`Restore ${removalLabel(removal)}`}
            onClick={() => setTask({ kind: 'restore', removal })}
          >
            Restore
          </Button>
          <IconButton
            icon={Trash2}
            label={`Purge ${removalLabel(removal)}`}
            onClick={() => setTask({ kind: 'purge', removal })}
          />
        </span>
      ),
    },
  ];
  return (
    <>
      <Loaded query={removals} what="The removals">
        {(items) =>
          items.length === 0 ? (
            empty
          ) : (
            <ListTable label="Removed" columns={columns} items={items} keyOf={({ id }) => id} />
          )
        }
      </Loaded>
      {task?.kind === 'restore' && (
        <RestoreDialog
          removal={task.removal}
          onDone={() => finish(`Restored ${removalLabel(task.removal)}`)}
          onClose={close}
        />
      )}
      {task?.kind === 'purge' && (
        <PurgeDialog
          removal={task.removal}
          onDone={() => finish(`Purged ${removalLabel(task.removal)}`)}
          onClose={close}
        />
      )}
    </>
  );
}

import { useMutation, useQueryClient } from '@tanstack/react-query';
import { Undo2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { ActivityEntry } from '@/lib/client';
import { client } from '../../data/client';
import { useIsAdmin, useUser } from '../../data/session';
import { useWriteToast } from '../../data/undo';
import { IconButton } from '../../ui/button';
import { ConfirmDialog } from '../../ui/dialog';

/** `summary` is the entry as a sentence, without its full stop. */
export function UndoButton(props: { entry: ActivityEntry; summary: string }): ReactNode {
  const { entry, summary } = props;
  const [asking, setAsking] = useState(false);
  const [user, isAdmin] = [useUser(), useIsAdmin()];
  const queryClient = useQueryClient();
  const written = useWriteToast();
  const undoing = useMutation({
    mutationFn: () => client.activity.undo(entry.id),
    onSuccess() {
      setAsking(false);
      written('Undid the operation');
      void queryClient.invalidateQueries({ queryKey: ['activity'] });
    },
  });
  const close = (): void => {
    setAsking(false);
    undoing.reset();
  };
  const isOwn = entry.actor.id === String(user.id) && !entry.actor.keyId;
  if (!isAdmin && !isOwn) return null;
  return (
    <>
      <IconButton
        icon={Undo2}
        label={`Undo: ${summary}`}
        className="mt-1 mr-1"
        onClick={() => setAsking(true)}
      />
      {asking && (
        <ConfirmDialog
          title="Undo this operation?"
          confirm="Undo it"
          tone="primary"
          busy={undoing.isPending}
          error={undoing.error}
          onConfirm={() => undoing.mutate()}
          onClose={close}
        >
          <p className="wrap-anywhere">{summary}.</p>
          <p className="text-muted">
            Everything that was saved together with this is undone too, in every resource. If that
            would overwrite a later change, nothing is undone.
          </p>
        </ConfirmDialog>
      )}
    </>
  );
}

import { useMutation } from '@tanstack/react-query';
import { Rocket, Send } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { idOf, type Resource, type Row } from '@/lib/core/schema/model';
import { useRights } from '../../data/abilities';
import { hasDraft, publishAll } from '../../data/drafts';
import { useWriteToast } from '../../data/undo';
import { Button } from '../../ui/button';
import { ConfirmDialog } from '../../ui/dialog';
import { counted } from '../../ui/wording';
import { AddToReleaseDialog } from './add-dialog';

interface SelectionPublishingProps {
  resource: Resource;
  rows: Row[];
  onDone(): void;
}

/** Publishes the grid's ticked rows, or adds them to a release. */
export function SelectionPublishing({
  resource,
  rows,
  onDone,
}: SelectionPublishingProps): ReactNode {
  const [dialog, setDialog] = useState<'publish' | 'release' | null>(null);
  const drafts = rows.filter(hasDraft);
  const what = counted(drafts.length, 'draft');
  const mayPublish = useRights(resource).may('update') && drafts.length > 0;
  const written = useWriteToast();
  const publishing = useMutation({
    mutationFn: () => publishAll(resource, drafts),
    onSuccess() {
      written(`Published ${what}`);
      onDone();
    },
  });
  const close = (): void => {
    publishing.reset();
    setDialog(null);
  };
  return (
    <>
      {mayPublish && (
        <Button
          tone="quiet"
          icon={Send}
          className="max-lg:px-2"
          onClick={() => setDialog('publish')}
        >
          <span className="max-lg:sr-only">Publish</span>
        </Button>
      )}
      <Button
        tone="quiet"
        icon={Rocket}
        className="max-lg:px-2"
        onClick={() => setDialog('release')}
      >
        <span className="max-lg:sr-only">Add to release</span>
      </Button>
      {dialog === 'publish' && (
        <ConfirmDialog
          title={`Publish ${what}?`}
          confirm="Publish"
          tone="primary"
          busy={publishing.isPending}
          error={publishing.error}
          onConfirm={() => publishing.mutate()}
          onClose={close}
        >
          <p className="text-muted">If one of them cannot be published, none is.</p>
        </ConfirmDialog>
      )}
      {dialog === 'release' && (
        <AddToReleaseDialog
          resource={resource}
          ids={rows.map(idOf)}
          onAdded={onDone}
          onClose={close}
        />
      )}
    </>
  );
}

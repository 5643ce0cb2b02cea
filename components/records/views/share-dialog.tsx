import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { detailsOf } from '@/lib/client';
import type { SharedViewInput } from '@/lib/core/views/shapes';
import { FormDialog } from '../../ui/form-dialog';
import { FormRow } from '../../ui/form-row';
import { CheckRow, Input } from '../../ui/inputs';
import { RoleChecklist } from './role-checklist';

interface ShareDialogProps {
  view: SharedViewInput;
  save(view: SharedViewInput): Promise<unknown>;
  onClose(): void;
}

export function ShareDialog({ view, save, onClose }: ShareDialogProps): ReactNode {
  const [draft, setDraft] = useState(view);
  const change = (part: Partial<SharedViewInput>): void => setDraft({ ...draft, ...part });
  const saving = useMutation({ mutationFn: () => save(draft), onSuccess: onClose });
  const nameError = detailsOf(saving.error).find(({ field }) => field === 'name')?.message;
  return (
    <FormDialog
      title={view.id ? `Sharing of ${view.name}` : 'Share this view'}
      action={view.id ? 'Save' : 'Share'}
      changed={draft !== view}
      busy={saving.isPending}
      error={nameError ? null : saving.error}
      onSubmit={saving.mutate}
      onClose={onClose}
    >
      <FormRow label="Name" error={nameError}>
        {(links) => (
          <Input
            {...links}
            maxLength={80}
            value={draft.name}
            onChange={(event) => change({ name: event.target.value })}
          />
        )}
      </FormRow>
      <RoleChecklist roles={draft.roles ?? []} onChange={(roles) => change({ roles })} />
      <div className="flex flex-col gap-2 border-t pt-4">
        <CheckRow
          label="Show in the sidebar"
          checked={draft.sidebar ?? false}
          onChange={(sidebar) => change({ sidebar })}
        />
        <CheckRow
          label="Open the resource with this view"
          hint="It takes the place of any other default."
          checked={draft.default ?? false}
          onChange={(isDefault) => change({ default: isDefault })}
        />
      </div>
    </FormDialog>
  );
}

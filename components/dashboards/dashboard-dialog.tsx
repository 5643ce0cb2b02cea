import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { detailsOf } from '@/lib/client';
import type { DashboardInput } from '@/lib/core/views/shapes';
import { RoleChecklist } from '../records/views/role-checklist';
import { FormDialog } from '../ui/form-dialog';
import { FormRow } from '../ui/form-row';
import { Input, Select } from '../ui/inputs';
import { rangeChoices } from './range';

type Settings = Pick<DashboardInput, 'name' | 'range' | 'roles'>;

interface DashboardDialogProps {
  /** Null for a new one. */
  dashboard: Settings | null;
  save(settings: Settings): Promise<unknown>;
  onClose(): void;
}

export function DashboardDialog({ dashboard, save, onClose }: DashboardDialogProps): ReactNode {
  const [edits, setEdits] = useState<Partial<Settings>>({});
  const { name = '', range = 'all', roles = [] } = { ...dashboard, ...edits };
  const saving = useMutation({
    mutationFn: () => save({ name, range, roles }),
    onSuccess: onClose,
  });
  const nameError = detailsOf(saving.error).find(({ field }) => field === 'name')?.message;
  return (
    <FormDialog
      title={dashboard ? `Settings of ${dashboard.name}` : 'New dashboard'}
      action={dashboard ? 'Save' : 'Create'}
      changed={Object.keys(edits).length > 0}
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
            value={name}
            onChange={(event) => setEdits({ ...edits, name: event.target.value })}
          />
        )}
      </FormRow>
      <FormRow label="Date range when it opens">
        {(links) => (
          <Select
            {...links}
            value={range}
            choices={rangeChoices}
            onChange={(next) => setEdits({ ...edits, range: next })}
          />
        )}
      </FormRow>
      <RoleChecklist roles={roles} onChange={(next) => setEdits({ ...edits, roles: next })} />
    </FormDialog>
  );
}

import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { ReleaseAction } from '@/lib/client/drafts';
import type { Key, Resource } from '@/lib/core/schema/model';
import { client } from '../../data/client';
import { useWriteToast } from '../../data/undo';
import { FormDialog } from '../../ui/form-dialog';
import { FormRow } from '../../ui/form-row';
import { Input, Segments, Select } from '../../ui/inputs';
import { counted, isolated } from '../../ui/wording';
import { useReleases } from './queries';

const actions = [
  { value: 'publish', label: 'Publish' },
  { value: 'unpublish', label: 'Unpublish' },
] as const;

interface AddToReleaseProps {
  resource: Resource;
  ids: Key[];
  onAdded?(): void;
  onClose(): void;
}

export function AddToReleaseDialog({
  resource,
  ids,
  onAdded,
  onClose,
}: AddToReleaseProps): ReactNode {
  const releases = useReleases();
  const pending = (releases.data ?? []).filter(
    ({ name, status }) => name && status !== 'published',
  );
  const [release, setRelease] = useState('');
  const [name, setName] = useState('');
  const [action, setAction] = useState<ReleaseAction>('publish');
  const [isChecked, setChecked] = useState(false);
  const lacksName = !release && name.trim() === '';
  const what = counted(ids.length, 'record');
  const written = useWriteToast();
  const adding = useMutation({
    mutationFn() {
      const items = ids.map((id) => ({ resource: resource.name, id, action }));
      return release
        ? client.releases.update(release, { add: items })
        : client.releases.create({ name: name.trim(), items });
    },
    onSuccess(added) {
      written(`Added ${what} to ${isolated(added.name ?? '')}`);
      onClose();
      onAdded?.();
    },
  });
  return (
    <FormDialog
      title={`Add ${what} to a release`}
      action="Add"
      changed={false}
      busy={adding.isPending}
      error={adding.error ?? releases.error}
      onSubmit={() => (lacksName ? setChecked(true) : adding.mutate())}
      onClose={onClose}
    >
      <FormRow label="Release" hint="A release publishes its records together, or not at all.">
        {(links) => (
          <Select
            {...links}
            value={release}
            choices={[
              { value: '', label: 'A new release' },
              ...pending.map(({ id, name: label, status }) => ({
                value: id,
                label: status === 'scheduled' ? `${label} (scheduled)` : (label ?? ''),
              })),
            ]}
            onChange={setRelease}
          />
        )}
      </FormRow>
      {!release && (
        <FormRow
          label="Name"
          error={isChecked && lacksName ? 'Give the release a name.' : undefined}
        >
          {(links) => <Input {...links} value={name} onChange={(e) => setName(e.target.value)} />}
        </FormRow>
      )}
      <FormRow label="What it does with them">
        {(links) => (
          <Segments<ReleaseAction>
            {...links}
            value={action}
            choices={actions}
            onChange={setAction}
          />
        )}
      </FormRow>
    </FormDialog>
  );
}

import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { ApiKey, IssuedKey } from '@/lib/client';
import { client } from '../data/client';
import { Button } from '../ui/button';
import { CopyField } from '../ui/copy-button';
import { ConfirmDialog, Dialog } from '../ui/dialog';
import { FormRow } from '../ui/form-row';
import { Select } from '../ui/inputs';
import { Notice } from '../ui/notice';

const hour = 3_600_000;
const overlaps = [
  { value: '0', label: 'At once' },
  { value: String(hour), label: 'In an hour' },
  { value: String(24 * hour), label: 'In a day' },
  { value: String(7 * 24 * hour), label: 'In a week' },
];

export function keyLabel({ name, start }: ApiKey): string {
  return name ?? `${start}…`;
}

/** Only its button closes it: a stray click would lose the secret for good. */
export function SecretDialog({
  issued,
  onClose,
}: {
  issued: IssuedKey;
  onClose(): void;
}): ReactNode {
  const done = (
    <Button tone="primary" onClick={onClose}>
      Done
    </Button>
  );
  return (
    <Dialog title={`The secret of ${keyLabel(issued)}`} onClose={() => undefined} actions={done}>
      <Notice tone="warning">Copy it now. It is not stored, and cannot be shown again.</Notice>
      <CopyField label="Secret" text={issued.key} />
      <p className="text-muted">
        Send it as{' '}
        <code className="font-mono text-xs text-ink">Authorization: Bearer &lt;secret&gt;</code>.
      </p>
    </Dialog>
  );
}

interface KeyActionProps {
  stored: ApiKey;
  onDone(issued?: IssuedKey): void;
  onClose(): void;
}

export function RotateDialog({ stored, onDone, onClose }: KeyActionProps): ReactNode {
  const [overlap, setOverlap] = useState(String(24 * hour));
  const rotation = useMutation({
    mutationFn: () => client.keys.rotate(stored.id, Number(overlap)),
    onSuccess: (issued) => onDone(issued),
    gcTime: 0,
  });
  return (
    <ConfirmDialog
      title={`Rotate ${keyLabel(stored)}?`}
      confirm="Rotate key"
      tone="primary"
      busy={rotation.isPending}
      error={rotation.error}
      onConfirm={() => rotation.mutate()}
      onClose={onClose}
    >
      <p className="text-muted">It gets a new secret, and keeps its scope, limit and usage.</p>
      <FormRow label="The old secret stops working" hint="If it has leaked, choose at once.">
        {(links) => <Select {...links} value={overlap} choices={overlaps} onChange={setOverlap} />}
      </FormRow>
    </ConfirmDialog>
  );
}

export function RevokeDialog({ stored, onDone, onClose }: KeyActionProps): ReactNode {
  const revocation = useMutation({
    mutationFn: () => client.keys.revoke(stored.id),
    onSuccess: () => onDone(),
  });
  return (
    <ConfirmDialog
      title={`Revoke ${keyLabel(stored)}?`}
      confirm="Revoke key"
      busy={revocation.isPending}
      error={revocation.error}
      onConfirm={() => revocation.mutate()}
      onClose={onClose}
    >
      <p className="text-muted">
        Whatever uses it stops working at once. This cannot be undone; to pause a key, disable it.
      </p>
    </ConfirmDialog>
  );
}

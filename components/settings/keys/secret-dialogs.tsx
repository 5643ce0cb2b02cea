import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { ApiKey, IssuedKey } from '@/lib/client';
import { client } from '../../data/client';
import { Button } from '../../ui/button';
import { CopyField } from '../../ui/copy-button';
import { ConfirmDialog, Dialog } from '../../ui/dialog';
import { CheckRow } from '../../ui/inputs';
import { Notice } from '../../ui/notice';
import { OverlapRow, usualOverlap } from '../../ui/overlap-row';
import { McpSetup } from './mcp-setup';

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
  const [showsMcp, setShowsMcp] = useState(false);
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
      <CheckRow
        label="Show the configuration for an AI assistant (MCP)"
        checked={showsMcp}
        onChange={setShowsMcp}
      />
      {showsMcp && <McpSetup secret={issued.key} />}
    </Dialog>
  );
}

interface KeyActionProps {
  stored: ApiKey;
  onDone(issued?: IssuedKey): void;
  onClose(): void;
}

export function RotateDialog({ stored, onDone, onClose }: KeyActionProps): ReactNode {
  const [overlap, setOverlap] = useState(usualOverlap);
  const rotation = useMutation({
    mutationFn: () => client.keys.rotate(stored.id, overlap),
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
      <OverlapRow overlap={overlap} onChange={setOverlap} />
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

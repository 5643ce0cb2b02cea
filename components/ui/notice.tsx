import { clsx } from 'clsx';
import { CircleAlert, CircleCheck, Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from './button';

const tones = {
  info: { icon: Info, look: 'bg-accent-soft *:first:text-accent-ink' },
  success: { icon: CircleCheck, look: 'bg-success-soft *:first:text-success-ink' },
  warning: { icon: TriangleAlert, look: 'bg-warning-soft *:first:text-warning-ink' },
  danger: { icon: CircleAlert, look: 'bg-danger-soft *:first:text-danger-ink' },
};

interface NoticeProps {
  tone: keyof typeof tones;
  title?: string;
  action?: ReactNode;
  children?: ReactNode;
}

export function Notice({ tone, title, action, children }: NoticeProps): ReactNode {
  const { icon: Icon, look } = tones[tone];
  const isUrgent = tone === 'danger' || tone === 'warning';
  return (
    <div
      role={isUrgent ? 'alert' : 'status'}
      className={clsx('flex gap-2.5 rounded-lg px-3 py-2.5', look)}
    >
      <Icon className="mt-0.5" />
      <div className="flex min-w-0 flex-1 flex-col gap-1 wrap-anywhere">
        {title && <p className="font-semibold">{title}</p>}
        {children}
      </div>
      {action && <div className="-my-1 shrink-0">{action}</div>}
    </div>
  );
}

export function ErrorNotice({ error }: { error: Error | null }): ReactNode {
  return error && <Notice tone="danger">{error.message}</Notice>;
}

export function Warnings({ warnings }: { warnings: string[] }): ReactNode {
  if (warnings.length === 0) return null;
  return (
    <Notice tone="warning">
      <ul className={clsx('space-y-1', warnings.length > 1 && 'list-disc pl-4')}>
        {warnings.map((warning, position) => (
          <li key={position}>{warning}</li>
        ))}
      </ul>
    </Notice>
  );
}

export function EndangeredNotice(): ReactNode {
  return (
    <Notice tone="warning">
      This browser has no room to keep your changes. Save them before you close the tab.
    </Notice>
  );
}

export function RestoredNotice({ onDiscard }: { onDiscard(): void }): ReactNode {
  const action = (
    <Button small onClick={onDiscard}>
      Discard
    </Button>
  );
  return (
    <Notice tone="info" action={action}>
      Your unsaved changes were restored.
    </Notice>
  );
}

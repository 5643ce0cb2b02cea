import { clsx } from 'clsx';
import { CircleAlert, LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { ApiError } from '@/lib/client';
import { Button } from './button';

interface EmptyStateProps {
  icon: LucideIcon;
  title: string;
  text: ReactNode;
  /** The next steps. */
  children?: ReactNode;
}

export function EmptyState({ icon: Icon, title, text, children }: EmptyStateProps): ReactNode {
  return (
    <div className="m-auto flex max-w-md flex-col items-center px-6 py-12 text-center">
      <span className="mb-4 rounded-xl border bg-canvas p-3 text-muted">
        <Icon className="size-5" />
      </span>
      <h2 className="text-base font-semibold wrap-anywhere">{title}</h2>
      <p className="mt-1 wrap-anywhere text-muted">{text}</p>
      {children && <div className="mt-5 flex flex-wrap justify-center gap-2">{children}</div>}
    </div>
  );
}

interface ErrorStateProps {
  title: string;
  error: Error;
  onRetry(): unknown;
  children?: ReactNode;
}

export function ErrorState({ title, error, onRetry, children }: ErrorStateProps): ReactNode {
  const traceId = error instanceof ApiError && error.status >= 500 ? error.traceId : undefined;
  const text = traceId ? `${error.message} (Trace ${traceId})` : error.message;
  return (
    <div role="alert" className="flex flex-1">
      <EmptyState icon={CircleAlert} title={title} text={text}>
        <Button onClick={() => onRetry()}>Try again</Button>
        {children}
      </EmptyState>
    </div>
  );
}

export function LoadingState({ label }: { label: string }): ReactNode {
  return (
    <div role="status" className="m-auto flex items-center gap-2 p-8 text-muted">
      <LoaderCircle className="animate-spin" />
      {label}
    </div>
  );
}

export function Skeleton({ className }: { className: string }): ReactNode {
  return <span className={clsx('inline-block h-3 animate-pulse rounded bg-fill', className)} />;
}

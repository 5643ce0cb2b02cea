import type { UseQueryResult } from '@tanstack/react-query';
import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import { ErrorNotice } from '../ui/notice';

interface WidgetStateProps {
  query: UseQueryResult<unknown>;
  /** The height to hold while it loads. */
  className: string;
  children: ReactNode;
}

export function WidgetState({ query, className, children }: WidgetStateProps): ReactNode {
  if (query.error) return <ErrorNotice error={query.error} />;
  if (query.isPending) {
    return (
      <p role="status" className={clsx('animate-pulse rounded-lg bg-hover', className)}>
        <span className="sr-only">Loading…</span>
      </p>
    );
  }
  return (
    <div aria-busy={query.isPlaceholderData} className="aria-busy:opacity-60">
      {children}
    </div>
  );
}

export function NoData(): ReactNode {
  return <p className="flex h-40 items-center justify-center text-muted">No records</p>;
}

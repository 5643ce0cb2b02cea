import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { ErrorState, LoadingState } from './states';

interface LoadedProps<Data> {
  query: UseQueryResult<Data>;
  /** Starts the sentence "… could not be loaded". */
  what: string;
  children(data: Data): ReactNode;
}

/** A query's loading and error states. What has loaded stays, so that a form in it is not lost. */
export function Loaded<Data>({ query, what, children }: LoadedProps<Data>): ReactNode {
  if (query.data !== undefined) return children(query.data);
  if (!query.error) return <LoadingState label="Loading…" />;
  const title = `${what} could not be loaded`;
  return <ErrorState title={title} error={query.error} onRetry={query.refetch} />;
}

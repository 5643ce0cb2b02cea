import type { UseInfiniteQueryResult } from '@tanstack/react-query';
import { type ReactNode, useEffect, useEffectEvent, useRef } from 'react';
import { Button } from '../../../ui/button';
import { Notice } from '../../../ui/notice';

/** The end of a list of cards. It fetches the next page when it is scrolled into sight. */
export function MoreCards({ list }: { list: UseInfiniteQueryResult<unknown[]> }): ReactNode {
  const button = useRef<HTMLButtonElement>(null);
  const fetchMore = useEffectEvent(() => void list.fetchNextPage({ cancelRefetch: false }));
  const canFetch = list.hasNextPage && !list.isFetching && !list.isError;
  useEffect(() => {
    if (!canFetch || !button.current) return;
    const observer = new IntersectionObserver(([entry]) => entry?.isIntersecting && fetchMore());
    observer.observe(button.current);
    return () => observer.disconnect();
  }, [canFetch]);

  if (list.error) {
    const retry = (
      <Button small onClick={() => void list.refetch()}>
        Try again
      </Button>
    );
    return (
      <Notice tone="danger" action={retry}>
        {list.error.message}
      </Notice>
    );
  }
  if (list.isLoading) {
    return (
      <p role="status" className="h-20 shrink-0 animate-pulse rounded-lg bg-fill">
        <span className="sr-only">Loading…</span>
      </p>
    );
  }
  if (!list.hasNextPage) return null;
  return (
    <Button
      ref={button}
      tone="quiet"
      busy={list.isFetchingNextPage}
      onClick={() => void list.fetchNextPage()}
    >
      Show more
    </Button>
  );
}

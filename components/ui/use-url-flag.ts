import { useSearchParams } from 'next/navigation';

/** A switch kept in the URL, such as `?new`, so that a link to the open screen can turn it on. */
export function useUrlFlag(name: string): [boolean, (on: boolean) => void] {
  const set = (on: boolean): void => {
    const url = new URL(location.href);
    if (on) url.searchParams.set(name, '1');
    else url.searchParams.delete(name);
    history.replaceState(null, '', url);
  };
  return [useSearchParams().has(name), set];
}

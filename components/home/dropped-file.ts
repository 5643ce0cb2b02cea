import { useQueryClient } from '@tanstack/react-query';
import { useRouter } from 'next/navigation';
import { useEffect, useEffectEvent } from 'react';
import { paths } from '../shell/paths';

/** A file cannot travel in a URL, so it waits in the cache while the import screen loads. */
const droppedFileKey = ['dropped-file'];

export function useImportOpener(): (file: File) => void {
  const queryClient = useQueryClient();
  const router = useRouter();
  return (file) => {
    queryClient.setQueryData(droppedFileKey, file);
    router.push(paths.import);
  };
}

/** For the import screen: calls `onFile` once if a file was dropped on the way there. */
export function useDroppedFile(onFile: (file: File) => void): void {
  const queryClient = useQueryClient();
  const take = useEffectEvent(onFile);
  useEffect(() => {
    const file = queryClient.getQueryData<File>(droppedFileKey);
    queryClient.removeQueries({ queryKey: droppedFileKey });
    if (file) take(file);
  }, [queryClient]);
}

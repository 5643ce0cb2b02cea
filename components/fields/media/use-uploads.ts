import { useEffect, useRef, useState } from 'react';
import type { UploadOptions } from '@/lib/client';
import type { FileOptions } from '@/lib/core/schema/definition';
import type { Media } from '@/lib/core/schema/media';
import { client } from '../../data/client';
import { useRecordsReload } from '../../data/records';

export interface Upload {
  file: File;
  values: Record<string, string>;
  controller: AbortController;
  /** Set once it has failed. One that succeeds leaves the list. */
  error?: Error;
}

export interface Uploads {
  list: Upload[];
  isBusy: boolean;
  /** Answers each file's record, or null where it failed or was cancelled. */
  add(files: File[], alts?: string[]): Promise<(Media | null)[]>;
  /** Cancels an upload, or clears its failure. */
  dismiss(upload: Upload): void;
}

/** Uploads files one after another, so that they arrive in the order in which they were given. */
export function useUploads(
  options: FileOptions & Pick<UploadOptions, 'replace' | 'values'>,
  onUploaded?: (file: Media) => void,
): Uploads {
  const [list, setList] = useState<Upload[]>([]);
  const queue = useRef<Promise<Media | null>>(Promise.resolve(null));
  const reloadRecords = useRecordsReload();
  const listener = useRef(onUploaded);
  useEffect(() => {
    listener.current = onUploaded;
    return () => (listener.current = undefined);
  });

  const isBusy = list.some(({ error }) => !error);
  useEffect(() => {
    if (!isBusy) return;
    const warn = (event: Event): void => event.preventDefault();
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, [isBusy]);

  function dismiss(upload: Upload): void {
    upload.controller.abort();
    setList((all) => all.filter((each) => each !== upload));
  }

  async function run(upload: Upload): Promise<Media | null> {
    const { allowedTypes, maxSize, replace } = options;
    const { values } = upload;
    const { signal } = upload.controller;
    try {
      const file = await client.upload(upload.file, {
        allowedTypes,
        maxSize,
        replace,
        values,
        signal,
      });
      listener.current?.(file);
      reloadRecords();
      dismiss(upload);
      return file;
    } catch (thrown) {
      const error = thrown instanceof Error ? thrown : new Error(String(thrown));
      setList((all) => all.map((each) => (each === upload ? { ...upload, error } : each)));
      return null;
    }
  }

  function add(files: File[], alts: string[] = []): Promise<(Media | null)[]> {
    const added = files.map((file, at) => ({
      file,
      values: { ...options.values, ...(alts[at] && { alt: alts[at] }) },
      controller: new AbortController(),
    }));
    setList((all) => [...all.filter(({ error }) => !error), ...added]);
    return Promise.all(
      added.map((upload) => (queue.current = queue.current.then(() => run(upload)))),
    );
  }

  return { list, isBusy, add, dismiss };
}

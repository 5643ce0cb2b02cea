import { type BigIntStats, constants } from 'node:fs';
import { lstat, open } from 'node:fs/promises';
import { errorCode } from '../../platform/config/startup-error';

export interface FileContent {
  /** Null when the file is not UTF-8, which writing it back as text would spoil. */
  text: string | null;
  stamp: string;
  /** Where the file system does not know, the same as `modified`. */
  created: Date;
  modified: Date;
}

const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** `ctime` also shows an edit that keeps the size and puts the `mtime` back. */
const stampFrom = ({ ino, size, mtimeNs, ctimeNs }: BigIntStats): string =>
  [ino, size, mtimeNs, ctimeNs].join();

function unlessMissing(error: unknown): null {
  if (errorCode(error) === 'ENOENT') return null;
  throw error;
}

/** Changes whenever the file does. Null when there is none. */
export async function stampOf(file: string): Promise<string | null> {
  const stats = await lstat(file, { bigint: true }).catch(unlessMissing);
  return stats && stampFrom(stats);
}

function decoded(bytes: Uint8Array): string | null {
  try {
    return utf8.decode(bytes);
  } catch {
    return null;
  }
}

/** Null when there is no such file. A symbolic link is never followed: it fails with ELOOP. */
export async function readContent(file: string): Promise<FileContent | null> {
  const handle = await open(file, constants.O_RDONLY | constants.O_NOFOLLOW).catch(unlessMissing);
  if (!handle) return null;
  try {
    const stats = await handle.stat({ bigint: true });
    // Setting a time goes through a double, which can fall just short of the millisecond.
    const modified = new Date(Number((stats.mtimeNs + 500_000n) / 1_000_000n));
    const created =
      stats.birthtimeNs > 0n && stats.birthtime < modified ? stats.birthtime : modified;
    return { text: decoded(await handle.readFile()), stamp: stampFrom(stats), created, modified };
  } finally {
    await handle.close();
  }
}

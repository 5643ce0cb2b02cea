import { randomUUID } from 'node:crypto';
import { type FileHandle, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { unavailable } from '../../../platform/database/failure';
import { limitExceeded, type Limits } from '../../../core/limits';
import { contentOf } from './unpack';

/** Gives a file's bytes, by default all of them, as often as it is called. */
export type Bytes = (start?: number, end?: number) => AsyncIterable<Uint8Array>;

export interface ImportFile {
  name: string;
  size: number;
  bytes: Bytes;
  /** It came in an archive and is no table, so only its name is known. */
  isLeftOut?: boolean;
}

/** A file on its way in, which can be read only once. */
export interface Upload extends Pick<ImportFile, 'name' | 'isLeftOut'> {
  body: AsyncIterable<Uint8Array> | null;
}

const chunkLength = 128 * 1024;
/** A zip file may hold gzip files, but those hold no further archive. */
const deepestArchive = 2;

async function* chunksIn(file: FileHandle, start: number, end: number): AsyncGenerator<Uint8Array> {
  for (let position = start; position < end;) {
    const chunk = Buffer.allocUnsafe(Math.min(chunkLength, end - position));
    const { bytesRead } = await file.read(chunk, 0, chunk.length, position);
    if (bytesRead === 0) return;
    position += bytesRead;
    yield chunk.subarray(0, bytesRead);
  }
}

function noRoom(cause: unknown): never {
  throw unavailable('The server has no room for this file in its temporary folder.', cause);
}

/** Keeps uploads on disk while `work` runs, so that their size costs no memory. Unpacks archives. */
export async function withUploads<T>(
  uploads: Upload[],
  limits: Limits,
  work: (files: ImportFile[]) => Promise<T>,
): Promise<T> {
  const spool = path.join(/* turbopackIgnore: true */ tmpdir(), `snapline-import-${randomUUID()}`);
  const file = await open(spool, 'wx+', 0o600).catch(noRoom);
  try {
    // An open file outlives its name, so even a killed server leaves nothing behind.
    await rm(spool);
    const files: ImportFile[] = [];
    let total = 0;
    // An archive makes way for its files, so its own size does not count against theirs.
    let inArchives = 0;
    const add = async ({ body, ...named }: Upload, depth: number): Promise<void> => {
      const offset = total;
      for await (const chunk of body ?? []) {
        total += chunk.length;
        const isTooLarge = Math.max(total - inArchives, inArchives) > limits.importSize;
        if (isTooLarge) throw fileTooLarge(limits);
        await file.appendFile(chunk).catch(noRoom);
      }
      const size = total - offset;
      const bytes: Bytes = (start = 0, end = size) =>
        chunksIn(file, offset + start, offset + Math.min(end, size));
      const kept = { ...named, size, bytes };
      const content = depth < deepestArchive ? await contentOf(kept) : null;
      if (content) inArchives += size;
      else files.push(kept);
      for (const inner of content ?? []) await add(inner, depth + 1);
    };
    for (const upload of uploads) await add(upload, 0);
    return await work(files);
  } finally {
    await file.close();
  }
}

export function fileTooLarge(limits: Limits): Error {
  return limitExceeded(limits, 'importSize', 'The file is too large.');
}

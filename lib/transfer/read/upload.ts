import { randomUUID } from 'node:crypto';
import { type FileHandle, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { unavailable } from '../../database/failure';
import { limitExceeded, type Limits } from '../../limits';

/** Gives a file's bytes from its start, as often as it is called. */
export type Bytes = () => AsyncIterable<Uint8Array>;

const chunkLength = 256 * 1024;

async function* chunksIn(file: FileHandle): AsyncGenerator<Uint8Array> {
  for (let position = 0; ;) {
    const chunk = Buffer.allocUnsafe(chunkLength);
    const { bytesRead } = await file.read(chunk, 0, chunkLength, position);
    if (bytesRead === 0) return;
    position += bytesRead;
    yield chunk.subarray(0, bytesRead);
  }
}

function noRoom(cause: unknown): never {
  throw unavailable('The server has no room for this file in its temporary folder.', cause);
}

/** Keeps an upload on disk while `work` runs, so that its size costs no memory. */
export async function withUpload<T>(
  body: AsyncIterable<Uint8Array> | null,
  limits: Limits,
  work: (bytes: Bytes) => Promise<T>,
): Promise<T> {
  const name = path.join(/* turbopackIgnore: true */ tmpdir(), `snapline-import-${randomUUID()}`);
  const file = await open(name, 'wx+', 0o600).catch(noRoom);
  try {
    // An open file outlives its name, so even a killed server leaves nothing behind.
    await rm(name);
    let size = 0;
    for await (const chunk of body ?? []) {
      size += chunk.length;
      if (size > limits.importSize) throw fileTooLarge(limits);
      await file.appendFile(chunk).catch(noRoom);
    }
    return await work(() => chunksIn(file));
  } finally {
    await file.close();
  }
}

export function fileTooLarge(limits: Limits): Error {
  return limitExceeded(limits, 'importSize', 'The file is too large.');
}

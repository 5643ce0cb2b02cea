import { appendFile, rm } from 'node:fs/promises';
import type pg from 'pg';
import { isInHistory, resizedFolder } from '../uploads/loose-files';
import { withSpool } from '../uploads/spool';
import { isStorageKey, type StorageProvider } from '../uploads/storage';
import { type Entry, readArchive } from './archive';
import { exists, systemSchema } from './tables';

/** A file is in numbered parts, under its key. */
export function filePartName(key: string, part: number): string {
  return `files/${key}/${String(part).padStart(6, '0')}`;
}

export function fileKeyOf(entryName: string): string | null {
  const [, key = ''] = /^files\/(.+)\/\d+$/.exec(entryName) ?? [];
  return isStorageKey(key) ? key : null;
}

/** The files of the snapshot's media records, and the deleted or replaced ones that history can bring back. */
export async function fileKeys(client: pg.Client): Promise<string[]> {
  if (!(await exists(client, { schema: systemSchema, name: 'loose_files' }))) return [];
  const { rows } = await client.query<{ key: string }>(`
    select key collate "C" as key from snapline.media
    union select v.value->>'key' from snapline.media, jsonb_each(variants) v
      where jsonb_typeof(variants) = 'object'
    union select key from snapline.loose_files f where not starts_with(key, '${resizedFolder}') and ${isInHistory}
    order by 1`);
  return rows.map(({ key }) => key).filter(isStorageKey);
}

/**
 * Stores the archive's files, and answers their number. The bytes under a key never change, so one
 * that is there already is left. The keys of the others go into `added`, even if this then fails.
 */
export function restoreFiles(
  archive: string,
  storage: StorageProvider,
  added: string[],
): Promise<number> {
  return withSpool(async (path) => {
    let key: string | null = null;
    let size = 0;
    let count = 0;
    const finish = async (): Promise<void> => {
      if (key === null) return;
      count++;
      if (!(await storage.exists(key))) {
        added.push(key);
        await storage.upload({ key, path, size, mimeType: 'application/octet-stream' });
      }
      await rm(path);
    };
    const take = async ({ name, content }: Entry): Promise<void> => {
      if (fileKeyOf(name) !== key) {
        await finish();
        [key, size] = [fileKeyOf(name), 0];
      }
      if (key === null) return;
      size += content.length;
      await appendFile(path, content, { mode: 0o600 });
    };
    for await (const entry of readArchive(archive)) await take(entry);
    await finish();
    return count;
  });
}

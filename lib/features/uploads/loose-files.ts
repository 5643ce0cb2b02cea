import type { Session } from '../../platform/database/session';
import type { StorageProvider } from './storage';

/*
 * Storage takes no part in a transaction. So a key is noted as loose before its bytes are stored,
 * the note goes in the transaction that creates its record, and returns in the one that deletes it
 * or replaces its file.
 * Bytes are only ever deleted by their note, whatever fails or is killed in between.
 */

export async function noteLoose(
  session: Session,
  mediaId: string,
  keys: string[],
  keepFor = 0,
): Promise<void> {
  await session.run({
    sql: `insert into snapline.loose_files (key, media_id, keep_until)
      select unnest($1::text[]), $2, date_trunc('second', now()) + $3 * interval '1 millisecond'
      on conflict do nothing`,
    parameters: [keys, mediaId, keepFor],
  });
}

/** Within a record's transaction. False when some of the keys had no note. */
export async function claimLoose(session: Session, keys: string[]): Promise<boolean> {
  const sql = 'delete from snapline.loose_files where key = any($1::text[]) returning key';
  return (await session.run({ sql, parameters: [keys] })).length === keys.length;
}

const filesInStep = 50;
const longestRun = 20_000;

/** The copies that are made on request. They can be made again, so backups leave them out. */
export const resizedFolder = 'resized/';

/** The name of every file that is made from one upload starts with the same id. */
export const uploadIdOf = (key: string): string => (key.split('/')[1] ?? '').slice(0, 36);

const uploadId = "left(split_part(f.key, '/', 2), 36)";

/** Whether history can bring back the upload that the loose file `f` came from. */
export const isInHistory = `exists (
  select from snapline.events e where e.resource_uid = 'media' and e.record_id = f.media_id::text
    and strpos(concat(e.old, e.new, e.changes), '/' || ${uploadId}) > 0)`;

const isUnwanted = `f.keep_until <= now()
  and not exists (
    select from snapline.media m where m.id = f.media_id and strpos(m.key, ${uploadId}) > 0)
  and not ${isInHistory}`;

/** Answers how many went. */
function deleteFiles(
  database: Session,
  storage: StorageProvider,
  condition: string,
  parameters: unknown[],
): Promise<number> {
  return database.transaction(async (session) => {
    const rows = await session.run({
      sql: `delete from snapline.loose_files where key in (
        select key from snapline.loose_files f where ${condition}
        limit ${filesInStep} for update skip locked) returning key`,
      parameters,
    });
    await Promise.all(rows.map(([key]) => storage.delete(String(key))));
    return rows.length;
  });
}

/** Deletes the files of an upload that failed. If its record was committed after all, they stay. */
export async function discardLoose(
  database: Session,
  storage: StorageProvider,
  keys: string[],
): Promise<void> {
  await deleteFiles(database, storage, 'f.key = any($1::text[])', [keys]);
}

/** Deletes the files of abandoned uploads, and of versions that can no longer come back. */
export async function sweepLoose(database: Session, storage: StorageProvider): Promise<void> {
  const deadline = performance.now() + longestRun;
  while (performance.now() < deadline) {
    if ((await deleteFiles(database, storage, isUnwanted, [])) < filesInStep) return;
  }
}

import { chunksOf } from '../../storage/chunks';
import { oneOf } from '../../core/query/filter';
import type { Context } from '../../records';
import { parseId } from '../../records/lookup';
import { findAndLock } from '../../records/transaction/state';
import { storeUpdates } from '../../records/write/store';
import { withKeys } from '../../records/write/with-keys';
import { notifyWritten } from '../../records/write/notify';
import { writeFailure } from '../../records/write/problems';
import {
  type Field,
  isReference,
  type Key,
  keysIn,
  type Link,
  type Reference,
  type Row,
  storedFields,
} from '../../core/schema/model';
import { type Json, sameJson } from '../../core/json/value';
import { mentionsIn } from '../../core/schema/structure/references';
import { mapValues } from '../../core/schema/structure/walk';
import { groupedBy, type Release } from './deletion';
import type { Versions } from './versions';

/** The records whose field someone has written since. Other deletes and their undoing do not count. */
async function editedSince(
  { session }: Context,
  versions: Versions,
  { owner, field }: Link,
  releases: Release[],
): Promise<Set<string>> {
  const rows = await session.run({
    sql: `select distinct e.record_id, e.resource_version, jsonb_array_elements_text(e.changes -> 'updated')
      from unnest($2::text[], $3::bigint[]) released(record_id, seq)
      join snapline.events e on e.resource_uid = $1 and e.record_id = released.record_id
      where e.seq > released.seq and e.deletion_id is null`,
    parameters: [
      owner.uid,
      releases.map(({ recordId }) => recordId),
      releases.map(({ seq }) => seq),
    ],
  });
  const edited = new Set<string>();
  for (const [recordId, version, name] of rows) {
    if (name === (await versions.nameOf(owner, field, Number(version)))) edited.add(recordId ?? '');
  }
  return edited;
}

/** Each key goes in front of the first key that followed it and is still there. */
function withKeysBack(present: Key[], { before, taken }: Pick<Release, 'before' | 'taken'>): Key[] {
  const keys = [...present];
  for (const key of taken.filter((each) => !present.includes(each))) {
    const follower = before.slice(before.indexOf(key) + 1).find((each) => keys.includes(each));
    keys.splice(follower === undefined ? keys.length : keys.indexOf(follower), 0, key);
  }
  return keys;
}

function valueWithKeysBack(
  field: Field,
  value: Json,
  release: Pick<Release, 'before' | 'taken'>,
): Json {
  const keys = withKeysBack(keysIn(value), release);
  return field.storage === 'links' ? keys : (value ?? keys[0] ?? null);
}

/** Nobody has edited the value since, so each inner relation is still at its path. */
function valueWithMentionsBack(reference: Reference, value: Json, release: Release): Json {
  const earlier = groupedBy(mentionsIn(reference, release.value), ({ path }) => path);
  return mapValues(reference.field, value, (field, part, path) => {
    const before = (field.relation && earlier.get(path)?.map(({ key }) => key)) ?? [];
    const taken = before.filter((key) => release.taken.includes(key));
    return taken.length > 0 ? valueWithKeysBack(field, part, { before, taken }) : part;
  });
}

function relinked(old: Row, release: Release): Row | null {
  const { link } = release;
  const { field } = link;
  const present = old[field.name] ?? null;
  const value = isReference(link)
    ? valueWithMentionsBack(link, present, release)
    : valueWithKeysBack(field, present, release);
  if (sameJson(value, present)) return null;
  return withKeys(release.link, old, value);
}

async function relinkSome(
  context: Context,
  versions: Versions,
  link: Link,
  releases: Release[],
  deletionId: string | undefined,
): Promise<void> {
  const { owner } = link;
  const byId = new Map(releases.map((release) => [release.recordId, release]));
  const found = await findAndLock(context, owner, {
    where: oneOf(
      owner.id,
      [...byId.keys()].map((id) => parseId(owner, id)),
    ),
    fields: storedFields(owner),
    lock: 'update',
  });
  const edited = await editedSince(context, versions, link, releases);
  const updates = found.flatMap(({ row }) => {
    const release = byId.get(String(row.id));
    const changed = release && !edited.has(release.recordId) ? relinked(row, release) : null;
    return changed ? [{ old: row, new: changed, inputs: {} }] : [];
  });
  if (updates.length === 0) return;
  await storeUpdates(context, owner, updates, deletionId).catch((error: unknown) => {
    throw writeFailure(error, 1);
  });
  await notifyWritten(context, owner, updates, context.code?.writing(context, owner, 'update'));
}

/** The inverse of what a delete does to the records that survive it. */
export async function relink(
  context: Context,
  versions: Versions,
  releases: Release[],
  deletionId: string | undefined,
): Promise<void> {
  for (const [link, all] of groupedBy(releases, (release) => release.link)) {
    for (const some of chunksOf(all)) await relinkSome(context, versions, link, some, deletionId);
  }
}

import type { Actor } from '../../core/access/caller';
import { chunksOf } from '../../storage/chunks';
import { sql } from '../../platform/database/sql';
import { quote, SnaplineError } from '../../core/errors';
import { everything } from '../../core/query/filter';
import { type Context, narrowRead } from '../../records';
import { parseId } from '../../records/lookup';
import { reserve } from '../../records/transaction/state';
import { idOf, type Key, type Resource, type Row } from '../../core/schema/model';
import { actorsShownTo } from './actors';
import { cascadeOf } from './deletion';
import { eventChunks, type EventSet, inTrash, ofRecord, type StoredEvent } from './events';
import { followFormerMembers } from '../tenants/former-members';
import { evaluateRules } from '../../records/evaluate';
import { type EntryPage, pageOf, type Paging } from './page';
import { deletableRows, readableFields, valuesOf } from './subject';
import { Versions } from './versions';

export interface TrashEntry {
  id: Key;
  /** The event of its delete. */
  eventId: string;
  at: string;
  actor: Actor;
  record: Row;
}

/** For each event, its record, if the caller may both read and delete it. */
async function trashedRecords(
  context: Context,
  versions: Versions,
  resource: Resource,
  events: StoredEvent[],
): Promise<(Row | null)[]> {
  const pasts = await versions.statesIn(resource, events);
  const rows = pasts.map(({ row }) => row);
  const deletable = deletableRows(context, resource);
  const holds = await evaluateRules(
    context.adapter,
    [deletable],
    rows,
    followFormerMembers(context),
  );
  const readable = await readableFields(context, resource, rows);
  return pasts.map((past, position) => {
    const fields = readable[position];
    return fields && holds(deletable, past.row) ? valuesOf(past, fields) : null;
  });
}

/** The deletes of records that have not come back. An unpublished record is a draft, and not gone. */
function stillDeleted({ uid }: Resource): EventSet {
  return sql`e.resource_uid = ${uid} and e.type = 'deleted' and not exists (
      select from snapline.events later
      where later.resource_uid = e.resource_uid and later.record_id = e.record_id and later.seq > e.seq)
    and not exists (
      select from snapline.drafts d where d.resource_uid = e.resource_uid and d.record_id = e.record_id)`;
}

async function listDeletes(
  context: Context,
  resource: Resource,
  deletes: EventSet,
  paging: Paging,
  defaultLimit: number,
): Promise<EntryPage<TrashEntry>> {
  const versions = new Versions(context.session);
  const rules = [(await narrowRead(context, resource)).rows, deletableRows(context, resource)];
  const show = async (events: StoredEvent[]): Promise<(TrashEntry | null)[]> => {
    const records = await trashedRecords(context, versions, resource, events);
    const shown = await actorsShownTo(
      context,
      events.map(({ actor }) => actor),
    );
    return events.map(({ id: eventId, at, actor }, position) => {
      const record = records[position];
      return record ? { id: idOf(record), eventId, at, actor: shown(actor), record } : null;
    });
  };
  const seesAll = rules.every((rule) => rule === everything);
  return pageOf(context, { events: deletes, seesAll, show }, paging, defaultLimit);
}

type List = (
  context: Context,
  resource: Resource,
  paging: Paging,
  defaultLimit: number,
) => Promise<EntryPage<TrashEntry>>;

/** The most recently deleted first. */
export const listTrash: List = (context, resource, ...page) =>
  listDeletes(context, resource, inTrash(resource), ...page);

/** The deleted records that the history still holds, whether or not the resource has a trash. */
export const listDeleted: List = (context, resource, ...page) =>
  listDeletes(context, resource, stillDeleted(resource), ...page);

/**
 * `$1` is delete events. An id can be used again, so a record's events end at its delete, and start
 * after any earlier record of that id which is still in the trash.
 */
const eraseRecords = `
  with purged as (
    select d.resource_uid, d.record_id, d.seq as last, coalesce((
      select max(e.seq) from snapline.events e join snapline.trash t on t.event_seq = e.seq
      where e.resource_uid = d.resource_uid and e.record_id = d.record_id and e.seq < d.seq
    ), 0) as previous, not exists (
      select from snapline.events e
      where e.resource_uid = d.resource_uid and e.record_id = d.record_id and e.seq > d.seq
    ) as is_latest
    from snapline.events d where d.seq = any($1::bigint[])
  ), removed as (
    delete from snapline.removed_values v using snapline.removals r, purged p
    where v.removal_id = r.id and r.resource_uid = p.resource_uid and v.record_id = p.record_id
      and p.is_latest
  )
  delete from snapline.events e using purged p
  where e.resource_uid = p.resource_uid and e.record_id = p.record_id
    and e.seq > p.previous and e.seq <= p.last`;

/** Answers how many of the trash's records went. */
async function purge(outside: Context, resource: Resource, chosen: EventSet): Promise<number> {
  await narrowRead(outside, resource);
  deletableRows(outside, resource);
  return outside.transaction(async (context) => {
    const { session } = context;
    await reserve(context, resource, resource.id);
    const versions = new Versions(session);
    let count = 0;
    for await (const events of eventChunks(session, chosen)) {
      const records = await trashedRecords(context, versions, resource, events);
      const allowed = events.filter((_, position) => records[position]);
      const { cascaded } = await cascadeOf(context, versions, resource, allowed);
      const seqs = [...allowed, ...cascaded].map(({ seq }) => seq);
      for (const some of chunksOf(seqs))
        await session.run({ sql: eraseRecords, parameters: [some] });
      count += allowed.length;
    }
    return count;
  });
}

/** Erases a trashed record, its history, and the records that its delete took with it. */
export async function purgeRecord(context: Context, resource: Resource, id: Key): Promise<void> {
  deletableRows(context, resource);
  const events = sql`${ofRecord(resource, parseId(resource, id))} and ${inTrash(resource)}`;
  if ((await purge(context, resource, events)) > 0) return;
  const message = `The trash of ${resource.name} has no record with the id ${quote(id)}.`;
  throw new SnaplineError('RECORD_NOT_FOUND', message);
}

/** Purges all that the caller sees in the trash. */
export async function emptyTrash(context: Context, resource: Resource): Promise<void> {
  await purge(context, resource, inTrash(resource));
}

import type { Actor } from '../../core/access/caller';
import type { EventData, EventType } from '../../storage/event';
import type { Session } from '../../platform/database/session';
import { compile, type Sql, sql } from '../../platform/database/sql';
import type { Key, Resource, Row } from '../../core/schema/model';

/** An event as it was written: its rows have the field names of its `version`. */
export interface StoredEvent extends Omit<EventData, 'changes'> {
  seq: number;
  id: string;
  resourceUid: string;
  version: number;
  recordId: string;
  type: EventType;
  at: string;
  actor: Actor;
  deletionId: string | null;
}

/** An event holds up to two whole records, so few are read at a time. */
export const eventsAtOnce = 200;

/** The event `e` as the JSON of a `StoredEvent`. */
export const eventAsJson = sql.raw(`json_build_object(
  'seq', e.seq, 'id', e.id, 'resourceUid', e.resource_uid, 'version', e.resource_version,
  'recordId', e.record_id, 'type', e.type, 'actor', e.actor, 'deletionId', e.deletion_id,
  'at', to_char(e.at at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"'),
  'old', e.old, 'new', e.new)`);

/** Some events, as a condition on `e`. */
export type EventSet = Sql;

export function ofRecord({ uid }: Resource, id: Key): EventSet {
  return sql`e.resource_uid = ${uid} and e.record_id = ${String(id)}`;
}

/** The newest event of each of these records. */
export function latestOf({ uid }: Resource, ids: Key[]): EventSet {
  return sql`e.seq in (select max(seq) from snapline.events
    where resource_uid = ${uid} and record_id = any(${ids.map(String)}::text[]) group by record_id)`;
}

export function inTrash({ uid }: Resource): EventSet {
  return sql`e.seq in (select event_seq from snapline.trash where resource_uid = ${uid})`;
}

export function numbered(seqs: number[]): EventSet {
  return sql`e.seq = any(${seqs}::bigint[])`;
}

export async function newestEvents(
  session: Session,
  events: EventSet,
  limit: number,
  before = Number.MAX_SAFE_INTEGER,
): Promise<StoredEvent[]> {
  const query = sql`select ${eventAsJson} from snapline.events e
    where ${events} and e.seq < ${before} order by e.seq desc limit ${limit}`;
  const rows = await session.run(compile(query));
  return rows.map(([event]): StoredEvent => JSON.parse(event ?? ''));
}

/** All of a set, newest first, a chunk at a time. */
export async function* eventChunks(
  session: Session,
  events: EventSet,
  before?: number,
): AsyncGenerator<StoredEvent[]> {
  for (let next = before; ;) {
    const chunk = await newestEvents(session, events, eventsAtOnce, next);
    if (chunk.length > 0) yield chunk;
    if (chunk.length < eventsAtOnce) return;
    next = chunk.at(-1)?.seq;
  }
}

export async function countEvents(session: Session, events: EventSet): Promise<number> {
  const [row] = await session.run(
    compile(sql`select count(*) from snapline.events e where ${events}`),
  );
  return Number(row?.[0]);
}

/** The record as an event left it; for a delete, as it last was. */
export function stateIn(event: StoredEvent): Row {
  return event.new ?? event.old ?? {};
}

import type { Actor } from '../../../core/access/caller';
import type { EventType } from '../../../storage/event';
import { compile, type Sql, sql } from '../../../platform/database/sql';
import { isSnaplineError } from '../../../core/errors';
import { actorsShownTo } from '../actors';
import { eventsAtOnce, newestEvents, numbered, type StoredEvent } from '../events';
import { findSubject, readableFields, valuesOf } from '../subject';
import { Versions } from '../versions';
import type { Context } from '../../../records';
import { displayFieldOf } from '../../../core/schema/display';
import { pathsIn } from '../../../core/schema/display-template';
import type { Resource, Row } from '../../../core/schema/model';
import { readableResources } from './readable';

/** How far back the list looks, so that its cost does not grow with the history. */
const eventsSearched = 50_000;

interface Size {
  count: number;
  /** The write goes back further than the list looks, so `count` is a lower bound. */
  countIsPartial: boolean;
}

/** What one transaction did in one way to one resource. */
export interface ActivityEntry extends Size {
  /** The id of its last event. */
  id: string;
  type: EventType;
  at: string;
  actor: Actor;
  resource: string;
  /** The last record that it wrote: `id`, and the fields that name it if the caller may read them. */
  record: Row;
}

const single: Size = { count: 1, countIsPartial: false };
const firstSearched = sql`(select max(seq) - ${eventsSearched} + 1 from snapline.events)`;

export function searched(resources: Resource[]): Sql {
  const uids = resources.map(({ uid }) => uid);
  // Both bounds, or the planner expects a third of the table. `|| ''` keeps it on the primary key.
  return sql`e.seq between ${firstSearched} and (select max(seq) from snapline.events)
    and e.resource_uid || '' = any(${uids}::text[])`;
}

/** The size of each of the newest writes, by the number of its last event. */
async function newestWrites(
  { session, limits }: Context,
  resources: Resource[],
  limit: number,
): Promise<Map<number, Size>> {
  const query = sql`select max(e.seq), count(*), exists (
      select from (
        select transaction_id, resource_uid, type from snapline.events
        where seq < ${firstSearched} order by seq desc limit 1
      ) b where (b.transaction_id, b.resource_uid, b.type) = (e.transaction_id, e.resource_uid, e.type))
    from snapline.events e where ${searched(resources)}
    group by e.transaction_id, e.resource_uid, e.type order by 1 desc limit ${limit}`;
  const rows = await session.run(compile(query), { timeout: limits.queryTimeout });
  return new Map(
    rows.map(([seq, count, goesOn]) => [
      Number(seq),
      { count: Number(count), countIsPartial: goesOn === 't' },
    ]),
  );
}

/** Row rules cannot judge a write as a whole, so under them each event stands alone. */
async function permittedEvents(
  context: Context,
  versions: Versions,
  resources: Resource[],
): Promise<StoredEvent[]> {
  if (resources.length === 0) return [];
  const newest = await newestEvents(context.session, searched(resources), eventsAtOnce);
  const permitted: StoredEvent[] = [];
  for (const resource of resources) {
    const events = newest.filter(({ resourceUid }) => resourceUid === resource.uid);
    if (events.length === 0) continue;
    const rows = (await versions.statesIn(resource, events)).map(({ row }) => row);
    const readable = await readableFields(context, resource, rows);
    permitted.push(...events.filter((_, position) => readable[position]));
  }
  return permitted;
}

/** The record as it is or last was; null when the caller may not read that. */
async function namedRecord(
  context: Context,
  versions: Versions,
  resource: Resource,
  id: string,
): Promise<Row | null> {
  try {
    const subject = await findSubject(context, versions, resource, id);
    const templated = pathsIn(resource, resource.definition.displayTemplate);
    const naming = subject.fields.filter(
      (field) =>
        field === displayFieldOf(resource) || templated.some((path) => path.field === field),
    );
    return { ...valuesOf(subject.last, naming), id: subject.id };
  } catch (error) {
    if (isSnaplineError(error) && error.code === 'RECORD_NOT_FOUND') return null;
    throw error;
  }
}

/** The newest writes that the caller could also find in the records' histories. */
export async function recentActivity(context: Context, limit: number): Promise<ActivityEntry[]> {
  const { session, catalog } = context;
  const versions = new Versions(session);
  const { whole, part } = await readableResources(context);
  const sizes = await newestWrites(context, whole, limit);
  const events = [
    ...(await newestEvents(session, numbered([...sizes.keys()]), limit)),
    ...(await permittedEvents(context, versions, part)),
  ].sort((a, b) => b.seq - a.seq);
  const shown = await actorsShownTo(
    context,
    events.map(({ actor }) => actor),
  );

  const entries: ActivityEntry[] = [];
  for (const { seq, id, type, at, actor, resourceUid, recordId } of events) {
    if (entries.length === limit) break;
    const resource = catalog.schema.byUid(resourceUid);
    const record = resource && (await namedRecord(context, versions, resource, recordId));
    if (!resource || !record) continue;
    const size = sizes.get(seq) ?? single;
    entries.push({ id, type, at, actor: shown(actor), resource: resource.name, record, ...size });
  }
  return entries;
}

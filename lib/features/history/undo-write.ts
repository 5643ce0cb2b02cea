import { writingReach } from '../../core/access/abilities';
import { quote, SnaplineError } from '../../core/errors';
import { own, sameJson } from '../../core/json/value';
import { oneOf } from '../../core/query/filter';
import type { Action } from '../../core/schema/definition';
import {
  idOf,
  type Key,
  keysIn,
  type Resource,
  type Row,
  storedFields,
} from '../../core/schema/model';
import { isComputed } from '../../core/schema/sources';
import { compile, sql } from '../../platform/database/sql';
import { type Context, previewDelete, updateRecords } from '../../records';
import { deleteRecords } from '../../records/delete';
import { findAndLock } from '../../records/transaction/state';
import { groupedBy } from './deletion';
import { type EventSet, newestEvents, stateIn } from './events';
import { explaining, requireFit } from './refusals';
import { undeleteAll } from './undelete';
import { type PastRow, Versions } from './versions';

const mostEvents = 5_000;

/** The events of one transaction, in some resources. */
export interface WriteSummary {
  id: string;
  resources: Resource[];
  deletedFrom: Resource[];
  mayUndo: boolean;
}

/** What a write did to one record, all told. Null is "did not exist". */
interface Effect {
  resource: Resource;
  id: Key;
  before: PastRow | null;
  after: PastRow | null;
}

function byCaller({ actor }: Context, resources: Resource[]): EventSet {
  // A link that a delete released is put back with the record that it led to.
  return sql`e.resource_uid = any(${resources.map(({ uid }) => uid)}::text[])
    and e.actor ->> 'id' = ${actor.id ?? ''} and coalesce(e.actor ->> 'keyId', '') = ${actor.keyId ?? ''}
    and (e.deletion_id is null or e.old is null or e.new is null)`;
}

/** Within a write's transaction, at its end. Null if it has left no event. */
export async function describeWrite(
  context: Context,
  among: Resource[],
): Promise<WriteSummary | null> {
  const query = sql`select resource_uid, case when old is null then 'delete' when new is null then 'create' else 'update' end,
      min(min(seq)) over () || '-' || max(max(seq)) over ()
    from snapline.events e
    where transaction_id = pg_current_xact_id()::text::bigint and ${byCaller(context, among)} group by 1, 2`;
  const rows = await context.session.run(compile(query));
  const id = rows[0]?.[2];
  if (!id) return null;
  const resources = among.filter(({ uid }) => rows.some(([each]) => each === uid));
  const policy = await context.policy.about(resources);
  const mayUndo = resources.every((resource) =>
    rows.every(([uid, undoing]) => {
      // The statement gives one of three actions.
      const needed = ['read', undoing as Action] as const;
      return (
        uid !== resource.uid || needed.every((each) => policy.grants(resource, each).length > 0)
      );
    }),
  );
  const deletedFrom = resources.filter(({ uid }) =>
    rows.some(([each, undoing]) => each === uid && undoing === 'create'),
  );
  return { id, resources, deletedFrom, mayUndo };
}

function eventsOf(context: Context, write: string, resources: Resource[]): EventSet {
  const [, first = 0, last = 0] = /^(\d{1,15})-(\d{1,15})$/.exec(write) ?? [];
  const transactionOf = (seq: string | number): EventSet =>
    sql`(select transaction_id from snapline.events where seq = ${seq})`;
  return sql`e.seq between ${first} and ${last} and e.transaction_id = ${transactionOf(first)}
    and e.transaction_id = ${transactionOf(last)} and ${byCaller(context, resources)}`;
}

/** Oldest first. */
async function effectsOf(
  context: Context,
  set: EventSet,
  resources: Resource[],
): Promise<Effect[]> {
  const events = (await newestEvents(context.session, set, mostEvents + 1)).reverse();
  if (events.length > mostEvents) {
    const message = `This write made more than ${mostEvents} changes, which are too many to undo at once.`;
    throw new SnaplineError('LIMIT_EXCEEDED', message);
  }
  const versions = new Versions(context.session);
  const effects = new Map<string, Effect>();
  for (const event of events) {
    const resource = resources.find(({ uid }) => uid === event.resourceUid);
    if (!resource) continue;
    const carried = async (row: Row | null): Promise<PastRow | null> =>
      row && versions.carry(resource, event, row);
    const address = `${resource.uid} ${event.recordId}`;
    const id = idOf((await versions.carry(resource, event, stateIn(event))).row);
    const { before = await carried(event.old) } = effects.get(address) ?? {};
    effects.set(address, { resource, id, before, after: await carried(event.new) });
  }
  return [...effects.values()];
}

/** Locks the records that are there, and gives each by its effect. */
async function presentRows(
  context: Context,
  effects: Effect[],
): Promise<Map<Effect, Row | undefined>> {
  const present = new Map<Effect, Row | undefined>();
  for (const [resource, some] of groupedBy(effects, (effect) => effect.resource)) {
    const where = oneOf(
      resource.id,
      some.map(({ id }) => id),
    );
    const found = await findAndLock(context, resource, {
      where,
      fields: storedFields(resource),
      lock: 'update',
    });
    const rows = new Map(found.map(({ row }) => [idOf(row), row]));
    for (const effect of some) present.set(effect, rows.get(effect.id));
  }
  return present;
}

/** Leaves out what follows from other values, and the times. */
function differingNames(resource: Resource, a: Row, b: Row): string[] {
  return storedFields(resource)
    .filter(({ system, definition }) => !system && !isComputed(definition))
    .map(({ name }) => name)
    .filter((name) => Object.hasOwn(a, name) && !sameJson(a[name], own(b, name)));
}

/** An update can be undone while its own fields are as it left them; a create, while all are. */
function isIntact({ resource, before, after }: Effect, now: Row | undefined): boolean {
  if (!after || !now) return !after && !now;
  const since = differingNames(resource, after.row, now);
  const written = before && differingNames(resource, after.row, before.row);
  return !since.some((name) => written?.includes(name) ?? true);
}

/** A record comes back after those that it links to, unless it has come back with them. */
async function bringBack(context: Context, deleted: Effect[]): Promise<void> {
  const versions = new Versions(context.session);
  for (let waiting = deleted; waiting.length > 0;) {
    const missing = new Set(
      waiting.flatMap(({ resource, before }) =>
        resource.incoming.map(({ key }) => `${resource.uid} ${key.uid} ${before?.row[key.name]}`),
      ),
    );
    const isReady = ({ resource, before }: Effect): boolean =>
      storedFields(resource).every(({ name, relation }) =>
        keysIn(relation ? before?.row[name] : null).every(
          (key) => !missing.has(`${relation?.target.uid} ${relation?.link.key.uid} ${key}`),
        ),
      );
    // Records that link to each other in a circle come back together.
    const candidates = waiting.some(isReady) ? waiting.filter(isReady) : waiting;
    const [[resource, ready] = []] = groupedBy(candidates, (each) => each.resource);
    if (!resource || !ready) return;
    await undeleteAll(
      context,
      versions,
      resource,
      ready.map(({ id }) => id),
    );
    const present = await presentRows(context, waiting);
    waiting = waiting.filter((effect) => !ready.includes(effect) && !present.get(effect));
  }
}

async function setBack(context: Context, resource: Resource, updated: Effect[]): Promise<void> {
  const policy = await context.policy.about([resource]);
  const view = policy.viewer(resource);
  // The others were set by hooks, which run again.
  const writable = storedFields(resource).filter(
    (field) => writingReach(policy, resource, field, 'update') !== 'none',
  );
  const readable = resource.fields.filter((field) => view?.field(field));
  const explanation = {
    outcome: 'This write cannot be undone.',
    remedy: 'Nothing was changed.',
    readable,
  };
  await explaining(explanation, () => {
    const changes = updated.map(({ id, before, after }) => {
      const [old, now] = [before?.row ?? {}, after?.row ?? {}];
      const names = differingNames(resource, now, old);
      const fields = writable.filter(({ name }) => names.includes(name));
      requireFit(before?.unfit ?? {}, fields);
      return { id, body: Object.fromEntries(fields.map(({ name }) => [name, own(old, name)])) };
    });
    return updateRecords(context, resource, changes, { answer: false, plain: true });
  });
}

async function takeAway(context: Context, resource: Resource, created: Effect[]): Promise<void> {
  const { deleted, unlinked } = await previewDelete(context, resource, created);
  const count = [...Object.values(deleted), ...Object.values(unlinked)].reduce((a, b) => a + b, 0);
  if (count > created.length) {
    throw new SnaplineError(
      'RECORD_IN_USE',
      `Other records now link to the records of ${resource.name} that this write created, so nothing was undone. Delete them in the usual way.`,
    );
  }
  await deleteRecords(context, resource, created);
}

type Undone = Record<'restored' | 'reverted' | 'deleted', number>;

/** Within a transaction: undoes one of the caller's own writes, under their present permissions. */
export async function undoWrite(
  context: Context,
  write: string,
  resources: Resource[],
): Promise<Undone> {
  for (const resource of resources) await context.policy.requireAction(resource, 'read');
  const missing = `The history has no write ${quote(write)} of yours.`;
  return undoEvents(context, eventsOf(context, write, resources), resources, missing);
}

/** Within a transaction: undoes some events of one write. `missing` is the error if there are none. */
export async function undoEvents(
  context: Context,
  events: EventSet,
  resources: Resource[],
  missing: string,
): Promise<Undone> {
  const effects = await effectsOf(context, events, resources);
  if (effects.length === 0) throw new SnaplineError('RECORD_NOT_FOUND', missing);
  const present = await presentRows(context, effects);
  const changed = effects.find((effect) => !isIntact(effect, present.get(effect)));
  if (changed) {
    throw new SnaplineError(
      'STALE_RECORD',
      `The record ${quote(changed.id)} of ${changed.resource.name} has changed since this write, so nothing was undone. Its history shows how.`,
    );
  }
  const deleted = effects.filter(({ before, after }) => before && !after);
  const updated = effects.filter(({ before, after }) => before && after);
  const created = effects.filter(({ before, after }) => !before && after).reverse();
  const byResource = (some: Effect[]): Map<Resource, Effect[]> =>
    groupedBy(some, (each) => each.resource);

  await bringBack(context, deleted);
  for (const [resource, some] of byResource(updated)) await setBack(context, resource, some);
  for (const [resource, some] of byResource(created)) await takeAway(context, resource, some);
  return { restored: deleted.length, reverted: updated.length, deleted: created.length };
}

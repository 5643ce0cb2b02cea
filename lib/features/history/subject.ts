import { own } from '../../core/json/value';
import { equals, type Filter, or } from '../../core/query/filter';
import { type Context, narrowRead } from '../../records';
import { parseId, recordNotFound } from '../../records/lookup';
import {
  type Field,
  type Key,
  type Resource,
  type Row,
  storedFields,
} from '../../core/schema/model';
import { readDrafts } from '../../storage/postgres/drafts/store';
import { latestOf, newestEvents, ofRecord, stateIn, type StoredEvent } from './events';
import { followFormerMembers } from '../tenants/former-members';
import { evaluateRules } from '../../records/evaluate';
import type { PastRow, Versions } from './versions';

/** A record, whether or not it still exists, that the caller may read as it last was. */
export interface Subject {
  resource: Resource;
  id: Key;
  /** Its present values, or its last. */
  last: PastRow;
  /** The fields that the caller may read on `last`. */
  fields: Field[];
  /** Its newest event, when the record is gone. */
  goneAt: StoredEvent | null;
}

/** For each row, the fields that the caller may read on it; null if they may not read the row. */
export async function readableFields(
  context: Context,
  resource: Resource,
  rows: Row[],
): Promise<(Field[] | null)[]> {
  const { view } = await narrowRead(context, resource);
  const fields = storedFields(resource);
  const rules = [view.rows, ...fields.map(view.field)];
  const holds = await evaluateRules(context.adapter, rules, rows, followFormerMembers(context));
  return rows.map((row) =>
    holds(view.rows, row) ? fields.filter((field) => holds(view.field(field), row)) : null,
  );
}

/** The rows that the caller may delete. Throws when there are none at all. */
export function deletableRows({ policy }: Context, resource: Resource): Filter {
  return or(...policy.requireGrants(resource, 'delete').map((grant) => grant.rows));
}

export function valuesOf({ row, unfit }: PastRow, fields: Field[]): Row {
  const all = { ...unfit, ...row };
  const present = fields.filter(({ name }) => Object.hasOwn(all, name));
  return Object.fromEntries(present.map(({ name }) => [name, own(all, name) ?? null]));
}

/** The history of an unpublished record is for those who are shown its draft. */
async function isHiddenDraft(context: Context, resource: Resource, id: Key): Promise<boolean> {
  if ((await readDrafts(context.session, resource, [id])).size === 0) return false;
  const { adapter } = context.withOptions({ drafts: true });
  return (await adapter.count(resource, equals(resource.id, id), [])) === 0;
}

export async function findSubject(
  context: Context,
  versions: Versions,
  resource: Resource,
  givenId: Key,
): Promise<Subject> {
  await narrowRead(context, resource);
  const id = parseId(resource, givenId);
  const query = { where: equals(resource.id, id), fields: storedFields(resource) };
  const [stored] = await context.adapter.find(resource, query);
  if (!stored && resource.status && (await isHiddenDraft(context, resource, id))) {
    throw recordNotFound(resource, givenId);
  }
  const [goneAt = null] = stored
    ? []
    : await newestEvents(context.session, ofRecord(resource, id), 1);
  const last = goneAt
    ? await versions.carry(resource, goneAt, stateIn(goneAt))
    : stored && { row: stored.row, unfit: {} };
  const [fields] = last ? await readableFields(context, resource, [last.row]) : [];
  if (!last || !fields) throw recordNotFound(resource, givenId);
  return { resource, id, last, fields, goneAt };
}

export type DeletedSubject = Subject & { goneAt: StoredEvent };

/** `findSubject` for records that are all gone. */
export async function findDeleted(
  context: Context,
  versions: Versions,
  resource: Resource,
  ids: Key[],
): Promise<DeletedSubject[]> {
  const { session } = context;
  const drafted = resource.status ? await readDrafts(session, resource, ids) : undefined;
  for (const id of drafted?.size ? ids : []) {
    if (await isHiddenDraft(context, resource, id)) throw recordNotFound(resource, id);
  }
  const events = await newestEvents(session, latestOf(resource, ids), ids.length);
  const states = await versions.statesIn(resource, events);
  const readable = await readableFields(
    context,
    resource,
    states.map(({ row }) => row),
  );
  const positions = new Map(events.map(({ recordId }, at) => [recordId, at]));
  return ids.map((id) => {
    const at = positions.get(String(id)) ?? -1;
    const [goneAt, last, fields] = [events[at], states[at], readable[at]];
    if (!goneAt || goneAt.new || !last || !fields) throw recordNotFound(resource, id);
    return { resource, id, last, fields, goneAt };
  });
}

/**
 * For each earlier version, the fields that the caller may read both on it and on the record as it
 * is now: a record that changed hands shows neither owner what the other wrote.
 */
export async function readableOnVersions(
  context: Context,
  { resource, last, fields }: Subject,
  versions: PastRow[],
): Promise<(Field[] | null)[]> {
  // A rule about a field that is newer than a version goes by the value that the record has now.
  const rows = versions.map(({ row, unfit }) => {
    const newer = Object.entries(last.row).filter(([name]) => !Object.hasOwn(unfit, name));
    return { ...Object.fromEntries(newer), ...row };
  });
  const readable = await readableFields(context, resource, rows);
  return readable.map((some) => some && some.filter((field) => fields.includes(field)));
}

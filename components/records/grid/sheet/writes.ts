import { ApiError, hasCode, type RecordQuery } from '@/lib/client';
import type { DeletePreview } from '@/lib/client/writes';
import { isPlainObject, type Json, own, sameJson } from '@/lib/core/json/value';
import type { Language } from '@/lib/core/query/language';
import { statusName } from '@/lib/core/schema/drafts';
import { type Field, idOf, type Resource, type Row } from '@/lib/core/schema/model';
import { differingFields } from '../../form/edits';
import { type Call, sendCalls } from './batch';

/** Where the grid's writes go. */
export interface Destination {
  /** With its translations as fields. */
  resource: Resource;
  drafts: boolean;
  language: Language;
  /** Asks for a record with all of its translations. */
  whole: Pick<RecordQuery, 'fields'>;
}

/** New values for a record as the grid shows it, or without one, a new record. */
export interface Change {
  record?: Row;
  values: Row;
}

export type Undo = () => Promise<void>;

const changedSince = 'A record has changed again since. Its history has each version.';

/** A grid's row may hold a populated record where its key would be. */
export function storedValue(record: Row, field: Field): Json {
  const value = own(record, field.name) ?? null;
  return field.relation && isPlainObject(value)
    ? (own(value, field.relation.link.key.name) ?? null)
    : value;
}

const picked = (row: Row, names: string[]): Row =>
  Object.fromEntries(names.map((name) => [name, own(row, name) ?? null]));

function callOn({ resource, drafts, language }: Destination, method: Call['method']): Call {
  return { method, resource, query: language, flags: { _draft: drafts } };
}

export async function readStored(to: Destination, record: Row): Promise<Row> {
  const [stored] = await sendCalls([{ ...callOn(to, 'GET'), id: idOf(record) }]);
  return stored?.body.data ?? record;
}

/** Whether a value that is about to be replaced is no longer the one on show. */
function isUnseen(
  { resource }: Destination,
  { record = {}, values }: Change,
  stored: Row,
): boolean {
  return Object.keys(values).some((name) => {
    const field = resource.fieldsByName.get(name);
    if (!field || !Object.hasOwn(record, name)) return false;
    // Records that stand in place of their keys are only those that fit and may be read.
    if (field.relation?.name === name && !isPlainObject(record[name])) return false;
    return !sameJson(storedValue(record, field), own(stored, name) ?? null);
  });
}

/** A record as a write left it. `before` has the values that it replaced, and a new record none. */
export interface Written {
  after: Row;
  before?: Row;
}

async function requireNoReferrers(
  { resource, drafts }: Destination,
  created: Row[],
): Promise<void> {
  // A draft that was never live has no links to lose.
  if (drafts || created.length === 0) return;
  const query = { where: { id: { $in: created.map(idOf) } } };
  const [preview] = await sendCalls<DeletePreview>([
    { method: 'DELETE', resource, query, flags: { _dryRun: true } },
  ]);
  const { deleted = {}, unlinked = {} } = preview?.body.data ?? {};
  const reached = [...Object.values(deleted), ...Object.values(unlinked)];
  if (reached.reduce((sum, count) => sum + count, 0) > created.length) {
    throw new Error('Other records have been linked to the new ones since.');
  }
}

/**
 * Takes writes back, all or none. It compares values and not versions, so that it still works
 * after later steps have been undone, and after someone has changed another field.
 */
export async function revert(to: Destination, written: Written[]): Promise<void> {
  const readCall = ({ after, before }: Written): Call => ({
    ...callOn(to, 'GET'),
    id: idOf(after),
    query: { ...to.language, ...(!before && to.whole) },
  });
  const isIntact = ({ after, before }: Written, now: Row): boolean => {
    const names = before ? Object.keys(before) : [statusName];
    const isSame = sameJson(picked(after, names), picked(now, names));
    return (
      isSame && (before !== undefined || differingFields(to.resource, after, now).length === 0)
    );
  };
  try {
    const stored = await sendCalls(written.map(readCall));
    if (!written.every((each, at) => isIntact(each, stored[at]?.body.data ?? {}))) {
      throw new Error(changedSince);
    }
    await requireNoReferrers(
      to,
      written.flatMap(({ after, before }) => (before ? [] : [after])),
    );
    const calls = written.map(({ after, before }, at): Call => ({
      ...callOn(to, before ? 'PATCH' : 'DELETE'),
      ...(!before && { query: {} }),
      id: idOf(after),
      body: before,
      ifMatch: stored[at]?.etag,
    }));
    await sendCalls(calls.toReversed());
  } catch (cause) {
    if (!hasCode(cause, 'STALE_RECORD', 'RECORD_NOT_FOUND')) throw cause;
    throw new Error(changedSince, { cause });
  }
}

/** Writes all of the changes or none. Those to records come first. An error's `index` is a change's. */
export async function writeChanges(to: Destination, changes: Change[]): Promise<Undo> {
  const stored = await sendCalls(
    changes.flatMap(({ record }) => (record ? { ...callOn(to, 'GET'), id: idOf(record) } : [])),
  );
  const index = stored.findIndex(({ body }, at) =>
    isUnseen(to, changes[at] ?? { values: {} }, body.data),
  );
  if (index >= 0) {
    const message = 'Someone has just changed one of these values. Look at it, and then try again.';
    throw new ApiError(412, { code: 'STALE_RECORD', message, index });
  }
  const outcomes = await sendCalls(
    changes.map(({ record, values }, at) =>
      record
        ? { ...callOn(to, 'PATCH'), id: idOf(record), body: values, ifMatch: stored[at]?.etag }
        : { ...callOn(to, 'POST'), query: { ...to.language, ...to.whole }, body: values },
    ),
  );
  const written = outcomes.map(({ body }, at): Written => {
    const before = stored[at]?.body.data;
    const names = Object.keys(changes[at]?.values ?? {});
    return { after: body.data, before: before && picked(before, names) };
  });
  return () => revert(to, written);
}

import { sql } from '../../platform/database/sql';
import { quote, SnaplineError, validationFailed } from '../../core/errors';
import { own, sameJson } from '../../core/json/value';
import { equals } from '../../core/query/filter';
import type { Query } from '../../core/query/query';
import { type Answer, type Context, narrowRead, updateRecord } from '../../records';
import { parseId } from '../../records/lookup';
import { findAndLock, reserve } from '../../records/transaction/state';
import { fieldTypes } from '../../core/schema/fields';
import { type Field, idOf, type Key, type Resource } from '../../core/schema/model';
import { Problem } from '../../core/schema/problem';
import { formerFiles } from '../tenants/files';
import { newestEvents, ofRecord, stateIn } from './events';
import { explaining, requireFit } from './refusals';
import type { Body } from './revive';
import { findSubject, readableOnVersions, type Subject } from './subject';
import { undelete } from './undelete';
import { type PastRow, Versions } from './versions';

export interface RestoreOptions {
  /** The version to go back to. A deleted record comes back as it last was when this is left out. */
  eventId?: string;
  /** Values to use in place of the version's own. */
  values?: Body;
  /** False brings a deleted record back without what its delete took with it. */
  related?: boolean;
  ifMatch?: string | null;
  /** The fields and relations of the answer. */
  query?: Query;
}

interface Chosen {
  version: PastRow;
  readable: Field[];
}

/** An event that the caller could not list is not found. */
async function chosenVersion(
  context: Context,
  versions: Versions,
  subject: Subject,
  eventId: string,
): Promise<Chosen> {
  const { resource, id } = subject;
  const isId = !(fieldTypes.uuid.parse(eventId, { type: 'uuid' }) instanceof Problem);
  const events = sql`${ofRecord(resource, id)} and e.id = ${eventId}`;
  const [event] = isId ? await newestEvents(context.session, events, 1) : [];
  const version = event && (await versions.carry(resource, event, stateIn(event)));
  const [readable] = version ? await readableOnVersions(context, subject, [version]) : [];
  if (version && readable) return { version, readable };
  throw new SnaplineError(
    'RECORD_NOT_FOUND',
    `The history of the record ${quote(id)} of ${resource.name} has no event ${quote(eventId)}.`,
  );
}

/** An ordinary update of the fields that differ, so it needs the right to write only those. */
async function revert(
  context: Context,
  { resource, id, last, fields }: Subject,
  { version, readable }: Chosen,
  { values = {}, ifMatch, query }: RestoreOptions,
): Promise<Answer> {
  const restored = readable.filter(({ name }) => !Object.hasOwn(values, name));
  const differing = restored
    .map(({ name }) => [name, own(version.row, name)] as const)
    .filter(([name, value]) => !sameJson(value, last.row[name]));
  const explanation = {
    outcome: 'This version cannot be restored as it was.',
    readable: fields,
  };
  const alsoLinkable = await formerFiles(context, resource, idOf(last.row), version.row, restored);
  return explaining(explanation, () => {
    requireFit(version.unfit, restored);
    const inputs = context.rules.get(resource.uid)?.reverting?.(version.row, last.row);
    const body = { ...Object.fromEntries(differing), ...inputs, ...values };
    return updateRecord({ ...context, alsoLinkable }, resource, id, body, { ifMatch, query });
  });
}

/** Sets a record back to a version in its history. If the record was deleted, it comes back. */
export async function restoreRecord(
  outside: Context,
  resource: Resource,
  id: Key,
  options: RestoreOptions,
): Promise<Answer> {
  const { eventId, values = {}, related = true, query } = options;
  const { policy } = outside;
  await narrowRead(outside, resource);
  const mayUndo = resource.tenancy && policy.grants(resource, 'delete').length > 0;
  if (!mayUndo && policy.grants(resource, 'create').length === 0) {
    policy.requireGrants(resource, 'update');
  }
  const where = equals(resource.id, parseId(resource, id));

  return outside.transaction(async (context) => {
    const { session } = context;
    const held = await findAndLock(context, resource, {
      where,
      fields: [resource.id],
      lock: 'update',
    });
    // A deleted record has no row to lock, so undeletes and purges of a resource take turns.
    if (held.length === 0) await reserve(context, resource, resource.id);
    const versions = new Versions(session);
    const subject = await findSubject(context, versions, resource, id);
    const { goneAt, last, fields } = subject;
    if (!goneAt && eventId === undefined) {
      const message = `${resource.name} has a record with this id, so eventId must say which version to restore.`;
      throw validationFailed([{ field: 'eventId', rule: 'required', message }]);
    }
    const chosen =
      eventId === undefined
        ? { version: last, readable: fields }
        : await chosenVersion(context, versions, subject, eventId);
    if (!goneAt) return revert(context, subject, chosen, options);
    return undelete(context, versions, { subject, goneAt, ...chosen, values, related, query });
  });
}

import { refusal } from '../../../core/access/policy';
import { quote, SnaplineError } from '../../../core/errors';
import { fieldTypes } from '../../../core/schema/fields';
import { Problem } from '../../../core/schema/problem';
import { compile, sql } from '../../../platform/database/sql';
import type { Context } from '../../../records';
import { isAdmin } from '../../auth/accounts/guards';
import { type EventSet, newestEvents, type StoredEvent } from '../events';
import { undoEvents } from '../undo-write';
import { readableResources } from './readable';
import { searched } from './recent';

function isOwn({ actor }: Context, event: StoredEvent): boolean {
  return Boolean(actor.id) && actor.id === event.actor.id && actor.keyId === event.actor.keyId;
}

/** A restored backup can repeat a transaction's number, but not together with its time. */
function sameOperation({ seq }: StoredEvent): EventSet {
  const own = (column: string): EventSet =>
    sql`(select ${sql.raw(column)} from snapline.events where seq = ${seq})`;
  // A link that a delete released is put back with the record that it led to.
  return sql`e.transaction_id = ${own('transaction_id')} and e.at = ${own('at')}
    and (e.deletion_id is null or e.old is null or e.new is null)`;
}

/**
 * Undoes all that the transaction of an entry of the activity list did, or nothing. Callers undo
 * their own operations, and admins anybody's, under the permissions that they have now.
 */
export function undoOperation(outside: Context, entryId: string): Promise<void> {
  return outside.transaction(async (context) => {
    const { caller, session, catalog } = context;
    const { whole, part } = await readableResources(context);
    const readable = [...whole, ...part];
    const isId = !(fieldTypes.uuid.parse(entryId, { type: 'uuid' }) instanceof Problem);
    const named = sql`${searched(readable)} and e.id = ${entryId}`;
    const [entry] = isId ? await newestEvents(session, named, 1) : [];
    if (!entry || !(isAdmin(caller) || isOwn(context, entry))) {
      const message = `The recent activity has no entry ${quote(entryId)} that you can undo.`;
      throw new SnaplineError('RECORD_NOT_FOUND', message);
    }

    const events = sameOperation(entry);
    // What a delete took with it comes back with it, whoever may read that.
    const written = await session.run(
      compile(sql`select distinct e.resource_uid from snapline.events e
        where ${events} and e.deletion_id is null`),
    );
    const resources = written.flatMap(([uid]) => catalog.schema.byUid(uid ?? '') ?? []);
    if (!resources.every((resource) => readable.includes(resource))) {
      throw refusal(caller, 'This operation also wrote records that you may not read.');
    }
    const uids = readable.map(({ uid }) => uid);
    const undone = sql`${events} and e.resource_uid = any(${uids}::text[])`;
    const missing = `The entry ${quote(entryId)} has nothing left to undo.`;
    await undoEvents(context, undone, readable, missing);
  });
}

import { randomUUID } from 'node:crypto';
import { SnaplineError } from '../../core/errors';
import { oneOf, related } from '../../core/query/filter';
import type { Key, Resource } from '../../core/schema/model';
import type { Context } from '../../records';
import type { Removal } from '../../records/delete';
import { nextUpdatedAt } from '../../records/etag';
import { findAndLock } from '../../records/transaction/state';
import { grantsOn } from '../../records/write/locked';
import { indexReferences } from '../../records/write/reference-index';
import { outlastsUnpublishing } from '../../storage/postgres/drafts/ids';
import { rowOf, saveDrafts } from '../../storage/postgres/drafts/store';
import { liveOnly, lockSubjects, publishing } from './subject';

async function requireLinksOutlast(live: Context, resource: Resource, ids: Key[]): Promise<void> {
  for (const link of resource.incoming.filter((each) => !outlastsUnpublishing(each))) {
    const { owner, field, key } = link;
    if (!field.relation) continue;
    const where = related(field.relation, oneOf(resource.id, ids));
    const [holder] = await live.adapter.find(owner, { where, fields: [owner.id], limit: 1 });
    if (!holder) continue;
    throw new SnaplineError(
      'RECORD_IN_USE',
      `Other records refer to this one by its ${key.name}. Only links by id outlast unpublishing, so remove those links first.`,
    );
  }
}

/** Within a transaction: moves live records into their drafts. Links to them stay as they are. */
export async function unpublishRecords(
  outer: Context,
  resource: Resource,
  items: Removal[],
): Promise<void> {
  const [context, live] = [publishing(outer), liveOnly(outer)];
  const { actor, session } = context;
  const subjects = await lockSubjects(context, resource, items);
  for (const { locked } of subjects) await grantsOn(context, resource, 'update', locked, {});
  const leaving = subjects.filter(({ draft }) => draft?.isLive !== false);
  const ids = leaving.map(({ id }) => id);
  if (ids.length === 0) return;
  const where = oneOf(resource.id, ids);
  await findAndLock(live, resource, { where, fields: [resource.id], lock: 'delete' });
  await requireLinksOutlast(live, resource, ids);

  const drafts = leaving.map(({ id, draft, live: lastLive, locked }) => ({
    id: String(id),
    isLive: false,
    changes: draft?.changes ?? {},
    base: draft?.base ?? {},
    lastLive,
    actor,
    updatedAt: nextUpdatedAt(locked.row),
  }));
  await saveDrafts(session, resource, drafts);
  // To streams and webhooks the record is deleted. It is not in the trash, since it is not lost.
  const deletionId = randomUUID();
  await live.adapter.delete(new Map([[resource, ids]]), actor, deletionId);
  const writes = leaving.map(({ live: last }) => ({ old: rowOf(resource, last ?? {}), new: null }));
  await indexReferences.run(live, { resource, action: 'delete', writes });
  if (!resource.definition.softDelete) return;
  const sql = 'delete from snapline.trash where resource_uid = $1 and deletion_id = $2';
  await session.run({ sql, parameters: [resource.uid, deletionId] });
}

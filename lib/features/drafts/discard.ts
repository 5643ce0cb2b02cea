import { asRule } from '../../core/access/drafts';
import { refusal } from '../../core/access/policy';
import { oneOf, or } from '../../core/query/filter';
import { idOf, type Resource, type Row } from '../../core/schema/model';
import type { Context } from '../../records';
import { deleteUnpublished, type Removal } from '../../records/delete';
import { findAndLock } from '../../records/transaction/state';
import { runFeatureSteps } from '../../records/write/feature-steps';
import { idsTableOf } from '../../storage/postgres/drafts/ids';
import { deleteDrafts } from '../../storage/postgres/drafts/store';
import { unschedule } from './releases/store';
import { requireUnscheduled } from './scheduled';
import { liveOnly, lockSubjects, showingDrafts } from './subject';

/** Deletes records that are not live, and does what each link to them says. It asks for no permission. */
export async function deleteDraftOnly(
  context: Context,
  resource: Resource,
  rows: Row[],
): Promise<void> {
  const ids = rows.map(idOf);
  const live = liveOnly(context);
  await deleteDrafts(live.session, resource, ids);
  await deleteUnpublished(live, resource, rows);
  const writes = rows.map((old) => ({ old, new: null }));
  await runFeatureSteps(live, { resource, action: 'delete', writes });
  await live.session.run({
    sql: `delete from ${idsTableOf(resource)} where id = any($1::${resource.id.type.column}[])`,
    parameters: [ids],
  });
  await unschedule(live.session, resource, ids);
}

/** Of a live record, the changes go. A record that is not live goes altogether. */
export function discardDraft(outer: Context, resource: Resource, item: Removal): Promise<void> {
  return showingDrafts(outer).transaction(async (context) => {
    const deleting = liveOnly(context).policy.grants(resource, 'delete');
    const deletable = asRule(resource, or(...deleting.map(({ rows }) => rows)));
    const [subject] = await lockSubjects(context, resource, [item], [deletable]);
    if (!subject?.draft) return;
    const { id, draft, locked } = subject;
    await requireUnscheduled(context, resource, [id]);
    if (draft.isLive) {
      await deleteDrafts(context.session, resource, [id]);
      return unschedule(context.session, resource, [id], 'publish');
    }
    if (draft.lastLive && !locked.matches(deletable)) {
      throw refusal(
        context.caller,
        `This record of ${resource.name} was live, and its draft is all that is left of it. Discarding that takes the permission to delete it.`,
      );
    }
    const where = oneOf(resource.id, [id]);
    await findAndLock(context, resource, { where, fields: [resource.id], lock: 'delete' });
    await deleteDraftOnly(context, resource, [locked.row]);
  });
}

import { refusal } from '../../core/access/policy';
import { and, oneOf, or } from '../../core/query/filter';
import { hasDrafts } from '../../core/schema/drafts';
import { idOf, type Key, type Resource } from '../../core/schema/model';
import type { Context, FeatureStep } from '../../records';
import { releasesWith } from './releases/store';
import { publishing } from './subject';

/** Whoever changed a scheduled draft would be publishing, so only those who may publish it can. */
export async function requireUnscheduled(
  context: Context,
  resource: Resource,
  ids: Key[],
): Promise<void> {
  const releases = await releasesWith(context.session, resource, ids, 'publish');
  const items = releases.flatMap(({ status, items }) => (status === 'scheduled' ? items : []));
  const due = new Set(items.filter((item) => item.resource === resource.uid).map(({ id }) => id));
  const scheduled = ids.filter((id) => due.has(String(id)));
  if (scheduled.length === 0) return;
  const { policy, adapter } = publishing(context);
  const mayPublish = or(...policy.grants(resource, 'update').map(({ rows }) => rows));
  const where = and(oneOf(resource.id, scheduled), mayPublish);
  if ((await adapter.count(resource, where, [])) === scheduled.length) return;
  throw refusal(
    context.caller,
    `This draft of ${resource.name} is scheduled, so only someone who may publish it can change it.`,
  );
}

export const guardScheduled: FeatureStep = {
  isNeeded: (resource, action) => action === 'update' && hasDrafts(resource),
  async run(context, { resource, writes }) {
    if (!context.callOptions.drafts) return;
    const ids = writes.flatMap(({ old }) => (old ? idOf(old) : []));
    await requireUnscheduled(context, resource, ids);
  },
};

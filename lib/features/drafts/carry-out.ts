import type { ReleaseAction } from '../../client/drafts';
import { isSnaplineError, SnaplineError } from '../../core/errors';
import type { Resource } from '../../core/schema/model';
import type { Context } from '../../records';
import type { Removal } from '../../records/delete';
import { writeFailure } from '../../records/write/problems';
import { groupedBy } from '../history/deletion';
import { publishRecords, requireLiveTargets } from './publish';
import { unschedule } from './releases/store';
import type { Subject } from './subject';
import { unpublishRecords } from './unpublish';

export interface Item extends Removal {
  resource: Resource;
  action: ReleaseAction;
}

/** Makes a refusal about one of `some` name its record, and its place among `all`. */
async function naming<T>(all: Item[], some: Item[], work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!isSnaplineError(error) || error.status >= 500 || all.length === 1) throw error;
    const { index = some.length === 1 ? 0 : -1, reason = error.message, details } = error.options;
    const item = some[index];
    if (!item) throw error;
    const at = all.indexOf(item);
    throw new SnaplineError(error.code, `${item.resource.name} ${item.id}: ${reason}`, {
      ...error.options,
      index: at,
      details: details
        ?.filter((detail) => (detail.index ?? index) === index)
        .map((detail) => ({ ...detail, index: at })),
    });
  }
}

/** Publishes and unpublishes all the items, or none. */
export function carryOut(outer: Context, items: Item[]): Promise<void> {
  return outer.transaction(async (context) => {
    const byResource = groupedBy(items, ({ resource }) => resource);
    const resources = [...byResource.keys()];
    const published: [Resource, Item[], Subject[]][] = [];
    const writeAll = async (): Promise<void> => {
      for (const resource of context.state?.locks.inOrder(resources) ?? resources) {
        const own = byResource.get(resource) ?? [];
        for (const [action, some] of groupedBy(own, (item) => item.action)) {
          await naming(items, some, async () => {
            if (action === 'unpublish') await unpublishRecords(context, resource, some);
            else published.push([resource, some, await publishRecords(context, resource, some)]);
          });
          const ids = some.map(({ id }) => id);
          await unschedule(context.session, resource, ids, action);
        }
      }
      for (const [resource, some, subjects] of published)
        await naming(items, some, () => requireLiveTargets(context, resource, subjects));
    };
    await context.adapter.deferringLinks(writeAll).catch((error: unknown) => {
      throw writeFailure(error, 1);
    });
  });
}

import { randomUUID } from 'node:crypto';
import type { Resource } from '../../../core/schema/model';
import type { Context } from '../../../records';
import { grantsOn } from '../../../records/write/locked';
import { groupedBy } from '../../history/deletion';
import { carryOut, type Item } from '../carry-out';
import { lockSubjects, publishing } from '../subject';
import { saveRelease, type StoredRelease, unschedule } from './store';

/** Within a transaction: throws unless the caller may publish and unpublish each record. */
export async function requireMayPublish(outer: Context, items: Item[]): Promise<void> {
  const context = publishing(outer);
  for (const [resource, some] of groupedBy(items, (item) => item.resource)) {
    for (const { locked } of await lockSubjects(context, resource, some))
      await grantsOn(context, resource, 'update', locked, {});
  }
}

class Rehearsed extends Error {}

/**
 * Within a transaction: throws what carrying out the items now would throw. A hook may act outside the
 * database, or supply what is missing, so where a project's code has a part only the rights are tested.
 */
export async function rehearse(context: Context, items: Item[]): Promise<void> {
  await requireMayPublish(context, items);
  const hasCode = (resource: Resource): boolean =>
    !!(
      context.code?.writing(context, resource, 'create') ??
      context.code?.writing(context, resource, 'update')
    );
  if ([...new Set(items.map(({ resource }) => resource))].some(hasCode)) return;
  try {
    await context.session.savepoint(async () => {
      await carryOut(context, items);
      throw new Rehearsed();
    });
  } catch (error) {
    if (!(error instanceof Rehearsed)) throw error;
  }
}

export function newRelease({ actor }: Context, name: string | null): StoredRelease {
  const createdAt = new Date().toISOString();
  const rest = { items: [], at: null, error: null, createdBy: actor, publishedBy: null, createdAt };
  return { id: randomUUID(), name, status: 'open', ...rest };
}

export const isLater = (at: string | undefined): at is string =>
  at !== undefined && Date.parse(at) > Date.now();

/** Publishes or unpublishes one record: at a time that is yet to come, which it answers, or else now. */
export function carryOutAt(outer: Context, item: Item, at?: string): Promise<string | null> {
  if (!isLater(at)) return carryOut(outer, [item]).then(() => null);
  return outer.transaction(async (context) => {
    const { resource, id, action } = item;
    await rehearse(context, [item]);
    await unschedule(context.session, resource, [id], action);
    await saveRelease(context.session, {
      ...newRelease(context, null),
      status: 'scheduled',
      items: [{ resource: resource.uid, id: String(id), action }],
      at,
      publishedBy: context.actor,
    });
    return at;
  });
}

export function cancelSchedule(outer: Context, item: Item): Promise<void> {
  return outer.transaction(async (context) => {
    await requireMayPublish(context, [item]);
    await unschedule(context.session, item.resource, [item.id], item.action);
  });
}

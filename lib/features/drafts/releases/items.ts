import type { ReleaseItem } from '../../../client/drafts';
import { SnaplineError } from '../../../core/errors';
import { limitExceeded } from '../../../core/limits';
import { and, oneOf } from '../../../core/query/filter';
import { hasDrafts } from '../../../core/schema/drafts';
import type { Resource } from '../../../core/schema/model';
import { type Context, resourceNamed } from '../../../records';
import { parseId, recordNotFound, validIds } from '../../../records/lookup';
import { idsTableOf } from '../../../storage/postgres/drafts/ids';
import { groupedBy } from '../../history/deletion';
import type { Item } from '../carry-out';
import { draftRows, requireDrafting, showingDrafts } from '../subject';
import type { StoredItem } from './store';

/** `gone` is a record that has been deleted, or whose resource has no drafts any more. */
export type Standing = 'shown' | 'hidden' | 'gone';

export const addressOf = ({ resource, id }: StoredItem): string => `${resource} ${id}`;

async function standingsIn(
  context: Context,
  resource: Resource,
  texts: string[],
): Promise<[string, Standing][]> {
  const ids = validIds(resource, [...new Set(texts)]);
  const existing = await context.session.run({
    sql: `select id from ${idsTableOf(resource)} where id = any($1::${resource.id.type.column}[])`,
    parameters: [ids],
  });
  const where = and(oneOf(resource.id, ids), draftRows(context, resource));
  const shown = await showingDrafts(context).adapter.find(resource, {
    where,
    fields: [resource.id],
  });
  return [
    ...existing.map(([id]): [string, Standing] => [`${resource.uid} ${id}`, 'hidden']),
    ...shown.map(({ row }): [string, Standing] => [`${resource.uid} ${row.id}`, 'shown']),
  ];
}

/** Whether the caller is shown the draft of each item. It takes two statements for each resource. */
export async function standingsOf(
  context: Context,
  items: StoredItem[],
): Promise<(item: StoredItem) => Standing> {
  const standings = new Map<string, Standing>();
  for (const [uid, some] of groupedBy(items, (item) => item.resource)) {
    const resource = context.catalog.schema.byUid(uid);
    if (!resource || !hasDrafts(resource)) continue;
    const ids = some.map(({ id }) => id);
    for (const pair of await standingsIn(context, resource, ids)) standings.set(...pair);
  }
  return (item) => standings.get(addressOf(item)) ?? 'gone';
}

/** Each must be a record whose draft the caller is shown. Of two items for one record, the last counts. */
export async function storedItems(context: Context, given: ReleaseItem[]): Promise<StoredItem[]> {
  const items = new Map<string, [StoredItem, Resource]>();
  requireFew(context, given);
  for (const { resource: name, id, action = 'publish' } of given) {
    const resource = await resourceNamed(context, name);
    requireDrafting(context, resource);
    const item = { resource: resource.uid, id: String(parseId(resource, id)), action };
    items.set(addressOf(item), [item, resource]);
  }
  const stored = [...items.values()].map(([item]) => item);
  const standingOf = await standingsOf(context, stored);
  for (const [item, resource] of items.values()) {
    if (standingOf(item) !== 'shown') throw recordNotFound(resource, item.id);
  }
  return stored;
}

export function requireFew({ limits }: Context, { length }: unknown[]): void {
  if (length <= limits.writeRecords) return;
  throw limitExceeded(limits, 'writeRecords', `${length} records are too many for one release.`);
}

export function itemsToCarryOut({ catalog }: Context, items: StoredItem[]): Item[] {
  return items.map(({ resource: uid, id, action }) => {
    const resource = catalog.schema.byUid(uid);
    if (resource) return { resource, id: parseId(resource, id), action };
    const message = `The resource of the record ${id} has been deleted. Take the record out of the release.`;
    throw new SnaplineError('RECORD_NOT_FOUND', message);
  });
}

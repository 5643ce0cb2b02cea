import type { DraftsClient, RecordsClient } from '@/lib/client';
import { pathSegment, resourcePath } from '@/lib/client/write-requests';
import { statusName } from '@/lib/core/schema/drafts';
import { idOf, type Key, type Resource, type Row } from '@/lib/core/schema/model';
import { useRights } from './abilities';
import { client } from './client';

export type WorkingClient = RecordsClient | DraftsClient;

/** Whoever may see a resource's drafts reads and writes those, throughout the console. */
export function useWorkingClient(resource: Resource): WorkingClient {
  return useRights(resource).drafts ? client.drafts(resource.name) : client.records(resource.name);
}

/** One call for each record, all of them or none. */
async function forEach(
  resource: Resource,
  method: string,
  rows: Row[],
  ending: (row: Row) => string,
): Promise<void> {
  const operations = rows.map((row) => ({
    method,
    path: `${resourcePath(resource.name)}/${pathSegment(idOf(row))}${ending(row)}`,
  }));
  await client.call('POST', '/api/_batch', { body: { operations } });
}

export const publishAll = (resource: Resource, rows: Row[]): Promise<void> =>
  forEach(resource, 'POST', rows, () => '/_publish');

/** A record that is not live exists only as a draft, and goes with it. */
export async function deleteWithDrafts(resource: Resource, ids: Key[]): Promise<void> {
  const where = { id: { $in: ids }, [statusName]: { $eq: 'draft' } };
  const { data } = await client
    .drafts(resource.name)
    .list({ where, fields: ['id'], pageSize: ids.length, count: false });
  if (data.length === 0) return void (await client.records(resource.name).deleteMany(ids));
  const notLive = new Set(data.map(idOf));
  const rows = ids.map((id) => ({ id }));
  await forEach(resource, 'DELETE', rows, (row) => (notLive.has(idOf(row)) ? '?_draft=true' : ''));
}

export const hasDraft = (row: Row): boolean => (row[statusName] ?? 'published') !== 'published';

import type { ListQuery, Page } from '@/lib/client';
import { queryToParams } from '@/lib/client/query';
import { pathSegment, resourcePath } from '@/lib/client/write-requests';
import type { Key, Resource, Row } from '@/lib/core/schema/model';
import { client } from '../../../data/client';

/** A call inside a batch. There a path can hold a filter that is too long for a URL. */
export interface Call {
  method: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  resource: Resource;
  id?: Key;
  query?: ListQuery;
  flags?: Partial<Record<'_draft' | '_dryRun', boolean>>;
  body?: Row;
  ifMatch?: string;
}

export interface Outcome<Data> {
  etag?: string;
  body: { data: Data; meta?: Page['meta'] };
}

/** All of them or none. */
export async function sendCalls<Data = Row>(calls: Call[]): Promise<Outcome<Data>[]> {
  if (calls.length === 0) return [];
  const operations = calls.map(({ method, resource, id, query = {}, flags, body, ifMatch }) => {
    const params = queryToParams(query);
    for (const [name, on] of Object.entries(flags ?? {})) if (on) params.set(name, 'true');
    const path = resourcePath(resource.name) + (id === undefined ? '' : `/${pathSegment(id)}`);
    const headers = ifMatch ? { 'x-if-match': ifMatch } : undefined;
    return { method, path: `${path}?${params}`, body, headers };
  });
  const answer = await client.call<{ data: Outcome<Data>[] }>('POST', '/api/_batch', {
    body: { operations },
  });
  return answer.data;
}

import type { Key, Row } from '../core/schema/model';
import {
  aggregateParams,
  type AggregateQuery,
  type CheckedAggregate,
  type Group,
} from './aggregate';
import { type ListQuery, queryToParams, type RecordQuery } from './query';
import type { AnyResource, Exactly, IdOf, ResourceTypes, Shaped } from './resource-types';
import {
  type StreamOptions,
  type StreamQuery,
  subscribe,
  type SubscribeOptions,
  type Subscription,
} from './stream';
import type { Answer, CallOptions, Transport } from './transport';
import { pathSegment, resourcePath } from './write-requests';
import { type RecordWrites, recordWrites, type TaggedRecord } from './writes';

export type { ChangedRecord } from './writes';

export interface Page<Data = Row> {
  data: Data[];
  meta: {
    total: number | null;
    limit: number;
    offset: number;
    page: number;
    pageSize: number;
    totalPages: number | null;
    nextCursor: string | null;
  };
}

export interface RecordsClient<R extends ResourceTypes = AnyResource> extends RecordWrites<R> {
  list<const Query extends ListQuery<R>>(
    query?: Exactly<R, Query, ListQuery<R>>,
    options?: CallOptions,
  ): Promise<Page<Shaped<R, Query>>>;
  /** Every page from the query's own on. Each is fetched when it is asked for. */
  pages<const Query extends ListQuery<R>>(
    query?: Exactly<R, Query, ListQuery<R>>,
    options?: CallOptions,
  ): AsyncGenerator<Page<Shaped<R, Query>>, void>;
  /** Every record of those pages. */
  iterate<const Query extends ListQuery<R>>(
    query?: Exactly<R, Query, ListQuery<R>>,
    options?: CallOptions,
  ): AsyncGenerator<Shaped<R, Query>, void>;
  count(
    query?: Pick<ListQuery<R>, 'where' | 'search' | 'tz' | 'locale' | 'fallback'>,
    options?: CallOptions,
  ): Promise<number>;
  /** Counts, sums and the like. Without `groupBy` there is one row. `meta.total` counts the groups. */
  aggregate<const Query extends AggregateQuery<R>>(
    query?: CheckedAggregate<R, Query>,
    options?: CallOptions,
  ): Promise<Page<Group<R, Query>>>;
  get<const Query extends RecordQuery<R>>(
    id: IdOf<R>,
    query?: Exactly<R, Query, RecordQuery<R>>,
    options?: CallOptions,
  ): Promise<TaggedRecord<Shaped<R, Query>>>;
  /** Hears of each write, in order, and resumes by itself after a lost connection. */
  subscribe<const Query extends StreamQuery<R>>(
    query: Exactly<R, Query, StreamQuery<R>>,
    options: StreamOptions<R, Query>,
  ): Subscription;
}

function tagged({ body, headers }: Answer<{ data: Row }>): TaggedRecord {
  return { data: body.data, etag: headers.get('etag') };
}

export function recordsClient({ send, write, open }: Transport, resource: string): RecordsClient {
  const path = resourcePath(resource);
  const one = (id: Key): string => `${path}/${pathSegment(id)}`;

  async function list(query: ListQuery = {}, options?: CallOptions): Promise<Page> {
    return (await send<Page>('GET', path, { ...options, params: queryToParams(query) })).body;
  }

  /** By cursor, which skips and repeats nothing while records come and go. */
  async function* pages(query: ListQuery = {}, options?: CallOptions): AsyncGenerator<Page, void> {
    const { page, offset, cursor, ...kept } = query;
    for (let next = query; ;) {
      const found = await list(next, options);
      const { nextCursor } = found.meta;
      yield found;
      if (nextCursor === null) return;
      next = { ...kept, after: nextCursor, count: query.count ?? false };
    }
  }

  return {
    ...recordWrites(write, resource),
    list,
    pages,
    async *iterate(query?: ListQuery, options?: CallOptions) {
      for await (const { data } of pages({ ...query, count: false }, options)) yield* data;
    },
    async count({ where, search, tz, locale, fallback } = {}, options) {
      return (
        (await list({ where, search, tz, locale, fallback, limit: 0 }, options)).meta.total ?? 0
      );
    },
    async aggregate<Query>(query: AggregateQuery = {}, options?: CallOptions) {
      const request = { ...options, params: aggregateParams(query) };
      return (await send<Page<Group<AnyResource, Query>>>('GET', `${path}/_aggregate`, request))
        .body;
    },
    async get(id: Key, query: RecordQuery = {}, options?: CallOptions) {
      return tagged(await send('GET', one(id), { ...options, params: queryToParams(query) }));
    },
    subscribe: (query: StreamQuery, options: SubscribeOptions) =>
      subscribe(open, resource, query, options),
  };
}

import type { Key, Row } from '../schema/model';
import { type ListQuery, queryToParams, type RecordQuery } from './query';
import type { Answer, CallOptions, Send } from './transport';

export interface Page {
  data: Row[];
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

/** A record, and the tag that `ifMatch` takes to be sure that it has not changed since. */
export interface TaggedRecord {
  data: Row;
  etag: string | null;
}

export interface WriteOptions extends CallOptions {
  ifMatch?: string | null;
}

export interface RecordChange {
  id: Key;
  values: Row;
  ifMatch?: string | null;
}

export interface ChangedRecord extends TaggedRecord {
  before: Row;
}

export interface RecordsClient {
  list(query?: ListQuery, options?: CallOptions): Promise<Page>;
  get(id: Key, query?: RecordQuery, options?: CallOptions): Promise<TaggedRecord>;
  create(values: Row, options?: CallOptions): Promise<TaggedRecord>;
  /** Creates all of them or none. */
  createMany(records: Row[], options?: CallOptions): Promise<Row[]>;
  /** Changes the given fields and leaves the rest. */
  update(id: Key, values: Row, options?: WriteOptions): Promise<TaggedRecord>;
  /** Changes all of them or none, and answers each record as it is and as it was. */
  updateMany(changes: RecordChange[], options?: CallOptions): Promise<ChangedRecord[]>;
  delete(id: Key, options?: WriteOptions): Promise<void>;
  /** Deletes all of them or none. */
  deleteMany(ids: Key[], options?: CallOptions): Promise<void>;
}

function tagged({ body, headers }: Answer<{ data: Row }>): TaggedRecord {
  return { data: body.data, etag: headers.get('etag') };
}

export function recordsClient(send: Send, resource: string): RecordsClient {
  const list = `/api/${encodeURIComponent(resource)}`;
  const one = (id: Key): string => `${list}/${encodeURIComponent(id)}`;
  return {
    async list(query = {}, options) {
      return (await send<Page>('GET', list, { ...options, params: queryToParams(query) })).body;
    },
    async get(id, query = {}, options) {
      return tagged(await send('GET', one(id), { ...options, params: queryToParams(query) }));
    },
    async create(values, options) {
      return tagged(await send('POST', list, { ...options, body: values }));
    },
    async createMany(records, options) {
      return (await send<{ data: Row[] }>('POST', list, { ...options, body: records })).body.data;
    },
    async update(id, values, options) {
      return tagged(await send('PATCH', one(id), { ...options, body: values }));
    },
    async updateMany(changes, options) {
      const operations = changes.flatMap(({ id, values, ifMatch }) => [
        { method: 'GET', path: one(id) },
        {
          method: 'PATCH',
          path: one(id),
          body: values,
          headers: ifMatch ? { 'if-match': ifMatch } : {},
        },
      ]);
      type Outcomes = { data: { body: { data: Row }; etag?: string }[] };
      const call = { ...options, body: { operations } };
      const { data: outcomes } = (await send<Outcomes>('POST', '/api/_batch', call)).body;
      return outcomes.flatMap(({ body, etag = null }, position) => {
        const read = position % 2 === 1 ? outcomes[position - 1] : undefined;
        return read ? { data: body.data, etag, before: read.body.data } : [];
      });
    },
    async delete(id, options) {
      await send('DELETE', one(id), options);
    },
    async deleteMany(ids, options) {
      const operations = ids.map((id) => ({ method: 'DELETE', path: one(id) }));
      await send('POST', '/api/_batch', { ...options, body: { operations } });
    },
  };
}

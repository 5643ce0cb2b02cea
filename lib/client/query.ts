import type { Json } from '../json/value';

/** A filter in the JSON spelling: `{price: {$gte: 5}, $or: [...]}`. */
export type Where = Record<string, Json>;

export interface RecordQuery {
  fields?: string[];
  populate?: Record<string, true | RelatedQuery>;
}

export interface RelatedQuery extends RecordQuery {
  limit?: number;
}

export interface ListQuery extends RecordQuery {
  where?: Where;
  search?: string;
  /** Field names; `-` before one sorts it in descending order. */
  sort?: string[];
  /** In place of `sort`, to say where nulls go. */
  orderBy?: { field: string; direction: 'asc' | 'desc'; nulls?: 'first' | 'last' }[];
  /** Starts at the record with this value of a unique field. */
  cursor?: Record<string, Json>;
  page?: number;
  pageSize?: number;
  /** The `nextCursor` of the page before. */
  after?: string;
  /** `false` skips counting, and leaves `total` null. */
  count?: boolean;
}

type Entry = [name: string, value: string | number | boolean | undefined];

function populateEntries(prefix: string, populate: RecordQuery['populate'] = {}): Entry[] {
  return Object.entries(populate).flatMap(([name, query]): Entry[] => {
    const key = `${prefix}[${name}]`;
    const { fields, limit, populate: nested }: RelatedQuery = query === true ? {} : query;
    const entries: Entry[] = [
      [`${key}[fields]`, fields?.join(',')],
      [`${key}[limit]`, limit],
      ...populateEntries(`${key}[populate]`, nested),
    ];
    return entries.some(([, value]) => value !== undefined) ? entries : [[key, true]];
  });
}

export function queryToParams(query: ListQuery): URLSearchParams {
  const entries: Entry[] = [
    ['where', query.where && JSON.stringify(query.where)],
    ['_search', query.search],
    ['sort', query.sort?.join(',')],
    ['orderBy', query.orderBy && JSON.stringify(query.orderBy)],
    ['cursor', query.cursor && JSON.stringify(query.cursor)],
    ['page', query.page],
    ['pageSize', query.pageSize],
    ['_after', query.after],
    ['_count', query.count],
    ['fields', query.fields?.join(',')],
    ...populateEntries('populate', query.populate),
  ];
  const given = entries.filter(([, value]) => value !== undefined && value !== '');
  return new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
}

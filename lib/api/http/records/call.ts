import { parseShape, queryPairs } from '../../../core/query/parse';
import type { Pair } from '../../../core/query/parse/decode';
import type { Query } from '../../../core/query/query';
import type { Resource } from '../../../core/schema/model';
import type { Context } from '../../../records';
import type { Incoming } from '../message';

/** `/api` and `/v1` differ in these defaults only. */
export interface Mount {
  prefix: string;
  pageSize: number;
  populates: boolean;
}

export const mounts: Mount[] = [
  { prefix: '/api', pageSize: 25, populates: false },
  { prefix: '/v1', pageSize: 50, populates: true },
];

/** A call about records: a request of its own, or one operation of a batch. */
export interface RecordCall extends Pick<Incoming, 'outside'> {
  path: string;
  resourceName: string;
  id: string;
  queryString: string;
  /** Parameters that were taken out of `queryString`, and that links must keep. */
  carried?: Pair[];
  ifMatch: string | null;
  body(): Promise<unknown>;
}

export interface Outcome {
  status: number;
  body: object | null;
  etag?: string;
  location?: string;
}

export type Handler = (
  context: Context,
  resource: Resource,
  call: RecordCall,
  mount: Mount,
) => Promise<Outcome>;

/** `fields` returns exactly what it names, so it turns off the automatic relations too. */
export function withDefaults(query: Query, { populates }: Mount): Query {
  return populates && query.fields === null ? { ...query, populateAll: true } : query;
}

export function shapeOf(
  { limits }: Context,
  call: Pick<RecordCall, 'queryString'>,
  mount: Mount,
): Query {
  return withDefaults(parseShape(queryPairs(call.queryString), limits), mount);
}

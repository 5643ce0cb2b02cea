import { isSnaplineError } from '../../core/errors';
import type { Json } from '../../core/json/value';
import type { Resource, Row } from '../../core/schema/model';
import {
  aggregateRecords,
  type Context,
  countRecords,
  getRecord,
  listRecords,
} from '../../records';
import { aggregateOf } from './plan/aggregate';
import { defaultPageSize } from './plan/cost';
import type { Step } from './plan';

type Read = (context: Context, resource: Resource, step: Step) => Promise<Json>;

export async function find(context: Context, resource: Resource, step: Step): Promise<Row | null> {
  try {
    return (await getRecord(context, resource, String(step.args.id), step.query)).record;
  } catch (error) {
    if (isSnaplineError(error) && error.code === 'RECORD_NOT_FOUND') return null;
    throw error;
  }
}

export const reads = {
  one: find,
  async list(context, resource, { query }) {
    const page = await listRecords(context, resource, { ...query, count: false }, defaultPageSize);
    return page.records;
  },
  count: (context, resource, { query }) => countRecords(context, resource, query),
  async page(context, resource, { query, children }) {
    const count = children.some(({ field }) => field.name === 'total');
    return { ...(await listRecords(context, resource, { ...query, count }, defaultPageSize)) };
  },
  async aggregate(context, resource, step) {
    const request = aggregateOf(step, context.limits);
    return { ...(await aggregateRecords(context, resource, request, defaultPageSize)) };
  },
} satisfies Record<string, Read>;

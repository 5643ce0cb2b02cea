import { limitExceeded, type Limits } from '../core/limits';
import { bindDistinct, bindFilter, bindOrder, bindShape } from '../core/query/bind/plan';
import { and } from '../core/query/filter';
import { invalidQuery } from '../core/query/problem';
import type { Query } from '../core/query/query';
import type { Resource, Row } from '../core/schema/model';
import { meterOf } from './budget';
import type { Context } from './context';
import { cursorAfter, cursorRanges } from './cursor';
import { narrowRead } from './narrow';
import { present } from './present';
import { joinsFor, selectionFor } from './selection';

export interface Page {
  records: Row[];
  /** Of all pages, wherever a cursor starts. Null when the query asks for no count. */
  total: number | null;
  limit: number;
  offset: number;
  /** Null on the last page. */
  nextCursor: string | null;
}

export function pageBounds(
  limits: Limits,
  query: Query,
  defaultLimit: number,
): Pick<Page, 'limit' | 'offset'> {
  const { limit = Math.min(defaultLimit, limits.pageSize), page = 1 } = query;
  const offset = query.offset ?? (page - 1) * limit;
  if (limit > limits.pageSize) {
    throw limitExceeded(limits, 'pageSize', `A page of ${limit} records is too large.`);
  }
  if (!Number.isSafeInteger(offset + limit + 1)) {
    throw invalidQuery('page', 'type', 'The page or offset lies beyond any list.');
  }
  return { limit, offset };
}

export async function listRecords(
  context: Context,
  resource: Resource,
  asked: Query,
  defaultLimit = 25,
): Promise<Page> {
  const { adapter, limits } = context;
  const read = await narrowRead(context, resource, asked);
  const { query } = read;
  const { limit, offset } = pageBounds(limits, query, defaultLimit);
  const { where, order, distinct, shape } = await read.bind((scope) => ({
    where: and(read.rows, bindFilter(scope, query)),
    order: bindOrder(scope, query),
    distinct: bindDistinct(scope, query),
    shape: bindShape(scope, query, limits),
  }));
  const ranges = await cursorRanges(context, read, order);

  // One record more than the page shows whether there is a next page.
  const selection = selectionFor(
    shape,
    order.map(({ field }) => field),
  );
  const found = await adapter.find(resource, {
    ...selection,
    joins: joinsFor(shape),
    where,
    order,
    distinct,
    ranges,
    offset,
    limit: limit + 1,
    meter: meterOf(limits, 'responseSize'),
  });
  const hasMore = found.length > limit;
  if (hasMore) found.pop();
  const last = found.at(-1);

  const countRecords = (): number | Promise<number> => {
    const endIsInSight = !hasMore && !ranges && (last !== undefined || offset === 0);
    return endIsInSight ? offset + found.length : adapter.count(resource, where, distinct);
  };
  return {
    records: await present(context, shape, found, read.code),
    total: query.count ? await countRecords() : null,
    limit,
    offset,
    nextCursor: hasMore && last ? cursorAfter(order, last.row) : null,
  };
}

export async function countRecords(
  context: Context,
  resource: Resource,
  asked: Query,
): Promise<number> {
  const { rows, query, bind } = await narrowRead(context, resource, asked, 'count');
  const { where, distinct } = await bind((scope) => ({
    where: and(rows, bindFilter(scope, query)),
    distinct: bindDistinct(scope, query),
  }));
  return context.adapter.count(resource, where, distinct);
}

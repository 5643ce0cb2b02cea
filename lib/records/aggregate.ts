import { bindAggregate } from '../core/aggregate/bind';
import { shownFigure } from '../core/aggregate/figures';
import type { AggregatePlan } from '../core/aggregate/plan';
import type { AggregateRequest, Group } from '../core/aggregate/request';
import { selectorOf } from '../core/aggregate/selector';
import { everything, or } from '../core/query/filter';
import { rangesAfter } from '../core/query/ranges';
import type { Resource, Row } from '../core/schema/model';
import { budgetOf, meterOf, spendBytes, spendRecords } from './budget';
import type { Context } from './context';
import { decodeCursor, encodeCursor, positionOf } from './cursor';
import { type Page, pageBounds } from './list';
import { narrowRead } from './narrow';

export interface GroupPage extends Omit<Page, 'records'> {
  groups: Group[];
}

function present(plan: AggregatePlan, request: AggregateRequest, row: Row): Group {
  const keys = plan.keys.map(({ path, column }) => [path, row[column.name] ?? null]);
  const group: Group = { group: Object.fromEntries(keys), count: Number(row[plan.count.name]) };
  for (const figure of plan.figures.filter(({ isAsked }) => isAsked)) {
    const values = (group[figure.function] ??= {});
    values[figure.path] = shownFigure(figure, row[figure.column.name] ?? null);
  }
  return request.withFilters ? { ...group, where: selectorOf(plan, row) } : group;
}

/** Counts, sums and the like, in groups, of the records and values that the caller's lists show. */
export async function aggregateRecords(
  context: Context,
  resource: Resource,
  request: AggregateRequest,
  defaultLimit = 25,
): Promise<GroupPage> {
  const { adapter, limits, budget = budgetOf(limits) } = context;
  const { sort, after, count } = request.query;
  const { limit, offset } = pageBounds(limits, request.query, defaultLimit);
  // A hook narrows the records as it does for a list, but has no say in the groups' order or page.
  const choosing = { ...request.query, sort: [], limit: undefined, offset: undefined };
  const read = await narrowRead(context, resource, choosing);
  const plan = await read.bind((scope) =>
    bindAggregate(scope, read.rows, { ...request, query: { ...read.query, sort } }, limits),
  );
  const { order } = plan;
  const from =
    after === undefined ? everything : or(...rangesAfter(order, decodeCursor(order, after), false));

  // One group more than the page shows whether there is a next page.
  const query = { ...plan, from, offset, limit: limit + 1, meter: meterOf(limits, 'responseSize') };
  const found = await adapter.aggregate(query);
  const rows = found.rows.slice(0, limit);
  spendRecords(limits, budget, rows.length);
  for (const row of rows) spendBytes(limits, budget, 'responseSize', row);
  const last = found.rows.length > limit ? rows.at(-1) : undefined;

  const countGroups = async (): Promise<number> => {
    if (offset === 0 && from === everything) return 0;
    return (await adapter.aggregate({ ...plan, from: everything, offset: 0, limit: 1 })).total ?? 0;
  };
  return {
    groups: rows.map((row) => present(plan, request, row)),
    total: count ? (found.total ?? (await countGroups())) : null,
    limit,
    offset,
    nextCursor: last ? encodeCursor(order, positionOf(order, last)) : null,
  };
}

import fc from 'fast-check';
import { expect } from 'vitest';
import { bindAggregate } from '../../lib/core/aggregate/bind';
import { columnsOf } from '../../lib/core/aggregate/plan';
import { emptyAggregate } from '../../lib/core/aggregate/request';
import { selectorOf } from '../../lib/core/aggregate/selector';
import { bindFilter } from '../../lib/core/query/bind/plan';
import { exactSum } from '../../lib/core/query/derived/compute';
import { compileFilter } from '../../lib/core/query/evaluate';
import { and, everything, or } from '../../lib/core/query/filter';
import { parseQuery } from '../../lib/core/query/parse';
import { emptyQuery } from '../../lib/core/query/query';
import { rangesAfter } from '../../lib/core/query/ranges';
import { aggregateInMemory } from '../../lib/storage/routing/aggregate';

/** The aggregates of filter-parity.test.ts, over its resource. */

const oneOf = (items) => fc.constantFrom(...items);
const after = (starts, names) =>
  fc.tuple(oneOf(starts), oneOf(names)).map((parts) => parts.join(''));

/** `groupable`, `ordered` and `numeric` are the paths within one record that are of these kinds. */
export function aggregates({ where, groupable, ordered, numeric }) {
  const toOne = ['', '', 'parent.'];
  const key = after([...toOne, 'friends.', 'friends.', 'children.', 'parent.fans.'], groupable);
  const figure = fc.oneof(
    fc.record({ function: oneOf(['sum', 'avg']), path: after(toOne, numeric) }),
    fc.record({ function: oneOf(['min', 'max']), path: after(toOne, ordered) }),
    fc.record({
      function: oneOf(['countDistinct']),
      path: after(toOne, [...ordered, 'json', 'array']),
    }),
  );
  const column = oneOf(['count', 'sum.decimal', 'sum.number', 'avg.number', 'avg.decimal']);
  const condition = fc.record({
    kind: fc.constant('condition'),
    path: column.map((name) => name.split('.')),
    operator: oneOf(['gt', 'lte', 'neq']),
    value: oneOf([0, 1.5, 2]),
  });
  const query = fc.record({
    where: fc.oneof(fc.constant([]), fc.tuple(where)),
    sort: fc.array(
      fc.record({ field: column, descending: fc.boolean(), nullsFirst: fc.boolean() }),
      { maxLength: 2 },
    ),
    zone: oneOf([undefined, 'America/Los_Angeles', '+05:45']),
  });
  return fc
    .record({
      query: query.map((parts) => ({ ...emptyQuery(), ...parts })),
      groupBy: fc.array(key, { maxLength: 3 }),
      figures: fc.array(figure, { maxLength: 3 }),
      having: fc.oneof(fc.constant([]), fc.tuple(condition)),
    })
    .map((parts) => ({ ...emptyAggregate(), ...parts }));
}

/** Answers the number of groups. */
export async function expectSameGroups(context, resource, request, { rows, relatedRows }) {
  const { adapter, policy } = context;
  const limits = { ...context.limits, groupLists: 9 };
  const scope = (await policy.about([resource])).scope(resource);
  const figures = [{ function: 'sum', path: 'id' }, ...request.figures];
  const plan = bindAggregate(scope, everything, { ...request, figures }, limits);
  const query = { ...plan, from: everything, offset: 0, limit: Infinity };
  const inSql = await adapter.aggregate(query);
  const inMemory = await aggregateInMemory(adapter, query, limits);

  // A sum of numbers can have more zeros at its end, which no caller sees.
  const shown = (row) =>
    columnsOf(plan)
      .filter(({ name }) => !name.includes('_'))
      .map(({ name, type }) => {
        const isOfNumbers = plan.figures.some(
          (each) => each.column.name === name && !each.field.type.exact,
        );
        return isOfNumbers && type.exact ? type.canonical(row[name]) : row[name];
      });
  expect(inSql.rows.map(shown)).toEqual(inMemory.rows.map(shown));
  expect(inSql.total ?? 0).toBe(inMemory.total);

  const middle = Math.floor(inSql.rows.length / 2);
  if (middle > 0) {
    const position = plan.order.map(({ field }) => inSql.rows[middle - 1][field.name]);
    const rest = await adapter.aggregate({
      ...query,
      from: or(...rangesAfter(plan.order, position, false)),
    });
    expect(rest.rows).toEqual(inSql.rows.slice(middle));
  }

  // A third opinion, without joins: the records that each group's filter selects.
  for (const group of inSql.rows.slice(-20)) {
    const selector = JSON.stringify(selectorOf(plan, group));
    const { zone, locale, fallback } = request.query;
    const own = { ...parseQuery([['where', selector]], limits), zone, locale, fallback };
    const members = rows.filter(
      compileFilter(and(plan.where, bindFilter(scope, own)), relatedRows),
    );
    expect([group.count, group.f0], selector).toEqual([
      members.length,
      exactSum(members.map(({ id }) => id)),
    ]);
  }
  return inSql.rows.length;
}

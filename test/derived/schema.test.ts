import { afterAll, expect, test } from 'vitest';
import { system } from '../../lib/core/access/caller';
import { defaultLimits } from '../../lib/core/limits';
import { bindFilter, bindOrder } from '../../lib/core/query/bind/plan';
import { parseQuery, queryPairs } from '../../lib/core/query/parse';
import { compile } from '../../lib/platform/database/sql';
import { findSql } from '../../lib/storage/postgres/select';
import { startServer } from '../support';
import { adding, dataOf, refusalOf, removing, schemaEditor, setting } from '../support/schema';
import { openShop, rollup } from './shop';

const server = await startServer();
afterAll(() => server.close());
const { admin } = server;
const { change, confirm, refusal, definitionOf, values, permit, permissionsOf } =
  schemaEditor(admin);
const rollupOf = async (resource, name) =>
  (await definitionOf(resource)).fields.find((field) => field.name === name);

test('a rollup follows renames and a new type, and guards what it uses', async () => {
  const { customers, invoices } = await openShop(admin, 'moved');
  await permit(customers, [{ role: 'user', action: 'read', fields: ['spent'] }]);
  await change(invoices, (_, field) => {
    field('total').name = 'amount';
    field('paid').name = 'settled';
    field('customer_id').relations.inverse = 'bills';
  });
  await change(customers, setting('spent', { name: 'paid_out' }));
  expect((await rollupOf(customers, 'paid_out')).rollup).toEqual({
    relation: 'bills',
    function: 'sum',
    field: 'amount',
    where: { settled: true },
  });
  expect((await permissionsOf(customers))[0].fields).toEqual(['paid_out']);
  await confirm(invoices, setting('amount', { type: 'number' }));
  expect(await values(customers, 'paid_out')).toEqual([5, 1.1, 0, 0]);

  for (const [removed, used] of [
    ['amount', `"amount" of ${invoices}`],
    ['settled', `"settled" of ${invoices}`],
    ['customer_id', `"bills" of ${customers}`],
  ]) {
    expect(await refusal(invoices, removing(removed))).toBe(
      `409 SCHEMA_CONFLICT: The rollup "paid_out" of ${customers} uses ${used}, which would be gone. Change or remove the rollup first.`,
    );
  }
  const deletion = await admin.delete(`/api/_resources/${invoices}?confirm=true`);
  expect(refusalOf(deletion)).toMatch(/^409 .*The rollup "paid_out"/);
  expect(await refusal(invoices, setting('amount', { type: 'string' }))).toMatch(/have no sum/);

  // It holds no values, so removing it needs no confirmation.
  await change(customers, removing('paid_out'));
  await confirm(invoices, removing('settled'));
});

test("a rollup's filter follows mapped values, or the change is refused", async () => {
  const { customers, invoices } = await openShop(admin, 'mapped');
  const stage = { name: 'stage', type: 'enum', enumValues: ['open', 'paid', 'void'] };
  await change(invoices, adding({ ...stage, defaultValue: 'paid' }));
  dataOf(await admin.patch(`/api/${invoices}/1`, { stage: 'open' }));
  const count = (where) => ({ relation: 'invoices', function: 'count', where });
  const least = { relation: 'invoices', function: 'min', field: 'stage' };
  await change(customers, ({ fields }) =>
    fields.push(
      rollup('done', 'number', count({ stage: 'paid' })),
      rollup('rest', 'number', count({ $or: [{ stage: { $nin: 'paid,void' } }] })),
      { ...rollup('least', 'enum', least), enumValues: stage.enumValues },
    ),
  );
  const recoding = (enumValues) => setting('stage', { enumValues });
  const map = (from, to) => ({ field: 'stage', action: 'map', from, to });

  expect(await refusal(invoices, recoding(['open', 'void']), [map('paid', 'open')])).toContain(
    'compares "stage" with "paid", which would be merged with "open"',
  );
  expect(await refusal(invoices, recoding(['open', 'paid']))).toContain(
    'with "void", which would be no value of it',
  );
  const renamed = ['paid', 'settled', 'void'];
  await change(invoices, recoding(renamed), [map('paid', 'settled'), map('open', 'paid')]);
  expect((await rollupOf(customers, 'done')).rollup.where).toEqual({ stage: 'settled' });
  expect(await values(customers, 'done')).toEqual([1, 2, 0, 0]);
  expect(await values(customers, 'rest')).toEqual([0, 1, 0, 0]);
  expect((await rollupOf(customers, 'least')).enumValues).toEqual(renamed);
});

test('a stored field can become a rollup, and a rollup a stored field', async () => {
  const { customers } = await openShop(admin, 'turned');
  const count = { relation: 'invoices', function: 'count' };
  await confirm(customers, setting('attrs', { type: 'number', rollup: count }));
  expect(await values(customers, 'attrs')).toEqual([1, 3, 0, 0]);
  await change(customers, setting('attrs', { rollup: undefined }));
  expect(dataOf(await admin.patch(`/api/${customers}/1`, { attrs: 9 })).attrs).toBe(9);
});

test('a rollup or a path index that makes no sense is refused', async () => {
  const { customers } = await openShop(admin, 'odd');
  const sum = { relation: 'invoices', function: 'sum', field: 'total' };
  const indexing = (index) => (definition) => (definition.indexes = [index]);
  const bad = (options, more = {}) =>
    adding({ ...rollup('bad', 'decimal', { ...sum, ...options }), ...more });
  for (const [edit, message] of [
    [bad({ relation: 'invoice' }), 'Did you mean "invoices"'],
    [bad({ field: undefined }), 'needs the field to take the sum of'],
    [bad({ field: 'note' }), 'string values have no sum'],
    [bad({ where: { payd: true } }), 'Did you mean "paid"'],
    [bad({ where: { 'customer.spent': 1 } }), 'which is a rollup itself'],
    [bad({}, { type: 'number' }), 'of type decimal, so that must be its type'],
    [bad({}, { required: true }), 'cannot have "required"'],
    [bad({}, { defaultValue: 0 }), 'cannot have "defaultValue"'],
    [
      adding({
        name: 'slug',
        type: 'string',
        generatedFrom: { sourceField: 'spent', transform: 'slug' },
      }),
      'is generated from "spent"',
    ],
    [indexing({ fields: ['spent'] }), 'is a rollup and cannot be indexed'],
    [indexing({ fields: ['name.first'] }), '"name" holds no JSON'],
    [indexing({ fields: ['attrs.a'], unique: true }), 'takes fields, not paths'],
  ]) {
    expect(await refusal(customers, edit)).toContain(message);
  }
});

/** The plan of a list's statement. */
function explain(name, text) {
  return server.app.records.run(system, async ({ catalog, policy }) => {
    const resource = catalog.resourceNamed(name);
    const query = parseQuery(queryPairs(text), defaultLimits);
    const { sql, parameters } = await policy.bind(resource, (scope) => {
      const [where, order] = [bindFilter(scope, query), bindOrder(scope, query)];
      return compile(
        findSql(catalog, resource, { where, order, fields: [resource.id], limit: 26 }),
      );
    });
    const rows = await server.sql(`explain ${sql}`, parameters);
    return rows.map((row) => row['QUERY PLAN']).join('\n');
  });
}

test('an index on a path serves filters and sorts, and follows its field', async () => {
  const { customers, invoices } = await openShop(admin, 'indexed');
  await server.sql(`insert into ${customers} (attrs) select jsonb_build_object('size', jsonb_build_object(
    'width', case when n % 2 = 0 then to_jsonb(n) else to_jsonb('w' || n) end)) from generate_series(1, 5000) n`);
  await server.sql(
    `insert into ${invoices} (at) select timestamptz '2010-01-01' + n * interval '1 day' from generate_series(1, 5000) n`,
  );
  await change(
    customers,
    (definition) => (definition.indexes = [{ fields: ['attrs.size.width'] }]),
  );
  const renamed = await change(customers, setting('attrs', { name: 'props' }));
  expect(renamed.indexes).toEqual([{ fields: ['props.size.width'] }]);
  await server.sql(`analyze ${customers}, ${invoices}`);

  for (const query of ['=40', '=w41', '__in=w41,w43', '__gt=4990', '__lt=w1001']) {
    expect(await explain(customers, `props.size.width${query}`)).toMatch(
      /Index Scan (on|using) index__/,
    );
  }
  expect(await explain(customers, '_sort=props.size.width')).toMatch(/Index Scan using index__/);
  expect(await explain(invoices, 'at.day=2015-01-01')).toMatch(/Index Cond: \(\(at >=/);
  expect((await confirm(customers, removing('props'))).indexes).toEqual([]);
});

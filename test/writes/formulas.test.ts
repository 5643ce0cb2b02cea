import { afterAll, describe, expect, test } from 'vitest';
import { startServer } from '../support';
import { outcome, signUp } from '../support/accounts';
import { dataOf, refusalOf, relation, seed } from '../support/records';
import { adding, removing, schemaEditor, setting, swapping } from '../support/schema';
import { count, permit, text } from './shop';

const model = `
import { defineModel, types } from 'snapline';
export default defineModel({
  name: 'hooked',
  fields: {
    qty: types.number(),
    double: types.number({ generatedFrom: { formula: 'qty * 2' } }),
  },
  hooks: {
    beforeCreate: (data) => ({ ...data, qty: 5 }),
    beforeUpdate: (data) => ({ ...data, qty: { $inc: 1 } }),
  },
});`;
const server = await startServer({
  files: { 'models/hooked.ts': model },
  env: { SNAPLINE__MIGRATION__AUTO: 'true' },
});
const { admin } = server;
const editor = schemaEditor(admin);
afterAll(() => server.close());

const formula = (name, type, text, more = {}) => ({
  ...{ name, type, generatedFrom: { formula: text } },
  ...more,
});
const price = { name: 'price', type: 'decimal' };
const total = formula('total', 'decimal', 'price * qty', { sortable: true });
const withFormula = (name, text) => setting(name, { generatedFrom: { formula: text } });
const formulaOf = async (resource, name) =>
  (await editor.definitionOf(resource)).fields.find((field) => field.name === name).generatedFrom
    .formula;

describe.each(['postgres', 'memory'])('on %s, formulas', (adapter) => {
  const [orders, lines] = [`${adapter}_orders`, `${adapter}_lines`];
  const labels = () => editor.values(lines, 'label');

  test('are right after every kind of write', async () => {
    await seed(admin, orders, [text('name')], [], { adapter });
    const fields = [
      formula('label', 'string', 'coalesce(order_id, 0) & ": " & total'),
      ...[total, price, count('qty'), text('sku', { unique: true })],
      relation('order_id', orders, 'many-to-one', { inverse: 'lines' }),
    ];
    await seed(admin, lines, fields, [], { adapter });
    const path = `/api/${lines}`;
    const steps = [
      [
        () => admin.post(`/api/${orders}`, { lines: [{ sku: 'a', price: '0.10', qty: 3 }] }),
        '0.30',
      ],
      [() => admin.patch(`${path}/1`, { qty: 4, total: '9' }), '0.40'],
      [() => admin.patch(`${path}/1`, { qty: { $inc: 1 } }), '0.50'],
      [() => admin.post(`${path}?_upsert=sku`, { sku: 'a', qty: 6 }), '0.60'],
      [() => admin.patch(`${path}?total__gt=0.5`, { qty: 7 }), '0.70'],
      [() => admin.patch(`/api/${orders}/1?_deep=true`, { lines: [{ id: 1, qty: 8 }] }), '0.80'],
      [() => admin.put(`${path}/1`, { order_id: 1, price: 1 }), ''],
    ];
    for (const [write, expected] of steps) {
      await dataOf(write());
      expect(await labels()).toEqual([`1: ${expected}`]);
    }

    const first = (await dataOf(admin.get(`${path}/1/_history`))).at(-1);
    await dataOf(admin.post(`${path}/1/_restore`, { eventId: first.id }));
    expect(await labels()).toEqual(['1: 0.30']);
    await dataOf(admin.delete(`/api/${orders}/1`));
    expect(await labels()).toEqual(['0: 0.30']);
    await dataOf(admin.post(`/api/${orders}/1/_restore`));
    expect(await labels()).toEqual(['1: 0.30']);

    const rows = [{ id: 2, sku: 'b', price: '2.50', qty: 2, total: '1' }];
    await dataOf(admin.post(`/api/_import?filename=x.json&resource=${lines}&mode=append`, rows));
    expect(await labels()).toEqual(['1: 0.30', '0: 5.00']);
  });

  test('fill the records that exist, and a deleted one when it comes back', async () => {
    await dataOf(admin.delete(`/api/${lines}/2`));
    const edit = withFormula('total', 'price * qty + 1');
    const plan = await editor.preview(lines, edit);
    expect(plan).toMatchObject({ blocked: false, needsConfirmation: false });
    expect(plan.warnings).toContain(`"total" of ${lines} gets a new value in 1 record.`);
    expect(await labels()).toEqual(['1: 0.30']);
    await editor.change(lines, edit);
    await dataOf(admin.post(`/api/${lines}/2/_restore`));
    expect(await labels()).toEqual(['1: 1.30', '0: 6.00']);
    await editor.change(lines, adding(formula('big', 'boolean', 'total > 2', { required: true })));
    expect(await editor.values(lines, 'big')).toEqual([false, true]);
  });
});

test('a formula follows what a hook sets', async () => {
  const { id, double } = await dataOf(admin.post('/api/hooked', { qty: 1 }));
  expect(double).toBe(10);
  expect((await dataOf(admin.patch(`/api/hooked/${id}`, {}))).double).toBe(12);
});

test('a value that overflows or breaks a rule refuses the write, and a delete that causes it', async () => {
  await seed(admin, 'owners', [], [{}]);
  const fields = [
    ...[count('n'), formula('square', 'number', 'n * n'), relation('owner_id', 'owners')],
    formula('code', 'number', 'owner_id + 100', { required: true }),
  ];
  await seed(admin, 'pets', fields, [{ owner_id: 1 }]);
  expect((await refusalOf(admin.patch('/api/pets/1', { n: 1e200 }))).details).toMatchObject([
    { field: 'square', rule: 'overflow' },
  ]);
  expect(outcome(await admin.delete('/api/owners/1'))).toBe('409 RECORD_IN_USE');
  expect(await editor.records('pets')).toMatchObject([{ n: null, owner_id: 1, code: 101 }]);
});

describe('a change of schema', () => {
  test('follows renames, and refuses a cycle and the removal of a used field', async () => {
    const fields = [count('a'), count('b'), formula('c', 'number', 'a - b')];
    await editor.define('named', fields, [{ a: 5, b: 3 }]);
    await editor.change('named', swapping('a', 'b'));
    expect(await formulaOf('named', 'c')).toBe('b - a');
    expect(await editor.values('named', 'c')).toEqual([2]);

    expect(await editor.refusal('named', removing('a'))).toContain(
      'The field "c" has a mistake in its formula at character 5 ("a"): "a" is not one of the fields.',
    );
    const replacing = (definition, field) => {
      removing('a')(definition);
      field('b').name = 'a';
    };
    expect(await editor.refusal('named', replacing)).toContain('another field takes its name');
    expect(await editor.refusal('named', withFormula('a', 'c'))).toContain('a uses c uses a');
    expect(await editor.refusal('named', setting('a', { type: 'string' }))).toContain(
      'needs a number here, but this is text',
    );
  });

  test('works a formula out from converted values, and lists the records that it fails on', async () => {
    const fields = [text('n'), formula('size', 'number', 'length(n & "")'), count('typed')];
    await editor.define('converted', fields, [{ n: '007', typed: 9 }, { n: '0' }]);
    await editor.confirm('converted', setting('n', { type: 'number' }));
    expect(await editor.values('converted', 'size')).toEqual([1, 1]);

    const inverse = formula('inverse', 'decimal', '1 / n', { required: true });
    const plan = await editor.preview('converted', adding(inverse));
    expect(plan.steps[0].problems).toMatchObject({ count: 1, sample: [{ rule: 'required' }] });

    await editor.confirm('converted', withFormula('typed', 'n + 1'));
    expect(await editor.values('converted', 'typed')).toEqual([8, 1]);
  });

  test('restores a removed formula with present values, under present names', async () => {
    await editor.define('restored', [price, count('qty'), total], [{ price: 2, qty: 2 }]);
    await editor.confirm('restored', removing('total'));
    await editor.change('restored', setting('qty', { name: 'units' }));
    await dataOf(admin.patch('/api/restored/1', { units: 5 }));
    const [{ id }] = await editor.removed('restored');
    await dataOf(admin.post(`/api/_removed/${id}/restore`, {}));
    expect(await formulaOf('restored', 'total')).toBe('price * units');
    expect(await editor.values('restored', 'total')).toEqual(['10']);
  });
});

test('a formula in a draft follows the live values, its links and a new formula', async () => {
  await seed(admin, 'shelves', [], [{}]);
  const place = formula('place', 'number', 'shelf_id * 10');
  const fields = [price, count('qty'), total, relation('shelf_id', 'shelves'), place];
  await seed(admin, 'offers', fields, [{ price: 2, qty: 2 }], { drafts: true });
  await dataOf(admin.patch('/api/offers/1?_draft=true', { price: 3, shelf_id: 1 }));
  await dataOf(admin.post('/api/offers?_draft=true', { price: 1, qty: 1 }));
  const drafts = async (name) =>
    (await editor.records('offers', '_draft=true')).map((each) => each[name]);
  expect([await drafts('total'), await drafts('place')]).toEqual([
    ['6', '1'],
    [10, null],
  ]);

  await dataOf(admin.patch('/api/offers/1', { qty: 5 }));
  expect(await drafts('total')).toEqual(['15', '1']);
  await dataOf(admin.delete('/api/shelves/1'));
  expect(await drafts('place')).toEqual([null, null]);
  await editor.change('offers', withFormula('total', 'price + qty'));
  expect([await drafts('total'), await editor.values('offers', 'total')]).toEqual([
    ['8', '2'],
    ['7'],
  ]);
  await dataOf(admin.post('/api/offers/1/_publish'));
  expect(await editor.values('offers', 'total')).toEqual(['8']);
});

test('a formula is hidden wherever one of its fields is', async () => {
  const [ann, bob] = [await signUp(server), await signUp(server)];
  const fields = [
    ...[relation('owner_id', 'users'), count('salary', { access: { read: 'owner' } })],
    ...[formula('yearly', 'number', 'salary * 12'), formula('rich', 'boolean', 'yearly > 100')],
    text('band', { generatedFrom: { sourceField: 'rich', transform: 'uppercase' } }),
  ];
  await seed(admin, 'staff', fields, [{ owner_id: ann.id, salary: 10 }]);
  await permit(admin, 'staff', [{ role: 'user', action: 'read' }]);

  expect(await dataOf(ann.client.get('/api/staff/1'))).toMatchObject({ yearly: 120, band: 'TRUE' });
  const seen = await dataOf(bob.client.get('/api/staff/1'));
  expect(Object.keys(seen)).toEqual(['id', 'owner_id', 'created_at', 'updated_at']);
  expect(await dataOf(bob.client.get('/api/staff?rich=true'))).toEqual([]);

  const permissions = { staff: { read: ['yearly'] } };
  const { body } = await ann.client.post('/api/_keys', { name: 'narrow', permissions });
  const key = server.as(body.key ?? body.data.key);
  expect(await dataOf(key.get('/api/staff/1'))).not.toHaveProperty('yearly');
});

test('OpenAPI and GraphQL show a formula as read only', async () => {
  const { schemas } = (await admin.get('/openapi.json')).body.components;
  const ofHooked = Object.entries(schemas).filter(([name]) => /^hooked/i.test(name));
  const showing = ofHooked.flatMap(([, { properties }]) => properties?.double ?? []);
  expect(showing).toMatchObject([{ readOnly: true }, { readOnly: true }]);

  const query = '{ __schema { types { kind name fields { name } inputFields { name } } } }';
  const { types } = (await dataOf(admin.post('/graphql', { query }))).__schema;
  const writes = types.filter(({ name }) => /^Hooked(Create|Update)/.test(name));
  const names = writes.flatMap(({ inputFields }) => inputFields.map(({ name }) => name));
  expect(names).toContain('qty');
  expect(names).not.toContain('double');
});

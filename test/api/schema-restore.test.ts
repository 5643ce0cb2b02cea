import { expect, test } from 'vitest';
import { useServer } from '../support';
import {
  adding,
  dataOf,
  refusalOf,
  relation,
  removing,
  schemaEditor,
  setting,
} from '../support/schema';

const { admin, sql } = useServer({ env: { SNAPLINE__MIGRATION__RETENTION: '2d' } });
const { define, definitionOf, change, confirm, values, records, removed, permit, permissionsOf } =
  schemaEditor(admin);

const string = (name: string, more = {}) => ({ name, type: 'string', ...more });
const restore = async (name: string, body?: object, query = '') =>
  admin.post(`/api/_removed/${(await removed(name))[0].id}/restore?${query}`, body);
const drop = async (name: string) =>
  dataOf(await admin.delete(`/api/_resources/${name}?confirm=true`));

test('a removed field comes back with its values, its index and its permissions', async () => {
  const fields = [string('a'), string('b', { defaultValue: 'x' }), string('c')];
  const { fields: before } = await define('notes', fields, [{ b: 'kept' }, { b: null }], {
    indexes: [{ fields: ['a', 'b'] }],
  });
  await permit('notes', [
    { role: 'user', action: 'read', fields: ['a', 'b'] },
    { role: 'public', action: 'read', fields: ['a'] },
  ]);
  await confirm('notes', removing('b'));
  const [removal] = await removed('notes');
  expect(removal).toMatchObject({ kind: 'field', field: 'b', rows: 1, actor: { type: 'user' } });
  expect(Date.parse(removal.expiresAt) - Date.parse(removal.at)).toBe(2 * 864e5);

  await change('notes', setting('a', { name: 'z' }));
  await change('notes', adding({ name: 'b', type: 'number' }));
  expect(refusalOf(await restore('notes'))).toMatch(/^409 .*another field named "b"/);
  expect(dataOf(await restore('notes', { name: 'old_b' }, 'dryRun=true')).steps[0]).toMatchObject({
    description: 'Restore the field "old_b" (string).',
    rows: 1,
  });
  const restored = dataOf(await restore('notes', { name: 'old_b' }));
  expect(restored.fields[1]).toEqual({ ...before[1], name: 'old_b' });
  expect(restored.indexes).toEqual([{ fields: ['z', 'old_b'] }]);
  expect(await values('notes', 'old_b')).toEqual(['kept', null]);
  expect((await permissionsOf('notes')).map(({ fields }) => fields)).toEqual([
    ['z', 'old_b'],
    ['z'],
  ]);
  expect(await removed('notes')).toEqual([]);
});

test('a lossy conversion is undone, but for what was edited since', async () => {
  await define(
    'stock',
    [string('n')],
    ['007', 'n/a', '5', 'x', null].map((n) => ({ n })),
  );
  await confirm('stock', setting('n', { type: 'number' }), [
    { field: 'n', action: 'replace', value: null },
  ]);
  expect(await removed('stock')).toMatchObject([{ kind: 'values', field: 'n', rows: 3 }]);
  await change('stock', setting('n', { name: 'count', type: 'decimal' }));
  dataOf(await admin.patch('/api/stock/4', { count: '9' }));

  expect((await restore('stock')).body.error.code).toBe('CONFIRMATION_REQUIRED');
  expect(dataOf(await restore('stock', {}, 'confirm=true')).fields).toMatchObject([
    { name: 'count', type: 'string' },
  ]);
  expect(await values('stock', 'count')).toEqual(['007', 'n/a', '5', '9', null]);
});

test('links that were cut down to one, or removed, come back in their order', async () => {
  await define('tags', [], [{}, {}, {}]);
  await define(
    'posts',
    [relation('tags', 'tags', 'many-to-many')],
    [{ tags: [3, 1, 2] }, { tags: [1] }],
  );
  await confirm('posts', setting('tags', relation('tags', 'tags')), [
    { field: 'tags', action: 'first' },
  ]);
  dataOf(await restore('posts'));
  expect(await values('posts', 'tags')).toEqual([[3, 1, 2], [1]]);

  await confirm('posts', removing('tags'));
  await admin.delete('/api/tags/1');
  await change('tags', (definition) => (definition.name = 'labels'));
  expect(refusalOf(await restore('posts'))).toContain(
    'refers to a record that labels does not have',
  );
  dataOf(
    await restore('posts', { resolutions: [{ field: 'tags', action: 'replace', value: null }] }),
  );
  expect(await values('posts', 'tags')).toEqual([[3, 2], []]);
});

test('a deleted resource comes back with its uid, records, links, permissions and counter', async () => {
  await define('shelves', [string('code', { unique: true })], [{ code: 'a' }, { code: 'b' }]);
  const scalars = {
    decimal: '1.50',
    number: 0.1,
    boolean: false,
    date: '2026-03-01',
    datetime: '0099-03-01T09:30:00.120Z',
    json: { a: [null] },
  };
  const fields = [
    ...Object.keys(scalars).map((type) => ({ name: type, type })),
    ...Array.from({ length: 60 }, (_, n) => string(`s${n}`)),
    relation('shelf', 'shelves', 'many-to-one', { field: 'code' }),
    relation('sequel', 'books'),
    relation('also', 'shelves', 'many-to-many'),
  ];
  const { uid } = await define('books', fields, [
    { ...scalars, s59: 'z', shelf: 'b', also: [2, 1] },
    {},
    {},
  ]);
  dataOf(await admin.patch('/api/books/1', { sequel: 2 }));
  await admin.delete('/api/books/3');
  await permit('books', [
    {
      role: 'user',
      action: 'read',
      filters: [{ field: 'shelf.code', operator: 'eq', value: 'b' }],
    },
  ]);
  const before = await records('books');

  await drop('books');
  await define('books', []);
  await change('shelves', setting('code', { name: 'label' }));
  expect(refusalOf(await restore('books'))).toMatch(/^409 .*another resource named books/);
  expect(dataOf(await restore('books', { name: 'volumes' }, 'dryRun=true')).steps[0]).toMatchObject(
    {
      description: 'Restore the resource volumes.',
      rows: 2,
    },
  );
  expect(dataOf(await restore('books', { name: 'volumes' }))).toMatchObject({ uid, version: 3 });
  expect(await records('volumes')).toEqual(before);
  expect((await permissionsOf('volumes'))[0].filters[0].field).toBe('shelf.label');
  expect(dataOf(await admin.post('/api/volumes', {})).id).toBe(4);
});

test('a resource is restored without what is gone, when the caller says so', async () => {
  await define('makers', [], [{}]);
  await define('dealers', [], [{}, {}]);
  await define(
    'cars',
    [relation('maker', 'makers'), relation('dealer', 'dealers')],
    [{ maker: 1, dealer: 1 }, { dealer: 2 }],
  );
  await permit('cars', [
    { role: 'user', action: 'read', filters: [{ field: 'maker', operator: 'exists' }] },
  ]);
  await drop('cars');
  await drop('makers');
  await admin.delete('/api/dealers/1');

  expect(refusalOf(await restore('cars'))).toContain('"makers", which does not exist');
  const resolutions: object[] = [{ field: 'maker', action: 'drop' }];
  expect(refusalOf(await restore('cars', { resolutions }))).toContain('The record 1 of cars has 1');
  resolutions.push({ field: 'dealer', action: 'replace', value: null });
  expect(dataOf(await restore('cars', { resolutions }, 'dryRun=true')).warnings.join()).toContain(
    'One permission is not restored',
  );
  dataOf(await restore('cars', { resolutions }, 'confirm=true'));
  expect(await values('cars', 'dealer')).toEqual([null, 2]);
  expect(await permissionsOf('cars')).toEqual([]);

  dataOf(await restore('makers'));
  dataOf(await restore('cars'));
  expect(await values('cars', 'maker')).toEqual([1, null]);
});

test('a purge, or the end of the retention, deletes what was kept', async () => {
  const { uid } = await define('gone', [string('a'), string('b')], [{ a: 'purged', b: 'expired' }]);
  const kept = async () =>
    (await sql(`select value from snapline.removed_values where value::text ~ 'purged|expired'`))
      .length;
  await confirm('gone', removing('a'));
  const [{ id }] = await removed('gone');
  expect(await kept()).toBe(1);
  expect((await admin.delete(`/api/_removed/${id}`)).status).toBe(204);
  expect(await kept()).toBe(0);
  for (const missing of [id, 'nonsense']) {
    expect((await admin.post(`/api/_removed/${missing}/restore`)).status).toBe(404);
  }

  await drop('gone');
  await sql(
    `update snapline.removals set created_at = now() - interval '49 hours' where resource_uid = $1`,
    [uid],
  );
  expect(await removed('gone')).toEqual([]);
  await define('gone', []);
  expect(await kept()).toBe(0);
  expect(await sql('select from snapline.events where resource_uid = $1', [uid])).toEqual([]);
  expect((await definitionOf('gone')).uid).not.toBe(uid);
});

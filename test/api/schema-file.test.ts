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
  swapping,
} from '../support/schema';

const [development, production] = [useServer(), useServer()];
const [dev, prod] = [schemaEditor(development.admin), schemaEditor(production.admin)];

const string = (name: string) => ({ name, type: 'string' });
const exported = async (server = development) => dataOf(await server.admin.get('/api/_schema'));
const apply = async (query = '', more = {}) =>
  production.admin.put(`/api/_schema?${query}`, { ...(await exported()), ...more });

test('resources that refer to each other arrive with their roles and permissions', async () => {
  dataOf(await development.admin.post('/api/_roles', { name: 'editor', description: 'Edits.' }));
  await dev.define('authors', [string('first'), string('last')]);
  await dev.define('books', [relation('author_id', 'authors'), string('pages')]);
  await dev.change('authors', adding(relation('best_id', 'books')));
  await dev.change('users', adding(relation('author_id', 'authors')));
  await dev.permit('books', [
    {
      role: 'editor',
      action: 'read',
      filters: [{ field: 'author.first', operator: 'eq', value: 'A' }],
    },
  ]);

  dataOf(await apply());
  expect(JSON.stringify(await exported(production))).toBe(JSON.stringify(await exported()));
  expect(dataOf(await apply()).steps).toEqual([]);
});

test('renames and swaps arrive as such, all together or not at all', async () => {
  dataOf(await production.admin.post('/api/authors', { first: 'A', last: 'Z' }));
  dataOf(await production.admin.post('/api/books', { author_id: 1, pages: 'many' }));
  await dev.change('authors', swapping('first', 'last'));
  await dev.change('books', setting('pages', { type: 'number' }));
  for (const [from, to] of [
    ['authors', 'spare'],
    ['books', 'authors'],
    ['spare', 'books'],
  ]) {
    await dev.change(from, (definition) => (definition.name = to));
  }
  dataOf(await development.admin.post('/api/_roles', { name: 'late' }));

  const before = await exported(production);
  expect(refusalOf(await apply('confirm=true'))).toContain('The record 1 of authors has "many"');
  expect(await exported(production)).toEqual(before);

  dataOf(
    await apply('', {
      resolutions: [{ resource: 'authors', field: 'pages', action: 'map', from: 'many', to: 900 }],
    }),
  );
  expect(await exported(production)).toEqual(await exported());
  expect(await prod.records('authors', 'populate=author')).toMatchObject([
    { pages: 900, author: { first: 'Z', last: 'A' } },
  ]);
});

test('resources made apart are matched by name, and what the file lacks goes only with prune', async () => {
  await dev.define('twins', [string('a'), string('b')]);
  await prod.define('twins', [string('a'), string('c')], [{ a: '1', c: '2' }]);
  await prod.define('local', [], [{}]);
  dataOf(await production.admin.post('/api/_roles', { name: 'temp' }));
  expect(refusalOf(await apply('confirm=true'))).toContain(
    '"c" is gone from twins, and "b" is new',
  );
  const resolutions = [{ resource: 'twins', field: 'c', action: 'rename', to: 'b' }];
  expect(dataOf(await apply('', { resolutions })).warnings.slice(0, 2)).toEqual([
    'The resource local is not in the file, and stays; prune deletes it.',
    'The role "temp" is not in the file, and stays; prune deletes it.',
  ]);
  expect(await prod.records('twins')).toMatchObject([{ a: '1', b: '2' }]);

  await dev.confirm('twins', removing('a'));
  expect((await apply('prune=true')).body.error.code).toBe('CONFIRMATION_REQUIRED');
  const kinds = dataOf(await apply('prune=true&confirm=true')).steps.map(({ kind }) => kind);
  expect(kinds).toEqual(['removeField', 'deleteResource', 'deleteRole']);
  expect((await exported(production)).roles).toEqual((await exported()).roles);
});

test('the dry run of a prune refuses a role that a user has', async () => {
  dataOf(await production.admin.post('/api/_roles', { name: 'held' }));
  const user = { email: 'held@example.com', password: 'a long password', role: 'held' };
  dataOf(await production.admin.post('/api/users', user));
  expect(refusalOf(await apply('prune=true&dryRun=true'))).toBe(
    '409 RECORD_IN_USE: The role "held" cannot be deleted: a user has it.',
  );
});

test('a faulty file is refused, with the place of the fault', async () => {
  const send = async (resources: object[], more = {}) =>
    refusalOf(await production.admin.put('/api/_schema', { format: 1, resources, ...more }));
  expect(await send([], { format: 2 })).toMatch(/^400 .*format: must be 1/);
  expect(await send([{ name: 'x', fields: [{ name: 'a', type: 'txt' }] }])).toMatch(
    /^400 .*In the resource x: fields.0.type/,
  );
  expect(
    await send([{ name: 'x', fields: [], permissions: [{ role: 'nobody', action: 'read' }] }]),
  ).toMatch(/^400 .*In the permissions of x: There is no role "nobody"/);
  expect(
    await send([
      { name: 'x', fields: [] },
      { name: 'X', fields: [] },
    ]),
  ).toMatch(/^400 .*Two resources have the name/);
});

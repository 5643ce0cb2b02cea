import { beforeAll, expect, it } from 'vitest';
import { useServer } from '../support';
import { dataOf, define, relation } from '../support/records';
import { keyOf, permit, signedInUser } from '../support/users';

const server = useServer();
const { admin } = server;
let ann;

const abilitiesOn = async (client, name) =>
  (await dataOf(client.get('/api/_abilities'))).find(({ definition }) => definition.name === name);
const own = [{ field: 'owner_id', operator: 'eq', claim: 'id' }];

beforeAll(async () => {
  await define(admin, 'vaults', [], { idType: 'integer' });
  await define(admin, 'unexposed', [], { exposeApi: false, access: { read: true } });
  const fields = [
    { name: 'title', type: 'string', required: true },
    { name: 'salary', type: 'string' },
    { name: 'band', type: 'string', generatedFrom: { sourceField: 'salary', transform: 'slug' } },
    { name: 'diary', type: 'string', sortable: true, access: { read: 'owner' } },
    relation('owner_id', 'users'),
    relation('place', 'vaults'),
  ];
  await define(admin, 'notes', fields, {
    displayField: 'salary',
    indexes: [{ fields: ['salary', 'title'] }],
  });
  await permit(admin, 'notes', [
    { role: 'user', action: 'read', fields: ['title', 'band', 'diary', 'owner_id', 'place'] },
    { role: 'user', action: 'create', checks: own },
    { role: 'user', action: 'update', fields: ['title'], filters: own },
  ]);
  ann = await signedInUser(server, 'ann');
});

it('names nothing that the caller may not read, and no rule', async () => {
  const { body, text } = await ann.get('/api/_abilities');
  expect(body.data.map(({ definition }) => definition.name).sort()).toEqual(['notes', 'users']);
  expect(text).not.toMatch(/salary|vaults|unexposed|access|claim|indexes/);
  expect((await ann.get('/api/_resources')).status).toBe(403);
});

it('tells how far each action reaches, on the resource and on each field', async () => {
  const { actions, fields, definition } = await abilitiesOn(ann, 'notes');
  expect(actions).toEqual({ read: 'all', create: 'some', update: 'some', delete: 'none' });
  expect(fields).toEqual({
    title: { read: 'all', create: 'some', update: 'some', filledIn: false },
    band: { read: 'all', create: 'none', update: 'none', filledIn: false },
    diary: { read: 'some', create: 'some', update: 'none', filledIn: false },
    owner_id: { read: 'all', create: 'some', update: 'none', filledIn: true },
    place: { read: 'all', create: 'none', update: 'none', filledIn: false },
  });
  expect(definition.fields.map(({ name, type, sortable }) => [name, type, sortable])).toEqual([
    ['title', 'string', undefined],
    ['band', 'string', undefined],
    ['diary', 'string', undefined],
    ['owner_id', 'relation', undefined],
    ['place', 'number', undefined],
  ]);
});

it('gives an admin everything, and a key only its scope', async () => {
  const { actions } = await abilitiesOn(admin, 'notes');
  expect(actions).toEqual({ read: 'all', create: 'all', update: 'all', delete: 'all' });
  const key = await keyOf(server, ann, { notes: { read: ['title'] } });
  const [only, ...others] = await dataOf(key.get('/api/_abilities'));
  expect([Object.keys(only.fields), only.actions.create, others]).toEqual([['title'], 'none', []]);
});

it('needs credentials', async () => {
  expect((await server.request('GET', '/api/_abilities')).status).toBe(401);
});

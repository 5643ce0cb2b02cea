import { beforeAll, expect, it } from 'vitest';
import { useServer } from '../support';
import { dataOf, define, refusalOf } from '../support/records';
import { keyOf, signedInUser } from '../support/users';

const server = useServer();
const { admin } = server;
const view = { resource: 'notes', name: 'Mine', settings: { search: 'a' } };
let ann;

beforeAll(async () => {
  await define(admin, 'notes', [], { access: { read: 'user' } });
  await define(admin, 'vaults', []);
  ann = await signedInUser(server, 'ann');
});

it('are saved, changed and deleted by their user alone', async () => {
  const { id } = await dataOf(ann.post('/api/_views', view));
  expect(await dataOf(admin.get('/api/_views?resource=notes'))).toEqual([]);
  expect((await admin.patch(`/api/_views/${id}`, { name: 'Taken' })).status).toBe(404);
  expect((await admin.delete(`/api/_views/${id}`)).status).toBe(404);
  expect(await refusalOf(ann.post('/api/_views', view))).toMatchObject({
    code: 'UNIQUE_VIOLATION',
    details: [{ field: 'name' }],
  });

  await dataOf(ann.patch(`/api/_views/${id}`, { name: ' Renamed ' }));
  expect(await dataOf(ann.get('/api/_views?resource=NOTES'))).toMatchObject([
    { id, name: 'Renamed', settings: { search: 'a' } },
  ]);
  expect((await ann.delete(`/api/_views/${id}`)).status).toBe(204);
  expect((await ann.delete('/api/_views/nonsense')).status).toBe(404);
  expect(await dataOf(ann.get('/api/_views?resource=notes'))).toEqual([]);
});

it.each([
  [{ name: ' ' }, 'name'],
  [{ settings: [] }, 'settings'],
  [{ settings: undefined }, 'settings'],
  [{ settings: { search: '\0' } }, 'settings'],
  [{ settings: { search: 'a'.repeat(32_000) } }, 'settings'],
])('refuse what cannot be stored: %#', async (change, field) => {
  expect(await refusalOf(ann.post('/api/_views', { ...view, ...change }))).toMatchObject({
    status: 400,
    details: [{ field }],
  });
});

it('need a user who may read the resource', async () => {
  expect((await ann.post('/api/_views', { ...view, resource: 'vaults' })).status).toBe(403);
  expect((await server.request('GET', '/api/_views?resource=notes')).status).toBe(401);
  const key = await keyOf(server, ann, { notes: { read: ['id'] } });
  expect((await key.get('/api/_views?resource=notes')).status).toBe(403);
});

it('go with their user', async () => {
  const bo = await signedInUser(server, 'bo');
  await dataOf(bo.post('/api/_views', view));
  expect((await admin.delete(`/api/users/${bo.id}`)).status).toBe(204);
});

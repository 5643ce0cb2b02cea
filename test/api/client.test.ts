import { createServer } from 'node:http';
import { beforeAll, expect, test } from 'vitest';
import { type Client, createClient } from '../../lib/client';
import { listen } from '../../lib/server/listen';
import { testAdmin, useServer } from '../support';

const server = useServer();
let client: Client;

beforeAll(async () => {
  client = createClient({ baseUrl: `${server.url}/`, token: await server.adminToken() });
  const parent = { resource: 'notes', type: 'many-to-one' } as const;
  await client.resources.create({
    name: 'notes',
    idType: 'string',
    fields: [
      { name: 'page', type: 'string', required: true, sortable: true, searchable: true },
      { name: 'parent_id', type: 'relation', relations: parent },
    ],
  });
  await client.records('notes').create({ id: 'a', page: '100% & more' });
  await client.records('notes').create({ id: 'b', page: 'second', parent_id: 'a' });
  await client.records('notes').create({ id: 'c', page: 'third', parent_id: 'b' });
});

test('a token says who is calling', async () => {
  expect(await client.auth.me()).toMatchObject({ email: testAdmin.email, role: 'admin' });
});

test('a query filters, searches, sorts, pages and populates', async () => {
  const list = async (query) => client.records('notes').list({ fields: ['id'], ...query });
  expect((await list({ where: { page: { $contains: '0% &' } } })).data).toEqual([{ id: 'a' }]);
  expect((await list({ where: { id: { $in: [] } } })).data).toEqual([]);
  expect((await list({ search: 'sec' })).data).toEqual([{ id: 'b' }]);

  const paged = { sort: ['-page'], pageSize: 2 };
  const { meta } = await list(paged);
  const rest = await list({ ...paged, after: meta.nextCursor, count: false });
  expect([meta.total, rest.meta.total, rest.data]).toEqual([3, null, [{ id: 'a' }]]);

  const populate = { parent: { fields: ['page'], populate: { parent: { fields: ['id'] } } } };
  expect((await client.records('notes').get('c', { fields: ['id'], populate })).data).toEqual({
    id: 'c',
    parent: { page: 'second', parent: { id: 'a' } },
  });
});

test('an outdated tag stops an update, whatever characters the id has', async () => {
  const notes = client.records('notes');
  const id = 'x/y?z#%20';
  const { etag } = await notes.create({ id, page: 'one' });
  expect((await notes.update(id, { page: 'two' }, { ifMatch: etag })).data.page).toBe('two');
  const stale = notes.update(id, { page: 'three' }, { ifMatch: etag });
  await expect(stale).rejects.toMatchObject({ status: 412, code: 'STALE_RECORD' });
  await notes.deleteMany([id]);
  await expect(notes.get(id)).rejects.toMatchObject({ code: 'RECORD_NOT_FOUND' });
});

test('a refusal carries its details', async () => {
  await expect(client.records('notes').create({})).rejects.toMatchObject({
    name: 'ApiError',
    code: 'VALIDATION_FAILED',
    details: [{ field: 'page', rule: 'required', message: 'page is required.' }],
  });
});

test("a proxy's error page, and no answer at all, are both UNREACHABLE", async () => {
  const proxy = createServer((_request, response) => response.writeHead(502).end('<html>'));
  const behind = createClient({
    baseUrl: `http://127.0.0.1:${await listen(proxy, '127.0.0.1', 0)}`,
  });
  await expect(behind.auth.me()).rejects.toMatchObject({ code: 'UNREACHABLE', status: 502 });
  await new Promise((resolve) => proxy.close(resolve));
  await expect(behind.auth.me()).rejects.toMatchObject({ code: 'UNREACHABLE', status: 0 });
});

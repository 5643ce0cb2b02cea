import { createServer } from 'node:http';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { SignJWT, decodeJwt } from 'jose';
import { type Client, createClient } from 'snapline/client';
import { listen } from '../../lib/server/listen';
import { testAdmin, useServer } from '../support';

const secret = 'the secret with which this file ages tokens';
const server = useServer({ env: { SNAPLINE__AUTH__SECRET: secret } });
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

test('pages and iterate walk by cursor, and miss nothing when earlier records go', async () => {
  const notes = client.records('notes');
  const ids = ['w1', 'w2', 'w3', 'w4', 'w5'];
  await notes.createMany(ids.map((id) => ({ id, page: 'walk' })));
  const query = { where: { page: 'walk' }, sort: ['page'], fields: ['id'], pageSize: 2 };
  const pages = [];
  for await (const { data, meta } of notes.pages({ ...query, page: 2 })) {
    pages.push([meta.total, ...data.map(({ id }) => id)]);
  }
  expect(pages).toEqual([
    [5, 'w3', 'w4'],
    [null, 'w5'],
  ]);

  const seen = [];
  for await (const { id } of notes.iterate(query)) {
    seen.push(id);
    await notes.delete(String(id));
  }
  expect([seen, await notes.count(query)]).toEqual([ids, 0]);
});

test('what JSON or a URL would turn into something else is refused before it is sent', async () => {
  const fetch = vi.fn();
  const notes = createClient({ fetch }).records('notes');
  await expect(notes.list({ where: { at: new Date('') } })).rejects.toMatchObject({
    code: 'INVALID_QUERY',
    message: '"at" is Invalid Date, which cannot be sent.',
  });
  await expect(notes.update('a', { size: NaN })).rejects.toMatchObject({ code: 'INVALID_BODY' });
  for (const id of ['', '..', '_trash']) {
    await expect(notes.delete(id)).rejects.toMatchObject({ code: 'RECORD_NOT_FOUND' });
  }
  expect(fetch).not.toHaveBeenCalled();
});

/** A signed-in client whose requests, storage and network a test can reach. */
async function signedIn() {
  const kept = new Map<string, string>();
  const storage = {
    getItem: async (key) => kept.get(key) ?? null,
    setItem: async (key, value) => kept.set(key, value),
    removeItem: async (key) => kept.delete(key),
  };
  const network = { paths: [] as string[], losesRefresh: false };
  const watched: typeof fetch = (url, request) => {
    const path = new URL(String(url)).pathname;
    network.paths.push(path);
    if (network.losesRefresh && path === '/auth/refresh') throw new TypeError('offline');
    return fetch(url, request);
  };
  const options = { baseUrl: server.url, storage, fetch: watched };
  const user = createClient(options);
  const session = await user.auth.login(testAdmin);
  network.paths.length = 0;

  async function expireToken() {
    const [[key, text]] = kept;
    const expired = await new SignJWT({ ...decodeJwt(session.accessToken), exp: 1 })
      .setProtectedHeader({ alg: 'HS256' })
      .sign(Buffer.from(secret));
    kept.set(key, text.replace(session.accessToken, expired));
  }
  return { user, session, options, network, expireToken };
}

test('calls that meet an expired token share one refresh, and each is done once', async () => {
  const { user, session, options, network, expireToken } = await signedIn();
  await expireToken();
  const notes = user.records('notes');
  await Promise.all(Array.from({ length: 8 }, () => notes.create({ page: 'refreshed' })));
  expect(network.paths.filter((path) => path === '/auth/refresh')).toHaveLength(1);
  expect(await notes.count({ where: { page: 'refreshed' } })).toBe(8);

  const afterReload = createClient(options);
  expect((await afterReload.auth.session())?.refreshToken).not.toBe(session.refreshToken);
  expect((await afterReload.auth.me()).email).toBe(testAdmin.email);
});

test('a token near its end is renewed before an upload is sent', async () => {
  const { user, network } = await signedIn();
  const now = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 58 * 60_000);
  onTestFinished(() => now.mockRestore());
  const media = await user.upload(new File(['hello'], 'hello.txt'));
  expect([media.filename, media.size]).toEqual(['hello.txt', 5]);
  expect(network.paths).toEqual(['/auth/refresh', '/api/media']);
});

test('a refresh that gets no answer keeps the session, and a refused one ends it', async () => {
  const { user, network, expireToken } = await signedIn();
  const changes = [];
  user.auth.onChange((session) => changes.push(session?.user.email ?? null));
  await expireToken();
  network.losesRefresh = true;
  await expect(user.auth.me()).rejects.toMatchObject({ code: 'UNREACHABLE' });
  network.losesRefresh = false;
  await user.auth.me();

  const { refreshToken } = (await user.auth.session()) ?? {};
  await server.request('POST', '/auth/logout', { body: { refreshToken } });
  await expect(user.auth.me()).rejects.toMatchObject({ code: 'TOKEN_INVALID' });
  expect([changes, await user.auth.session()]).toEqual([[testAdmin.email, null], null]);
});

test('a sign-out during a refresh stays signed out, on the server too', async () => {
  const { user, session, network, expireToken } = await signedIn();
  await expireToken();
  const call = user.auth.me().catch(() => null);
  await vi.waitUntil(() => network.paths.includes('/auth/refresh'), {
    interval: 1,
    timeout: 9_000,
  });
  await Promise.all([user.auth.logout(), call]);
  expect(await user.auth.session()).toBeNull();
  expect((await server.as(session.accessToken).get('/auth/me')).status).toBe(403);
});

/** A subscription to `notes`, with all that its handlers have heard. */
function follow(from: Client, query = {}, options = {}) {
  const heard: string[] = [];
  const subscription = from.records('notes').subscribe(query, {
    onEvent: ({ type, id }) => heard.push(`${type} ${id}`),
    onReset: (reason) => heard.push(`reset ${reason}`),
    onStatus: (status) => heard.push(status),
    onError: (error) => heard.push(`error ${error.code ?? error.message}`),
    ...options,
  });
  onTestFinished(() => subscription.close());
  return { heard, subscription };
}

test('a subscription resumes with no gap and no repeat, wherever its connection is cut', async () => {
  const lengths = [70, 0, 300, 30, 500, 700];
  const cutting: typeof fetch = async (url, request) => {
    let left = lengths.shift() ?? Infinity;
    if (left === 0) throw new TypeError('fetch failed');
    // Byte by byte, so that characters and frames arrive in pieces.
    const cut = new TransformStream({
      transform(chunk, controller) {
        for (const byte of chunk) {
          if (left-- === 0) return controller.terminate();
          controller.enqueue(Uint8Array.of(byte));
        }
      },
    });
    return new Response((await fetch(url, request)).body.pipeThrough(cut));
  };
  const token = await server.adminToken();
  const events = [];
  const { subscription } = follow(
    createClient({ baseUrl: server.url, token, fetch: cutting }),
    { where: { page: { $contains: '😀' } }, fields: ['page'] },
    { onEvent: (event) => events.push(event) },
  );
  await subscription.ready;
  const notes = client.records('notes');
  await notes.createMany(['s1', 's2', 's3', 's4'].map((id) => ({ id, page: `😀\u2028${id}` })));
  await notes.update('s1', { page: 'plain' });
  await notes.update('s2', { page: '😀 again' });
  await notes.deleteMany(['s1', 's2', 's3', 's4']);

  await expect.poll(() => events.length, { timeout: 30_000 }).toBe(9);
  expect(lengths).toEqual([]);
  expect(events.map(({ type, id, new: record }) => [type, id, record?.page])).toEqual([
    ...['s1', 's2', 's3', 's4'].map((id) => ['created', id, `😀\u2028${id}`]),
    ['left', 's1', undefined],
    ['updated', 's2', '😀 again'],
    ...['s2', 's3', 's4'].map((id) => ['deleted', id, undefined]),
  ]);
  expect(subscription.lastEventId).toBe(events.at(-1).eventId);
});

test('a subscription outlives its token, and a connection that has gone silent', async () => {
  const claims = decodeJwt(await server.adminToken());
  const shortLived = vi.fn(() =>
    new SignJWT(claims)
      .setProtectedHeader({ alg: 'HS256' })
      .setExpirationTime(shortLived.mock.calls.length === 1 ? '3s' : '1h')
      .sign(Buffer.from(secret)),
  );
  const renewing = follow(createClient({ baseUrl: server.url, token: shortLived }));
  const impatient = follow(client, {}, { idleTimeout: 1_000 });
  for (const { heard } of [renewing, impatient]) {
    await expect.poll(() => heard.slice(0, 3)).toEqual(['live', 'reconnecting', 'live']);
  }
  await client.records('notes').create({ id: 'late', page: 'x' });
  await client.records('notes').delete('late');
  for (const { heard } of [renewing, impatient]) {
    await expect
      .poll(() => heard.filter((each) => each.includes(' ')))
      .toEqual(['created late', 'deleted late']);
  }
});

test('a subscription tells of a reset, and ends on a refusal, a throw or an abort', async () => {
  const aged = follow(client, {}, { lastEventId: crypto.randomUUID() });
  await expect.poll(() => aged.heard).toEqual(['live', 'reset expired']);

  const refused = follow(client, { where: { nope: 1 } });
  await expect(refused.subscription.ready).rejects.toMatchObject({ code: 'INVALID_QUERY' });
  expect(refused.heard).toEqual(['error INVALID_QUERY']);

  const aborted = follow(client, {}, { signal: AbortSignal.abort() });
  await expect(aborted.subscription.ready).rejects.toMatchObject({ name: 'AbortError' });
  expect(aborted.heard).toEqual([]);

  const failing = follow(client, {}, { onEvent: () => Promise.reject(new Error('disk full')) });
  await failing.subscription.ready;
  await client.records('notes').create({ id: 'kept', page: 'x' });
  await client.records('notes').delete('kept');
  await expect.poll(() => failing.heard).toEqual(['live', 'error disk full']);
  const again = follow(client, {}, { lastEventId: failing.subscription.lastEventId });
  await expect.poll(() => again.heard).toEqual(['live', 'created kept', 'deleted kept']);
});

import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { useServer } from '../support';
import { outcome, signUp } from '../support/accounts';
import { dataOf, refusalOf, relation, seed, withoutTimes } from '../support/records';
import { openStream, requestStream, StreamReader } from '../support/stream';
import { permit } from '../support/users';

const server = useServer({
  env: {
    SNAPLINE__REALTIME__HEARTBEAT: '1s',
    SNAPLINE__REALTIME__STALL_TIMEOUT: '1s',
  },
});
const { admin } = server;

const title = { name: 'title', type: 'string', searchable: true };
const status = { name: 'status', type: 'string' };
const owner = relation('owner_id', 'users');
const mine = (field = 'owner_id') => ({
  role: 'user',
  action: 'read',
  filters: [{ field, operator: 'eq', claim: 'id' }],
});

const create = (resource, body = {}) => dataOf(admin.post(`/api/${resource}`, body));
const change = (path, body) => dataOf(admin.patch(`/api/${path}`, body));
const remove = (path) => dataOf(admin.delete(`/api/${path}`));

async function watch(path, token?: string, headers = {}) {
  const options = { token: token ?? (await server.adminToken()), headers };
  return openStream(`${server.url}/stream/${path}`, options);
}

async function redefine(resource, edit) {
  const definition = await dataOf(admin.get(`/api/_resources/${resource}`));
  edit(definition);
  await dataOf(admin.put(`/api/_resources/${resource}?confirm=true`, definition));
}

describe('the wire format', () => {
  test('has the headers, the opening, the events and the heartbeat', async () => {
    await seed(admin, 'posts', [title, status], [{ title: 'Before' }]);
    const stream = await watch('POSTS', undefined, { 'accept-encoding': 'identity' });
    expect(stream.response.headers).toMatchObject({
      'content-type': 'text/event-stream',
      'cache-control': 'no-cache',
      connection: 'keep-alive',
      'x-accel-buffering': 'no',
    });
    expect(stream.text).toMatch(/^retry: 3000\n: connected\n\n/);

    const made = await create('posts', { title: 'a\n\nevent: forged\r\ndata: 1' });
    const changed = await change('posts/2', { status: 'done' });
    await remove('posts/2');
    const events = await stream.next(3);
    const none = { added: [], updated: [], removed: [] };
    const times = ['created_at', 'updated_at'];
    expect(events.map(({ event, data }) => [event, data])).toEqual([
      [
        'posts.created',
        { old: null, new: made, changes: { ...none, added: ['id', 'title', ...times] } },
      ],
      [
        'posts.updated',
        { old: made, new: changed, changes: { ...none, updated: ['status', 'updated_at'] } },
      ],
      [
        'posts.deleted',
        {
          old: changed,
          new: null,
          changes: { ...none, removed: ['id', 'title', 'status', ...times] },
        },
      ],
    ]);
    expect(stream.text).toMatch(
      /\n\nevent: posts\.created\ndata: \{.*\}\nid: [0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\nretry: 3000\n\n/,
    );
    expect(new Set(events.map(({ id }) => id)).size).toBe(3);
    await expect.poll(() => stream.text).toContain('\n\n: heartbeat\n\n');
  });

  test('events and fields choose what comes, and unreadable fields are left out', async () => {
    const secret = { name: 'secret', type: 'string', access: { read: false } };
    await seed(admin, 'notes', [title, status, secret]);
    const stream = await watch('notes?events=updated&fields=title,secret');
    await create('notes', { title: 'a', secret: 'one' });
    await change('notes/1', { title: 'b', status: 'x', secret: 'two' });
    await remove('notes/1');
    await create('notes');
    await change('notes/2', { title: 'last' });
    const [first, second] = await stream.next(2);
    expect(Object.keys(first.data.new)).toEqual(['id', 'title', 'created_at', 'updated_at']);
    expect(withoutTimes(first.data.old)).toEqual({ id: 1, title: 'a' });
    expect(first.data.changes.updated).toEqual(['title', 'updated_at']);
    expect(second.data.new.title).toBe('last');
    expect(stream.text).not.toContain('secret');
  });

  test('refuses what a list would, and what has no meaning on a stream', async () => {
    await seed(admin, 'strict', [title, owner, { ...status, access: { read: false } }]);
    const { client } = await signUp(server);
    for (const [query, code, words] of [
      ['events=create', 'INVALID_QUERY', 'Did you mean "created"'],
      ['fields=titel', 'INVALID_QUERY', 'Did you mean "title"'],
      ['fields=owner', 'INVALID_QUERY', 'does not populate "owner"'],
      ['nope=1', 'INVALID_QUERY', '"nope"'],
      ['id__gt=abc', 'INVALID_QUERY', 'id'],
      ['_limit=5', 'INVALID_QUERY', '"_limit" has no meaning on a stream'],
      ['populate=owner', 'INVALID_QUERY', '"populate" has no meaning on a stream'],
      ['status=x', 'FORBIDDEN', 'may not read "status"'],
    ]) {
      const refusal = await refusalOf(admin.get(`/stream/strict?${query}`));
      expect([query, refusal.code, refusal.message]).toEqual([
        query,
        code,
        expect.stringContaining(words),
      ]);
    }
    expect(outcome(await admin.get('/stream/nothing'))).toBe('404 RESOURCE_NOT_FOUND');
    expect(outcome(await client.get('/stream/strict'))).toBe('403 FORBIDDEN');
    for (const path of ['/stream/strict', '/stream/nothing']) {
      expect(outcome(await server.request('GET', path))).toBe('401 UNAUTHENTICATED');
    }
  });

  test('a write that is rolled back never appears, and a cascade does', async () => {
    await seed(admin, 'albums', [], [{}]);
    const album = relation('album_id', 'albums', 'many-to-one', { onDelete: 'cascade' });
    await seed(admin, 'songs', [album], [{ album_id: 1 }, { album_id: 1 }]);
    const stream = await watch('songs');
    const operations = [
      { method: 'POST', path: '/api/songs', body: {} },
      { method: 'DELETE', path: '/api/songs/99' },
    ];
    expect((await admin.post('/api/_batch', { operations })).status).toBe(404);
    await remove('albums/1');
    expect(await stream.names(2)).toEqual(['songs.deleted 1', 'songs.deleted 2']);
  });
});

describe('rules and filters', () => {
  test("another owner's row is deleted: no event", async () => {
    const [ann, bob] = [await signUp(server), await signUp(server)];
    const rows = [{ owner_id: bob.id }, { owner_id: ann.id }];
    await seed(admin, 'diaries', [title, owner], rows, { access: { read: 'owner' } });
    const stream = await watch('diaries', ann.accessToken);
    await change('diaries/1', { title: 'hidden' });
    await remove('diaries/1');
    await remove('diaries/2');
    expect(await stream.names()).toEqual(['diaries.deleted 2']);
    expect(stream.text).not.toContain(bob.id);
  });

  test("a row stops matching the subscriber's filter or rule: left, with the id alone", async () => {
    const [ann, bob] = [await signUp(server), await signUp(server)];
    const row = { status: 'open', owner_id: ann.id };
    await seed(admin, 'tickets', [title, status, owner], [row, row], { access: { read: 'owner' } });
    const stream = await watch('tickets?status=open', ann.accessToken);
    const withoutUpdates = await watch('tickets?status=open&events=deleted', ann.accessToken);
    await change('tickets/1', { status: 'closed' });
    await change('tickets/2', { owner_id: bob.id, title: 'for Bob' });
    expect((await stream.next(2)).map(({ event, data }) => [event, data])).toEqual([
      ['tickets.left', { id: 1 }],
      ['tickets.left', { id: 2 }],
    ]);

    await change('tickets/1', { status: 'open' });
    await change('tickets/2', { owner_id: ann.id, title: 'back' });
    const [byFilter, byRule] = await stream.next(2);
    expect(byFilter).toMatchObject({
      event: 'tickets.updated',
      data: { old: { status: 'closed' } },
    });
    expect(byRule).toMatchObject({
      event: 'tickets.updated',
      data: { old: null, new: { title: 'back' } },
    });
    expect(stream.text).not.toContain('for Bob');
    await remove('tickets/1');
    expect(await withoutUpdates.names()).toEqual(['tickets.deleted 1']);
  });

  test('takes every spelling of a filter, relation paths and search', async () => {
    await seed(admin, 'writers', [title], [{ title: 'Ann' }, { title: 'Bob' }]);
    await seed(admin, 'books', [title, relation('writer_id', 'writers')]);
    const streams = await Promise.all(
      [
        'writer.title=Bob',
        'where[writer][title][$ne]=Ann',
        `where=${encodeURIComponent('{"writer_id":{"$gt":1}}')}`,
        'title__like=%design%',
        '_search=CAFE',
      ].map((query) => watch(`books?${query}`)),
    );
    await create('books', [
      { writer_id: 1, title: 'No' },
      { writer_id: 2, title: 'Café design' },
    ]);
    for (const stream of streams) expect(await stream.names()).toEqual(['books.created 2']);
  });

  test.each(['id', 'code'])(
    'a rule through a relation by %s still holds for a cascade',
    async (key) => {
      const [ann, bob] = [await signUp(server), await signUp(server)];
      const [boards, cards, pins] = ['boards', 'cards', 'pins'].map((name) => `${name}_by_${key}`);
      const code = { name: 'code', type: 'number', unique: true };
      await seed(
        admin,
        boards,
        [owner, code],
        [
          { owner_id: bob.id, code: 1 },
          { owner_id: ann.id, code: 2 },
        ],
      );
      for (const [name, onDelete] of [
        [cards, 'cascade'],
        [pins, 'setNull'],
      ]) {
        const board = relation('board_id', boards, 'many-to-one', { onDelete, field: key });
        await seed(admin, name, [board], [{ board_id: 1 }, { board_id: 2 }]);
        await permit(admin, name, [mine('board.owner_id')]);
      }
      const streams = [await watch(cards, ann.accessToken), await watch(pins, ann.accessToken)];
      await remove(`${boards}/1`);
      await remove(`${boards}/2`);
      expect(await streams[0].names()).toEqual([`${cards}.deleted 2`]);
      expect(await streams[1].names()).toEqual([`${pins}.left 2`]);
    },
  );

  test('members hear of the delete that takes their membership with it', async () => {
    const [ann, bob] = [await signUp(server), await signUp(server)];
    await seed(admin, 'teams', [title], [{}, {}, {}]);
    const team = relation('team_id', 'teams', 'many-to-one', { onDelete: 'cascade' });
    const rows = [
      { team_id: 1, owner_id: bob.id },
      { team_id: 2, owner_id: ann.id },
    ];
    await seed(admin, 'members', [team, owner], rows);
    await permit(admin, 'teams', [mine('members.owner_id')]);
    const stream = await watch('teams', ann.accessToken);
    for (const id of [1, 2]) await change(`teams/${id}`, { title: 'renamed' });
    for (const id of [1, 2]) await remove(`teams/${id}`);
    expect(await stream.names(2)).toEqual(['teams.updated 2', 'teams.deleted 2']);

    // More related records than are judged in memory.
    await server.sql('insert into members (team_id) select 3 from generate_series(1, 2100)');
    await create('members', { team_id: 3, owner_id: ann.id });
    const other = await watch('teams', bob.accessToken);
    await change('teams/3', { title: 'crowded' });
    expect(await stream.names()).toEqual(['teams.updated 3']);
    const last = await create('teams', { title: 'last' });
    await create('members', { team_id: last.id, owner_id: bob.id });
    await change(`teams/${last.id}`, { title: 'at last' });
    expect((await other.next())[0].data.new.id).toBe(last.id);
  });

  test('a stranger streams what the public may read', async () => {
    await seed(admin, 'news', [title, status]);
    await permit(admin, 'news', [{ role: 'public', action: 'read', fields: ['title'] }]);
    const stream = await openStream(`${server.url}/stream/news`);
    await create('news', { title: 'Hello', status: 'internal' });
    expect(withoutTimes((await stream.next())[0].data.new)).toEqual({ id: 1, title: 'Hello' });
  });
});

describe('resuming', () => {
  test('writes during a short disconnect: replayed in order', async () => {
    await seed(admin, 'logs', [title]);
    const quiet = await watch('logs');
    quiet.close();
    const first = await watch('logs');
    await create('logs');
    await first.next();
    first.close();
    await create('logs');
    await change('logs/1', { title: 'x' });
    await remove('logs/2');

    const missed = ['logs.created 2', 'logs.updated 1', 'logs.deleted 2', 'logs.created 3'];
    const header = { 'last-event-id': first.lastEventId };
    const byHeader = await watch(`logs?lastEventId=${quiet.lastEventId}`, undefined, header);
    const beforeAnyEvent = await watch(`logs?lastEventId=${quiet.lastEventId}`);
    await create('logs');
    expect(await byHeader.names(4)).toEqual(missed);
    expect(await beforeAnyEvent.names(5)).toEqual(['logs.created 1', ...missed]);
  });

  test('an id that has aged out, or was never given, gets a reset', async () => {
    await seed(admin, 'ages', []);
    const { lastEventId } = await watch('ages');
    await create('ages');
    await (await watch(`ages?lastEventId=${lastEventId}`)).next();
    await server.sql('delete from snapline.event_runs');
    // For half a second the server still has the page that it read.
    await sleep(600);
    for (const id of [lastEventId, crypto.randomUUID(), 'nonsense']) {
      const stream = await watch('ages', undefined, { 'last-event-id': id });
      expect(await stream.names()).toEqual(['reset expired']);
      const resumed = await watch('ages', undefined, { 'last-event-id': stream.lastEventId });
      const made = await create('ages');
      expect(await stream.names()).toEqual([`ages.created ${made.id}`]);
      expect(await resumed.names()).toEqual([`ages.created ${made.id}`]);
    }
  });

  test('a reader that takes nothing is dropped, and loses nothing by resuming', async () => {
    await seed(admin, 'blobs', [{ name: 'body', type: 'text' }]);
    const token = await server.adminToken();
    const { lastEventId } = await watch('blobs?fields=id');
    for (let n = 0; n < 8; n++) await create('blobs', { body: 'x'.repeat(3_000_000) });
    const headers = { 'last-event-id': lastEventId };

    // The stall cannot be seen from here, so the pause grows until it has been long enough.
    let pause = 1_500;
    const slow = await vi.waitFor(async () => {
      const response = await requestStream(`${server.url}/stream/blobs`, { token, headers });
      await sleep((pause *= 2));
      const reader = new StreamReader(response);
      const hasAll = () => reader.text.length > 24_000_000;
      await vi.waitFor(() => expect(response.destroyed || hasAll()).toBe(true), 20_000);
      reader.close();
      expect(hasAll()).toBe(false);
      return reader;
    }, 50_000);

    const had = slow.rest().map(({ data }) => data.new.id);
    const resumed = await watch(`blobs?fields=id&lastEventId=${slow.lastEventId || lastEventId}`);
    const rest = (await resumed.next(8 - had.length)).map(({ data }) => data.new.id);
    expect([...had, ...rest]).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    expect(server.output()).not.toMatch(/too slow|failed to pipe/);
  });
});

describe('credentials', () => {
  async function ticketFor(resource, client) {
    return dataOf(client.post(`/stream/${resource}/_ticket`));
  }

  test('a ticket opens one resource, and a key never goes in a URL', async () => {
    await seed(admin, 'chats', [], [], { access: { read: 'user' } });
    const ann = await signUp(server);
    const { key } = await ann.client
      .post('/api/_keys', { name: 'k' })
      .then(({ body }) => body.data ?? body);
    const { ticket, lastEventId, expiresAt } = await ticketFor('chats', server.as(key));
    expect(Date.parse(expiresAt) - Date.now()).toBeLessThanOrEqual(60_000);
    await create('chats');
    const stream = await openStream(
      `${server.url}/stream/chats?ticket=${ticket}&lastEventId=${lastEventId}`,
    );
    expect(await stream.names()).toEqual(['chats.created 1']);
    expect(stream.response.headers['ratelimit-remaining']).toBeDefined();

    const tried = async (path, token?) => outcome(await server.request('GET', path, { token }));
    expect(await tried(`/stream/users?ticket=${ticket}`)).toBe('403 TOKEN_INVALID');
    expect(await tried(`/stream/chats?ticket=${ticket.slice(0, -4)}AAAA`)).toBe(
      '403 TOKEN_INVALID',
    );
    expect(await tried('/api/chats', ticket)).toBe('403 TOKEN_INVALID');
    expect(await tried(`/stream/chats?ticket=${key}`)).toBe('403 TOKEN_INVALID');
    expect(await tried(`/stream/chats?key=${key}`)).toBe('401 UNAUTHENTICATED');
    expect(outcome(await server.request('POST', '/stream/chats/_ticket'))).toBe(
      '401 UNAUTHENTICATED',
    );
    expect(server.output()).not.toContain(ticket);
  });

  test('a revoked key ends its streams, those of its tickets too', async () => {
    await seed(admin, 'alerts', [], [], { access: { read: 'user' } });
    const ann = await signUp(server);
    const { id, key } = await ann.client
      .post('/api/_keys', { name: 'k' })
      .then(({ body }) => body.data ?? body);
    const { ticket } = await ticketFor('alerts', server.as(key));
    const streams = [
      await openStream(`${server.url}/stream/alerts`, { headers: { 'x-api-key': key } }),
      await openStream(`${server.url}/stream/alerts?ticket=${ticket}`),
    ];
    await dataOf(ann.client.delete(`/api/_keys/${id}`));
    await create('alerts');
    for (const stream of streams) {
      expect(await stream.names()).toEqual(['error TOKEN_INVALID']);
      expect(await stream.ended).toBe('complete');
    }
  });

  test('signing out ends a stream on which nothing happens', async () => {
    const ann = await signUp(server);
    const stream = await watch('users?events=deleted', ann.accessToken);
    await server.request('POST', '/auth/logout', { body: { refreshToken: ann.refreshToken } });
    expect(await stream.names()).toEqual(['error TOKEN_INVALID']);
  });

  test('a changed role or permission holds from the next event', async () => {
    await dataOf(admin.post('/api/_roles', { name: 'editor' }));
    await seed(admin, 'pages', [title, status]);
    const forUsers = { role: 'user', action: 'read', fields: ['title'] };
    await permit(admin, 'pages', [{ role: 'editor', action: 'read' }, forUsers]);
    const ann = await signUp(server, { role: 'editor' });
    const stream = await watch('pages?events=created,outdated', ann.accessToken);
    const asViewed = await watch('pages', undefined, { 'x-view-as': `user:${ann.id}` });
    const page = { title: 'a', status: 'b' };
    await create('pages', page);
    for (const each of [stream, asViewed])
      expect((await each.next())[0].data.new).toMatchObject(page);

    await change(`users/${ann.id}`, { role: 'user' });
    await create('pages', page);
    expect(await stream.names()).toEqual(['outdated access']);
    for (const each of [stream, asViewed]) {
      expect(withoutTimes((await each.next())[0].data.new)).toEqual({ id: 2, title: 'a' });
    }

    await permit(admin, 'pages', []);
    await create('pages', page);
    expect(await stream.names()).toEqual(['error FORBIDDEN']);
  });
});

describe('a schema change', () => {
  test('is followed by open streams, and by events from before it', async () => {
    await seed(admin, 'drafts', [title, status]);
    const [stream, told, filtered] = [
      await watch('drafts'),
      await watch('drafts?events=outdated'),
      await watch('drafts?title=b'),
    ];
    const start = stream.lastEventId;
    await create('drafts', { title: 'a', status: '5' });
    await stream.next();
    await redefine('drafts', ({ fields }) => {
      fields[0].name = 'headline';
      fields[1].type = 'number';
      fields.push({ name: 'shown', type: 'boolean', defaultValue: true });
    });
    await create('drafts', { headline: 'b', status: 6 });
    const second = { id: 2, headline: 'b', status: 6, shown: true };
    expect(withoutTimes((await stream.next())[0].data.new)).toEqual(second);
    expect(await told.names()).toEqual(['outdated definition']);
    expect(await filtered.names()).toEqual(['error INVALID_QUERY']);

    const replayed = await (await watch(`drafts?shown=true&lastEventId=${start}`)).next(2);
    expect(replayed.map(({ data }) => withoutTimes(data.new))).toEqual([
      { id: 1, headline: 'a', status: 5 },
      second,
    ]);

    await dataOf(admin.delete('/api/_resources/drafts?confirm=true'));
    expect(await stream.names()).toEqual(['error RESOURCE_NOT_FOUND']);
  });
});

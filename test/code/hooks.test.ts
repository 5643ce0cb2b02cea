import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { type Extensions, Refusal, type RecordHooks, RequestContext } from 'snapline';
import { startServer } from '../support';
import { outcome, signUp, tally, times } from '../support/accounts';
import { dataOf, define, refusalOf, relation } from '../support/records';

const text = (name, more = {}) => ({ name, type: 'string', ...more });
const open = { read: 'public', create: 'public', update: 'public', delete: 'public' };

/** Each test sets the hooks of `posts` and `comments` that it needs. */
const posts: RecordHooks = {};
const comments: RecordHooks = {};
let heard = [];
let failures = 0;

const extensions: Extensions = {
  resources: [
    { name: 'Posts', hooks: posts },
    { name: 'comments', hooks: comments },
    {
      name: 'members',
      hooks: {
        async beforeCreate(payload) {
          if (payload.password) {
            payload.passwordHash = `hash of ${payload.password}`;
            delete payload.password;
          }
          return payload;
        },
        beforeUpdate: ({ password, ...patch }) =>
          password ? { ...patch, passwordHash: `hash of ${password}` } : patch,
      },
    },
    {
      name: 'notes',
      queryHooks: {
        beforeCreate: (query) => ({
          ...query,
          data: query.data.map((each, at) => ({ ...each, title: `${at + 1}. ${each.title}` })),
        }),
        afterCreate: (records) => heard.push(records.map(({ title }) => title)),
        beforeDelete: (query) => ({ ...query, where: { ...query.where, title: { $ne: '1. a' } } }),
      },
    },
    { name: 'users', hooks: { afterCreate: (user) => heard.push(`welcome ${user.email}`) } },
  ],
  workers: {
    emails: {
      welcome: (payload, { job, traceId }) => heard.push({ ...job, payload, traceId }),
      flaky() {
        if (failures++ === 0) throw new Error('not yet');
        heard.push('second try');
      },
    },
  },
};

let server, admin, db;
const send = (method, path, body) => server.request(method, path, { body });
const post = (body) => dataOf(send('POST', '/api/posts', body));
const titles = async (name) => (await db.raw.findMany(name)).map(({ title }) => title);
const statements = [];

beforeAll(async () => {
  const env = { SNAPLINE__DATABASE__POOL_SIZE: '2', SNAPLINE__LIMITS__HOOK_TIMEOUT: '3s' };
  server = await startServer({ extensions, env, onStatement: (sql) => statements.push(sql) });
  ({ admin } = server);
  ({ db } = server.app);
  const hidden = text('tenant', { access: { read: false } });
  const title = text('title', { required: true, unique: true, sortable: true });
  await define(admin, 'posts', [title, text('status', { defaultValue: 'draft' }), hidden], {
    access: open,
  });
  const cascade = relation('post_id', 'posts', 'many-to-one', { onDelete: 'cascade' });
  await define(admin, 'comments', [text('title'), cascade, relation('quote_id', 'posts')], {
    access: open,
  });
  const secret = text('passwordHash', { required: true, access: { read: false, write: false } });
  await define(admin, 'members', [text('name'), secret], { access: open });
  await define(admin, 'notes', [text('title')]);
  await define(admin, 'audit', [text('title')], { access: open });
});
afterAll(() => server.close());
beforeEach(async () => {
  for (const hooks of [posts, comments])
    for (const name of Object.keys(hooks)) Reflect.deleteProperty(hooks, name);
  await server.sql('truncate posts, comments, audit');
  heard = [];
});

describe('before hooks', () => {
  test('turn a password into a hash that the caller can neither read nor write', async () => {
    const member = await dataOf(send('POST', '/api/members', { name: 'Ann', password: 'one' }));
    expect(Object.keys(member)).toEqual(['id', 'name', 'created_at', 'updated_at']);
    await dataOf(send('PUT', `/api/members/${member.id}`, { name: 'Ann', password: 'two' }));
    const forged = await send('PATCH', `/api/members/${member.id}`, { passwordHash: 'mine' });
    expect(outcome(forged)).toBe('401 UNAUTHENTICATED');
    expect((await db.findById('members', member.id)).passwordHash).toBe('hash of two');
  });

  test.each([
    [new Refusal('No.'), '400 REFUSED', 'No.'],
    [new Refusal('No.', { status: 403 }), '403 FORBIDDEN', 'No.'],
    [new Refusal('No.', { field: 'title' }), '400 VALIDATION_FAILED', 'No.'],
    [Object.assign(new Error('No.'), { status: 422, expose: true }), '422 REFUSED', 'No.'],
    [Object.assign(new Error('key sk_1'), { status: 401 }), '500 INTERNAL_ERROR', 'Something'],
  ])('abort, and undo all that they did: %s', async (error, expected, message) => {
    posts.beforeCreate = async (_, ctx) => {
      await ctx.db.create('audit', { title: 'tried' });
      await ctx.kvStore.set('tried', true);
      throw error;
    };
    const answer = await send('POST', '/api/posts', { title: 'a' });
    expect(outcome(answer)).toBe(expected);
    expect(answer.body.error.message.slice(0, message.length)).toBe(message);
    expect([await titles('posts'), await titles('audit')]).toEqual([[], []]);
    expect(await server.app.runCode(({ kvStore }) => kvStore.get('tried'))).toBeNull();
  });

  test('name the record of an array that they refuse', async () => {
    posts.beforeCreate = ({ title }) => {
      if (title === 'b') throw new Refusal('Not b.', { status: 409 });
    };
    expect(
      await refusalOf(send('POST', '/api/posts', [{ title: 'a' }, { title: 'b' }])),
    ).toMatchObject({ status: 409, index: 1, message: 'Record at index 1: Not b.' });
  });

  test('that trip over a malformed value give 400, not 500', async () => {
    posts.beforeCreate = (payload) => ({ ...payload, title: payload.title.trim() });
    expect((await post({ title: ' a ' })).title).toBe('a');
    for (const [body, rule] of [
      [{ title: 5 }, 'type'],
      [{}, 'required'],
    ]) {
      const { status, details } = await refusalOf(send('POST', '/api/posts', body));
      expect([status, details]).toMatchObject([400, [{ field: 'title', rule }]]);
    }
  });

  test('see a relation under its field, and what a PUT resets', async () => {
    const { id } = await post({ title: 'a', status: 'live' });
    comments.beforeCreate = (payload) => void heard.push(payload);
    posts.beforeUpdate = (patch, { previous }) => void heard.push([patch, previous.status]);
    await send('POST', '/api/comments', { post: { id }, created_at: '2020-01-01T00:00:00Z' });
    await send('PUT', `/api/posts/${id}`, { id: 'other', title: 'b' });
    expect(heard).toEqual([{ post_id: id }, [{ title: 'b', status: 'draft' }, 'live']]);
  });

  test('use the connection of their write, so a small pool never runs dry', async () => {
    posts.beforeCreate = async (payload, ctx) => {
      await Promise.all([db.create('audit', payload), ctx.db.count('posts')]);
      await ctx.kvStore.increment('creates');
    };
    posts.afterCreate = (_, ctx) => ctx.db.count('audit');
    const answers = await times(12, (at) => send('POST', '/api/posts', { title: `t${at}` }));
    expect(tally(answers)).toEqual({ 201: 12 });
    expect(await db.count('audit')).toBe(12);
    expect(await server.app.runCode(({ kvStore }) => kvStore.get('creates'))).toBe(12);
  });

  test('can catch a failed write of their own and go on', async () => {
    await post({ title: 'taken' });
    posts.beforeCreate = (_, ctx) =>
      ctx.db.raw.create('posts', { title: 'taken' }).catch(({ code }) => void heard.push(code));
    await post({ title: 'b' });
    expect([heard, await titles('posts')]).toEqual([['UNIQUE_VIOLATION'], ['taken', 'b']]);
  });

  test('run again from the same body after a deadlock, and after hooks still run once', async () => {
    let attempts = 0;
    posts.beforeCreate = async (payload, ctx) => {
      payload.title += '!';
      await ctx.db.create('audit', payload);
      if (attempts++ > 0) return;
      await server.sql("do $$ begin raise exception using errcode = '40P01'; end $$");
    };
    posts.afterCreate = ({ title }) => heard.push(title);
    await post({ title: 'a' });
    expect([attempts, heard, await titles('audit')]).toEqual([2, ['a!'], ['a!']]);
  });

  test('are stopped when they take too long, and cannot write afterwards', async () => {
    let wake;
    posts.beforeCreate = async (_, ctx) => {
      await new Promise((resolve) => (wake = resolve));
      await ctx.db.create('audit', { title: 'late' }).catch(({ message }) => heard.push(message));
    };
    expect((await refusalOf(send('POST', '/api/posts', { title: 'a' }))).message).toBe(
      'The beforeCreate hook of posts took too long. The limit is 3000 ms (setting limits.hookTimeout, SNAPLINE__LIMITS__HOOK_TIMEOUT).',
    );
    wake();
    await expect.poll(() => heard).toEqual([expect.stringContaining('has already failed')]);
  });

  test('that set each other off for ever are refused', async () => {
    posts.beforeCreate = (payload, ctx) => ctx.db.create('posts', payload);
    expect((await refusalOf(send('POST', '/api/posts', { title: 'a' }))).message).toMatch(
      /use db\.raw.*limits\.hookDepth/,
    );
  });
});

describe('after hooks', () => {
  test('see the committed record, with its hidden fields, the patch and the user', async () => {
    const ann = await signUp(server);
    expect(heard).toEqual([`welcome ${ann.email}`]);
    const { id } = await post({ title: 'a', tenant: 'acme' });
    posts.beforeUpdate = (_, { metadata }) => void (metadata.note = 'kept');
    posts.afterUpdate = async (record, patch, { user, previous, metadata, db: local }) => {
      const [stored] = await server.sql('select title from posts');
      heard = [stored.title, record.tenant, patch, previous.title, user.email, metadata.note];
      await local.create('audit', { id, title: 'changed' });
    };
    await ann.client.patch(`/api/posts/${id}`, { title: 'b' });
    expect(heard).toEqual(['b', 'acme', { title: 'b' }, 'a', ann.email, 'kept']);
    const [event] = await dataOf(admin.get(`/api/audit/${id}/_history`));
    expect(event.actor).toMatchObject({ type: 'user', id: ann.id });
  });

  test('that fail are logged, and fail neither the write nor the next hook', async () => {
    posts.afterCreate = ({ title }) => {
      if (title === 'a') throw new Error('the mail is down');
      heard.push(title);
    };
    expect((await send('POST', '/api/posts', [{ title: 'a' }, { title: 'b' }])).status).toBe(201);
    expect(heard).toEqual(['b']);
    expect(server.output()).toContain('The afterCreate hook of posts failed: the mail is down');
  });

  test('and before hooks run for a GraphQL mutation', async () => {
    posts.beforeCreate = (payload) => ({ ...payload, tenant: 'graph' });
    posts.afterCreate = ({ tenant }) => heard.push(tenant);
    const query = 'mutation { createPost(input: { title: "a" }) { title } }';
    expect((await send('POST', '/graphql', { query })).body).toEqual({
      data: { createPost: { title: 'a' } },
    });
    expect(heard).toEqual(['graph']);
  });

  test('wait for the whole of a batch', async () => {
    posts.afterCreate = async () => heard.push(await db.count('posts'));
    const batch = (...names) =>
      send('POST', '/api/_batch', {
        operations: names.map((title) => ({ method: 'POST', path: '/api/posts', body: { title } })),
      });
    expect(outcome(await batch('a', 'a'))).toBe('400 UNIQUE_VIOLATION');
    expect(outcome(await batch('a', 'b'))).toBe('200');
    expect(heard).toEqual([2, 2]);
  });

  test('hear of imported rows, but not of a dry run or of a part that was undone', async () => {
    await post({ title: 'old' });
    posts.beforeCreate = (payload) => ({ ...payload, tenant: 'imported' });
    posts.afterCreate = ({ title, tenant }) => heard.push(`${title} ${tenant}`);
    posts.afterUpdate = ({ title }) => heard.push(`${title} updated`);
    const [{ id }] = await db.findMany('posts');
    const file = `id,title\n${id},kept\n,a\n,kept\n,b\n`;
    const path = '/api/_import?filename=posts.csv&mode=upsert&skipBadRows=true';
    await dataOf(admin.post(`${path}&dryRun=true`, file));
    expect(heard).toEqual([]);
    await dataOf(admin.post(path, file));
    expect(heard.sort()).toEqual(['a imported', 'b imported', 'kept updated']);
  });
});

test('a delete runs the hooks of its cascade, and a restore those of a create', async () => {
  const { id } = await post({ title: 'a' });
  await db.createMany('comments', [
    { title: 'child', post_id: id },
    { title: 'quoting', quote_id: id },
  ]);
  comments.beforeDelete = () => Promise.reject(new Refusal('Kept.', { status: 409 }));
  expect(outcome(await admin.delete(`/api/posts/${id}`))).toBe('409 REFUSED');

  for (const hooks of [posts, comments]) {
    hooks.beforeDelete = ({ title }) => heard.push(`deleting ${title}`);
    hooks.afterDelete = ({ title }) => heard.push(`deleted ${title}`);
    hooks.afterUpdate = (_, patch) => heard.push(patch);
    hooks.afterCreate = ({ title }, ctx) => heard.push([title, ctx.restoring, ctx.user.role]);
  }
  await admin.delete(`/api/posts/${id}`);
  await dataOf(admin.post(`/api/posts/${id}/_restore`));
  expect(heard).toEqual([
    ...['deleting a', 'deleting child', { quote_id: null }, 'deleted a', 'deleted child'],
    ...[['a', true, 'admin'], ['child', true, 'admin'], { quote_id: id }],
  ]);
});

test("hooks in Datrix's shape take queries and lists", async () => {
  const [a, b] = await dataOf(admin.post('/api/notes', [{ title: 'a' }, { title: 'b' }]));
  expect(heard).toEqual([['1. a', '2. b']]);
  expect(outcome(await admin.delete(`/api/notes/${a.id}`))).toBe('404 RECORD_NOT_FOUND');
  expect(outcome(await admin.delete(`/api/notes/${b.id}`))).toBe('204');
});

describe('find hooks', () => {
  test('narrow lists, totals and single records, by fields that the caller cannot read', async () => {
    const [, other] = await db.createMany('posts', [
      { title: 'a', tenant: 'acme' },
      { title: 'b', tenant: 'other' },
      { title: 'c', tenant: 'acme' },
    ]);
    posts.beforeFind = (query) => {
      heard.push(query.where);
      return { orderBy: '-title', ...query, where: { $and: [query.where, { tenant: 'acme' }] } };
    };
    const { body } = await send('GET', '/api/posts?status=draft&title__neq=x&_limit=1');
    expect([body.data[0].title, body.meta.total]).toEqual(['c', 2]);
    expect(heard).toEqual([{ status: 'draft', title: { $neq: 'x' } }]);
    expect(outcome(await send('GET', `/api/posts/${other.id}`))).toBe('404 RECORD_NOT_FOUND');
    expect(outcome(await send('GET', '/api/posts?tenant=other'))).toBe('403 FORBIDDEN');
    expect([await db.count('posts'), await db.raw.count('posts')]).toEqual([2, 3]);
  });

  test('shape every record that goes out, and its ETag', async () => {
    let mark = '!';
    posts.afterFind = (records) => records.map((each) => ({ ...each, title: each.title + mark }));
    const { id, title } = await post({ title: 'a' });
    await db.create('comments', { post_id: id });
    const [comment] = await dataOf(send('GET', '/api/comments?populate=post'));
    const exported = await send('GET', '/api/posts/_export?format=ndjson&fields=title');
    expect([title, comment.post.title, exported.text]).toEqual(['a!', 'a!', '{"title":"a!"}\n']);
    const { headers } = await send('GET', `/api/posts/${id}`);
    mark = '?';
    expect((await send('GET', `/api/posts/${id}`)).headers.etag).not.toBe(headers.etag);
  });

  test('cannot drop records after the page has been counted', async () => {
    await post({ title: 'a' });
    posts.afterFind = () => [];
    await expect(db.findMany('posts')).rejects.toThrow('must return the same records');
  });
});

describe('the context', () => {
  test('keeps jobs and emails only of a write that commits, under its trace id', async () => {
    posts.beforeCreate = async ({ title }, { queue, email, logger }) => {
      logger.info('queueing', { title, seen: RequestContext.getTraceId() });
      await queue.enqueue('emails', 'welcome', { title });
      await email.send({ to: 'ann@test.example', subject: `About ${title}`, text: 'Hello' });
    };
    await send('POST', '/api/posts', { title: 'refused', unknown: 1 });
    const { headers } = await send('POST', '/api/posts', { title: 'kept' });
    const traceId = headers['x-trace-id'];
    await expect.poll(server.output).toContain('About kept');
    await server.app.jobs.drain();
    expect(heard).toEqual([
      { queue: 'emails', name: 'welcome', payload: { title: 'kept' }, traceId },
    ]);
    expect(server.output()).not.toContain('About refused');
    expect(server.output()).toContain(`"title":"kept","seen":"${traceId}","msg":"queueing"`);
  });

  test('tries a failed job again, and holds back a delayed one', async () => {
    await server.app.runCode(async ({ queue }) => {
      await queue.enqueue('emails', 'welcome', null, { delay: 3_600_000 });
      await queue.enqueue('emails', 'flaky');
    });
    await expect.poll(() => heard).toEqual(['second try']);
  });

  test('has a store that expires keys, counts and outlives the process', async () => {
    await server.app.runCode(async ({ kvStore }) => {
      await kvStore.set('kept', { at: new Date(0) });
      await kvStore.set('brief', 1, { ttlMs: 1 });
      await sleep(10);
      expect(await kvStore.get('brief')).toBeNull();
      expect([await kvStore.increment('brief', 5), await kvStore.increment('brief')]).toEqual([
        5, 6,
      ]);
      await kvStore.delete('brief');
      expect(await kvStore.get('brief')).toBeNull();
      await expect(kvStore.increment('kept')).rejects.toThrow('holds no number');
      await expect(kvStore.set('k', undefined)).rejects.toThrow('must be JSON');
      await expect(kvStore.set('', 1)).rejects.toThrow('A key must be text');
    });
    expect(await server.sql("select value from snapline.key_values where key = 'kept'")).toEqual([
      { value: { at: '1970-01-01T00:00:00.000Z' } },
    ]);
  });
});

test('a resource without code is still created in one statement', async () => {
  statements.length = 0;
  await dataOf(send('POST', '/api/audit', { title: 'a' }));
  expect(statements.filter((sql) => /audit|^begin|savepoint/.test(sql))).toHaveLength(1);
});

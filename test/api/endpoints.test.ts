import { expect, test } from 'vitest';
import { useServer } from '../support';
import { outcome, signUp } from '../support/accounts';
import { dataOf, define } from '../support/records';

const files = {
  'models/stats.ts': `
    import { defineModel } from 'snapline';
    export default defineModel({
      name: 'stats',
      exposeApi: false,
      endpoints: {
        'GET /metrics': async (req, res, ctx) => {
          const userCount = (await ctx.db.getAll('users')).length;
          return res.status(200).json({ users: userCount });
        },
      },
      fields: {},
    });`,
  'models/tools.ts': `
    import { db, defineRoutes, Refusal } from 'snapline';
    const open = (handler) => ({ access: 'public', handler });
    export default defineRoutes({
      endpoints: {
        'GET /': open(async ({ query }) => query),
        'POST /echo/:name': open(({ params, body, rawBody, headers }) =>
          ({ ...params, body, size: rawBody.length, from: headers['x-from'] })),
        'GET /:other': open(() => undefined),
        'GET /cookies': open((_, res) =>
          res.set('Set-Cookie', 'a=1').set('Set-Cookie', 'b=2').redirect('/tools?q=é')),
        'GET /response': open(() => new Response('a,b', { status: 202, headers: { 'content-type': 'text/csv' } })),
        'GET /refuse': open(() => { throw new Refusal('Not today.', { status: 418 }); }),
        'GET /crash': open(() => { throw new Error('a secret of the server'); }),
        'GET /mine': (req) => db.as(req.user).findMany('users', { select: 'email' }),
        'GET /guarded': { access: ['editor', ({ query }) => query.word === 'please'], handler: () => 'ok' },
      },
    });`,
  'models/posts.ts': `
    import { defineModel, types } from 'snapline';
    export default defineModel({
      fields: { title: types.string() },
      endpoints: { 'GET /total': (req, res, ctx) => ctx.db.count('posts') },
    });`,
  'snapline.config.ts': `
    export default {
      migration: { auto: true },
      api: { prefix: '/data', defaultPageSize: 2, maxPageSize: 3, excludeSchemas: ['Secrets'] },
      middleware: [
        async (req, next) => {
          const reply = await next();
          reply.headers['x-seen'] = [req.user?.role, reply.status].join(' ').trim();
          return reply;
        },
        (req, next) => (req.headers['x-closed'] ? new Response('Closed', { status: 503 }) : next()),
      ],
    };`,
};

const server = useServer({ files });
const { admin, request } = server;
const get = (path, headers) => request('GET', path, { headers });

test('an endpoint answers under each mount and at the top, to those who are signed in', async () => {
  for (const prefix of ['', '/api', '/v1', '/data']) {
    expect((await admin.get(`${prefix}/stats/metrics`)).body).toEqual({ users: 1 });
    expect(outcome(await get(`${prefix}/stats/metrics`))).toBe('401 UNAUTHENTICATED');
  }
  expect(outcome(await admin.get('/api/stats'))).toBe('404 RESOURCE_NOT_FOUND');
  expect(outcome(await admin.post('/stats/metrics'))).toBe('405 METHOD_NOT_ALLOWED');
});

test('access takes roles and functions, and shuts out a key with a scope', async () => {
  await dataOf(admin.post('/api/_roles', { name: 'editor' }));
  const [ann, editor] = [await signUp(server), await signUp(server, { role: 'editor' })];
  expect(outcome(await ann.client.get('/tools/guarded'))).toBe('403 FORBIDDEN');
  expect(outcome(await ann.client.get('/tools/guarded?word=please'))).toBe('200');
  expect(outcome(await editor.client.get('/tools/guarded'))).toBe('200');
  expect((await ann.client.get('/tools/mine')).body).toEqual([{ email: ann.email }]);

  const body = {
    email: ann.email,
    password: ann.password,
    permissions: { users: { read: ['*'] } },
  };
  const key = server.as((await request('POST', '/token', { body })).body.key);
  expect(outcome(await key.get('/stats/metrics'))).toBe('403 FORBIDDEN');
});

test('the request has its parameters, query, headers and body', async () => {
  expect((await get('/tools?q=a+b&tag=1&tag=2')).body).toEqual({ q: 'a b', tag: ['1', '2'] });
  const echo = (body, type) =>
    request('POST', '/tools/echo/a%20b', {
      body,
      headers: { 'content-type': type, 'x-from': 'me' },
    });
  expect((await echo('{"a": 1}', 'application/json')).body).toEqual({
    name: 'a b',
    body: { a: 1 },
    size: 8,
    from: 'me',
  });
  expect((await echo('a=1&b=2', 'application/x-www-form-urlencoded')).body.body).toEqual({
    a: '1',
    b: '2',
  });
  expect((await echo('[draft] hello', 'text/plain')).body.body).toBe('[draft] hello');
  expect(outcome(await echo('{', 'application/json'))).toBe('400 INVALID_BODY');
});

test('the reply is what the handler says, returns or throws', async () => {
  const { status, headers } = await get('/tools/cookies');
  expect([status, headers.location, headers['set-cookie']]).toEqual([
    302,
    '/tools?q=%C3%A9',
    ['a=1', 'b=2'],
  ]);
  expect(await get('/tools/response')).toMatchObject({
    status: 202,
    text: 'a,b',
    headers: { 'content-type': 'text/csv' },
  });
  expect(outcome(await get('/tools/anything'))).toBe('204');
  expect(outcome(await get('/tools/refuse'))).toBe('418 REFUSED');
  const crashed = await get('/tools/crash');
  expect(outcome(crashed)).toBe('500 INTERNAL_ERROR');
  expect(crashed.text).not.toContain('secret');
  await expect.poll(server.output).toContain('The endpoint GET /tools/crash failed: a secret');
});

test('middleware stands around every answer, in order', async () => {
  const answers = [
    await admin.get('/api/posts'),
    await get('/api/_none'),
    await get('/health', { 'x-closed': '1' }),
  ];
  expect(answers.map(({ headers }) => headers['x-seen'])).toEqual(['admin 200', '404', '503']);
});

test("the API's options set its prefix, its page sizes and what it leaves out", async () => {
  await dataOf(admin.post('/data/posts', [{}, {}, {}]));
  const { body } = await admin.get('/data/posts');
  expect([body.data.length, body.links.next]).toEqual([
    2,
    '/data/posts?page[offset]=2&page[limit]=2',
  ]);
  expect((await admin.get('/api/posts/total')).body).toBe(3);
  expect(outcome(await admin.get('/api/posts?_limit=4'))).toBe('400 LIMIT_EXCEEDED');
  await define(admin, 'secrets', []);
  expect(outcome(await admin.get('/api/secrets'))).toBe('404 RESOURCE_NOT_FOUND');
});

import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Extensions, Refusal } from 'snapline';
import { startServer } from '../support';
import { outcome, signUp, tally, times } from '../support/accounts';
import { dataOf, define, idsOf, refusalOf, relation, seed } from '../support/records';
import { openStream } from '../support/stream';

const text = (name, more = {}) => ({ name, type: 'string', ...more });
const open = { read: 'public', create: 'public', update: 'public', delete: 'public' };
let asked = [];

const isOwn = ({ user, record }) => record.team === user?.team;

const extensions: Extensions = {
  resources: [
    {
      name: 'docs',
      permission: {
        async read({ user, db }) {
          asked.push('read');
          const seats = await db.findMany('seats', { where: { email: user?.email ?? '' } });
          return seats.length > 0 && { where: { team: { $in: seats.map(({ team }) => team) } } };
        },
        create: ({ user, input }) => input.team === user.team,
        update: [() => false, (ctx) => isOwn(ctx) && ctx.input.title !== null],
        delete({ user, record }) {
          if (record.title === 'pinned') throw new Refusal('It is pinned.', { status: 423 });
          return { where: { team: user?.team } };
        },
      },
      fields: {
        budget: {
          permission: {
            read: async ({ user }) => user?.lead === true,
            write: ({ user, input }) => user.lead === true && input.budget < 100,
          },
        },
      },
    },
    { name: 'tasks', permission: { create: ({ user }) => user !== undefined } },
    {
      name: 'bookings',
      fields: {
        room: {
          validator: async (room, { db }) =>
            (await db.count('seats', { team: room })) > 0 || `There is no room ${room}.`,
        },
        first: { validator: (day) => day !== 13 },
      },
      validate: ({ first, last }) => last >= first || { last: 'It ends before it begins.' },
    },
  ],
};

let server, admin, db, red, lead, outsider;

beforeAll(async () => {
  server = await startServer({ extensions, env: { SNAPLINE__DATABASE__POOL_SIZE: '2' } });
  ({ admin } = server);
  ({ db } = server.app);
  const users = await dataOf(admin.get('/api/_resources/users'));
  users.fields.push(text('team'), { name: 'lead', type: 'boolean' });
  await dataOf(admin.put('/api/_resources/users', users));
  red = await signUp(server, { team: 'red' });
  lead = await signUp(server, { team: 'red', lead: true });
  outsider = await signUp(server);

  const seats = [red, lead].map(({ email }) => ({ email, team: 'red' }));
  await seed(admin, 'seats', [text('email'), text('team')], seats);
  const budget = { name: 'budget', type: 'number', sortable: true };
  await seed(
    admin,
    'docs',
    [text('title'), text('team'), budget],
    [
      { title: 'ours', team: 'red', budget: 71 },
      { title: 'theirs', team: 'blue', budget: 72 },
    ],
  );
  await seed(admin, 'links', [relation('doc_id', 'docs')], [{ doc_id: 1 }, { doc_id: 2 }], {
    access: open,
  });
  await define(admin, 'tasks', [relation('owner_id', 'users')], { access: { read: 'owner' } });
  const day = (name) => ({ name, type: 'number' });
  await seed(admin, 'bookings', [text('room'), day('first'), day('last')]);
});
afterAll(() => server.close());

describe('a read function', () => {
  test('holds for lists, single records, populate, filters, export and history', async () => {
    const { get } = red.client;
    const list = await get('/api/docs');
    expect([list.body.data.map(({ id }) => id), list.body.meta.total]).toEqual([[1], 1]);
    expect(outcome(await get('/api/docs/2'))).toBe('404 RECORD_NOT_FOUND');
    const links = await dataOf(get('/v1/links'));
    expect(links.map(({ doc }) => doc?.title ?? null)).toEqual(['ours', null]);
    expect(await idsOf(get('/api/links?doc.title=theirs'))).toEqual([]);
    expect((await get('/api/docs/_export?format=csv&fields=title')).text.trim()).toBe(
      'title\r\n"ours"',
    );
    expect(outcome(await get('/api/docs/1/_history'))).toBe('200');
    expect(outcome(await get('/api/docs/2/_history'))).toBe('404 RECORD_NOT_FOUND');
    expect(outcome(await red.client.post('/api/links', { doc_id: 2 }))).toBe(
      '400 VALIDATION_FAILED',
    );
  });

  test('holds for GraphQL', async () => {
    const ask = async ({ client }, query) => (await client.post('/graphql', { query })).body;
    expect(await ask(red, '{ docs { title } links { doc { title } } }')).toEqual({
      data: { docs: [{ title: 'ours' }], links: [{ doc: { title: 'ours' } }, { doc: null }] },
    });
    expect((await ask(red, '{ docs { budget } }')).errors).toHaveLength(1);
    expect((await ask(lead, '{ docs { budget } }')).data).toEqual({ docs: [{ budget: 71 }] });
  });

  test('holds for each event of a stream', async () => {
    const stream = await openStream(`${server.url}/stream/docs`, { token: red.accessToken });
    await db.update('docs', 2, { title: 'theirs' });
    await db.update('docs', 1, { title: 'ours' });
    await expect.poll(() => stream.text).toContain('ours');
    expect(stream.text).not.toMatch(/theirs|budget/);

    const { id, email, team } = await db.delete('seats', 1);
    await db.update('docs', 1, { title: 'ours' });
    await stream.ended;
    await db.create('seats', { id, email, team });
    expect(stream.text).toContain('FORBIDDEN');
  });

  test('refuses those it does not allow, and never binds an admin', async () => {
    expect(outcome(await outsider.client.get('/api/docs'))).toBe('403 FORBIDDEN');
    expect(outcome(await server.request('GET', '/api/docs'))).toBe('401 UNAUTHENTICATED');
    expect(await idsOf(admin.get('/api/docs'))).toEqual([1, 2]);
  });

  test('is asked once for each request, and only by one that touches its resource', async () => {
    asked = [];
    await dataOf(red.client.get('/api/links'));
    expect(asked).toEqual([]);
    await dataOf(red.client.get('/api/links?populate=doc&doc.team=red'));
    await dataOf(red.client.get('/api/docs'));
    expect(asked).toEqual(['read', 'read']);
  });

  test('uses the database from within batches and transactions on a small pool', async () => {
    const operations = [
      { method: 'POST', path: '/api/tasks', body: {} },
      { method: 'GET', path: '/api/docs' },
    ];
    const answers = await times(6, () => lead.client.post('/api/_batch', { operations }));
    expect([tally(answers), await db.count('tasks', { owner_id: lead.id })]).toEqual([
      { 200: 6 },
      6,
    ]);

    const undone = db.transaction(async (tx) => {
      await tx.create('seats', { email: outsider.email, team: 'blue' });
      throw new Error((await tx.as(outsider.id).findMany('docs'))[0].title);
    });
    await expect(undone).rejects.toThrow('theirs');
  });

  test('of a field keeps it from being seen, filtered, sorted or read in history', async () => {
    for (const path of ['/api/docs', '/v1/links', '/api/docs/_export', '/api/docs/1/_history']) {
      expect((await red.client.get(path)).text, path).not.toContain('budget');
      expect((await lead.client.get(path)).text, path).toContain('budget');
    }
    for (const query of ['budget=71', 'sort=budget']) {
      expect(outcome(await red.client.get(`/api/docs?${query}`))).toBe('403 FORBIDDEN');
      expect(await idsOf(lead.client.get(`/api/docs?${query}`))).toEqual([1]);
    }
  });
});

describe('a write function', () => {
  test('decides by the input and the stored record', async () => {
    const { client } = red;
    expect(outcome(await client.post('/api/docs', { team: 'blue' }))).toBe('403 FORBIDDEN');
    const { id } = await dataOf(client.post('/api/docs', { title: 'pinned', team: 'red' }));
    expect(outcome(await client.delete(`/api/docs/${id}`))).toBe('423 REFUSED');
    expect(outcome(await client.put(`/api/docs/${id}`, { team: 'red' }))).toBe('403 FORBIDDEN');
    expect(outcome(await client.patch(`/api/docs/${id}`, { title: 'free' }))).toBe('200');
    expect(outcome(await client.patch('/api/docs/2', { title: 'x' }))).toBe('404 RECORD_NOT_FOUND');
    expect(outcome(await client.delete('/api/docs/2'))).toBe('404 RECORD_NOT_FOUND');
    expect(outcome(await outsider.client.delete(`/api/docs/${id}`))).toBe('404 RECORD_NOT_FOUND');
    expect(outcome(await client.delete(`/api/docs/${id}`))).toBe('204');
    expect((await dataOf(client.post(`/api/docs/${id}/_restore`))).title).toBe('free');
  });

  test('that throws allows nothing, and tells a stranger nothing', async () => {
    const calls = [
      ['POST', ''],
      ['PATCH', '/1'],
      ['PATCH', '/999'],
    ];
    for (const [method, path] of calls) {
      const answer = await server.request(method, `/api/docs${path}`, { body: { nonsense: 1 } });
      expect(outcome(answer)).toBe('401 UNAUTHENTICATED');
    }
    expect(server.output()).toContain('The create permission of docs failed');
  });

  test('of a field refuses that field alone, which a PUT then spares', async () => {
    expect(outcome(await red.client.patch('/api/docs/1', { budget: 1 }))).toBe('403 FORBIDDEN');
    expect(outcome(await red.client.post('/api/docs', { team: 'red', budget: 1 }))).toBe(
      '403 FORBIDDEN',
    );
    expect(outcome(await lead.client.patch('/api/docs/1', { budget: 100 }))).toBe('403 FORBIDDEN');
    expect(outcome(await lead.client.patch('/api/docs/1', { budget: 99 }))).toBe('200');
    await dataOf(red.client.put('/api/docs/1', { title: 'ours', team: 'red' }));
    expect((await db.findById('docs', 1)).budget).toBe(99);
  });

  test("gives no more than a key's scope, and no one else's ownership", async () => {
    const body = {
      email: red.email,
      password: red.password,
      permissions: { docs: { read: ['*'] } },
    };
    const key = server.as((await server.request('POST', '/token', { body })).body.key);
    expect(outcome(await key.get('/api/docs/1'))).toBe('200');
    expect(outcome(await key.patch('/api/docs/1', { title: 'x' }))).toBe('403 FORBIDDEN');
    expect((await dataOf(red.client.post('/api/tasks', {}))).owner_id).toBe(red.id);
    expect(outcome(await red.client.post('/api/tasks', { owner_id: lead.id }))).toBe(
      '403 FORBIDDEN',
    );
  });

  test('shows in the abilities that the console draws from', async () => {
    const all = await dataOf(lead.client.get('/api/_abilities'));
    const { actions, fields } = all.find(({ definition }) => definition.name === 'docs');
    expect(actions).toEqual({ read: 'some', create: 'some', update: 'some', delete: 'some' });
    expect(fields.budget).toMatchObject({ read: 'all', update: 'some' });
  });
});

describe('validators', () => {
  test('report with the built-in rules, all at once', async () => {
    const { details } = await refusalOf(
      admin.post('/api/bookings', { room: 'x', first: 13, last: 'y' }),
    );
    expect(details.map(({ field, rule, message }) => `${field} ${rule}: ${message}`)).toEqual([
      'last type: last must be a number.',
      'room validator: There is no room x.',
      'first validator: first is not valid.',
    ]);
  });

  test('judge the whole record, and only the values that change', async () => {
    await server.sql("insert into bookings (id, room, first, last) values (50, 'gone', 1, 2)");
    expect(outcome(await admin.patch('/api/bookings/50', { last: 3 }))).toBe('200');
    expect((await refusalOf(admin.patch('/api/bookings/50', { first: 4 }))).details).toEqual([
      { field: 'last', rule: 'validator', message: 'It ends before it begins.' },
    ]);
  });

  test('hold for imports and for raw', async () => {
    const file = 'room,first,last\nred,1,2\nx,1,2\n';
    const { message } = await refusalOf(
      admin.post('/api/_import?filename=bookings.csv&mode=append', file),
    );
    expect(message).toMatch(/row 3.*There is no room x/i);
    await expect(db.raw.create('bookings', { room: 'x' })).rejects.toThrow('There is no room x.');
  });
});

test('a resource or field that code has rules for cannot be renamed from under them', async () => {
  const renaming = async (edit) => {
    const docs = await dataOf(admin.get('/api/_resources/docs'));
    edit(docs);
    return outcome(await admin.put('/api/_resources/docs?dryRun=true', docs));
  };
  expect(await renaming((docs) => (docs.name = 'papers'))).toBe('409 SCHEMA_CONFLICT');
  expect(await renaming(({ fields }) => (fields[2].name = 'cost'))).toBe('409 SCHEMA_CONFLICT');
  expect(await renaming(({ fields }) => (fields[0].name = 'heading'))).toBe('200');
});

describe('a JSON Schema', () => {
  const field = (schema) => ({
    name: 'data',
    type: 'json',
    validations: [{ rule: 'jsonSchema', schema }],
  });
  const schema = {
    type: 'object',
    required: ['code'],
    additionalProperties: false,
    properties: {
      code: { type: 'string', pattern: '^(a+)+$' },
      mail: { format: 'email', pattern: '@' },
      tags: { type: 'array', uniqueItems: true },
    },
  };
  beforeAll(() => define(admin, 'shapes', [field(schema)]));

  test.each([
    [{}, "it must have required property 'code'"],
    [{ code: `${'a'.repeat(50)}!` }, '/code must match pattern "^(a+)+$"'],
    [{ code: 'a', mail: 'a b@c' }, '/mail must match format "email"'],
    [
      {
        code: 'a',
        tags: [
          { a: 1, b: 2 },
          { b: 2, a: 1 },
        ],
      },
      '/tags must not have the same item twice',
    ],
    [{ code: 'a', other: 1 }, 'it must NOT have additional properties ("other")'],
  ])('refuses %j', async (data, reason) => {
    expect((await refusalOf(admin.post('/api/shapes', { data }))).details).toEqual([
      { field: 'data', rule: 'jsonSchema', message: `data does not fit its schema: ${reason}.` },
    ]);
  });

  test('is held against the stored records when it changes', async () => {
    await dataOf(
      admin.post('/api/shapes', { data: { code: 'aa', mail: 'a@b.example', tags: [1, '1'] } }),
    );
    const shapes = await dataOf(admin.get('/api/_resources/shapes'));
    shapes.fields[0].validations[0].schema.properties.tags.maxItems = 1;
    const answer = await admin.put('/api/_resources/shapes', shapes);
    expect([answer.status >= 400, answer.text]).toEqual([
      true,
      expect.stringContaining('/tags must NOT have more than 1'),
    ]);
  });

  test.each([
    { type: 'thing' },
    { requierd: [] },
    { $ref: 'other.json' },
    { $async: true },
    { pattern: '(?=a)' },
  ])('that cannot be used is refused with its definition: %j', async (unusable) => {
    const refused = await refusalOf(
      admin.post('/api/_resources', { name: 'odd', fields: [field(unusable)] }),
    );
    expect(refused.message).toContain('has a JSON Schema that cannot be used');
  });
});

import { describe, expect, test } from 'vitest';
import { testAdmin, useServer } from '../support';
import { outcome, signUp } from '../support/accounts';
import { dataOf, define, refusalOf, relation, seed, withoutTimes } from '../support/records';

const server = useServer();
const { admin, request, sql } = server;
const text = (name, options = {}) => ({ name, type: 'string', ...options });
const historyOf = (path, client = admin) => dataOf(client.get(`/api/${path}/_history`));
const restore = (path, body, client = admin) => client.post(`/api/${path}/_restore`, body);
const permit = (name, list) => dataOf(admin.put(`/api/_resources/${name}/permissions`, list));

async function redefine(name, change, resolutions = []) {
  const definition = await dataOf(admin.get(`/api/_resources/${name}`));
  change(definition.fields);
  await dataOf(admin.put(`/api/_resources/${name}?confirm=true`, { ...definition, resolutions }));
}

describe("a record's history", () => {
  test('lists each write, newest first, and outlives the record', async () => {
    const [first] = await seed(admin, 'pages', [text('title'), text('note')], [{ title: 'A' }]);
    const second = await dataOf(admin.patch('/api/pages/1', { title: 'B' }));
    await admin.delete('/api/pages/1');
    const entry = (type, before, after, changes) => ({
      id: expect.stringMatching(/^[0-9a-f-]{36}$/),
      type,
      at: expect.stringMatching(/^\d{4}-.*\.\d{3}Z$/),
      actor: { type: 'user', id: expect.any(String), email: testAdmin.email },
      old: before,
      new: after,
      changes: { added: [], updated: [], removed: [], ...changes },
    });
    const filled = ['id', 'title', 'created_at', 'updated_at'];
    expect(await historyOf('pages/1')).toEqual([
      entry('deleted', second, null, { removed: filled }),
      entry('updated', first, second, { updated: ['title', 'updated_at'] }),
      entry('created', null, first, { added: filled }),
    ]);
    expect(await dataOf(admin.get('/v1/pages/1/_history'))).toEqual(await historyOf('pages/1'));
    expect(outcome(await admin.get('/api/pages/2/_history'))).toBe('404 RECORD_NOT_FOUND');
    expect(outcome(await admin.get('/api/pages/x/_history'))).toBe('404 RECORD_NOT_FOUND');
    expect(outcome(await request('GET', '/api/pages/1/_history'))).toBe('401 UNAUTHENTICATED');
  });

  test('is paged by offset and by cursor', async () => {
    await seed(admin, 'counts', [{ name: 'n', type: 'number' }], [{ n: 0 }]);
    const path = '/api/counts/1';
    const operations = Array.from({ length: 249 }, (_, n) => ({
      method: 'PATCH',
      path,
      body: { n: n + 1 },
    }));
    await dataOf(admin.post('/api/_batch', { operations }));
    const { body } = await admin.get(`${path}/_history?_limit=120`);
    expect(body.meta).toMatchObject({ total: 250, totalPages: 3 });
    const descending = (from, length) => Array.from({ length }, (_, step) => from - step);
    const numbers = async (link) => (await dataOf(admin.get(link))).map((entry) => entry.new.n);
    expect(await numbers(body.links.next)).toEqual(descending(129, 120));
    expect(await numbers(`${path}/_history?_after=${body.meta.nextCursor}`)).toEqual(
      descending(129, 25),
    );
    expect(await numbers(body.links.last)).toEqual(descending(9, 10));
    for (const query of ['n=1', '_after=x', '_limit=1001']) {
      expect((await admin.get(`${path}/_history?${query}`)).status).toBe(400);
    }
  });

  test('never holds a password', async () => {
    const { id } = await signUp(server);
    await dataOf(admin.patch(`/api/users/${id}`, { password: 'another horse' }));
    expect((await admin.get(`/api/users/${id}/_history`)).text).not.toMatch(
      /horse|argon2|password/,
    );
    expect(await sql(`select from snapline.events e where e::text ~ 'horse|argon2'`)).toEqual([]);
  });
});

describe('restoring a version', () => {
  test('is a new write, which can be undone in turn', async () => {
    await seed(admin, 'labels', [], [{}, {}]);
    const fields = [text('title'), relation('label_ids', 'labels', 'many-to-many')];
    await seed(admin, 'memos', fields, [{ title: 'A', label_ids: [2, 1] }]);
    await admin.patch('/api/memos/1', { title: null, label_ids: [] });
    const [edited, created] = await historyOf('memos/1');

    const stale = await admin.post(
      '/api/memos/1/_restore',
      { eventId: created.id },
      { 'if-match': '"x"' },
    );
    expect(outcome(stale)).toBe('412 STALE_RECORD');
    const back = await dataOf(restore('memos/1', { eventId: created.id }));
    expect(withoutTimes(back)).toEqual({ id: 1, title: 'A', label_ids: [2, 1] });
    const again = await dataOf(restore('memos/1', { eventId: edited.id }));
    expect(withoutTimes(again)).toEqual({ id: 1, title: null, label_ids: [] });
    expect(await historyOf('memos/1')).toHaveLength(4);
  });

  test('needs an event of that record', async () => {
    const [other] = await historyOf('labels/1');
    expect(outcome(await restore('memos/1', { eventId: other.id }))).toBe('404 RECORD_NOT_FOUND');
    expect(outcome(await restore('memos/1', { eventId: 'x' }))).toBe('404 RECORD_NOT_FOUND');
    expect(outcome(await restore('memos/1', {}))).toBe('400 VALIDATION_FAILED');
    expect(outcome(await restore('memos/1', { eventID: other.id }))).toBe('400 VALIDATION_FAILED');
  });

  test('follows swaps, conversions and enum mappings, and spares newer fields', async () => {
    const fields = [
      text('a'),
      text('b'),
      text('gone'),
      { name: 'state', type: 'enum', enumValues: ['new', 'old'] },
    ];
    await seed(admin, 'forms', fields, [{ a: '12', b: 'bee', gone: 'x', state: 'new' }]);
    await admin.patch('/api/forms/1', { a: '13', b: 'bumble', state: 'old' });
    const reshape = (all) => {
      Object.assign(all[0], { name: 'b', type: 'number' });
      all[1].name = 'a';
      all[3].enumValues = ['fresh', 'old'];
      all[2] = text('added');
    };
    await redefine('forms', reshape, [
      { field: 'state', action: 'map', from: 'new', to: 'fresh' },
      { field: 'gone', action: 'drop' },
    ]);
    await admin.patch('/api/forms/1', { added: 'kept' });

    const [, edited, created] = await historyOf('forms/1');
    expect(withoutTimes(created.new)).toEqual({ id: 1, b: 12, a: 'bee', state: 'fresh' });
    expect(edited.changes.updated).toEqual(['b', 'a', 'state', 'updated_at']);
    const record = await dataOf(restore('forms/1', { eventId: created.id }));
    expect(withoutTimes(record)).toEqual({ id: 1, b: 12, a: 'bee', state: 'fresh', added: 'kept' });
  });

  test('refuses a value that no longer fits, until another is given', async () => {
    await seed(admin, 'sizes', [text('size'), text('unit')], [{ size: 'n/a', unit: 'cm' }]);
    await admin.patch('/api/sizes/1', { size: '4', unit: 'in' });
    await redefine('sizes', ([size]) => (size.type = 'number'));
    const [, { id: eventId, new: shown }] = await historyOf('sizes/1');
    expect(shown.size).toBe('n/a');
    expect((await refusalOf(restore('sizes/1', { eventId }))).message).toBe(
      'This version cannot be restored as it was. size was "n/a", which the field can no longer hold. Give another value in "values".',
    );
    const record = await dataOf(restore('sizes/1', { eventId, values: { size: null } }));
    expect(withoutTimes(record)).toEqual({ id: 1, size: null, unit: 'cm' });
  });
});

describe('permissions', () => {
  const own = [{ field: 'owner_id', operator: 'eq', claim: 'id' }];

  test('hide the versions from when a record was someone else’s, deleted or not', async () => {
    const [ann, bob] = [await signUp(server), await signUp(server)];
    const fields = [text('body'), relation('owner_id', 'users')];
    const access = { read: 'owner', update: 'owner' };
    await seed(admin, 'diaries', fields, [{ body: 'of Ann', owner_id: ann.id }], { access });
    await ann.client.patch('/api/diaries/1', { body: 'still of Ann' });
    await admin.patch('/api/diaries/1', { body: 'of Bob', owner_id: bob.id });

    const { body, text: whole } = await bob.client.get('/api/diaries/1/_history');
    expect(body.data).toMatchObject([
      { old: null, new: { body: 'of Bob' }, changes: { updated: [] } },
    ]);
    expect([body.meta.total, body.data[0].actor]).toEqual([1, { type: 'user' }]);
    expect(whole).not.toMatch(new RegExp(`of Ann|${ann.id}|@`));
    const eventId = (await historyOf('diaries/1')).at(-1).id;
    expect(outcome(await restore('diaries/1', { eventId }, bob.client))).toBe(
      '404 RECORD_NOT_FOUND',
    );

    await bob.client.patch('/api/diaries/1', { body: 'mine' });
    await admin.delete('/api/diaries/1');
    expect((await historyOf('diaries/1', bob.client)).map(({ actor }) => actor)).toEqual([
      { type: 'user' },
      { type: 'user', id: bob.id, email: bob.email },
      { type: 'user' },
    ]);
    expect(outcome(await ann.client.get('/api/diaries/1/_history'))).toBe('404 RECORD_NOT_FOUND');
  });

  test('hide fields by today’s rules and a key’s scope, and a restore leaves them alone', async () => {
    const user = await signUp(server);
    const fields = [text('title'), text('grade'), text('salary', { access: { read: 'admin' } })];
    await seed(admin, 'jobs', fields, [{ title: 'A', grade: 'g', salary: 'low' }]);
    await admin.patch('/api/jobs/1', { title: 'B', salary: 'high' });
    await permit('jobs', [
      { role: 'user', action: 'read' },
      { role: 'user', action: 'update', fields: ['title'] },
    ]);
    const answer = await user.client.get('/api/jobs/1/_history');
    expect(answer.text).not.toMatch(/salary|low|high/);
    const eventId = answer.body.data[1].id;
    await dataOf(restore('jobs/1', { eventId }, user.client));
    expect(await dataOf(admin.get('/api/jobs/1'))).toMatchObject({ title: 'A', salary: 'high' });
    await admin.patch('/api/jobs/1', { grade: 'h' });
    expect(outcome(await restore('jobs/1', { eventId }, user.client))).toBe('403 FORBIDDEN');

    const permissions = { jobs: { read: ['grade'] } };
    const { body } = await request('POST', '/token', { body: { ...testAdmin, permissions } });
    const scoped = await server.as(body.key).get('/api/jobs/1/_history');
    expect(scoped.body.data[0].changes.updated).toEqual(['grade', 'updated_at']);
    expect(scoped.text).not.toMatch(/title|salary|@/);
    expect(outcome(await restore('jobs/1', { eventId }, server.as(body.key)))).toBe(
      '403 FORBIDDEN',
    );
  });

  test('follow relations, and deny where the related record is gone', async () => {
    const user = await signUp(server);
    await seed(admin, 'projects', [text('level')], [{ level: 'open' }, { level: 'secret' }]);
    const project = relation('project_id', 'projects', 'many-to-one', { onDelete: 'cascade' });
    await seed(admin, 'tasks', [project], [{ project_id: 1 }, { project_id: 2 }]);
    const filters = [{ field: 'project.level', operator: 'neq', value: 'secret' }];
    await permit('tasks', [{ role: 'user', action: 'read', filters }]);
    await admin.delete('/api/tasks/1');
    expect(await historyOf('tasks/1', user.client)).toHaveLength(2);
    expect((await user.client.get('/api/tasks/2/_history')).status).toBe(404);
    await admin.delete('/api/projects/2');
    expect((await user.client.get('/api/tasks/2/_history')).status).toBe(404);
  });

  test('follow inverse relations', async () => {
    const [member, other] = [await signUp(server), await signUp(server)];
    await seed(admin, 'clubs', [], [{}]);
    const fields = [relation('club_id', 'clubs'), relation('owner_id', 'users')];
    await seed(admin, 'seats', fields, [{ club_id: 1, owner_id: member.id }]);
    const filters = [{ ...own[0], field: 'seats.owner_id' }];
    await permit('clubs', [{ role: 'user', action: 'read', filters }]);
    expect(await historyOf('clubs/1', member.client)).toHaveLength(1);
    expect((await other.client.get('/api/clubs/1/_history')).status).toBe(404);
  });

  test('go by the present value of a field that is newer than a version', async () => {
    const user = await signUp(server);
    await define(admin, 'files', [text('name')], { idType: 'integer' });
    await admin.post('/api/files', { name: 'a' });
    await redefine('files', (fields) => fields.push(relation('owner_id', 'users')));
    await admin.patch('/api/files/1', { owner_id: user.id });
    await permit('files', [{ role: 'user', action: 'read', filters: own }]);
    expect((await historyOf('files/1', user.client)).map(({ type }) => type)).toEqual([
      'updated',
      'created',
    ]);
  });
});

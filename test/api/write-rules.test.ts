import { beforeAll, describe, expect, it } from 'vitest';
import { useServer } from '../support';
import { dataOf, define, idsOf, refusalOf, relation, seed, withoutTimes } from '../support/records';
import { permit, signedInUser } from '../support/users';

const server = useServer();
const { admin, request } = server;
const text = (name, options = {}) => ({ name, type: 'string', ...options });
const mine = { field: 'owner_id', operator: 'eq', claim: 'id' };
const may = (action, options = {}) => ({ role: 'user', action, ...options });
const stored = async (path) => withoutTimes(await dataOf(admin.get(`/api/${path}`)));
let ann;
let bob;

beforeAll(async () => {
  [ann, bob] = [await signedInUser(server, 'ann'), await signedInUser(server, 'bob')];
});

describe('permissions to write', () => {
  beforeAll(async () => {
    await seed(
      admin,
      'lists',
      [relation('owner_id', 'users'), { name: 'locked', type: 'boolean' }],
      [{ owner_id: ann.id }, { owner_id: bob.id }, { owner_id: ann.id, locked: true }],
    );
    await seed(
      admin,
      'tasks',
      [
        text('title'),
        text('status'),
        text('grade'),
        relation('owner_id', 'users'),
        relation('list_id', 'lists'),
      ],
      [
        { title: 'Mine', status: 'open', grade: 'A', owner_id: ann.id },
        { title: 'Shown', status: 'shown', owner_id: bob.id },
        { title: 'Hidden', owner_id: bob.id },
      ],
    );
    const checks = [
      mine,
      { field: 'status', operator: 'neq', value: 'archived' },
      { field: 'list.locked', operator: 'neq', value: true },
    ];
    const fields = ['title', 'status', 'owner_id', 'list_id'];
    await permit(admin, 'lists', [
      may('read', { filters: [mine] }),
      may('delete', { filters: [mine] }),
    ]);
    await permit(admin, 'tasks', [
      may('read', { fields, filters: [mine] }),
      may('read', { fields, filters: [{ field: 'status', operator: 'eq', value: 'shown' }] }),
      may('create', { fields, checks }),
      may('update', { fields, filters: [mine], checks }),
      may('delete', { filters: [mine] }),
    ]);
  });

  it('fill in an eq check on create, and answer with the readable fields', async () => {
    expect(withoutTimes(await dataOf(ann.post('/api/tasks', { title: 'New' })))).toEqual({
      id: 4,
      title: 'New',
      status: null,
      owner_id: ann.id,
      list_id: null,
    });
  });

  it.each([
    [{ grade: 'A' }, '"grade"'],
    [{ status: 'archived' }, 'check'],
    [{ list_id: 3 }, 'check'],
  ])('refuse %j on create and on update, and write nothing', async (body, words) => {
    const before = await dataOf(admin.get('/api/tasks'));
    const operations = [
      { method: 'POST', path: '/api/tasks', body: {} },
      { method: 'PATCH', path: '/api/tasks/1', body },
    ];
    for (const call of [
      () => ann.post('/api/tasks', body),
      () => ann.post('/api/tasks', [{}, body]),
      () => ann.patch('/api/tasks/1', body),
      () => ann.post('/api/_batch', { operations }),
    ]) {
      expect(await refusalOf(call())).toMatchObject({
        status: 403,
        code: 'FORBIDDEN',
        message: expect.stringContaining(words),
      });
    }
    expect(await dataOf(admin.get('/api/tasks'))).toEqual(before);
  });

  it("refuse to make a record someone else's", async () => {
    expect((await ann.post('/api/tasks', { owner_id: bob.id })).status).toBe(403);
    expect((await ann.patch('/api/tasks/1', { owner_id: bob.id })).status).toBe(403);
    expect((await ann.patch('/api/tasks/1', { owner_id: null })).status).toBe(403);
  });

  it('answer 403 for a record that can be read, and 404 for one that cannot', async () => {
    const statuses = async (id) => [
      (await ann.patch(`/api/tasks/${id}`, {}, { 'if-match': '"x"' })).status,
      (await ann.delete(`/api/tasks/${id}`)).status,
    ];
    expect([await statuses(2), await statuses(3)]).toEqual([
      [403, 403],
      [404, 404],
    ]);
  });

  it('treat a link to a hidden record as one to a missing record', async () => {
    const [hidden, missing] = [
      await refusalOf(ann.patch('/api/tasks/1', { list_id: 2 })),
      await refusalOf(ann.patch('/api/tasks/1', { list_id: 9 })),
    ];
    expect(hidden).toMatchObject({ status: 400, message: missing.message.replace('9', '2') });
    expect((await ann.post('/api/tasks', { list_id: 2 })).status).toBe(400);
    expect((await ann.post('/api/tasks', { list_id: 1 })).status).toBe(201);
  });

  it('let a link to a hidden record stay as it is', async () => {
    await admin.patch('/api/tasks/4', { list_id: 2 });
    await dataOf(ann.put('/v1/tasks/4', await dataOf(ann.get('/v1/tasks/4'))));
    expect((await stored('tasks/4')).list_id).toBe(2);
  });

  it('let PUT reset only what the caller may write, and not the owner', async () => {
    await dataOf(ann.put('/api/tasks/1', { title: 'Put' }));
    expect(await stored('tasks/1')).toEqual({
      id: 1,
      title: 'Put',
      status: null,
      grade: 'A',
      owner_id: ann.id,
      list_id: null,
    });
  });

  it('do not name a hidden resource that blocks a delete', async () => {
    await seed(
      admin,
      'audits',
      [{ ...relation('list_id', 'lists'), required: true }],
      [{ list_id: 1 }],
    );
    expect(await refusalOf(ann.delete('/api/lists/1'))).toMatchObject({
      status: 409,
      message: 'Other records still refer to this one.',
    });
  });

  it('answer with system fields alone to someone who may write but not read', async () => {
    await define(admin, 'letters', [text('body'), text('state', { defaultValue: 'new' })], {
      access: { create: 'public' },
    });
    expect(
      Object.keys(await dataOf(request('POST', '/v1/letters', { body: { body: 'Hi' } }))),
    ).toEqual(['id', 'created_at', 'updated_at']);
    expect((await request('POST', '/api/letters?fields=state', { body: {} })).status).toBe(401);
    expect(await idsOf(admin.get('/api/letters'))).toHaveLength(1);
  });

  it("change a list of children only with the children's permission, and keep the hidden ones", async () => {
    const fields = [
      relation('owner_id', 'users'),
      relation('parent_id', 'boxes'),
      relation('child_ids', 'boxes', 'one-to-many', { field: 'parent_id' }),
    ];
    await seed(admin, 'boxes', fields, [
      { id: 1, owner_id: ann.id },
      { id: 2, owner_id: ann.id, parent_id: 1 },
      { id: 3, owner_id: bob.id, parent_id: 1 },
      { id: 4 },
    ]);
    await permit(admin, 'boxes', [
      may('read', { filters: [mine] }),
      may('read', { filters: [{ field: 'id', operator: 'eq', value: 4 }] }),
      may('update', { filters: [mine] }),
    ]);
    expect((await dataOf(ann.get('/api/boxes/1'))).child_ids).toEqual([2]);
    expect((await ann.patch('/api/boxes/1', { child_ids: [2, 4] })).status).toBe(403);
    await dataOf(ann.patch('/api/boxes/1', { child_ids: [] }));
    expect((await stored('boxes/1')).child_ids).toEqual([3]);
  });
});

describe('the shorthand', () => {
  let eve;
  beforeAll(async () => {
    await dataOf(admin.post('/api/_roles', { name: 'editor' }));
    eve = await signedInUser(server, 'eve', { role: 'editor' });
    const fields = [
      text('title'),
      text('origin', { access: { update: false } }),
      text('verdict', { access: { write: 'editor' } }),
      text('token', { access: { read: false } }),
      relation('author_id', 'users'),
    ];
    await define(admin, 'posts', fields, {
      idType: 'integer',
      ownerField: 'author_id',
      access: { read: 'public', create: 'user', update: ['owner', 'editor'], delete: 'admin' },
    });
    await dataOf(ann.post('/api/posts', { title: 'First', origin: 'web', token: 't' }));
  });

  it('fills in the owner on create, for an admin too', async () => {
    expect((await stored('posts/1')).author_id).toBe(ann.id);
    expect((await bob.post('/api/posts', { author_id: ann.id })).status).toBe(403);
    const [me] = await idsOf(admin.get('/api/users?role=admin'));
    expect(
      (await dataOf(admin.post('/api/posts', [{}, { author_id: bob.id }]))).map(
        (post) => post.author_id,
      ),
    ).toEqual([me, bob.id]);
  });

  it('gives each action to those that it names', async () => {
    const statuses = (call) =>
      Promise.all([ann, bob, eve].map(async (user) => (await call(user)).status));
    expect(await statuses((user) => user.patch('/api/posts/1', { title: 'Changed' }))).toEqual([
      200, 403, 200,
    ]);
    expect(await statuses((user) => user.post('/api/posts', {}))).toEqual([201, 201, 403]);
    expect(await statuses((user) => user.delete('/api/posts/1'))).toEqual([403, 403, 403]);
    expect(await statuses((user) => user.patch('/api/posts/1', { verdict: 'good' }))).toEqual([
      403, 403, 200,
    ]);
    expect((await ann.post('/api/posts', { verdict: 'good' })).status).toBe(403);
    expect((await request('PATCH', '/api/posts/1', { body: {} })).status).toBe(401);
  });

  it('drops a field with update: false, and lets PUT spare one that cannot be read', async () => {
    await dataOf(admin.put('/api/posts/1', { ...(await stored('posts/1')), origin: 'changed' }));
    expect(await server.sql('select origin, token from posts where id = 1')).toEqual([
      { origin: 'web', token: 't' },
    ]);
  });
});

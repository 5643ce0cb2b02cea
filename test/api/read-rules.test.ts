import { beforeAll, describe, expect, it } from 'vitest';
import { testAdmin, useServer } from '../support';
import { dataOf, define, idsOf, refusalOf, relation, seed, withoutTimes } from '../support/records';
import { keyOf, permit, signedInUser } from '../support/users';

const server = useServer();
const { admin, request } = server;
const text = (name, options = {}) => ({
  name,
  type: 'string',
  sortable: true,
  searchable: true,
  ...options,
});
const mine = { field: 'owner_id', operator: 'eq', claim: 'id' };
const read = (role, options = {}) => ({ role, action: 'read', ...options });
const stranger = (path) => request('GET', path);
let ann;
let bob;

beforeAll(async () => {
  [ann, bob] = [await signedInUser(server, 'ann'), await signedInUser(server, 'bob')];
  await seed(admin, 'vaults', [text('secret')], [{ secret: 'xyz' }]);
  await seed(
    admin,
    'teams',
    [text('name'), relation('vault_id', 'vaults')],
    [{ name: 'Open', vault_id: 1 }, { name: 'Closed' }],
  );
  await seed(
    admin,
    'notes',
    [
      text('title'),
      text('pin'),
      { name: 'shared', type: 'boolean' },
      relation('owner_id', 'users'),
      relation('team_id', 'teams'),
    ],
    [
      { title: 'Ann one', pin: 'alpha', owner_id: ann.id, team_id: 1 },
      { title: 'Bob one', pin: 'beta', owner_id: bob.id, team_id: 1 },
      { title: 'Ann two', pin: 'gamma', owner_id: ann.id, team_id: 2 },
      { title: 'Bob shared', pin: 'delta', owner_id: bob.id, shared: true },
    ],
  );
});

describe('without a permission', () => {
  it('a user may read nothing but their own record of users', async () => {
    expect(await refusalOf(ann.get('/api/notes'))).toMatchObject({
      status: 403,
      code: 'FORBIDDEN',
    });
    expect(await idsOf(ann.get('/api/users'))).toEqual([ann.id]);
    expect((await ann.get(`/api/users/${bob.id}`)).status).toBe(404);
    expect((await ann.patch(`/api/users/${ann.id}`, { role: 'admin' })).status).toBe(403);
    for (const path of ['_resources', '_roles', '_resources/notes/permissions']) {
      expect((await ann.get(`/api/${path}`)).status).toBe(403);
    }
  });
});

describe('with a row filter and a list of fields', () => {
  beforeAll(async () => {
    await permit(admin, 'notes', [
      read('user', { fields: ['title', 'owner_id', 'team_id'], filters: [mine] }),
    ]);
    await permit(admin, 'teams', [
      read('user', { filters: [{ field: 'name', operator: 'neq', value: 'Closed' }] }),
    ]);
  });

  it('totals and pages count only the chosen rows', async () => {
    const { body } = await ann.get('/api/notes?_limit=1&page=2');
    expect(body.data.map(withoutTimes)).toEqual([
      { id: 3, title: 'Ann two', owner_id: ann.id, team_id: 2 },
    ]);
    expect(body.meta).toMatchObject({ total: 2, nextCursor: null });
    expect(await idsOf(ann.get('/api/notes?where[$or][0][id]=2&where[$or][1][id]=1'))).toEqual([1]);
  });

  it('a hidden record looks like a missing one', async () => {
    for (const path of ['/api/notes/ID', '/api/notes?cursor={"id":ID}']) {
      const [hidden, missing] = [
        await refusalOf(ann.get(path.replace('ID', '2'))),
        await refusalOf(ann.get(path.replace('ID', '9'))),
      ];
      expect([hidden.code, hidden.message.replace('2', '9')]).toEqual([
        missing.code,
        missing.message,
      ]);
    }
  });

  it.each([
    'pin=alpha',
    'pin__is_null',
    '_sort=pin',
    'distinct=pin',
    'fields=pin',
    'team.notes.pin__like=a%',
    'team.vault.secret__like=x%',
    'team.vault__exists&populate=team.vault',
    'populate[team][populate][notes][sort]=pin',
  ])('%s is refused', async (query) => {
    expect(await refusalOf(ann.get(`/api/notes?${query}`))).toMatchObject({
      status: 403,
      code: 'FORBIDDEN',
    });
  });

  it('search skips an unreadable field, and no hint names it', async () => {
    expect(await idsOf(ann.get('/api/notes?_search=alpha'))).toEqual([]);
    expect(await idsOf(ann.get('/api/notes?_search=one'))).toEqual([1]);
    expect((await refusalOf(ann.get('/api/notes?pinn=1'))).message).not.toContain('Did you mean');
  });

  it('the rules hold through relation filters', async () => {
    expect(await idsOf(ann.get('/api/notes?team.name=Closed'))).toEqual([]);
    expect(await idsOf(ann.get('/api/notes?team.name__is_null'))).toEqual([3]);
    expect(await idsOf(ann.get('/api/teams?notes.title=Bob one'))).toEqual([]);
    expect(await idsOf(ann.get('/api/teams?notes.title__neq=Bob one'))).toEqual([1]);
  });

  it('the rules hold through populate, asked for or automatic', async () => {
    expect(await dataOf(ann.get('/api/teams?fields=notes.id'))).toEqual([{ notes: [{ id: 1 }] }]);
    expect(await dataOf(ann.get('/v1/notes'))).toMatchObject([
      { team: { name: 'Open' }, owner: { id: ann.id } },
      { team_id: 2, team: null },
    ]);
    expect(Object.keys(withoutTimes(await dataOf(ann.get('/v1/teams/1'))))).toEqual([
      'id',
      'name',
      'vault_id',
    ]);
  });

  it('the rules hold in a batch', async () => {
    expect(
      await refusalOf(
        ann.post('/api/_batch', { operations: [{ method: 'GET', path: '/api/notes/2' }] }),
      ),
    ).toMatchObject({ status: 404, index: 0 });
  });

  it('a key gets what both its scope and its owner allow', async () => {
    const key = await keyOf(server, ann, { notes: { read: ['title', 'pin'] } });
    expect((await dataOf(key.get('/v1/notes'))).map(withoutTimes)).toEqual([
      { id: 1, title: 'Ann one' },
      { id: 3, title: 'Ann two' },
    ]);
    expect((await key.get('/api/teams')).status).toBe(403);
    expect((await key.get('/api/users')).status).toBe(403);
  });

  it("an admin's key with a scope reaches nothing else", async () => {
    const key = await keyOf(server, testAdmin, { notes: { read: ['pin'] } });
    expect(withoutTimes(await dataOf(key.get('/api/notes/2')))).toEqual({ id: 2, pin: 'beta' });
    expect([
      (await key.delete('/api/notes/2')).status,
      (await key.get('/api/_resources')).status,
    ]).toEqual([403, 403]);
  });
});

describe('with several permissions', () => {
  beforeAll(() =>
    permit(admin, 'notes', [
      read('user', { filters: [mine] }),
      read('public', {
        fields: ['title'],
        filters: [{ field: 'shared', operator: 'eq', value: true }],
      }),
    ]),
  );

  it('everyone may do what the public may, and each row shows what its permission allows', async () => {
    expect((await dataOf(stranger('/api/notes'))).map(withoutTimes)).toEqual([
      { id: 4, title: 'Bob shared' },
    ]);
    expect(await dataOf(ann.get('/api/notes?fields=id,pin'))).toEqual([
      { id: 1, pin: 'alpha' },
      { id: 3, pin: 'gamma' },
      { id: 4 },
    ]);
  });

  it('a field that is hidden on some rows never matches on them, and cannot order a list', async () => {
    expect(await idsOf(ann.get('/api/notes?pin__like=%ta'))).toEqual([]);
    expect(await idsOf(ann.get('/api/notes?_search=delta'))).toEqual([]);
    expect(await idsOf(bob.get('/api/notes?_search=delta'))).toEqual([4]);
    expect((await ann.get('/api/notes?_sort=pin')).status).toBe(403);
  });
});

describe('a filter', () => {
  it.each([
    [{ field: 'team.vault.secret', operator: 'eq', value: 'xyz' }, [1, 2]],
    [{ field: 'owner.email', operator: 'eq', claim: 'email' }, [1, 3]],
    [{ field: 'id', operator: 'in', value: [2, 4] }, [2, 4]],
    [{ field: 'team_id', operator: 'is_null' }, [4]],
    [{ field: 'title', operator: 'neq', claim: 'absent' }, []],
    [{ field: 'id', operator: 'neq', claim: 'email' }, []],
  ])('%j chooses its rows', async (filter, ids) => {
    await permit(admin, 'notes', [read('user', { filters: [filter] })]);
    expect(await idsOf(ann.get('/api/notes'))).toEqual(ids);
  });

  it('binds an admin who is given one, for that action alone', async () => {
    await permit(admin, 'notes', [
      read('admin', { filters: [{ field: 'id', operator: 'lt', value: 3 }] }),
    ]);
    expect(await idsOf(admin.get('/api/notes'))).toEqual([1, 2]);
    expect((await admin.patch('/api/notes/4', {})).status).toBe(200);
  });
});

describe('rules in a definition', () => {
  it('hide a field from other people, other roles, or everyone', async () => {
    const fields = [
      relation('owner_id', 'users'),
      text('phone', { access: { read: 'owner' } }),
      text('rating', { access: { read: 'admin' } }),
      text('hash', { access: { read: false } }),
    ];
    const card = { phone: '1', rating: '2', hash: '3' };
    const written = await seed(admin, 'cards', fields, [{ ...card, owner_id: ann.id }], {
      access: { read: true },
    });
    const keysFor = async (call) => Object.keys(withoutTimes(await dataOf(call('/api/cards/1'))));
    expect(await keysFor(stranger)).toEqual(['id', 'owner_id']);
    expect(await keysFor(bob.get)).toEqual(['id', 'owner_id']);
    expect(await keysFor(ann.get)).toEqual(['id', 'owner_id', 'phone']);
    expect(await keysFor(admin.get)).toEqual(['id', 'owner_id', 'phone', 'rating']);
    expect(written[0]).not.toHaveProperty('hash');
  });

  it('take a resource out of the API, also through relations', async () => {
    await define(admin, 'internal', [], { exposeApi: false, access: { read: true } });
    await seed(admin, 'outer', [relation('internal_id', 'internal')], [{}]);
    expect((await refusalOf(admin.get('/api/internal'))).code).toBe('RESOURCE_NOT_FOUND');
    expect((await admin.get('/api/outer?populate=internal')).status).toBe(403);
    expect(await dataOf(admin.get('/v1/outer/1'))).not.toHaveProperty('internal');
  });
});

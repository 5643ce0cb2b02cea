import { beforeAll, describe, expect, test } from 'vitest';
import { useServer } from '../support';
import { signUp, type TestUser } from '../support/accounts';
import {
  adding,
  dataOf,
  relation,
  removing,
  schemaEditor,
  setting,
  swapping,
} from '../support/schema';

const server = useServer();
const { admin } = server;
const { define, change, confirm, refusal, preview, permit, permissionsOf } = schemaEditor(admin);

const string = (name: string) => ({ name, type: 'string' });
const readWhere = (...filters: object[]) => [{ role: 'user', action: 'read', filters }];
const map = (field: string, from: unknown, to: unknown) => ({ field, action: 'map', from, to });
let ann: TestUser;
const seen = async (name: string) => dataOf(await ann.client.get(`/api/${name}?_sort=id`));
const seenIds = async (name: string) => (await seen(name)).map(({ id }) => id);

beforeAll(async () => void (ann = await signUp(server)));

test('a field list and a key’s scope follow a swap, so the hidden value stays hidden', async () => {
  await define('notes', [string('title'), string('secret')], [{ title: 'T', secret: 'S' }]);
  await permit('notes', [{ role: 'user', action: 'read', fields: ['title'] }]);
  const { key } = dataOf(
    await admin.post('/api/_keys', { permissions: { notes: { read: ['title'] } } }),
  );
  await change('notes', swapping('title', 'secret'));
  await change('notes', (definition) => (definition.name = 'memos'));
  for (const client of [ann.client, server.as(key)]) {
    const [{ created_at, updated_at, ...record }] = dataOf(await client.get('/api/memos'));
    expect(record).toEqual({ id: 1, secret: 'T' });
  }

  await confirm('memos', removing('secret'));
  await change('memos', adding({ ...string('secret'), defaultValue: 'new' }));
  expect(await permissionsOf('memos')).toEqual([{ role: 'user', action: 'read', fields: [] }]);
  expect((await admin.delete('/api/_resources/memos?confirm=true')).status).toBe(204);
  expect((await admin.get('/api/_keys')).status).toBe(200);
});

test('a path follows renames in other resources, and an inverse that gets a rival', async () => {
  await define('teams', [string('name')], [{ name: 'a' }, { name: 'b' }]);
  await define(
    'members',
    [relation('team_id', 'teams'), relation('user_id', 'users')],
    [{ team_id: 2, user_id: ann.id }],
  );
  await define('tasks', [relation('team_id', 'teams')], [{ team_id: 1 }, { team_id: 2 }]);
  await permit('tasks', readWhere({ field: 'team.members.user_id', operator: 'eq', claim: 'id' }));
  const path = async () => (await permissionsOf('tasks'))[0].filters[0].field;

  await change('members', (definition, field) => {
    definition.name = 'seats';
    field('user_id').name = 'holder';
  });
  await change('tasks', setting('team_id', { name: 'group_id' }));
  expect(await path()).toBe('group.seats.holder');
  await change('seats', adding({ ...relation('former_id', 'teams'), defaultValue: 1 }));
  await change('tasks', adding(string('group')));
  expect(await path()).toBe('group_id.seats_via_team_id.holder');
  expect(await seenIds('tasks')).toEqual([2]);

  const refused = /^409 SCHEMA_CONFLICT: .*the permission of "user" to read tasks depends on/;
  expect(await refusal('seats', removing('holder'))).toMatch(refused);
  expect(await refusal('seats', setting('team_id', relation('team_id', 'tasks')))).toMatch(refused);
  expect(await refusal('seats', () => {}, [map('team_id', 2, 1)])).toMatch(refused);
  expect((await admin.delete('/api/_resources/seats?confirm=true')).status).toBe(409);
  await change('seats', setting('team_id', relation('team_id', 'teams', 'many-to-many')));
  expect(await seenIds('tasks')).toEqual([2]);
});

test('an enum mapping reaches rules, and may not merge values that a rule tells apart', async () => {
  const status = { name: 'status', type: 'enum', enumValues: ['draft', 'old', 'live'] };
  await define('posts', [status], [{ status: 'draft' }, { status: 'live' }]);
  await permit('posts', readWhere({ field: 'status', operator: 'nin', value: 'draft,old' }));
  const only = (...enumValues: string[]) => setting('status', { enumValues });

  expect(await refusal('posts', only('draft', 'live'))).toContain('compares "status" with "old"');
  expect(await refusal('posts', only('draft', 'live'), [map('status', 'old', 'live')])).toContain(
    'would shut out the records whose "status" is now "live"',
  );
  await change('posts', only('hidden', 'live'), [
    map('status', 'draft', 'hidden'),
    map('status', 'old', 'hidden'),
  ]);
  expect(await seenIds('posts')).toEqual([2]);

  await permit('posts', readWhere({ field: 'status', operator: 'eq', value: 'live' }));
  expect(await refusal('posts', only('live'), [map('status', 'hidden', 'live')])).toContain(
    'would let in the records whose "status" is now "hidden"',
  );
  await change('posts', only('hidden', 'live'), [
    map('status', 'hidden', 'live'),
    map('status', 'live', 'hidden'),
  ]);
  expect((await permissionsOf('posts'))[0].filters[0].value).toBe('hidden');
  expect(await seenIds('posts')).toEqual([2]);
});

test('a conversion carries a rule’s value, unless the rule would choose other records', async () => {
  await define('levels', [string('n')], [{ n: '7' }, { n: '10' }, { n: '007' }, {}]);
  const toNumber = setting('n', { type: 'number' });
  await permit('levels', readWhere({ field: 'n', operator: 'gt', value: '5' }));
  expect(await refusal('levels', toNumber)).toContain('would mean something else');
  await permit('levels', readWhere({ field: 'n', operator: 'eq', value: '7' }));
  expect(await refusal('levels', toNumber)).toContain(
    'would let in the records whose "n" is now "007"',
  );
  expect(await refusal('levels', setting('n', { required: true, defaultValue: '7' }))).toContain(
    'would let in',
  );
  await admin.delete('/api/levels/3');
  await change('levels', toNumber);
  expect((await permissionsOf('levels'))[0].filters[0].value).toBe(7);
  expect(await seenIds('levels')).toEqual([1]);
});

test('the rule "owner" stays with its field', async () => {
  const other = await signUp(server);
  const fields = [relation('owner_id', 'users'), relation('reviewer_id', 'users')];
  const rows = [
    { owner_id: ann.id, reviewer_id: other.id },
    { owner_id: other.id, reviewer_id: ann.id },
  ];
  await define('files', fields, rows, { access: { read: 'owner' } });
  expect(await refusal('files', removing('owner_id'))).toContain(
    'the access rule "owner" depends on it',
  );
  expect(await refusal('files', () => {}, [map('owner_id', other.id, ann.id)])).toContain(
    'the access rule "owner" of files',
  );
  expect((await change('files', swapping('owner_id', 'reviewer_id'))).ownerField).toBe(
    'reviewer_id',
  );
  expect(await seenIds('files')).toEqual([1]);

  await define('drafts', [relation('author_id', 'users')], [{ author_id: ann.id }], {
    access: { read: 'owner' },
  });
  expect((await change('drafts', adding(string('owner')))).ownerField).toBe('author_id');
  expect(await seenIds('drafts')).toEqual([1]);
});

describe('users', () => {
  test('a claim follows its field, which cannot be removed or rewritten under it', async () => {
    await change('users', adding(string('region')));
    await change('users', adding(string('nickname')));
    dataOf(await admin.patch(`/api/users/${ann.id}`, { region: 'north' }));
    await define('shops', [string('area')], [{ area: 'south' }, { area: 'north' }]);
    await permit('shops', readWhere({ field: 'area', operator: 'eq', claim: 'region' }));

    await change('users', setting('region', { name: 'zone' }));
    expect((await permissionsOf('shops'))[0].filters[0].claim).toBe('zone');
    expect(await seenIds('shops')).toEqual([2]);
    expect(await refusal('users', removing('zone'))).toContain('depends on "zone" of users');
    expect(await refusal('users', swapping('zone', 'nickname'))).toContain(
      'only once that is free',
    );
    expect(await refusal('users', () => {}, [map('zone', 'north', 'south')])).toContain(
      'whose values would change',
    );

    await permit('shops', readWhere({ field: 'area', operator: 'eq', claim: 'tenant' }));
    expect(await refusal('users', setting('nickname', { name: 'tenant' }))).toContain(
      'would become a field of users',
    );
    expect((await preview('users', adding(string('tenant')))).warnings).toEqual([
      'The claim "tenant" in the permission of "user" to read shops now reads the new field of users.',
    ]);
  });

  test('what sign-in and sign-up need is fixed, and other fields change like any', async () => {
    const edits = [
      (definition) => (definition.name = 'people'),
      (definition) => (definition.idType = 'string'),
      removing('disabled'),
      setting('email', { unique: false }),
      setting('role', { defaultValue: 'admin' }),
      adding(string('password')),
      adding({ ...string('plan'), required: true }),
    ];
    for (const edit of edits)
      expect(await refusal('users', edit)).toMatch(/^400 VALIDATION_FAILED/);

    await change(
      'users',
      adding({ ...string('plan'), required: true, defaultValue: '1', sortable: true }),
    );
    await change('users', adding(relation('friend_ids', 'users', 'many-to-many')));
    await change('users', setting('plan', { type: 'number' }));
    const bob = await signUp(server, { friend_ids: [ann.id] });
    expect(dataOf(await bob.client.get(`/api/users/${bob.id}`))).toMatchObject({
      plan: 1,
      friend_ids: [ann.id],
    });
    await confirm('users', removing('plan'));
    await signUp(server);
  });
});

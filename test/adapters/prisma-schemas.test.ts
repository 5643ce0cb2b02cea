import { randomBytes } from 'node:crypto';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { PrismaPg } from '@prisma/adapter-pg';
import { prismaAdapter } from 'snapline';
import { afterAll, describe, expect, test } from 'vitest';
import { outcome, tally, times } from '../support/accounts';
import { createTestDatabase } from '../support/database';
import { temporaryFolder } from '../support/folder';
import { dataOf, refusalOf } from '../support/schema';
import { startServer } from '../support/server';
import { generateClient } from './prisma-project';

const folder = temporaryFolder();
cpSync(path.join(import.meta.dirname, 'workspace'), folder, { recursive: true });
await generateClient(folder);
const database = await createTestDatabase({ migrated: false });
await database.sql(readFileSync(path.join(folder, 'tables.sql'), 'utf8'));
const { PrismaClient } = await import(path.join(folder, 'generated/client.ts'));
const prismaClient = new PrismaClient({
  adapter: new PrismaPg({ connectionString: database.url }),
});
const adapter = prismaAdapter({
  prismaClient,
  resources: {
    people: { access: { read: 'public' } },
    teamSizes: { access: { update: 'public' } },
  },
});
const { admin, request, close } = await startServer({ adapters: { work: adapter } });
afterAll(async () => {
  await close();
  await database.drop();
  rmSync(folder, { recursive: true });
});

const get = async (url: string) => dataOf(await admin.get(`/api/${url}`));
const create = async (url: string, body: object) => dataOf(await admin.post(`/api/${url}`, body));
const ids = async (url: string) => (await get(url)).map(({ id }: { id: unknown }) => id);
const never = '1970-01-01T00:00:00.000Z';

async function idsByCursor(url: string): Promise<unknown[]> {
  const found = [];
  for (let after = ''; found.length < 20;) {
    const { body } = await admin.get(`/api/${url}&_limit=1${after}`);
    found.push(body.data[0].id);
    if (!body.meta.nextCursor) break;
    after = `&_after=${body.meta.nextCursor}`;
  }
  return found;
}

describe('a schema as applications write it', () => {
  test('is served whole, without the annotations for generators', async () => {
    expect(await adapter.problems?.()).toEqual([
      'Place.spot is left out: no field holds Unsupported.',
    ]);
    const [people] = (await adapter.describe?.()) ?? [];
    expect(people?.description).toBe('Someone who signs in.');
    expect(people?.fields.slice(0, 4).map((each) => [each.description, each.unique])).toEqual([
      [undefined, true],
      ['Shown to @everyone.', undefined],
      [undefined, undefined],
      ['A public key.', undefined],
    ]);
    expect(refusalOf(await admin.post('/api/places', { id: 1 }))).toMatch(/^400 .*needs "spot"/);
  });

  test('has its optional times, which filter and sort as they are shown', async () => {
    expect(await get('people?fields=createdAt,created_at&_sort=created_at')).toEqual([
      { createdAt: null, created_at: never },
      { createdAt: '2020-01-01T00:00:00.000Z', created_at: '2020-01-01T00:00:00.000Z' },
    ]);
    expect(await ids('people?created_at__lt=2000-01-01')).toEqual([1]);
    expect(await ids(`people?created_at__neq=${never}`)).toEqual([2]);
    expect(await idsByCursor('people?_sort=-created_at')).toEqual([2, 1]);
    const saved = dataOf(await admin.put('/api/people/2', { email: 'ann@test.example' }));
    expect(saved).toMatchObject({
      created_at: '2020-01-01T00:00:00.000Z',
      updatedAt: saved.updated_at,
    });
    const team = await create('teams', { id: 'a' });
    expect(team.created_at).toBe(team.createdDate);
  });

  test('takes bytes and long strings, and names what a column cannot hold', async () => {
    const [name, key] = ['n'.repeat(5_000), Buffer.from([0, 255, 254]).toString('base64')];
    const person = await create('people', {
      email: 'bo@test.example',
      name,
      key,
      address: '10.0.0.1',
    });
    expect(person).toMatchObject({ id: 3, name, key: 'AP/+' });
    expect(await ids(`people?key=${encodeURIComponent(key)}`)).toEqual([3]);
    expect(await ids('people?address=nonsense')).toEqual([]);
    expect(await ids('people?_search=bo')).toEqual([3]);
    for (const [body, message] of [
      [{ key: 'not base64' }, 'base64'],
      [{ address: 'nonsense' }, 'does not suit'],
      [{ email: randomBytes(3_000).toString('hex') }, 'too long for an index'],
    ] as const) {
      expect(refusalOf(await admin.patch('/api/people/3', body))).toMatch(
        new RegExp(`^400 .*${message}`),
      );
    }
  });

  test('shows bytes only to admins', async () => {
    const person = dataOf(await request('GET', '/api/people/3'));
    expect([person.email, 'key' in person]).toEqual(['bo@test.example', false]);
    expect((await request('GET', '/api/people?key=AP%2F%2B')).body.error.message).toMatch(
      /key|credentials/,
    );
  });

  test('serves a composite id as one', async () => {
    await create('teams', { id: 'b~!' });
    const pairs = [
      ['b~!', 1],
      ['a', 3],
      ['a', 2],
    ].map(([teamId, personId]) => ({ teamId, personId }));
    expect(await create('members', pairs)).toMatchObject([
      { id: 'b!-!!~1' },
      { id: 'a~3' },
      { id: 'a~2' },
    ]);
    expect(await idsByCursor('members?_sort=-id')).toEqual(['b!-!!~1', 'a~3', 'a~2']);
    expect(await ids('members?id__nin=a~2,a~x,a')).toEqual(['a~3', 'b!-!!~1']);
    expect(await get('members/b!-!!~1?populate=person')).toMatchObject({
      role: 'GUEST',
      person: { id: 1 },
    });
    for (const id of ['a', 'a~02', 'a~2~1', 'a~99999999999']) {
      expect(outcome(await admin.get(`/api/members/${id}`))).toBe('404 RECORD_NOT_FOUND');
    }
    dataOf(await admin.patch('/api/members/a~2', { role: 'OWNER' }));
    expect(await ids('teams?members.role=OWNER')).toEqual(['a']);
    expect(refusalOf(await admin.post('/api/members', pairs[1]))).toMatch(
      /^400 UNIQUE_VIOLATION: .*teamId/,
    );
    expect(refusalOf(await admin.patch('/api/members/a~2', { personId: 1 }))).toMatch(
      /^400 .*part of the record's id/,
    );
    expect(
      refusalOf(await admin.post('/api/members', { id: 'x', teamId: 'a', personId: 1 })),
    ).toMatch(/^400 .*"a~1"/);
    expect((await admin.delete('/api/members/a~2')).status).toBe(204);
    expect(await ids('members')).toEqual(['a~3', 'b!-!!~1']);
    expect(await create('members/a~2/_restore', {})).toMatchObject({ role: 'OWNER' });

    await create(
      'usages',
      ['OWNER', 'GUEST'].map((role) => ({ day: '2026-03-01', role, calls: 1 })),
    );
    expect(await idsByCursor('usages?_sort=id')).toEqual(['2026-03-01~GUEST', '2026-03-01~OWNER']);
    expect(
      dataOf(await admin.patch('/api/usages/2026-03-01~OWNER', { calls: { $inc: 1 } })).calls,
    ).toBe('2');
  });

  test('follows relations through a primary key and through several columns', async () => {
    expect(await create('profiles', { personId: 2, bio: 'Hi' })).toMatchObject({ id: 2 });
    expect(await create('profiles', { id: 3 })).toMatchObject({ personId: 3 });
    expect(outcome(await admin.post('/api/profiles', { id: 5, personId: 1 }))).toBe(
      '400 VALIDATION_FAILED',
    );
    await create('passwords', { personId: 2, hash: 'h' });
    expect(await get('people/2?populate=profile,password')).toMatchObject({
      profile: { bio: 'Hi' },
      password: { id: '2' },
    });

    await create('projects', { teamId: 'a' });
    await create(
      'tasks',
      [3, null].map((personId) => ({ teamId: 'a', projectId: 1, personId })),
    );
    expect(await get('tasks?populate=project,member')).toMatchObject([
      { project: { id: 1 }, memberKey: 'a~3', member: { personId: 3 } },
      { memberKey: null, member: null },
    ]);
    expect(await ids('members?tasks.id=1')).toEqual(['a~3']);
    expect(await ids('tasks?memberKey__neq=a~3')).toEqual([2]);
    expect(dataOf(await admin.delete('/api/people/3?_dryRun=true')).deleted).toEqual({
      people: 1,
      profiles: 1,
      members: 1,
      tasks: 1,
    });
    expect((await admin.delete('/api/people/3')).status).toBe(204);
    expect(await ids('tasks')).toEqual([2]);
  });

  test('has views, which can only be read', async () => {
    expect(await idsByCursor('teamSizes?_sort=id')).toEqual(['a~1', 'b!-!!~1', '!0~2']);
    expect(await get('teamSizes/!0~2')).toMatchObject({ teamId: null, size: 2 });
    expect(await ids('teamSizes?teamId__regex=^a')).toEqual(['a~1']);
    const writes = [
      await admin.post('/api/teamSizes', { size: 1 }),
      await admin.patch('/api/teamSizes/a~1', { size: 5 }),
      await admin.delete('/api/teamSizes/a~1'),
    ];
    expect(tally(writes)).toEqual({ '403 FORBIDDEN': 3 });
    expect(refusalOf(await admin.post('/api/teamSizes', {}))).toContain('is a view');
  });

  test('offers no write to a view', async () => {
    const { paths } = (await admin.get('/openapi.json')).body;
    const methods = Object.keys(paths)
      .filter((each) => each.startsWith('/api/teamSizes'))
      .flatMap((each) => Object.keys(paths[each]));
    expect(methods).toContain('get');
    expect(methods.filter((each) => /post|put|patch|delete/.test(each))).toEqual([]);
    const resources = await get('_abilities');
    const { actions } = resources.find(
      ({ definition }: { definition: { name: string } }) => definition.name === 'teamSizes',
    );
    expect(actions).toEqual({ read: 'all', create: 'none', update: 'none', delete: 'none' });
    const own = { name: 'frozen', readOnly: true, fields: [] };
    expect(refusalOf(await admin.post('/api/_resources', own))).toMatch(/^400 .*readOnly/);
  });

  test.each([
    ['people/1', 'name', ['a', 'b', 'c']],
    ['members/a~2', 'visits', [1, 2, 3]],
  ])('refuses a stale If-Match on %s, which has no time', async (url, field, [one, two, three]) => {
    const save = (value: unknown, etag = '') =>
      admin.patch(`/api/${url}`, { [field]: value }, { 'if-match': etag });
    const { etag } = (await admin.get(`/api/${url}?fields=id`)).headers;
    const first = await save(one, etag);
    expect([first, await save(two, etag)].map(outcome)).toEqual(['200', '412 STALE_RECORD']);
    expect(outcome(await save(three, first.headers.etag))).toBe('200');
  });
});

describe('writes through Prisma', () => {
  test('apply operators, and lose none of them', async () => {
    await create('labels', [{ id: 'x' }, { id: 'y' }, { id: 'z' }]);
    const answers = await times(3, (at) =>
      admin.patch('/api/teams/a', { seats: { $inc: 2 }, labels: { $add: ['xyz'[at]] } }),
    );
    expect(tally(answers)).toEqual({ '200': 3 });
    dataOf(await admin.patch('/api/teams/a', { labels: { $remove: ['y'] } }));
    expect(await get('teams/a')).toMatchObject({ seats: 6, labels: ['x', 'z'] });
    expect(refusalOf(await admin.patch('/api/teams/a', { seats: { $inc: 40_000 } }))).toMatch(
      /^400 .*out of range/,
    );
    expect(dataOf(await admin.patch('/api/people/2', { 'flags.beta': true })).flags).toEqual({
      beta: true,
    });
  });

  test('nest, all or nothing', async () => {
    const bad = { id: 'c', members: [{ personId: 1 }, { personId: 1 }] };
    expect(outcome(await admin.post('/api/teams', bad))).toBe('400 UNIQUE_VIOLATION');
    const person = { $create: { email: 'cy@test.example', profile: { $create: { bio: 'New' } } } };
    await create('teams', {
      id: 'c',
      members: [{ personId: 1 }, { person }],
      labels: { $create: [{ id: 'w' }] },
    });
    const members = {
      $create: [{ personId: 2 }],
      $update: [{ id: 'c~4', visits: { $inc: 3 } }],
      $delete: ['c~1'],
    };
    dataOf(await admin.patch('/api/teams/c', { members }));
    const form = await get('teams/c?populate=members');
    form.members[0].role = 'OWNER';
    dataOf(await admin.patch('/api/teams/c?_deep=true', form));
    expect(
      await get('teams/c?populate[members][populate][person][populate]=profile'),
    ).toMatchObject({
      labels: ['w'],
      members: [
        { id: 'c~2', role: 'OWNER' },
        { visits: 3, person: { profile: { bio: 'New' } } },
      ],
    });
  });

  test('upsert, and go by filter', async () => {
    const member = { teamId: 'c', personId: 1, visits: { $inc: 1 } };
    const answers = await times(4, () =>
      admin.post('/api/members?_upsert=teamId,personId', member),
    );
    expect(tally(answers)).toEqual({ '200': 3, '201': 1 });
    const both = await admin.post('/api/people?_upsert=email', [
      { email: 'cy@test.example', name: 'Cy' },
      { email: 'di@test.example' },
    ]);
    expect(both.body.meta).toEqual({ created: 1, updated: 1, unchanged: 0 });
    expect(
      (await admin.patch('/api/members?teamId=c', { visits: { $inc: 10 } })).body.meta,
    ).toEqual({ affected: 3 });
    expect((await admin.delete('/api/members?teamId=c&role=OWNER')).body.meta).toEqual({
      affected: 1,
    });
    expect(
      await database.sql(`select visits from "Member" where team_id = 'c' order by 1`),
    ).toEqual([{ visits: 13 }, { visits: 14 }]);
  });
});

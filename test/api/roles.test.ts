import { beforeAll, describe, expect, it } from 'vitest';
import { startServer, useServer } from '../support';
import { dataOf, define, refusalOf, relation } from '../support/records';
import { permit, signedInUser } from '../support/users';

const server = useServer();
const { admin } = server;
const permissionsPath = '/api/_resources/notes/permissions';

beforeAll(() =>
  define(admin, 'notes', [{ name: 'stars', type: 'number' }, relation('owner_id', 'users')]),
);

describe('roles', () => {
  it('are listed, created, described and deleted with their permissions', async () => {
    expect((await dataOf(admin.get('/api/_roles'))).map(({ name }) => name)).toEqual([
      'admin',
      'public',
      'user',
    ]);
    const created = await admin.post('/api/_roles', { name: 'copy-editor' });
    expect([created.status, created.body.data]).toEqual([
      201,
      { id: 'copy-editor', name: 'copy-editor', description: null, builtIn: false },
    ]);
    expect(
      (
        await dataOf(
          admin.patch('/api/_roles/copy-editor', { ...created.body.data, description: 'Reads.' }),
        )
      ).description,
    ).toBe('Reads.');

    await permit(admin, 'notes', [
      { role: 'copy-editor', action: 'read' },
      { role: 'user', action: 'read' },
    ]);
    expect((await admin.delete('/api/_roles/copy-editor')).status).toBe(204);
    expect(await dataOf(admin.get(permissionsPath))).toEqual([{ role: 'user', action: 'read' }]);
  });

  it.each([
    ['Admin', 'UNIQUE_VIOLATION'],
    ['owner', 'VALIDATION_FAILED'],
    ['two words', 'VALIDATION_FAILED'],
  ])('cannot be named %s', async (name, code) => {
    expect(await refusalOf(admin.post('/api/_roles', { name }))).toMatchObject({
      status: 400,
      code,
      details: [{ field: 'name' }],
    });
  });

  it('stay while they are built in, held or named by a definition', async () => {
    for (const name of ['held', 'named']) await dataOf(admin.post('/api/_roles', { name }));
    await signedInUser(server, 'holder', { role: 'held' });
    await define(admin, 'drafts', [], { access: { read: 'named' } });
    for (const [name, reason] of [
      ['public', 'built in'],
      ['held', 'a user has it'],
      ['named', 'drafts'],
    ]) {
      expect(await refusalOf(admin.delete(`/api/_roles/${name}`))).toMatchObject({
        status: 409,
        code: 'RECORD_IN_USE',
        message: expect.stringContaining(reason),
      });
    }
  });
});

describe('permissions', () => {
  const filter = (condition) => ({ filters: [{ field: 'stars', operator: 'eq', ...condition }] });

  it.each([
    [{ role: 'nobody' }, '0.role', 'no role "nobody"'],
    [{ action: 'list' }, '0.action', 'read'],
    [{ filter: [] }, '0', 'filter'],
    [{ fields: ['star'] }, '0.fields', 'Did you mean "stars"?'],
    [filter({ field: 'owner.nope', claim: 'id' }), '0.filters.0.field', 'nope'],
    [filter({ operator: 'equals', value: 1 }), '0.filters.0.operator', 'equals'],
    [filter({ operator: 'like', claim: 'id' }), '0.filters.0.field', 'does not apply'],
    [filter({ value: 'many' }), '0.filters.0.field', 'must be a number'],
    [filter({}), '0.filters.0.value', 'either a value or a claim'],
    [{ action: 'create', ...filter({ value: 1 }) }, '0.filters', 'use checks'],
    [{ checks: filter({ value: 1 }).filters }, '0.checks', 'use filters'],
  ])('that would not work are refused: %j', async (change, field, words) => {
    const before = await dataOf(admin.get(permissionsPath));
    const refusal = await refusalOf(
      admin.put(permissionsPath, [{ role: 'user', action: 'read', ...change }]),
    );
    expect(refusal).toMatchObject({
      status: 400,
      details: [{ field, message: expect.stringContaining(words) }],
    });
    expect(await dataOf(admin.get(permissionsPath))).toEqual(before);
  });

  it('hold at once here and soon on another instance, which finds a new resource at once', async () => {
    const other = await startServer({ databaseUrl: server.databaseUrl });
    try {
      await define(admin, 'fresh', [], { access: { create: true } });
      expect((await other.request('POST', '/api/fresh', { body: {} })).status).toBe(201);
      for (const [permissions, status] of [
        [[{ role: 'public', action: 'read' }], 200],
        [[], 401],
      ]) {
        await permit(admin, 'notes', permissions);
        expect((await server.request('GET', '/api/notes')).status).toBe(status);
        await expect
          .poll(async () => (await other.request('GET', '/api/notes')).status, { timeout: 10_000 })
          .toBe(status);
      }
    } finally {
      await other.close();
    }
  });
});

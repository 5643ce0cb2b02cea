import { beforeAll, expect, test } from 'vitest';
import { testAdmin, useServer } from '../support';
import { outcome } from '../support/accounts';
import { dataOf, seed } from '../support/records';
import { keyOf, permit, signedInUser } from '../support/users';

const server = useServer();
const { admin, request } = server;
const as = (who) => ({ 'x-view-as': who });
const text = (name) => ({ name, type: 'string' });
const mine = [{ field: 'author', operator: 'eq', claim: 'email' }];
let ann;

beforeAll(async () => {
  ann = await signedInUser(server, 'ann');
  const rows = [
    { title: 'A', author: ann.email, note: 'a' },
    { title: 'B', author: ann.email, note: 'b' },
    { title: 'C', author: 'bob', note: 'c' },
  ];
  for (const name of ['notes', 'secrets']) {
    await seed(admin, name, [text('title'), text('author'), text('note')], rows);
  }
  await permit(admin, 'notes', [
    { role: 'user', action: 'read', fields: ['title'], filters: mine },
    { role: 'user', action: 'create' },
  ]);
});

test('an admin gets what the user gets', async () => {
  const viewed = await admin.get('/api/notes', as(`user:${ann.id}`));
  expect(viewed.body.data.map(({ title, note }) => [title, note])).toEqual([
    ['A', undefined],
    ['B', undefined],
  ]);
  expect(viewed.body).toEqual((await ann.get('/api/notes')).body);
  expect(outcome(await admin.get('/api/notes/3', as(`user:${ann.id}`)))).toBe(
    '404 RECORD_NOT_FOUND',
  );
});

test('a role has no claims, and no management rights', async () => {
  expect(await dataOf(admin.get('/api/notes', as('role:user')))).toEqual([]);
  expect(outcome(await admin.get('/api/notes', as('role:public')))).toBe('403 FORBIDDEN');
  expect(outcome(await admin.get('/api/_roles', as('role:user')))).toBe('403 FORBIDDEN');
  expect(outcome(await admin.get('/api/_keys', as('role:user')))).toBe('403 FORBIDDEN');
});

test('it never writes', async () => {
  const header = as(`user:${ann.id}`);
  const operations = [{ method: 'POST', path: '/api/notes', body: {} }];
  expect(outcome(await admin.post('/api/notes', {}, header))).toBe('403 FORBIDDEN');
  expect(outcome(await admin.post('/api/_batch', { operations }, header))).toBe('403 FORBIDDEN');
  expect(outcome(await admin.post('/api/_keys', {}, header))).toBe('403 FORBIDDEN');
  expect((await admin.get('/api/notes')).body.meta.total).toBe(3);
});

test('it is for admins without a scope', async () => {
  const scoped = await keyOf(server, testAdmin, { notes: { read: ['title'] } });
  const headers = as('role:admin');
  expect(outcome(await ann.get('/api/notes', headers))).toBe('403 FORBIDDEN');
  expect(outcome(await scoped.get('/api/notes', headers))).toBe('403 FORBIDDEN');
  expect(outcome(await request('GET', '/api/notes', { headers }))).toBe('401 UNAUTHENTICATED');
});

test('it shows no row or field that the admin may not read', async () => {
  const notB = [{ field: 'title', operator: 'neq', value: 'B' }];
  await permit(admin, 'secrets', [
    { role: 'user', action: 'read', filters: mine },
    { role: 'admin', action: 'read', fields: ['title'], filters: notB },
  ]);
  const rows = await dataOf(admin.get('/api/secrets', as(`user:${ann.id}`)));
  expect(rows.map(({ title, note }) => [title, note])).toEqual([['A', undefined]]);
});

test('a subject that cannot be viewed is named', async () => {
  const off = await signedInUser(server, 'off');
  await admin.patch(`/api/users/${off.id}`, { disabled: true });
  const refusal = async (who) => (await admin.get('/api/notes', as(who))).body.error.message;
  expect(await refusal('ann')).toBe('X-View-As must be "role:<name>" or "user:<id>", not "ann".');
  expect(await refusal('role:ghost')).toBe('There is no role "ghost".');
  expect(await refusal(`user:${off.id}`)).toBe('This account is disabled, so it gets nothing.');
});

import { beforeAll, expect, test } from 'vitest';
import { testAdmin, useServer } from '../support';
import { outcome } from '../support/accounts';
import { dataOf, seed } from '../support/records';
import { keyOf, permit, signedInUser } from '../support/users';

const server = useServer();
const { admin, request, sql } = server;
const text = (name) => ({ name, type: 'string' });
const lines = async (client, query = '') =>
  (await dataOf(client.get(`/api/_activity${query}`))).map((entry) => [
    entry.type,
    entry.resource,
    entry.count,
    entry.record,
  ]);
const sum = (days, type) => days.reduce((total, day) => total + day[type], 0);
let ann;

beforeAll(async () => {
  ann = await signedInUser(server, 'ann');
  const rows = ['A', 'B', 'C'].map((title) => ({ title, author: title === 'C' ? 'x' : ann.email }));
  await seed(admin, 'notes', [text('title'), text('author')], rows);
  await admin.patch('/api/notes/2', { author: 'x' });
  await admin.delete('/api/notes/3');
  const filters = [{ field: 'author', operator: 'eq', claim: 'email' }];
  await permit(admin, 'notes', [{ role: 'user', action: 'read', filters }]);
});

test('recent activity has one entry for each write, newest first', async () => {
  expect(await lines(admin, '?_limit=3')).toEqual([
    ['deleted', 'notes', 1, { id: 3, title: 'C' }],
    ['updated', 'notes', 1, { id: 2, title: 'B' }],
    ['created', 'notes', 3, { id: 3, title: 'C' }],
  ]);
});

test('a reader sees only records that they may read, then and now, and no other user', async () => {
  expect(await lines(ann)).toEqual([
    ['created', 'notes', 1, { id: 1, title: 'A' }],
    ['created', 'users', 1, { id: ann.id, email: ann.email }],
  ]);
  expect((await dataOf(ann.get('/api/_activity')))[0].actor).toEqual({ type: 'user' });
  const key = await keyOf(server, testAdmin, { notes: { read: ['author'] } });
  expect(await lines(key, '?_limit=1')).toEqual([['deleted', 'notes', 1, { id: 3 }]]);
});

test('writes are counted only in resources that the caller may read whole', async () => {
  const { data, meta } = (await admin.get('/api/_activity/writes?days=7')).body;
  expect(data).toHaveLength(7);
  expect(['created', 'updated', 'deleted'].map((type) => sum(data, type))).toEqual([5, 1, 1]);
  expect(meta.complete).toBe(true);
  const hers = (await ann.get('/api/_activity/writes')).body;
  expect([hers.meta.resources, sum(hers.data, 'created')]).toEqual([[], 0]);
});

test('strangers and bad parameters are refused', async () => {
  expect(outcome(await request('GET', '/api/_activity'))).toBe('401 UNAUTHENTICATED');
  for (const path of ['?_limit=101', '/writes?days=0', '/writes?timeZone=Mars', '/writes?x=1']) {
    expect(outcome(await admin.get(`/api/_activity${path}`)), path).toBe('400 INVALID_QUERY');
  }
});

test("a long history is counted exactly, by the days of the caller's zone", async () => {
  const dateAt = (back) => new Date(Date.now() - back * 864e5).toISOString().slice(0, 10);
  const [date, next] = [dateAt(5), dateAt(4)];
  await sql(`insert into snapline.events (resource_uid, resource_version, record_id, type, at, actor, changes)
    select uid, 1, '1', 'updated', '${date}T18:20Z', '{"type": "system"}', '{}'
    from snapline.resources, generate_series(1, 51000) where name = 'notes'`);
  const busiest = async (zone) => {
    const { data } = (await admin.get(`/api/_activity/writes?timeZone=${zone}`)).body;
    return data.find(({ updated }) => updated === 51_000)?.date;
  };
  await expect.poll(() => busiest('UTC'), { timeout: 20_000 }).toBe(date);
  expect(await busiest('Asia/Kathmandu')).toBe(next);
  expect(await dataOf(admin.get('/api/_activity'))).toMatchObject([
    { count: 50_000, countIsPartial: true },
  ]);
});

import path from 'node:path';
import { rmSync } from 'node:fs';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { backUp, restoreBackup } from '../../lib/features/backup';
import { model } from '../project/folder';
import { createTestDatabase, startServer } from '../support';
import { temporaryFolder } from '../support/folder';
import { answerTo, ask } from '../support/graphql';
import { dataOf, idsOf } from '../support/records';
import { permit, signedInUser } from '../support/users';

const files = {
  'models/bands.ts': model(
    `name: types.string({ searchable: true, sortable: true }), info: types.json(),
     plays: types.number({ rollup: { relation: 'songs', function: 'sum', field: 'plays', where: { at: { $lt: '$now' } } } })`,
    `idType: 'integer', indexes: [{ fields: ['info.year'] }],
     hooks: { beforeFind: (query) => ({ ...query, where: { ...query.where, created_at: { $exists: true } } }) }`,
  ),
  'models/songs.ts': model(
    `plays: types.number(), at: types.datetime(), band: types.relation({ target: 'bands', searchable: true })`,
    `idType: 'integer'`,
  ),
};
const server = await startServer({ files, env: { SNAPLINE__MIGRATION__AUTO: 'true' } });
afterAll(() => server.close());
const { admin } = server;
await dataOf(
  admin.post('/api/bands', [
    { name: 'Low', info: { year: 1993 } },
    { name: 'Lowell George', info: { year: '1993' } },
    { name: 'Can' },
  ]),
);
await dataOf(
  admin.post('/api/songs', [
    { bandId: 2, plays: 0.1, at: '2025-01-31T23:30:00Z' },
    { bandId: 2, plays: 0.2, at: '2025-01-01T00:00:00Z' },
    { bandId: 1, plays: 7, at: '2025-03-01T00:00:00Z' },
    { bandId: 1, plays: 100, at: '2999-01-01T00:00:00Z' },
    { bandId: 2 },
  ]),
);

test("a hook that adds to a filter leaves the caller's terms as they were meant", async () => {
  expect(await idsOf(admin.get('/api/bands?info.year=1993'))).toEqual([1, 2]);
  expect(await idsOf(admin.get('/api/bands?info__is_null=false'))).toEqual([3]);
  const { bands } = await answerTo(admin, '{ bands(filter: {info: {is_null: false}}) { id } }');
  expect(bands).toHaveLength(2);
});

test('GraphQL filters, sorts and selects them', async () => {
  const data = await answerTo(
    admin,
    `{
      most: bands(sort: songs__count_DESC, filter: {songs: {_count: {gte: 1}}}) {
        name plays _counts { songs __typename }
      }
      text: bands(filter: {info: {at: {path: "year", eq: "1993"}}}) { name }
      number: bands(filter: {info: {at: [{path: "year", gt: 1990}]}, plays: {gt: 1}}) { name }
      ranked: bands(search: "low", sort: _rank, limit: 1) { name }
      songs(filter: {at: {month: {gte: "2025-02"}, lt: "$now"}}, tz: "Asia/Tokyo", orderBy: "-band.name") {
        plays band { _counts { songs } }
      }
    }`,
  );
  const counted = (songs) => ({ songs, __typename: 'Band__Counts' });
  expect(data).toEqual({
    most: [
      { name: 'Lowell George', plays: 0.3, _counts: counted(3) },
      { name: 'Low', plays: 7, _counts: counted(2) },
    ],
    text: [{ name: 'Lowell George' }],
    number: [{ name: 'Low' }],
    ranked: [{ name: 'Low' }],
    songs: [
      { plays: 0.1, band: { _counts: { songs: 3 } } },
      { plays: 7, band: { _counts: { songs: 2 } } },
    ],
  });
});

test('a caller who may not read the related records is not told of the rollup', async () => {
  const ann = await signedInUser(server, 'ann');
  await permit(admin, 'bands', [{ role: 'user', action: 'read' }]);
  const described = async (client) => {
    const { components } = (await client.get('/openapi.json')).body;
    const abilities = await dataOf(client.get('/api/_abilities'));
    return [
      !(await ask(client, '{ bands { plays } }')).errors,
      'plays' in components.schemas.Band.properties,
      'plays' in abilities.find(({ definition }) => definition.name === 'bands').fields,
    ];
  };
  expect(await described(admin)).toEqual([true, true, true]);
  expect(await described(ann)).toEqual([false, false, false]);
});

test('the local API takes them', async () => {
  const { db } = server.app;
  const options = { where: { 'info.year': { $exists: true } }, orderBy: '-plays', select: 'plays' };
  expect(await db.findMany('bands', { ...options, counts: ['songs'] })).toEqual([
    { plays: 7, _counts: { songs: 2 } },
    { plays: 0.3, _counts: { songs: 3 } },
  ]);
  const where = { 'at.day': '2025-02-01' };
  expect(await db.findMany('songs', { where, tz: '+01:00', select: 'id' })).toEqual([{ id: 1 }]);
  expect(await db.count('songs', { at: { $exists: false } })).toBe(1);
});

test('an aggregate takes a rollup', async () => {
  const [all] = await dataOf(admin.get('/api/bands/_aggregate?sum=plays&plays__gt=0'));
  expect(all).toMatchObject({ count: 2, sum: { plays: 7.3 } });
});

test('an export holds them, and can be imported again', async () => {
  const query = '_counts=songs&_sort=-plays&fields=id,plays';
  const { text } = await admin.get(`/api/bands/_export?format=csv&${query}`);
  expect(text.trim().split('\r\n')).toEqual([
    'id,plays,_counts',
    '1,7,"{""songs"":2}"',
    '2,0.3,"{""songs"":3}"',
    '3,0,"{""songs"":0}"',
  ]);
  const again = admin.post('/api/_import?filename=bands.csv&mode=upsert', Buffer.from(text));
  expect((await dataOf(again)).resources).toMatchObject([{ name: 'bands' }]);
});

test('a backup brings back rollups and indexes on paths', async () => {
  const folder = temporaryFolder();
  const target = await createTestDatabase({ migrated: false });
  await backUp(server.databaseUrl, path.join(folder, 'backup.tar.gz'));
  await restoreBackup(target.url, path.join(folder, 'backup.tar.gz'));
  const restored = await startServer({ databaseUrl: target.url, files });
  onTestFinished(async () => {
    await restored.close();
    await target.drop();
    rmSync(folder, { recursive: true });
  });
  expect(await dataOf(restored.admin.get('/api/bands/1?fields=plays'))).toEqual({ plays: 7 });
  const indexes = "select from pg_indexes where indexdef like '%info #>%'";
  expect(await restored.sql(indexes)).toHaveLength(1);
});

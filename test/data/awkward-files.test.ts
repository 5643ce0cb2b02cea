import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { sharedData, useServer } from '../support';
import { dataOf } from '../support/records';

const { admin } = useServer();

const send = (name, query = '') =>
  admin.post(
    `/api/_import?filename=${name}&${query}`,
    readFileSync(sharedData(`awkward-files/${name}`)),
  );

async function load(name, query) {
  const { resources, warnings } = await dataOf(send(name, query));
  const records = await dataOf(admin.get(`/api/${resources[0].name}`));
  return { names: resources.map((each) => each.name), records, warnings };
}

it.each([
  ['id-lists.csv', 'tag_ids', [[1, 2], [3], [4, 10]]],
  ['id-lists.csv', 'rooms', ['101,102', '103', '104,105,106']],
  ['versions.csv', 'version', ['1.1', '1.10']],
  ['lap-times.xlsx', 1, ['00:01:22.610', '00:01:23.450']],
  ['merged.xlsx', 0, ['North', 'North', 'North']],
  ['hyperlink.xlsx', 2, [expect.stringMatching(/^https:/), null]],
  ['stray-quote.tsv', 'note', ['"5 inch', '32"', 'big']],
  ['blank-row.csv', 'name', ['Ann', 'Bob', 'Cy']],
  ['survey.csv', 'which_do_you_use_chat', ['Chat']],
  ['born.csv', 'born', ['1947-06-17', '1955-01-20']],
  ['repeated-id.csv', 'source_ID', [7, 7]],
  ['mongo.json', 'id', ['65f1c2a4e13b4a0012ab34cd', '65f1c2a4e13b4a0012ab34ce']],
  ['mongo.json', 'at', ['2026-03-01T10:00:00.000Z', '2026-03-02T10:00:00.000Z']],
])('reads %s, field %s', async (name, field, values) => {
  const { names, records } = await load(name);
  const { fields } = await dataOf(admin.get(`/api/_resources/${names[0]}`));
  await admin.delete(`/api/_resources/${names[0]}?confirm=true`);
  expect(records.map((record) => record[fields[field]?.name ?? field]).sort()).toEqual(values);
});

it.each([
  ['blank-id.csv', [['Id', { field: 'source_Id' }]]],
  [
    'null-text.csv',
    [
      ['region', { nulls: ['NULL'] }],
      ['fax', { nulls: ['\\N'] }],
    ],
  ],
  ['quoted-amounts.csv', [['Amount', { type: 'number' }]]],
  [
    'pg-times.csv',
    [
      ['meta', { type: 'json' }],
      ['seen', { type: 'datetime' }],
    ],
  ],
  ['posts.json', [[undefined, { resource: 'posts' }]]],
])('tells of %s, and proposes a better reading', async (name, expected) => {
  const { proposals, warnings } = await dataOf(send(name, 'preview=true'));
  expect(proposals.map(({ column, choices }) => [column, choices])).toEqual(expected);
  for (const [column = 'data'] of expected) {
    expect(warnings).toContainEqual(expect.stringContaining(`"${column}"`));
  }
});

it('refuses an unknown Chinese column', async () => {
  const { records } = await load('cjk-1.csv');
  const { status, body } = await send('cjk-2.csv', 'resource=cjk_1&mode=upsert');
  expect([status, body.error.details[0].column]).toEqual([400, '备注']);
  expect(await dataOf(admin.get('/api/cjk_1'))).toEqual(records);
});

it('takes the option nulls', async () => {
  expect((await load('null-text.csv', 'nulls=NULL,%5CN')).records[0]).toMatchObject({
    region: null,
    fax: null,
  });
});

it('asks about Czech', async () => {
  const { choices } = (await send('czech.csv')).body.error.details[0];
  expect(choices).toContainEqual({ value: 'windows-1250', label: 'Central European: Jiří Plzeň' });
});

it('imports 450 columns', async () => {
  const [record] = (await load('wide-survey.csv')).records;
  const values = Object.values({ ...record, ...record.more_columns });
  expect(values.filter((value) => value === 'Somewhat agree (3)')).toHaveLength(450);
});

it("fills an array from PostgreSQL's", async () => {
  const fields = [
    { name: 's', type: 'string' },
    { name: 'tags', type: 'array' },
  ];
  await admin.post('/api/_resources', { name: 'pg_array', fields });
  expect((await load('pg-array.csv', 'mode=append')).records[0].tags).toEqual(['apple', 'pear']);
});

it("reads Firebase's keys, and a zip file", async () => {
  expect(await load('firebase.json')).toMatchObject({
    names: ['notes'],
    records: [{ id: '-Na1' }, { id: '-Nb2' }],
  });
  expect((await load('two-csv.zip')).names).toEqual(['a', 'b']);
});

it.each([
  ['db.sqlite', 'an SQLite database'],
  ['dump.sql', 'an SQL script'],
])('names the format of %s', async (name, format) => {
  const { status, body } = await send(name);
  expect([status, body.error.message]).toEqual([400, expect.stringContaining(format)]);
});

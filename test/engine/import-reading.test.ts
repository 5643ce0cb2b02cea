import { describe, expect, it } from 'vitest';
import { useServer } from '../support';
import { dataOf } from '../support/records';

const { admin } = useServer();

const send = (name, file, query = '') =>
  admin.post(`/api/_import?filename=${encodeURIComponent(name)}&${query}`, file);
const load = (...call) => dataOf(send(...call));
const preview = (name, file, query = '') => load(name, file, `preview=true&${query}`);
const records = (resource) => dataOf(admin.get(`/api/${resource}`));
const fieldsFor = async (name, header) =>
  (await preview(name, header)).tables[0].columns.map(({ field }) => field);

describe('a column of a later file', () => {
  const question =
    'How much do you agree with each of the following statements about the canteen? '.repeat(2);
  const header = [
    'id',
    'ชื่อ',
    'שם',
    'Price ($)',
    'C++',
    'Q1.1',
    'Unit Größe',
    `${question}A`,
    `${question}B`,
  ];

  it('finds the field that its header made, in any order', async () => {
    await load('staff.csv', `${header}\n1,a,b,c,d,e,f,g,h`);
    const made = await fieldsFor('staff.csv', `${header}`);
    expect(new Set(made).size).toBe(header.length);
    expect(await fieldsFor('staff.csv', `${header.toReversed()}`)).toEqual(made.toReversed());
    expect(await fieldsFor('staff.csv', 'ID,price,unit größe,field_2')).toEqual([
      'id',
      'price',
      'unit_groesse',
      'field_2',
    ]);
  });

  it.each(['เมือง', '订单ID', '2', 'Price (€)', 'C#', 'Q11', `${question}C`, '???'])(
    'is refused, and overwrites nothing: %s',
    async (name) => {
      const before = await records('staff');
      const { status, body } = await send(
        'staff.csv',
        `id,${name}\n1,x`,
        'mode=upsert&headerRow=1',
      );
      expect([status, body.error?.details]).toMatchObject([
        400,
        [{ rule: 'unknown', column: name }],
      ]);
      expect(await records('staff')).toEqual(before);
    },
  );
});

it('gives each file name in another script a resource of its own', async () => {
  const into = async (...call) => (await load(...call)).resources[0].name;
  expect(await into('客户.csv', '客户ID,n\n7,1')).toBe('table');
  expect(await into('订单.csv', 'id,n\n1,2', 'mode=append')).toBe('table_2');
  expect(await into('订单.csv', 'id,n\n2,3', 'mode=append')).toBe('table_2');
  expect(await records('table')).toMatchObject([{ id: 7, n: 1 }]);
  expect((await dataOf(admin.get('/api/_resources/table_2'))).displayName).toBe('订单');
});

it('makes a many-to-many of lists of keys, and fills arrays', async () => {
  await load('genres.csv', 'id,name\n4,a\n10,b');
  await load('films.csv', 'id,genre_ids\n1,"10,4"\n2,4');
  expect(await records('films')).toMatchObject([{ genre_ids: [10, 4] }, { genre_ids: [4] }]);
  expect((await dataOf(admin.get('/api/films/2?populate=genres'))).genres).toMatchObject([
    { name: 'a' },
  ]);

  const fields = ['string', 'number', 'boolean'].map((type) => ({
    name: type,
    type: 'array',
    items: { type },
  }));
  await admin.post('/api/_resources', { name: 'lists', fields });
  await load('lists.csv', 'string,number,boolean\n"1,2","{1.5,2}","{t,f}"', 'mode=append');
  expect(await records('lists')).toMatchObject([
    { string: ['1', '2'], number: [1.5, 2], boolean: [true, false] },
  ]);
});

it.each([
  ['a.csv', 'born\n1958-12-08 00:00:00', 'datetime', { type: 'date' }, '1958-12-08'],
  [
    'b.json',
    '[{"at":"2026-03-01T10:00:00.123456Z"}]',
    'string',
    { type: 'datetime' },
    '2026-03-01T10:00:00.123Z',
  ],
  ['c.csv', 'Id,n\n5,1\n,2', 'number', { field: 'source_Id' }, 5],
])(
  'keeps the reading of %s, warns, and proposes a better one',
  async (name, file, type, choices, value) => {
    const {
      tables: [{ table, columns }],
      warnings,
      proposals,
    } = await preview(name, file);
    const [{ name: column, field }] = columns;
    expect([columns[0].type, warnings]).toEqual([type, [expect.stringContaining(`"${column}"`)]]);
    expect(proposals).toEqual([{ table, column, label: expect.any(String), choices }]);
    await load(
      name,
      file,
      `tables=${JSON.stringify({ [table]: { columns: { [column]: choices } } })}`,
    );
    expect((await records(table)).map((record) => record[choices.field ?? field])).toContain(value);
  },
);

it('labels fields from both rows of a header', async () => {
  const { tables } = await preview('boxes.csv', ',Size,\nid,wide,high\n1,2,3');
  expect(tables[0].definition.fields).toMatchObject([
    { name: 'wide', displayName: 'Size: wide' },
    { name: 'high', displayName: 'Size: high' },
  ]);
});

it('keeps an ID that repeats as a field, also in later files', async () => {
  await load('calls.csv', 'ID,n\n3,1\n3,2');
  await load('calls.csv', 'ID,n\n4,3', 'mode=append');
  expect((await records('calls')).map(({ source_ID }) => source_ID).sort()).toEqual([3, 3, 4]);
});

it('says what to do about an id that repeats', async () => {
  const { body } = await send('lines.csv', 'id,n\n3,1\n3,2');
  expect(body.error.message).toMatch(/row 3: .* If "id" is not the key, .* source_id/);
});

it('takes a header as the key of an upsert', async () => {
  await load('desks.csv', '番号,住所\n1,a\n2,b');
  const tables = encodeURIComponent(JSON.stringify({ desks: { key: ['番号'] } }));
  await load('desks.csv', '住所,番号\nc,2', `mode=upsert&tables=${tables}`);
  expect((await records('desks')).map(({ field_2 }) => field_2)).toEqual(['a', 'c']);
});

it('names the route of records that are asked for without /api', async () => {
  const messageOf = async (path) => (await admin.get(path)).body.error.message;
  expect(await messageOf('/albums/1')).toContain('try "/api/albums/1"');
  expect(await messageOf('/auth/nothing')).toBe('There is no route "/auth/nothing".');
});

it('warns of a definition whose records may not fit a row, and explains the refusal', async () => {
  const names = Array.from({ length: 400 }, (_, at) => `q${at}`);
  const wide = (count) => ({
    name: 'wide',
    fields: names.slice(0, count).map((name) => ({ name, type: 'string' })),
  });
  const plan = (count) => dataOf(admin.post('/api/_resources?dryRun=true', wide(count)));
  expect((await plan(330)).warnings).toEqual([]);
  expect((await plan(400)).warnings).toEqual([expect.stringContaining('inside an object field')]);
  await admin.post('/api/_resources', wide(400));
  const fill = (count) =>
    admin.post(
      '/api/wide',
      Object.fromEntries(names.slice(0, count).map((name) => [name, 'x'.repeat(23)])),
    );
  expect((await fill(330)).status).toBe(201);
  expect((await fill(400)).body.error.message).toContain('inside an object field');
});

it('imports 500 columns that no row of PostgreSQL could hold', async () => {
  const names = Array.from({ length: 499 }, (_, at) => `Answer ${at}`);
  const answers = names.map((_, at) => (at % 9 === 0 ? at : `Neither of the two ${at}`));
  const file = (id) => `id,${names}\n${id},${answers}`;
  expect((await load('poll.csv', file(1))).warnings).toContainEqual(
    expect.stringContaining('object field more_columns_2'),
  );
  await load('poll.csv', file(2), 'mode=upsert');
  const stored = (await records('poll')).map((record) => ({
    ...record,
    ...record.more_columns,
    ...record.more_columns_2,
  }));
  expect(stored.map((record) => names.map((_, at) => record[`answer_${at}`]))).toEqual([
    answers,
    answers,
  ]);
  const partial = await send('poll.csv', 'id,Answer 498\n1,x', 'mode=upsert');
  expect(partial.body.error.message).toContain('an upsert needs all of those');
});

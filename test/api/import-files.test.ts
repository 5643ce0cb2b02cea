import { beforeAll, describe, expect, it } from 'vitest';
import { startServer, useServer } from '../support';
import { dataOf } from '../support/records';
import { permit, signedInUser } from '../support/users';

const server = useServer();
const { admin, sql } = server;

const send = (file, query, client = admin) => client.post(`/api/_import?${query}`, file);
const load = (file, query, client = admin) => dataOf(send(file, query, client));
const choosing = (tables) => `tables=${encodeURIComponent(JSON.stringify(tables))}`;

async function records(resource, query = '') {
  const list = await dataOf(admin.get(`/api/${resource}?_limit=1000&${query}`));
  return list.map(({ created_at, updated_at, ...values }) => values);
}

async function stage(filename, text, client = admin) {
  const bytes = Buffer.from(text);
  const file = await dataOf(
    client.post(`/api/_import/files?filename=${filename}&size=${bytes.length}`),
  );
  for (let part = file.parts - 1; part >= 0; part--) {
    const content = bytes.subarray(part * file.partSize, (part + 1) * file.partSize);
    expect((await client.put(`/api/_import/files/${file.id}/${part}`, content)).status).toBe(204);
  }
  return file.id;
}

describe('a CSV file', () => {
  it('updates, and makes no duplicates, with a byte-order mark before id', async () => {
    await load('id,name,zip\n1,Ann,01234\n2,Bob,75001', 'filename=people.csv');
    const report = await load('\ufeffID ; Zip\n1;10115\n3;NULL', 'filename=people.csv&mode=upsert');
    expect(report.resources).toEqual([{ name: 'people', imported: 2, updated: 1 }]);
    expect(await records('people')).toEqual([
      { id: 1, name: 'Ann', zip: '10115' },
      { id: 2, name: 'Bob', zip: '75001' },
      { id: 3, name: null, zip: 'NULL' },
    ]);
  });

  it('is read as the fields of an existing resource need', async () => {
    const fields = Object.entries({
      code: 'string',
      price: 'decimal',
      ok: 'boolean',
      day: 'date',
      meta: 'json',
    });
    await admin.post('/api/_resources', {
      name: 'typed',
      fields: fields.map(([name, type]) => ({ name, type })),
    });
    await load(
      'code;price;ok;day;meta\n03/04/2026;1.200,50;1;25.03.2026 00:00;"{""a"": 1}"',
      'resource=typed&mode=append',
    );
    expect(await records('typed', 'fields=code,price,ok,day,meta')).toEqual([
      { code: '03/04/2026', price: '1200.50', ok: true, day: '2026-03-25', meta: { a: 1 } },
    ]);
  });

  it('gets its indexes and foreign keys when it is large', async () => {
    const lines = (count) => Array.from({ length: count }, (_, at) => `${at + 1},n${at},${count}`);
    const structure = async (name, count) => {
      await load(['id,name,parent_id', ...lines(count)].join('\n'), `resource=${name}`);
      return sql(`select (select count(*)::int from pg_index where indrelid = '${name}'::regclass) as indexes,
        (select count(*)::int from pg_constraint where conrelid = '${name}'::regclass and contype = 'f') as keys,
        (select count(*)::int from snapline.events join snapline.resources on uid = resource_uid
          where name = '${name}') - ${count} as "eventsOver"`);
    };
    const small = await structure('few', 3);
    expect(small).toEqual([{ indexes: expect.any(Number), keys: 1, eventsOver: 0 }]);
    expect(await structure('many', 3_500)).toEqual(small);
  });

  it('names a bad row deep in a large new table, and writes nothing', async () => {
    const lines = Array.from({ length: 3_500 }, (_, at) => `${at === 2_200 ? 5 : at + 1},x`);
    const { body } = await send(['id,name', ...lines].join('\n'), 'resource=deep');
    expect(body.error.message).toBe(
      'Table "deep", row 2202: Another record of deep has the same id. If "id" is not the key, choose another field for it in tables, such as source_id.',
    );
    expect((await admin.get('/api/deep')).status).toBe(404);
  });
});

it('gives an empty cell the default of a required field', async () => {
  const fields = [{ name: 'state', type: 'string', required: true, defaultValue: 'new' }];
  await admin.post('/api/_resources', { name: 'tasks', idType: 'integer', fields });
  await load('id,state\n1,\n2,done', 'resource=tasks&mode=append');
  expect((await records('tasks')).map(({ state }) => state)).toEqual(['new', 'done']);
});

it('records the same events for a new resource as for one that exists', async () => {
  const file = 'id,a,b\n1,x,\n,,2';
  await load(file, 'resource=made');
  const fields = [
    { name: 'a', type: 'string' },
    { name: 'b', type: 'number' },
  ];
  await admin.post('/api/_resources', { name: 'given', idType: 'integer', fields });
  await load(file, 'resource=given&mode=append');
  const eventsOf = (name) =>
    sql(`select type, actor, old, new - '{id,created_at,updated_at}'::text[] as new, changes,
        record_id = new ->> 'id' as "hasId"
      from snapline.events join snapline.resources on uid = resource_uid where name = '${name}' order by seq`);
  expect(await eventsOf('made')).toHaveLength(2);
  expect(await eventsOf('made')).toEqual(await eventsOf('given'));
});

describe('bad rows', () => {
  const file = 'Staff\n\nid,Age,boss_id\n1,30,\n2,old,1\n1,31,\n4,32,2\n5,33,4\n6,34,7\n7,35,1';
  beforeAll(() =>
    admin.post('/api/_resources', {
      name: 'staff',
      idType: 'integer',
      fields: [
        { name: 'age', type: 'number' },
        {
          name: 'boss_id',
          type: 'relation',
          relations: { resource: 'staff', type: 'many-to-one' },
        },
      ],
    }),
  );

  it('are all named, and nothing is written', async () => {
    const { status, body } = await send(file, 'resource=staff&mode=append');
    expect([status, body.error.message]).toEqual([
      400,
      'Table "staff", row 5: age must be a number. Other bad rows: 1. skipBadRows imports the rest.',
    ]);
    expect(body.error.details).toMatchObject([
      { table: 'staff', row: 5, index: 1, column: 'Age', field: 'age', rule: 'type' },
      { table: 'staff', row: 6, index: 2, column: 'id', rule: 'unique' },
    ]);
    expect(await records('staff')).toEqual([]);
  });

  it('are skipped on request, with the rows that refer to them', async () => {
    const { resources, badRows } = await load(file, 'resource=staff&mode=append&skipBadRows=true');
    expect(resources).toEqual([{ name: 'staff', imported: 3, skipped: 4 }]);
    expect(badRows.map(({ row, rule }) => `${row} ${rule}`)).toEqual([
      '5 type',
      '6 unique',
      '7 relation',
      '8 relation',
    ]);
    expect((await records('staff')).map(({ id }) => id)).toEqual([1, 6, 7]);
  });

  it('are skipped in a large new table too', async () => {
    const lines = Array.from({ length: 2_500 }, (_, at) => `${at % 500 === 499 ? 1 : at + 1},x`);
    const { resources } = await load(
      ['id,name', ...lines].join('\n'),
      'resource=most&skipBadRows=true',
    );
    expect(resources).toEqual([{ name: 'most', imported: 2_495, skipped: 5 }]);
    expect((await admin.get('/api/most')).body.meta.total).toBe(2_495);
  });
});

describe('a preview and its choices', () => {
  const file = 'No,Code,Due,Secret\n7,12,03/04/2026,x';
  const columns = {
    No: { field: 'id' },
    Code: { type: 'string', field: 'sku' },
    Due: { dateOrder: 'dmy' },
    Secret: { skip: true },
  };
  const query = `filename=Bills.csv&${choosing({ Bills: { resource: 'invoices', columns } })}`;

  it('show what the import then does', async () => {
    const { tables } = await load(file, `${query}&preview=true`);
    expect(tables).toMatchObject([
      { table: 'Bills', resource: 'invoices', exists: false, rows: 1 },
    ]);
    expect(tables[0].columns).toEqual([
      { name: 'No', field: 'id', type: 'number', filled: 1 },
      { name: 'Code', field: 'sku', type: 'string', filled: 1 },
      { name: 'Due', field: 'Due', type: 'date', filled: 1 },
    ]);
    expect(tables[0].sample).toEqual([{ No: 7, Code: '12', Due: '2026-04-03' }]);
    expect((await admin.get('/api/invoices')).status).toBe(404);
    await load(file, query);
    expect(await records('invoices')).toEqual([{ id: 7, sku: '12', Due: '2026-04-03' }]);
  });

  it('show a column that an existing resource does not take', async () => {
    const { tables } = await load('skus,sku\na,b', 'resource=invoices&preview=true');
    expect(tables[0].columns[0]).toMatchObject({
      field: null,
      problem: expect.stringContaining('Did you mean "sku"?'),
    });
  });

  it('upsert by a chosen key', async () => {
    await load(
      'sku,Due\n12,2026-05-05',
      `resource=invoices&mode=upsert&${choosing({ invoices: { key: ['sku'] } })}`,
    );
    expect(await records('invoices')).toEqual([{ id: 7, sku: '12', Due: '2026-05-05' }]);
  });

  it.each([
    [{ t: { columns: { secrt: { skip: true } } } }, 'Did you mean "secret"?'],
    [{ t: { columns: { n: { type: 'money' } } } }, 'tables.t.columns.n.type must be string'],
    [{ t: { columns: { n: { relation: 'invoices' } } } }, 'row 2: n refers to "8"'],
    [{ t: { columns: { secret: { type: 'number' } } } }, 'row 2: secret must be a number'],
    [{ t: { foldInto: 'invoices' } }, 'cannot be folded into invoices'],
  ])('refuse %j', async (tables, message) => {
    const { status, body } = await send('n,secret\n8,x', `resource=t&${choosing(tables)}`);
    expect([status, body.error.message]).toEqual([400, expect.stringContaining(message)]);
  });
});

describe('staged files', () => {
  it('are imported together on any instance, with a table of two keys folded', async () => {
    const ids = [
      await stage('book_tags.csv', 'book_id,tag_id\n1,2\n1,1'),
      await stage('books.tsv', `id\tblurb\n1\ta${' '.repeat(4_100_000)}z\n2\tshort`),
      await stage('tags.ndjson', '{"id":1}\n{"id":2}'),
    ];
    const other = await startServer({ databaseUrl: server.databaseUrl });
    try {
      const { tables } = await load(undefined, `files=${ids}&preview=true`, other.admin);
      expect(tables[0].foldable).toEqual([
        { into: 'books', field: 'tag_ids', target: 'tags' },
        { into: 'tags', field: 'book_ids', target: 'books' },
      ]);
      const { resources } = await load(
        { tables: { book_tags: { foldInto: 'books' } } },
        `files=${ids}`,
        other.admin,
      );
      expect(resources.map(({ name }) => name)).toEqual(['books', 'tags']);
    } finally {
      await other.close();
    }
    const books = await records('books');
    expect(books.map(({ tag_ids, blurb }) => [tag_ids, blurb.length])).toEqual([
      [[2, 1], 4_100_002],
      [[], 5],
    ]);
  });

  it('must be whole, and expire', async () => {
    const { id } = await dataOf(admin.post('/api/_import/files?filename=a.csv&size=5'));
    const messageOf = async (answer) => (await answer).body.error.message;
    expect(await messageOf(admin.put(`/api/_import/files/${id}/0`, 'a\n1'))).toBe(
      'Part 0 must have 5 bytes.',
    );
    expect(await messageOf(send(undefined, `files=${id}`))).toBe(
      'Part 0 of "a.csv" has not been sent.',
    );
    await sql(`update snapline.import_files set expires_at = now()`);
    expect((await send(undefined, `files=${id}`)).status).toBe(404);
    expect((await admin.delete(`/api/_import/files/${await stage('b.csv', 'a\n1')}`)).status).toBe(
      204,
    );
    expect(await sql('select from snapline.import_parts')).toEqual([]);
    expect((await admin.post('/api/_import/files?filename=a.csv&size=9999999999')).status).toBe(
      413,
    );
  });
});

it('reports progress, and then the outcome', async () => {
  const linesOf = async () =>
    (await send('a\n1', 'resource=watched&progress=true')).text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  const lines = await linesOf();
  expect(lines).toContainEqual({ progress: { phase: 'writing', rows: 1, total: 1 } });
  expect(lines.at(-1)).toEqual({
    data: { resources: [{ name: 'watched', imported: 1 }], warnings: [] },
  });
  expect((await linesOf()).at(-1).error.code).toBe('SCHEMA_CONFLICT');
});

describe('a user who is no admin', () => {
  let ann;
  beforeAll(async () => {
    ann = await signedInUser(server, 'ann');
    await load('id,title,owner,grade\n1,Theirs,bob,A', 'resource=notes');
  });

  it('cannot import without the right to create', async () => {
    expect((await send('title\na', 'resource=notes&mode=append', ann)).status).toBe(403);
    expect((await ann.post('/api/_import/files?filename=a.csv&size=1')).status).toBe(403);
  });

  it('imports under the permissions of any write', async () => {
    const own = [{ field: 'owner', operator: 'eq', claim: 'email' }];
    await permit(admin, 'notes', [
      { role: 'user', action: 'create', fields: ['title'], checks: own },
      { role: 'user', action: 'read', filters: own },
      { role: 'user', action: 'update', filters: own },
    ]);
    await load('title,created_at\nMine,2001-01-01', 'resource=notes&mode=append', ann);
    expect(await records('notes', 'fields=title,owner&created_at__gt=2002-01-01')).toEqual([
      { title: 'Theirs', owner: 'bob' },
      { title: 'Mine', owner: ann.email },
    ]);
    const statusOf = async (file, query) => (await send(file, query, ann)).status;
    expect(await statusOf('title,grade\na,A', 'resource=notes&mode=append')).toBe(403);
    expect(await statusOf('id,title\n1,Taken', 'resource=notes&mode=upsert')).toBe(400);
    expect(await statusOf('a\n1', 'resource=fresh&mode=append')).toBe(403);
    expect(await statusOf('a\n1', 'resource=people&preview=true')).toBe(403);
    expect(await statusOf(undefined, `files=${await stage('notes.csv', 'title\na')}`)).toBe(404);
    expect((await records('notes'))[0].title).toBe('Theirs');
  });
});

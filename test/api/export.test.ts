import { beforeAll, describe, expect, it } from 'vitest';
import { useServer } from '../support';
import { dataOf } from '../support/records';
import { permit, signedInUser } from '../support/users';

const server = useServer({ env: { SNAPLINE__LIMITS__PAGE_SIZE: '40' } });
const { admin, request } = server;

const formats = ['csv', 'json', 'ndjson', 'xlsx'];
const list = (name) => dataOf(admin.get(`/api/${name}?_limit=40`));
const define = (name, fields) =>
  dataOf(admin.post('/api/_resources', { name, idType: 'integer', fields }));

describe('export, then import', () => {
  const types = {
    words: 'text',
    digits: 'string',
    n: 'number',
    exact: 'decimal',
    ok: 'boolean',
    day: 'date',
    at: 'datetime',
    items: 'array',
    meta: 'json',
  };
  const fields = [
    ...Object.entries(types).map(([name, type]) => ({ name, type })),
    { name: 'tag_ids', type: 'relation', relations: { resource: 'tags', type: 'many-to-many' } },
  ];
  const texts = [
    '',
    null,
    '=1+1',
    "'=1",
    "'a",
    '-5',
    ' padded ',
    'a\r\nb\rc\n',
    '"x",y;z',
    'NULL',
    '_x0041_\v<&>',
    '\t😀',
    'true',
    '2026-03-01',
  ];
  const values = {
    digits: ['12', '7', null],
    n: [0.1, -1e21, 1.5e-7, 1234.567, null],
    exact: ['123456789123456.12345', '-0.5', null],
    ok: [true, false, null],
    day: ['2026-03-01', '1850-01-02', null],
    at: ['2026-07-16T22:37:00.123Z', '0099-01-01T00:00:00.000Z', '2026-01-01T00:00:00.000Z', null],
    items: [[1, 'a,b'], [], null],
    meta: [{ a: { b: ['=x\n'] } }, 'text', '', -5, '12', false, null],
    tag_ids: [[2, 1], []],
  };
  beforeAll(async () => {
    await admin.post('/api/_import', { tags: [{ id: 1 }, { id: 2 }] });
    await define('source', fields);
    const rows = texts.map((words, at) => ({
      words,
      ...Object.fromEntries(
        Object.entries(values).map(([name, all]) => [name, all[at % all.length]]),
      ),
    }));
    await dataOf(admin.post('/api/source', rows));
  });

  it.each(formats)(
    'gives the same records from %s, in a like resource and a new one',
    async (format) => {
      const { bytes } = await admin.get(`/api/source/_export?format=${format}`);
      await define(`like_${format}`, fields);
      for (const name of [`like_${format}`, `new_${format}`]) {
        await dataOf(admin.post(`/api/_import?resource=${name}&mode=append`, bytes));
        expect(await list(name)).toEqual(await list('source'));
      }
    },
  );

  it('writes no CSV cell that a spreadsheet would run', async () => {
    const { text, headers } = await admin.get('/v1/source/_export?fields=id,words&id__in=2,3,4,6');
    expect(text).toBe(`\ufeffid,words\r\n2,\r\n3,"'=1+1"\r\n4,"''=1"\r\n6,"'-5"\r\n`);
    expect(headers['content-disposition']).toBe('attachment; filename="source.csv"');
  });
});

describe('an export', () => {
  const rows = Array.from({ length: 130 }, (_, at) => ({ id: at + 1, team: at % 2, pay: at }));
  const ids = async (query, client = admin) =>
    (await client.get(`/api/players/_export?format=json&${query}`)).body.map(({ id }) => id);
  beforeAll(() => admin.post('/api/_import', { players: rows }));

  it('has every record that matches, once, in the order of the list', async () => {
    const inTeam = (team) =>
      rows.filter((row) => row.team === team && row.id > 5).map(({ id }) => id);
    expect(await ids('_sort=-team&id__gt=5')).toEqual([...inTeam(1), ...inTeam(0)]);
    expect(await ids('_offset=10&_limit=45')).toEqual(rows.slice(10, 55).map(({ id }) => id));
    expect(await ids('id=0')).toEqual([]);
    expect((await admin.get('/api/players/_export?id=0&fields=pay')).text).toBe('\ufeffpay\r\n');
  });

  it('holds only the rows and fields that the caller may read', async () => {
    const ann = await signedInUser(server, 'ann');
    expect((await ann.get('/api/players/_export')).status).toBe(403);
    expect((await request('GET', '/api/players/_export')).status).toBe(401);
    const filters = [{ field: 'id', operator: 'lte', value: 2 }];
    await permit(admin, 'players', [{ role: 'user', action: 'read', fields: ['team'], filters }]);
    expect(await ids('', ann)).toEqual([1, 2]);
    expect((await ann.get('/api/players/_export')).text).toMatch(
      /^\ufeffid,team,created_at,updated_at\r\n/,
    );
    expect((await ann.get('/api/players/_export?pay=1')).status).toBe(403);
  });

  it.each([
    ['format=xml', 'format must be csv, json, ndjson or xlsx'],
    ['taem=1', 'Did you mean "team"?'],
  ])('refuses ?%s', async (query, message) => {
    const { status, body } = await admin.get(`/api/players/_export?${query}`);
    expect([status, body.error.message]).toEqual([400, expect.stringContaining(message)]);
  });

  it('refuses a cell that Excel would cut', async () => {
    await admin.post('/api/_import', {
      essays: [32_767, 32_768].map((id) => ({ id, body: 'x'.repeat(id) })),
    });
    expect((await admin.get('/api/essays/_export?format=xlsx&id=32767')).status).toBe(200);
    const { status, body } = await admin.get('/api/essays/_export?format=xlsx');
    expect([status, body.error.message]).toEqual([
      400,
      expect.stringContaining('body of the record "32768" has 32768 characters'),
    ]);
  });

  it('breaks off, rather than ends, when it fails part-way', async () => {
    await admin.post('/api/_import', { faulty: rows.map(({ id }) => ({ id })) });
    await server.sql(`alter table faulty rename to faulty_rows;
      create view faulty as select id, created_at + (1 / (100 - id)) * interval '0' as created_at, updated_at from faulty_rows`);
    const headers = { authorization: `Bearer ${await server.adminToken()}` };
    const response = await fetch(
      `${server.url}/api/faulty/_export?fields=id,created_at&cursor={"id":1}`,
      { headers },
    );
    expect(response.status).toBe(200);
    await expect(response.text()).rejects.toThrow('terminated');
  });
});

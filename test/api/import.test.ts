import { describe, expect, it } from 'vitest';
import { useServer } from '../support';

const { admin, request, sql } = useServer({ env: { SNAPLINE__LIMITS__IMPORT_SIZE: '200kb' } });

const send = (file, query = '') => admin.post(`/api/_import?${query}`, file);

async function load(file, query = '') {
  const answer = await send(file, query);
  expect(answer.status, answer.text).toBe(200);
  return answer.body.data;
}

async function records(resource, query = '') {
  const { body } = await admin.get(`/api/${resource}?_limit=1000&${query}`);
  return body.data.map(({ created_at, updated_at, ...values }) => values);
}

const definitionOf = async (name) => (await admin.get(`/api/_resources/${name}`)).body.data;

async function relationsIn(file) {
  const { resources, warnings } = await load(file, 'dryRun=true');
  const relations = resources.flatMap(({ name, definition }) =>
    definition.fields
      .filter((field) => field.relations)
      .map((field) => `${name}.${field.name} > ${field.relations.resource}`),
  );
  return { relations, warnings };
}

const numbered = (count, row = (id) => ({ id })) =>
  Array.from({ length: count }, (_, position) => row(position + 1));

describe('a file of tables', () => {
  it('becomes related resources, in whatever order the tables come', async () => {
    const report = await load({
      Song: [{ SongId: 7, Title: 'Café', DiscId: 2, Seconds: 2 }],
      Disc: [{ DiscId: 2, Name: 'Blue' }],
      DiscSong: [{ DiscId: 2, SongId: 7 }],
    });
    expect(report).toEqual({
      resources: ['Song', 'Disc', 'DiscSong'].map((name) => ({ name, imported: 1 })),
      warnings: [],
    });
    expect(await records('Song', 'Disc.Name=Blue&_search=cafe&_sort=Seconds')).toEqual([
      { id: 7, Title: 'Café', DiscId: 2, Seconds: 2 },
    ]);
    expect(await records('DiscSong', 'fields=DiscId,SongId&Song.Title=Café')).toEqual([
      { DiscId: 2, SongId: 7 },
    ]);
    expect((await definitionOf('Song')).displayField).toBe('Title');
    expect((await admin.post('/api/Song', { Title: 'Next' })).body.data.id).toBeGreaterThan(7);
    expect(await sql(`select reltuples from pg_class where relname = 'Disc'`)).toEqual([
      { reltuples: 1 },
    ]);
  });

  it('moves a table with a built-in name aside, and points relations at it', async () => {
    const { warnings } = await load({ users: [{ id: 1 }], todos: [{ id: 1, userId: 1 }] });
    expect(warnings).toEqual([
      '"users" is a built-in name, so the table arrives as users_imported.',
    ]);
    expect((await definitionOf('todos')).fields[0].relations.resource).toBe('users_imported');
  });

  it('takes an object as a table of one row, and says what it left out', async () => {
    const report = await load({ $schema: 'x', drafts: [], profile: { name: 'Ann' } });
    expect(report).toEqual({
      resources: [
        { name: 'drafts', imported: 0 },
        { name: 'profile', imported: 1 },
      ],
      warnings: [
        '"$schema" is a single value, not a table, and was left out.',
        '"drafts" has no rows, so drafts has no fields yet.',
      ],
    });
  });

  it('writes nothing when one row is bad, and names that row', async () => {
    const rows = numbered(1_500, (id) => ({ id: id === 1_200 ? 3 : id }));
    const { status, body } = await send({ fine: [{ id: 1 }], broken: rows });
    expect([status, body.error.code, body.error.index]).toEqual([400, 'UNIQUE_VIOLATION', 1_199]);
    expect(body.error.message).toBe(
      'Table "broken", row 1200: Another record of broken has the same id. If "id" is not the key, choose another field for it in tables, such as source_id.',
    );
    expect((await admin.get('/api/_resources/fine')).status).toBe(404);
    expect(await sql(`select to_regclass('fine') as found`)).toEqual([{ found: null }]);
  });

  it('shows the definitions in a dry run, and makes nothing', async () => {
    const { resources } = await load([{ id: 1, name: 'a' }], 'resource=tried&dryRun=true');
    expect(resources).toMatchObject([{ name: 'tried', imported: 1, exists: false }]);
    expect(resources[0].definition).toMatchObject({
      idType: 'integer',
      displayField: 'name',
      fields: [{ name: 'name', type: 'string', sortable: true, searchable: true }],
    });
    expect((await admin.get('/api/tried')).status).toBe(404);
    const bad = await send([{ name: 'a' }, { name: 'a\0' }], 'resource=tried&dryRun=true');
    expect(bad.body.error.message).toMatch(/^Table "tried", row 2: name must not contain a NUL/);
  });
});

describe('names', () => {
  it('names an array after its file, and respells what is not a valid name', async () => {
    const row = { 'Unit Price': 1, unit_price: 2, Größe: 3, '2024': 4, '': 5, Name: 6, name: 7 };
    await load([row], `filename=${encodeURIComponent('C:\\data\\Order Lines.json')}`);
    const { displayName, fields } = await definitionOf('order_lines');
    expect(displayName).toBe('Order Lines');
    expect(fields.find(({ name }) => name === 'unit_price_2').displayName).toBe('Unit Price');
    const stored = { unit_price_2: 1, unit_price: 2, groesse: 3, field_2024: 4, field: 5 };
    const expected = expect.objectContaining({ ...stored, Name: 6, name_2: 7 });
    await load([row], 'resource=order_lines&mode=append');
    expect(await records('order_lines')).toEqual([expected, expected]);
  });

  it.each([
    ['', [{}], 'name its resource with resource or filename'],
    ['resource=a b', [{}], 'resource "a b" must start with a letter'],
    ['resource=one', { a: [], b: [] }, 'the file has 2 tables'],
    ['resource=one&mode=merge', [{}], 'mode must be append or upsert, not "merge"'],
    ['resource=one&dryrun=true', [{}], 'Did you mean "dryRun"?'],
    ['filename=people.json', 'id,name\n1,Ann', 'The file is not JSON.'],
  ])('refuses ?%s', async (query, file, message) => {
    const { status, body } = await send(file, query);
    expect([status, body.error.message]).toEqual([400, expect.stringContaining(message)]);
  });
});

describe('types', () => {
  const long = 'é'.repeat(1_500);
  const fine = '2026-03-01T09:30:00.123456Z';
  const upper = '0B7F3C2E-0000-4000-8000-00000000000A';
  it.each(
    [
      ['[1, 2.5, null]', 'number', [1, 2.5, null]],
      ['[1, 9007199254740993]', 'decimal', ['1', '9007199254740993']],
      [
        '["0171", "12345678901234567890", "1e5"]',
        'string',
        ['0171', '12345678901234567890', '1e5'],
      ],
      ['[1, "n/a", true]', 'string', ['1', 'n/a', 'true']],
      ['[true, false]', 'boolean', [true, false]],
      ['["2026-03-01"]', 'date', ['2026-03-01']],
      ['["2026-03-01", "2026-02-30"]', 'string', ['2026-03-01', '2026-02-30']],
      ['["2026-03-01T09:30:00+01:00"]', 'datetime', ['2026-03-01T08:30:00.000Z']],
      [`["${fine}"]`, 'string', [fine]],
      [`["${upper.toLowerCase()}"]`, 'uuid', [upper.toLowerCase()]],
      [`["${upper}"]`, 'string', [upper]],
      [`["a", "${long}"]`, 'text', ['a', long]],
      ['[{"a": [9007199254740993]}, "x"]', 'json', [{ a: ['9007199254740993'] }, 'x']],
      ['[[1, "a"], []]', 'array', [[1, 'a'], []]],
    ].map((entry, position) => [position, ...entry]),
  )('keeps the values of column %i', async (position, list, type, expected) => {
    const values = list.slice(1, -1).split(/, (?!"a"\])/);
    await load(`[${values.map((value) => `{"v": ${value}}`)}]`, `resource=typed${position}`);
    expect((await definitionOf(`typed${position}`)).fields[0].type).toBe(type);
    expect((await records(`typed${position}`)).map(({ v }) => v)).toEqual(expected);
  });

  it('reads the whole column before it decides', async () => {
    await load({ late: numbered(2_500, (id) => ({ id, zip: id === 2_500 ? '007' : id })) });
    expect(await records('late', 'id__in=1,2500')).toEqual([
      { id: 1, zip: '1' },
      { id: 2_500, zip: '007' },
    ]);
  });

  it('keeps created_at and updated_at, and the digits that they cannot hold', async () => {
    const file = { timed: [{ id: 1, created_at: fine, updated_at: '2026-04-01T00:00:00Z' }] };
    await load(file);
    await load({ timed: [{ id: 2, created_at: fine }] }, 'mode=append');
    const [first, second] = (await admin.get('/api/timed')).body.data;
    const kept = { source_created_at: fine, created_at: '2026-03-01T09:30:00.123Z' };
    expect(first).toEqual({ id: 1, ...kept, updated_at: '2026-04-01T00:00:00.000Z' });
    expect(second).toMatchObject(kept);
  });
});

describe('keys', () => {
  it('keeps ids that a number would change as strings', async () => {
    await load('{"tweets": [{"id": 9007199254740993}, {"id": 5}], "zones": [{"ID": "01"}]}');
    expect(await records('tweets')).toEqual([{ id: '5' }, { id: '9007199254740993' }]);
    expect(await records('zones')).toEqual([{ id: '01' }]);
  });

  it('gives a row without an id one that no later row has', async () => {
    await load({ gaps: numbered(1_200, (id) => (id === 1 ? {} : { id })) });
    expect((await admin.get('/api/gaps')).body.meta.total).toBe(1_200);
  });

  it('keeps a repeating <table>_id as a field', async () => {
    const { warnings } = await load({ orders: [{ order_id: 1 }, { order_id: 1 }] });
    expect(warnings).toEqual([expect.stringContaining('"order_id" of "orders" is not the key')]);
    expect(await records('orders', 'fields=order_id')).toEqual([{ order_id: 1 }, { order_id: 1 }]);
  });
});

describe('relations', () => {
  it('finds them by name, singular or plural', async () => {
    const item = { id: 1, category_id: 1, PersonID: 1, billing_address_id: '1', tag_ids: [2, 1] };
    const file = {
      categories: [
        { id: 1, parent_id: null },
        { id: 2, parent_id: 1 },
      ],
      people: numbered(2),
      address: numbered(2),
      tags: numbered(2),
      items: [item],
    };
    expect((await relationsIn(file)).relations).toEqual([
      'categories.parent_id > categories',
      'items.category_id > categories',
      'items.PersonID > people',
      'items.billing_address_id > address',
      'items.tag_ids > tags',
    ]);
    await load(file);
    expect(await records('items')).toEqual([{ ...item, billing_address_id: 1 }]);
  });

  it('finds them by role and by UUID, and takes no measure for one', async () => {
    const uuid = '0b7f3c2e-0000-4000-8000-00000000000a';
    const { relations } = await relationsIn({
      staff: numbered(5, (id) => ({ id, boss: id - 1 || null, age: 3 })),
      clients: numbered(5, (id) => ({ id, agentId: 2, quantity: 1, external_id: 2, order: 1 })),
      teams: numbered(5, (id) => ({ id, manager_id: 4, created_by: 1, place: uuid })),
      order: numbered(2),
      sites: [{ id: uuid }],
    });
    expect(relations).toEqual([
      'staff.boss > staff',
      'clients.agentId > staff',
      'teams.manager_id > staff',
      'teams.created_by > staff',
      'teams.place > sites',
    ]);
  });

  it('proposes none that the data contradicts', async () => {
    const pets = numbered(1_100, (id) => ({ id, shop_id: id === 1_050 ? 9 : 1, shop_ids: [1, 1] }));
    expect(await relationsIn({ shops: numbered(2), pets })).toEqual({
      relations: [],
      warnings: [
        '"shop_id" of "pets" is not a relation to shops: row 1050 has "9", which is no key there.',
        '"shop_ids" of "pets" is not a relation to shops: its lists are not lists of different keys.',
      ],
    });
  });

  it('links to a resource from an earlier import', async () => {
    await load({ brands: numbered(2) });
    expect((await relationsIn({ cars: [{ brandId: 2 }] })).relations).toEqual([
      'cars.brandId > brands',
    ]);
    expect((await relationsIn({ cars: [{ brandId: 3 }] })).relations).toEqual([]);
  });
});

describe('into resources that exist', () => {
  const file = {
    Maker: [{ MakerId: 1, Name: 'Acme' }],
    Part: [{ PartId: 1, Name: 'Bolt', Weight: 2, MakerId: 1 }],
    MakerPart: [{ MakerId: 1, PartId: 1 }],
  };

  it('needs a mode', async () => {
    await load(file);
    const { status, body } = await send(file);
    expect([status, body.error.code]).toEqual([409, 'SCHEMA_CONFLICT']);
    expect(body.error.message).toMatch(/^Maker, Part, MakerPart already exist.*mode=append/);
  });

  it('upserts by id or by a pair of keys, with a byte-order mark, and links forward', async () => {
    const changed = {
      Part: [
        { PartId: 1, MakerId: 2 },
        { PartId: 2, Name: 'Nut' },
        { PartId: 2, Weight: 1 },
      ],
      Maker: [{ MakerId: 2, Name: 'Bell' }],
      MakerPart: file.MakerPart,
    };
    const { resources } = await load(`\ufeff${JSON.stringify(changed)}`, 'mode=upsert');
    expect(resources.map(({ imported, updated }) => [imported, updated])).toEqual([
      [3, 2],
      [1, 0],
      [1, 1],
    ]);
    expect(await records('Part')).toEqual([
      { id: 1, Name: 'Bolt', Weight: 2, MakerId: 2 },
      { id: 2, Name: 'Nut', Weight: 1, MakerId: null },
    ]);
    expect(await records('MakerPart')).toHaveLength(1);
  });

  it.each([
    ['append', [{ Name: 'a' }, { id: 1 }], 'row 2: Another record of Part has the same id.'],
    ['upsert', [{ id: 9 }, { id: 1, Weight: 'x' }], 'row 2: Weight must be a number.'],
    ['append', [{ MakerId: 1 }, { MakerId: 8 }], 'row 2: MakerId refers to "8", but Maker has no'],
    ['append', [{ Wieght: 1 }], 'column "Wieght": Part has no such field. Did you mean "Weight"?'],
    ['upsert', [{ Name: 'Bolt' }], 'has no id column and no unique field'],
  ])('refuses a bad %s whole: %j', async (mode, rows, message) => {
    const before = await records('Part');
    const { status, body } = await send(rows, `resource=Part&mode=${mode}`);
    expect([status, body.error.message]).toEqual([400, expect.stringContaining(message)]);
    expect(await records('Part')).toEqual(before);
  });

  it('upserts by a unique field, under the rules of the definition', async () => {
    await admin.post('/api/_resources', {
      name: 'codes',
      fields: [
        { name: 'code', type: 'string', unique: true },
        { name: 'uses', type: 'number', validations: [{ rule: 'minValue', value: 0 }] },
      ],
    });
    await load({ codes: [{ code: 'a', uses: 1 }] }, 'mode=upsert');
    await load({ codes: [{ Code: 'a', Uses: 2 }] }, 'mode=upsert');
    expect((await send({ codes: [{ code: 'a', uses: -1 }] }, 'mode=upsert')).status).toBe(400);
    expect(await records('codes', 'fields=code,uses')).toEqual([{ code: 'a', uses: 2 }]);
  });
});

it('is for admins only', async () => {
  expect((await request('POST', '/api/_import', { body: { a: [] } })).status).toBe(401);
});

it.each([{}, { 'transfer-encoding': 'chunked' }])('refuses a large file: %j', async (headers) => {
  const { status, body } = await admin.post('/api/_import', ' '.repeat(300_000), headers);
  expect([status, body.error.message]).toEqual([413, expect.stringContaining('limits.importSize')]);
});

import { describe, expect, test } from 'vitest';
import { useServer } from '../support';
import {
  adding,
  dataOf,
  refusalOf,
  removing,
  schemaEditor,
  setting,
  swapping,
} from '../support/schema';

const { admin, request, sql } = useServer();
const { define, definitionOf, put, change, confirm, refusal, preview, values, records } =
  schemaEditor(admin);

const string = (name: string, more = {}) => ({ name, type: 'string', ...more });
const rowsOf = (name: string, list: unknown[]) => list.map((value) => ({ [name]: value }));
const indexesOn = async (table: string) =>
  (await sql('select indexdef from pg_indexes where tablename = $1 order by 1', [table]))
    .map(({ indexdef }) => indexdef.replace(/^CREATE (UNIQUE )?.* USING /, '$1'))
    .filter((text) => !/\((id|created_at|updated_at)\b/.test(text))
    .sort();

describe('names', () => {
  test('values follow a rename, and a swap of two names', async () => {
    await define(
      'people',
      [string('first', { unique: true }), string('last'), { name: 'n', type: 'number' }],
      [{ first: 'Ada', last: 'King', n: 1 }],
    );
    const before = await records('people');
    expect((await change('people', setting('n', { name: 'xmin' }))).version).toBe(2);
    await change('people', swapping('first', 'last'));
    const { n, ...rest } = before[0];
    expect(await records('people')).toEqual([{ ...rest, last: 'Ada', first: 'King', xmin: 1 }]);
    expect(await sql('select first, last from people')).toEqual([{ first: 'King', last: 'Ada' }]);
    expect((await admin.post('/api/people', { last: 'Ada' })).body.error.details[0].field).toBe(
      'last',
    );
  });

  test('generated fields, indexes and the display field follow a rename', async () => {
    const slug = string('slug', { generatedFrom: { sourceField: 'title', transform: 'slug' } });
    const options = {
      displayField: 'title',
      indexes: [{ fields: ['title', 'slug'], unique: true }],
    };
    await define('pages', [string('title'), slug], [{ title: 'A b' }], options);
    const plan = await preview('pages', setting('title', { name: 'headline' }));
    expect(plan.steps.flatMap((step) => step.sql)).toEqual([
      'alter table "public"."pages" rename column "title" to "headline"',
    ]);
    expect(await change('pages', setting('title', { name: 'headline' }))).toMatchObject({
      displayField: 'headline',
      indexes: [{ fields: ['headline', 'slug'] }],
      fields: [{}, { generatedFrom: { sourceField: 'headline' } }],
    });
    expect(dataOf(await admin.patch('/api/pages/1', { headline: 'C d' })).slug).toBe('c-d');
    expect(await refusal('pages', removing('headline'))).toMatch(
      /^400 .*is generated from "headline"/,
    );
  });

  test('fields without uids are matched by name, and their order is the definition’s', async () => {
    await define('plain', [string('a'), string('b')], [{ a: '1', b: '2' }]);
    const body = { name: 'plain', fields: [string('b'), string('a'), string('c')] };
    dataOf(await admin.put('/api/_resources/plain', body));
    const [record] = await records('plain');
    expect(Object.entries(record).slice(0, 4)).toEqual([
      ['id', 1],
      ['b', '2'],
      ['a', '1'],
      ['c', null],
    ]);
    expect(dataOf(await admin.put('/api/_resources/plain', body)).version).toBe(2);
  });

  test('a removal beside an addition must be resolved as a rename or a drop', async () => {
    await define('unsure', [string('name')], [{ name: 'Ann' }]);
    const send = (to: string, query: string, resolutions?: object[]) =>
      admin.put(`/api/_resources/unsure?${query}`, {
        name: 'unsure',
        fields: [string(to)],
        resolutions,
      });
    expect(refusalOf(await send('label', 'confirm=true'))).toMatch(
      /^409 SCHEMA_CONFLICT: "name" is gone from unsure, and "label" is new\./,
    );
    expect(dataOf(await send('label', 'dryRun=true'))).toMatchObject({
      blocked: true,
      ambiguities: [{ resource: 'unsure', field: 'name', candidates: ['label'] }],
    });
    expect(
      refusalOf(await send('label', '', [{ field: 'name', action: 'rename', to: 'x' }])),
    ).toMatch(/^400 .*no new field has that name/);
    dataOf(await send('label', '', [{ field: 'name', action: 'rename', to: 'label' }]));
    expect(await values('unsure', 'label')).toEqual(['Ann']);
    expect((await send('other', '', [{ field: 'label', action: 'drop' }])).body.error.code).toBe(
      'CONFIRMATION_REQUIRED',
    );
    dataOf(await send('other', 'confirm=true', [{ field: 'label', action: 'drop' }]));
    expect(await values('unsure', 'other')).toEqual([null]);
  });

  test('the second of two admins is told, and nothing is overwritten', async () => {
    const read = await define('shared', [string('a')]);
    const save = (name: string, more = {}) =>
      admin.put('/api/_resources/shared', {
        ...read,
        fields: [...read.fields, string(name)],
        ...more,
      });
    const answers = await Promise.all([save('b'), save('c')]);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect(answers.map(refusalOf).join()).toContain('it is at version 2, not 1');
    const unversioned = await admin.put('/api/_resources/shared', { ...read, version: undefined });
    expect(unversioned.body.error.code).toBe('CONFIRMATION_REQUIRED');
    expect((await definitionOf('shared')).fields).toHaveLength(2);
  });
});

describe('types', () => {
  test('text to number lists the row that holds n/a, and changes nothing', async () => {
    const before = await define(
      'stock',
      [string('count')],
      rowsOf('count', ['12', 'n/a', null, '3.5']),
    );
    const edit = setting('count', { type: 'number' });
    const plan = await preview('stock', edit);
    expect(plan).toMatchObject({ blocked: true, needsConfirmation: false });
    expect(plan.steps).toMatchObject([
      {
        kind: 'retypeField',
        description: 'Convert "count" from string to number.',
        rows: 3,
        problems: {
          count: 1,
          sample: [{ id: '2', value: 'n/a', rule: 'type', message: 'count must be a number.' }],
          values: [{ value: 'n/a', count: 1 }],
        },
      },
    ]);
    expect(await refusal('stock', edit)).toMatch(
      /^409 SCHEMA_CONFLICT: .*The record 2 of stock has "n\/a": count must be a number/,
    );
    expect(await definitionOf('stock')).toEqual(before);
    expect(await values('stock', 'count')).toEqual(['12', 'n/a', null, '3.5']);

    await confirm('stock', edit, [{ field: 'count', action: 'replace', value: null }]);
    expect(await values('stock', 'count')).toEqual([12, null, null, 3.5]);
  });

  test('a field is renamed and retyped at once, and its default with it', async () => {
    await define(
      'both',
      [string('size', { defaultValue: '5', sortable: true })],
      rowsOf('size', ['10', '9', 'large']),
    );
    const saved = await change('both', setting('size', { name: 'inches', type: 'number' }), [
      { field: 'inches', action: 'map', from: 'large', to: 40 },
    ]);
    expect(saved.fields[0].defaultValue).toBe(5);
    expect(dataOf(await admin.get('/api/both?_sort=inches&fields=inches'))).toEqual(
      rowsOf('inches', [9, 10, 40]),
    );
    expect(await indexesOn('both')).toEqual([
      'btree (inches DESC NULLS LAST, id)',
      'btree (inches, id)',
    ]);
  });

  const id = '0190a0b0-0000-7000-8000-00000000000a';
  test.each([
    ['number', 1e21, 'decimal', '1000000000000000000000', false],
    ['number', 0.1, 'text', '0.1', false],
    ['decimal', '123456789123456.12345', 'string', '123456789123456.12345', false],
    ['decimal', '1.50', 'number', 1.5, true],
    ['boolean', true, 'number', 1, false],
    ['string', 'TRUE', 'boolean', true, true],
    ['string', '', 'number', null, true],
    ['string', id, 'uuid', id, false],
    ['date', '2026-03-01', 'datetime', '2026-03-01T00:00:00.000Z', false],
    ['datetime', '2026-03-01T23:30:00.000Z', 'date', '2026-03-01', true],
    ['datetime', '2026-03-01T00:00:00.500Z', 'timestamp', 1772323200.5, false],
    ['timestamp', 1772323200, 'datetime', '2026-03-01T00:00:00.000Z', false],
    ['text', '{"a":[1]}', 'json', { a: [1] }, false],
    ['json', { a: "it's" }, 'text', `{"a":"it's"}`, false],
    ['string', 'one', 'array', ['one'], false],
    ['array', [7], 'number', 7, false],
  ])('%s %j becomes %s %j', async (from, value, to, expected, loses) => {
    const name = `c${Math.random().toString(36).slice(2)}`;
    await define(name, [{ name: 'v', type: from }], rowsOf('v', [value, null]));
    await (loses ? confirm : change)(name, setting('v', { type: to }));
    expect(await values(name, 'v')).toEqual([expected, null]);
  });

  test('a decimal that a number would round is a problem', async () => {
    await define('exact', [{ name: 'v', type: 'decimal' }], [{ v: '9007199254740993' }]);
    expect(await refusal('exact', setting('v', { type: 'number' }))).toContain('would be rounded');
  });

  test('enum values in use need a mapping, which can swap them', async () => {
    const status = {
      name: 'status',
      type: 'enum',
      enumValues: ['a', 'b', 'c'],
      defaultValue: 'c',
      unique: true,
    };
    await define('states', [status], rowsOf('status', ['a', 'b', 'c']));
    const edit = setting('status', { enumValues: ['a', 'b', 'd'], defaultValue: 'a' });
    expect(await refusal('states', edit)).toContain('The record 3 of states has "c"');
    const map = (from: string, to: string) => ({ field: 'status', action: 'map', from, to });
    expect(await refusal('states', edit, [map('c', 'e')])).toMatch(
      /^400 .*the value "e", but it must be one of: a, b, d/,
    );
    const saved = await change('states', setting('status', { enumValues: ['a', 'b', 'd'] }), [
      map('a', 'b'),
      map('b', 'a'),
      map('c', 'd'),
    ]);
    expect(saved.fields[0].defaultValue).toBe('d');
    expect(await values('states', 'status')).toEqual(['b', 'a', 'd']);
  });

  test('a mapping reaches the items of a list', async () => {
    const items = (enumValues: string[]) => ({ items: { type: 'enum', enumValues } });
    await define(
      'lists',
      [{ name: 'tags', type: 'array', ...items(['a', 'b']) }],
      rowsOf('tags', [['a', 'b'], [], null]),
    );
    await change('lists', setting('tags', items(['z', 'b'])), [
      { field: 'tags', action: 'map', from: 'a', to: 'z' },
    ]);
    expect(await values('lists', 'tags')).toEqual([['z', 'b'], [], null]);
  });
});

describe('constraints', () => {
  test('a new field fills the records that exist', async () => {
    await define('filled', [string('title')], rowsOf('title', ['Café', 'Cafe', 'Cafe 2', null]));
    await change('filled', adding(string('state', { required: true, defaultValue: "it's" })));
    expect(await values('filled', 'state')).toEqual(Array(4).fill("it's"));

    const rank = adding({ name: 'rank', type: 'number', required: true });
    expect((await preview('filled', rank)).steps[0].problems.count).toBe(4);
    await change('filled', rank, [{ field: 'rank', action: 'replace', value: 0 }]);
    expect(await values('filled', 'rank')).toEqual([0, 0, 0, 0]);

    const generatedFrom = { sourceField: 'title', transform: 'slug', suffix: '.html' };
    await change('filled', adding(string('slug', { unique: true, generatedFrom })));
    expect(await values('filled', 'slug')).toEqual([
      'cafe.html',
      'cafe-3.html',
      'cafe-2.html',
      null,
    ]);
    expect(
      await refusal('filled', adding(string('code', { unique: true, defaultValue: 'x' }))),
    ).toContain('3 records cannot take');
  });

  test('a new generation rule regenerates, unless the values are to be kept', async () => {
    const generated = (transform: string) => ({
      generatedFrom: { sourceField: 'title', transform },
    });
    await define('made', [string('title'), string('key', generated('slug'))], [{ title: 'A b' }]);
    await change('made', setting('key', generated('lowercase')), [
      { field: 'key', action: 'keep' },
    ]);
    expect(await values('made', 'key')).toEqual(['a-b']);
    await confirm('made', setting('key', generated('uppercase')));
    expect(await values('made', 'key')).toEqual(['A B']);
    await confirm('made', () => {}, [{ field: 'title', action: 'map', from: 'A b', to: 'c' }]);
    expect(await values('made', 'key')).toEqual(['C']);
  });

  test('required, unique and validation rules name the records that break them', async () => {
    await define('strict', [string('code')], rowsOf('code', ['abc', 'abc', 'x', null]));
    const faults = async (properties: object) =>
      (await preview('strict', setting('code', properties))).steps[0].problems.sample.map(
        ({ id, rule }) => `${id} ${rule}`,
      );
    const longer = { validations: [{ rule: 'minLength', value: 2 }] };
    expect(await faults({ required: true })).toEqual(['4 required']);
    expect(await faults({ unique: true })).toEqual(['2 unique']);
    expect(await faults(longer)).toEqual(['3 minLength']);

    await confirm('strict', setting('code', { unique: true }), [
      { field: 'code', action: 'replace', value: null },
    ]);
    expect(
      await refusal('strict', setting('code', { required: true, defaultValue: 'new' })),
    ).toContain('The record 4 of strict');
    await change(
      'strict',
      setting('code', { ...longer, unique: false, required: true, defaultValue: 'new' }),
      [{ field: 'code', action: 'keep' }],
    );
    expect(await values('strict', 'code')).toEqual(['abc', 'new', 'x', 'new']);
    expect((await admin.post('/api/strict', { code: 'y' })).status).toBe(400);
    await expect(sql('insert into strict (code) values (null)')).rejects.toThrow('not-null');
  });

  test('values that a conversion makes equal break a unique field', async () => {
    await define('codes', [string('code', { unique: true })], rowsOf('code', ['1.0', '1.00']));
    expect(await refusal('codes', setting('code', { type: 'decimal' }))).toContain(
      'the record 1 has this value too',
    );
  });

  test('compound indexes come and go, and a unique one checks the records', async () => {
    await define(
      'pairs',
      [string('a'), string('b')],
      [{ a: '1', b: '1' }, { a: '1', b: '1' }, { a: '1' }, { a: '1' }],
    );
    const indexed = (unique: boolean) => (definition) =>
      (definition.indexes = [{ fields: ['a', 'b'], unique }]);
    expect((await preview('pairs', indexed(true))).steps[0].problems).toMatchObject({
      count: 1,
      sample: [{ id: '2', value: ['1', '1'] }],
    });
    await change('pairs', indexed(false));
    expect(await indexesOn('pairs')).toEqual(['btree (a, b)']);
    await admin.delete('/api/pairs/2');
    await change('pairs', indexed(true));
    expect(await indexesOn('pairs')).toEqual(['UNIQUE btree (a, b)']);
    expect((await confirm('pairs', removing('b'))).indexes).toEqual([]);
    expect(await indexesOn('pairs')).toEqual([]);
  });

  test('a string too long for an index is named before the index is made', async () => {
    await define('long', [{ name: 'v', type: 'text', unique: true }], [{ v: 'x'.repeat(3_000) }]);
    expect(await refusal('long', setting('v', { type: 'string' }))).toContain('at most 2000 bytes');
  });
});

describe('a change', () => {
  test('is recorded with its author, time, duration and steps', async () => {
    await define('logged', [string('a')]);
    await preview('logged', setting('a', { name: 'c' }));
    await change('logged', setting('a', { name: 'b' }));
    expect(dataOf(await admin.get('/api/_resources/logged/versions'))).toMatchObject([
      {
        version: 2,
        actor: { type: 'user', email: 'admin@test.example' },
        at: expect.stringMatching(/^20\d\d-.*Z$/),
        durationMs: expect.any(Number),
        steps: [{ description: 'Rename "a" to "b".' }],
      },
      { version: 1, steps: [{ kind: 'createResource' }] },
    ]);
  });

  test('outdates cached copies of a record, and its history is shown in the new terms', async () => {
    await define('cached', [string('a')], [{ a: '1' }]);
    const { etag } = (await admin.patch('/api/cached/1', { a: '2' })).headers;
    await change('cached', setting('a', { name: 'n', type: 'number' }));
    expect(dataOf(await admin.get('/api/cached/1', { 'if-none-match': etag })).n).toBe(2);
    const [update] = dataOf(await admin.get('/api/cached/1/_history'));
    expect(update).toMatchObject({ old: { n: 1 }, new: { n: 2 } });
    expect((await admin.patch('/api/cached/1', { n: 3 }, { 'if-match': etag })).status).toBe(200);
  });

  test('can be previewed for a new resource', async () => {
    const plan = dataOf(
      await admin.post('/api/_resources?dryRun=true', { name: 'ghost', fields: [] }),
    );
    expect(plan.steps[0].sql[0]).toMatch(/^create table "public"."ghost"/);
    expect((await admin.get('/api/_resources/ghost')).status).toBe(404);
  });

  test('leaves alone a table or a view that Snapline did not make', async () => {
    await define('viewed', [string('a')], [{ a: '1' }]);
    await sql('create view report as select a from viewed');
    expect(await refusal('viewed', (each) => (each.name = 'report'))).toMatch(
      /^409 .*which Snapline did not make/,
    );
    for (const edit of [removing('a'), setting('a', { type: 'number' })]) {
      expect(await refusal('viewed', edit)).toMatch(/^409 .*such as a view/);
    }
    expect(await sql('select a from report')).toEqual([{ a: '1' }]);
  });

  test('refuses bad input, and everyone but admins', async () => {
    await define('guarded', [string('a')]);
    expect(refusalOf(await put('guarded', removing('a'), { query: 'dryrun=true' }))).toMatch(
      /^400 .*Did you mean "dryRun"/,
    );
    expect(await refusal('guarded', () => {}, [{ field: 'z', action: 'keep' }])).toMatch(
      /^400 .*"z", which is not a field/,
    );
    expect(await refusal('guarded', () => {}, [{ field: 'a', action: 'replace' }])).toMatch(
      /^400 .*resolutions.0.value/,
    );
    expect(await refusal('guarded', (each) => (each.name = 'USERS'))).toMatch(
      /^409 .*already exists/,
    );
    expect(await refusal('guarded', (each) => (each.uid = 'other'))).toMatch(
      /^409 .*uid of another resource/,
    );
    const routes = [
      'PUT _resources/guarded',
      'DELETE _resources/guarded',
      'GET _resources/guarded/versions',
      'GET _removed',
      'POST _removed/x/restore',
      'DELETE _removed/x',
      'GET _schema',
      'PUT _schema',
    ];
    for (const [method = '', path] of routes.map((route) => route.split(' '))) {
      expect((await request(method, `/api/${path}`)).status).toBe(401);
    }
  });
});

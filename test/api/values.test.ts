import { beforeAll, describe, expect, it } from 'vitest';
import { useServer } from '../support';
import { dataOf, define, refusalOf, seed } from '../support/records';

const { admin, sql } = useServer();

describe('field types', () => {
  beforeAll(async () => {
    const plain = [
      'string',
      'text',
      'number',
      'decimal',
      'boolean',
      'date',
      'datetime',
      'timestamp',
      'uuid',
      'json',
      'array',
    ];
    await define(admin, 'kinds', [
      ...plain.map((type) => ({ name: type, type })),
      { name: 'enum', type: 'enum', enumValues: ['a', 'b'] },
      { name: 'days', type: 'array', items: { type: 'date' }, maxItems: 2, uniqueItems: true },
      { name: 'indexed', type: 'string', sortable: true },
    ]);
  });

  // Bodies are text here, so that long numbers arrive as written.
  it.each([
    ['string', `"'; drop table kinds; -- \\\\ 😀"`, `'; drop table kinds; -- \\ 😀`],
    ['string', '""', ''],
    ['number', '0.1', 0.1],
    ['number', '0.10000000000000001', 0.1],
    ['number', '9007199254740992', 9007199254740992],
    ['number', '1.7976931348623157e308', Number.MAX_VALUE],
    ['number', '5e-324', Number.MIN_VALUE],
    ['decimal', '123456789123456.12345', '123456789123456.12345'],
    ['decimal', '"123456789123456.12345"', '123456789123456.12345'],
    ['decimal', '9007199254740993', '9007199254740993'],
    ['decimal', '"+001.50"', '1.50'],
    ['decimal', '1e-7', '0.0000001'],
    ['boolean', 'false', false],
    ['date', '"2026-03-01"', '2026-03-01'],
    ['date', '"0001-01-01"', '0001-01-01'],
    ['datetime', '"2026-07-16T22:37Z"', '2026-07-16T22:37:00.000Z'],
    ['datetime', '"2026-07-17T00:37:05.5+02:00"', '2026-07-16T22:37:05.500Z'],
    ['datetime', '"1858-12-08 10:00:00"', '1858-12-08T10:00:00.000Z'],
    ['timestamp', '1784241420', 1784241420],
    ['uuid', '"6F9619FF-8B86-4011-B42D-00C04FC964FF"', '6f9619ff-8b86-4011-b42d-00c04fc964ff'],
    ['enum', '"b"', 'b'],
    ['json', '{"a":[1,{"b":null}],"":"x"}', { a: [1, { b: null }], '': 'x' }],
    ['json', '"null"', 'null'],
    ['json', '[]', []],
    ['array', '[1,"a",null]', [1, 'a', null]],
    ['days', '["2026-01-01T00:00:00.000Z"]', ['2026-01-01']],
  ])('%s keeps %s', async (field, sent, expected) => {
    const created = await dataOf(admin.post('/api/kinds', `{"${field}":${sent}}`));
    expect(created[field]).toEqual(expected);
    expect(await dataOf(admin.get(`/api/kinds/${created.id}`))).toEqual(created);
  });

  it.each([
    ['string', '5', 'type'],
    ['string', '"a\\u0000b"', 'type'],
    ['string', '"\\ud800"', 'type'],
    ['number', '"5"', 'type'],
    ['number', '9007199254740993', 'precision'],
    ['number', '123456789123456.12345', 'precision'],
    ['number', '1e999', 'precision'],
    ['decimal', '"1,5"', 'type'],
    ['decimal', '"1e99999"', 'type'],
    ['boolean', '"true"', 'type'],
    ['date', '"2026-02-30"', 'type'],
    ['date', '"2026-03-01T08:00:00Z"', 'type'],
    ['datetime', '"March 1, 2026"', 'type'],
    ['datetime', '"2026-03-01T25:00:00Z"', 'type'],
    ['timestamp', '"2026-03-01"', 'type'],
    ['uuid', '"abc"', 'type'],
    ['enum', '"c"', 'enum'],
    ['json', '{"a":9007199254740993}', 'precision'],
    ['json', '{"\\u0000":1}', 'type'],
    ['array', '{}', 'type'],
    ['days', '["soon"]', 'type'],
    ['days', '["2026-01-01","2026-01-01"]', 'uniqueItems'],
    ['days', '["2026-01-01","2026-01-02","2026-01-03"]', 'maxItems'],
    ['indexed', `"${'é'.repeat(1001)}"`, 'maxLength'],
  ])('%s refuses case %#', async (field, sent, rule) => {
    expect(await refusalOf(admin.post('/api/kinds', `{"${field}":${sent}}`))).toMatchObject({
      status: 400,
      code: 'VALIDATION_FAILED',
      details: [{ field, rule, message: expect.stringContaining(field) }],
    });
  });

  it('keeps a long text that is unique and sortable', async () => {
    const long = Array.from({ length: 5000 }, (_, n) => (n * 7919).toString(36)).join(' ');
    await seed(
      admin,
      'essays',
      [{ name: 'body', type: 'text', unique: true, sortable: true }],
      [{ body: long }],
    );
    expect((await dataOf(admin.get('/api/essays/1'))).body).toBe(long);
    expect((await refusalOf(admin.post('/api/essays', { body: long }))).code).toBe(
      'UNIQUE_VIOLATION',
    );
  });
});

describe('with the server and the database in other time zones', () => {
  const zoned = useServer({ env: { TZ: 'America/Los_Angeles' } });

  it('keeps a date and a time through three saves', async () => {
    await zoned.sql(
      `do $$ begin execute format('alter database %I set timezone = %L', current_database(), 'America/Los_Angeles'); end $$`,
    );
    await zoned.sql(
      `select pg_terminate_backend(pid, 5000) from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()`,
    );
    await expect.poll(async () => (await zoned.request('GET', '/health')).status).toBe(200);

    const values = {
      day: '2026-03-01',
      at: '2026-07-16T22:37:00.000Z',
      old: '1850-01-01T00:00:00.000Z',
    };
    const fields = [
      { name: 'day', type: 'date' },
      { name: 'at', type: 'datetime' },
      { name: 'old', type: 'datetime' },
    ];
    await seed(zoned.admin, 'trips', fields, [values]);
    for (let save = 0; save < 3; save++) {
      await dataOf(zoned.admin.put('/api/trips/1', await dataOf(zoned.admin.get('/api/trips/1'))));
    }
    expect(await dataOf(zoned.admin.get('/api/trips/1'))).toMatchObject(values);
  });
});

describe('validation rules', () => {
  const cases = [
    [{ rule: 'minLength', value: 2 }, 'ab', '😀'],
    [{ rule: 'maxLength', value: 2 }, '😀😀', 'abc'],
    [{ rule: 'regex', pattern: '^[a-z]+$', flags: 'i' }, 'aB', 'a\n'],
    [{ rule: 'email' }, 'ann+x@mail.example.org', 'ann@home'],
    [{ rule: 'url' }, 'https://example.com/a?b=1', 'javascript://x/%0aalert(1)'],
    [{ rule: 'startsWith', value: 'a' }, 'ab', 'ba'],
    [{ rule: 'endsWith', value: 'a' }, 'ba', 'ab'],
    [{ rule: 'includes', value: '.' }, 'a.b', 'ab'],
    [{ rule: 'minValue', value: -1.5 }, -1.5, -1.6],
    [{ rule: 'maxValue', value: 10 }, 10, 10.000001],
    [{ rule: 'integer' }, 1e21, 1e-7],
  ];
  const valuesAt = (column) => Object.fromEntries(cases.map((row) => [row[0].rule, row[column]]));
  beforeAll(() =>
    define(admin, 'ruled', [
      ...cases.map(([rule, good]) => ({ name: rule.rule, type: typeof good, validations: [rule] })),
      { name: 'needed', type: 'string', required: true },
      {
        name: 'price',
        type: 'decimal',
        validations: [{ rule: 'maxValue', value: '0.3', message: 'Too dear.' }],
      },
    ]),
  );

  it('pass values that keep them', async () => {
    expect(await dataOf(admin.post('/api/ruled', { ...valuesAt(1), needed: 'x' }))).toMatchObject(
      valuesAt(1),
    );
  });

  it('report every failing field at once', async () => {
    const { details } = await refusalOf(
      admin.post('/api/ruled', { ...valuesAt(2), price: '0.30000000000000000001', stray: 1 }),
    );
    expect(details.map(({ field, rule }) => [field, rule])).toEqual([
      ['stray', 'unknown'],
      ...cases.map(([{ rule }]) => [rule, rule]),
      ['needed', 'required'],
      ['price', 'maxValue'],
    ]);
    expect(details.at(-1).message).toBe('Too dear.');
  });

  it('answer for a pattern that would backtrack for ever', async () => {
    const withPattern = (name, pattern) => ({
      name,
      type: 'text',
      validations: [{ rule: 'regex', pattern }],
    });
    await define(admin, 'patterned', [
      withPattern('nested', '^(a+)+$'),
      withPattern('wide', '(a|b)*a(a|b){500}c'),
    ]);
    const { details } = await refusalOf(
      admin.post('/api/patterned', {
        nested: `${'a'.repeat(50_000)}!`,
        wide: 'ab'.repeat(500_000),
      }),
    );
    expect(details.map(({ message }) => message)).toEqual([
      'nested must match the pattern ^(a+)+$.',
      expect.stringMatching(/^wide is too long for its pattern/),
    ]);
  });
});

describe('generated fields', () => {
  const from = (name, transform, options = {}) => ({
    name,
    type: 'string',
    generatedFrom: { sourceField: 'title', transform, ...options },
  });
  const slugOf = async (title) => (await dataOf(admin.post('/api/pages', { title }))).slug;
  beforeAll(() =>
    define(admin, 'pages', [
      from('path', 'prefix', { sourceField: 'slug', prefix: '/p/', suffix: '.html' }),
      { name: 'title', type: 'string' },
      { name: 'note', type: 'string' },
      { ...from('slug', 'slug'), unique: true },
      from('lower', 'lowercase'),
      from('upper', 'uppercase'),
      from('trimmed', 'trim'),
      from('suffixed', 'suffix', { suffix: '!' }),
    ]),
  );

  it('follow their source, and ignore what a body says of them', async () => {
    const page = await dataOf(admin.post('/api/pages', { title: ' Hello World ', slug: 'mine' }));
    expect(page).toMatchObject({
      slug: 'hello-world',
      path: '/p/hello-world.html',
      lower: ' hello world ',
      upper: ' HELLO WORLD ',
      trimmed: 'Hello World',
      suffixed: ' Hello World !',
    });
    expect(await dataOf(admin.patch(`/api/pages/${page.id}`, { title: 'Bye' }))).toMatchObject({
      slug: 'bye',
      path: '/p/bye.html',
      upper: 'BYE',
    });
    expect(await dataOf(admin.patch(`/api/pages/${page.id}`, { title: null }))).toMatchObject({
      slug: null,
      path: null,
      upper: null,
    });
  });

  it('make a slug of any title', async () => {
    expect(await slugOf('Café Pläne')).toBe('cafe-plane');
    expect(await slugOf('Привет мир')).toBe('privet-mir');
    expect(await slugOf('你好')).toBe('你好');
    expect(await slugOf('!!!')).toMatch(/^item-\w+$/);
  });

  it('number a unique slug that is taken, and keep that number', async () => {
    expect(await slugOf('Twice')).toBe('twice');
    const second = await dataOf(admin.post('/api/pages', { title: 'Twice' }));
    expect(second).toMatchObject({ slug: 'twice-2', path: '/p/twice-2.html' });
    expect((await dataOf(admin.patch(`/api/pages/${second.id}`, { title: 'TWICE' }))).slug).toBe(
      'twice-2',
    );
    const more = await dataOf(
      admin.post('/api/pages', [{ title: 'Twice 3' }, { title: 'Twice' }, { title: 'twice' }]),
    );
    expect(more.map(({ slug }) => slug)).toEqual(['twice-3', 'twice-4', 'twice-5']);
  });

  it('give each of many simultaneous creates its own slug', async () => {
    await Promise.all(Array.from({ length: 25 }, () => slugOf('Rush')));
    const rows = await sql(
      `select slug from pages where title = 'Rush' order by length(slug), slug`,
    );
    expect(rows.map(({ slug }) => slug)).toEqual(
      Array.from({ length: 25 }, (_, n) => (n ? `rush-${n + 1}` : 'rush')),
    );
  });
});

import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { system } from '../../lib/core/access/caller';
import { bindFilter, bindOrder } from '../../lib/core/query/bind/plan';
import { compileFilter, compileOrder, compileValue } from '../../lib/core/query/evaluate';
import { emptyQuery } from '../../lib/core/query/query';
import { rangesAfter } from '../../lib/core/query/ranges';
import { searchWords } from '../../lib/core/query/search';
import { createRecords } from '../../lib/records';
import { keysIn } from '../../lib/core/schema/model';
import { startServer } from '../support';
import { define, relation } from '../support/records';
import { aggregates, expectSameGroups } from './aggregate-parity';

const seed = 20261220;
const texts = [
  '',
  'a',
  'A',
  'á',
  'b',
  'ab',
  'a b',
  'a_b',
  'a%',
  'a\\b',
  'Z',
  'line\nbreak',
  'Straße',
  'ΟΔΟΣ',
  'İz',
  '世界',
  '😀',
  '10',
  '9',
];
const values = {
  string: texts,
  text: texts,
  number: [-1.5, 0, 0.1, 2, 1e21],
  decimal: ['-0.01', '0', '1.5', '1.50', '123456789123456.12345'],
  boolean: [true, false],
  date: ['0999-12-31', '2024-12-30', '2026-03-01', '2026-03-02'],
  datetime: ['1969-12-31T23:59:59.999Z', '2026-03-01T00:00:00.000Z', '2026-03-01T00:00:00.001Z'],
  timestamp: [0, 1784241420],
  uuid: ['0', '9', 'a', 'f'].map((digit) =>
    '00000000-0000-4000-8000-000000000000'.replace('0', digit),
  ),
  enum: ['draft', 'Live', 'old'],
  json: [
    { a: 1, b: [2] },
    { b: [2], a: 1 },
    [1],
    7,
    true,
    { a: '1', b: ['á', 'b'] },
    { a: 'Z', b: { 0: false, "it's\\": 2 } },
    { a: 'á', b: [] },
    { a: -2.5, b: 'b2' },
    { a: null, b: [true] },
  ],
  array: [[], ['a'], ['b', 'a'], [5, ['a']]],
};
const ordered = Object.keys(values).filter((type) => !['json', 'array'].includes(type));
const textual = ['string', 'text', 'enum'];
const ids = Array.from({ length: 40 }, (_, n) => n + 1);

const oneOf = (items) => fc.constantFrom(...items);
const maybe = (items) => fc.option(oneOf(items), { freq: 4 });
const inner = ['string', 'decimal', 'datetime', 'enum', 'boolean', 'uuid'];
const innerFields = inner.map((type) => ({
  name: type,
  type,
  ...(type === 'enum' && { enumValues: values.enum }),
}));
const members = fc.record(Object.fromEntries(inner.map((type) => [type, maybe(values[type])])));
const block = fc.oneof(
  members.map((item) => ({ _type: 'a', ...item })),
  fc.record({
    _type: fc.constant('b'),
    string: maybe(texts),
    rows: fc.array(members, { maxLength: 2 }),
  }),
);
const kinds = [
  { name: 'a', fields: innerFields },
  {
    name: 'b',
    fields: [
      innerFields[0],
      { name: 'rows', type: 'array', items: { type: 'object', fields: innerFields } },
    ],
  },
];
const innerPaths = ['object', 'blocks', 'blocks.0', 'blocks.rows'].flatMap((path) =>
  inner.map((type) => `${path}.${type}`),
);
const innerValues = (path) => values[path.split('.').at(-1)];
const structures = fc.record({
  object: fc.option(members),
  blocks: fc.option(fc.array(block, { maxLength: 3 })),
});
const record = fc.record({
  ...Object.fromEntries(Object.entries(values).map(([type, items]) => [type, maybe(items)])),
  parent_id: maybe(ids),
  friend_ids: fc.uniqueArray(oneOf(ids), { maxLength: 3 }),
});

const test = (names, operators, value) =>
  oneOf(names).chain((name) => fc.tuple(fc.constant(name), oneOf(operators), value(name)));
const jsonPaths = [
  'json.a',
  'json.b',
  'json.b.0',
  'json.b.-1',
  "json.b.it's\\",
  'json.0',
  'array.0',
];
const inJson = [1, '1', 2, '2', -2.5, 'a', 'á', 'Z', 'b', true, 'false', [2], '[2]', null];
const periods = {
  day: ['1969-12-31', '2026-02-28', '2026-03-01'],
  week: ['1970-W01', '2025-W01', '2026-W09'],
  month: ['0999-12', '2026-02', '2026-03'],
  quarter: ['1969-Q4', '1970-Q1', '2026-Q1'],
  year: ['1969', 1970, '2026'],
};
const parts = Object.keys(periods).flatMap((part) => [`date.${part}`, `datetime.${part}`]);
const counts = ['children._count', 'friends._count', 'fans._count', 'parent._count'];
const rollup = (type, relation, fn, field, where) => ({
  type,
  rollup: { relation, function: fn, field, where },
});
const rollups = {
  live: rollup('number', 'fans', 'count', undefined, { $or: [{ enum: 'Live' }, { 'json.a': 1 }] }),
  named: rollup('number', 'children', 'count', 'string'),
  sum: rollup('number', 'friends', 'sum', 'number'),
  mean: rollup('number', 'fans', 'avg', 'number'),
  exactSum: rollup('decimal', 'fans', 'sum', 'decimal', { 'children._count': { $lt: 2 } }),
  exactMean: rollup('decimal', 'friends', 'avg', 'decimal'),
  first: rollup('string', 'friends', 'min', 'string'),
  last: rollup('datetime', 'children', 'max', 'datetime'),
};
const comparisons = ['eq', 'neq', 'gt', 'gte', 'lt', 'lte'];
const derivedTests = fc.oneof(
  test(innerPaths, ['eq', 'neq', 'is_null'], (path) => maybe(innerValues(path))),
  test(
    innerPaths.filter((path) => !path.endsWith('boolean')),
    comparisons,
    (path) => oneOf(innerValues(path)),
  ),
  test(jsonPaths, ['eq', 'neq', 'contains', 'not_contains', 'is_null'], () => oneOf(inJson)),
  test(jsonPaths, ['in', 'nin'], () => fc.array(oneOf(inJson), { maxLength: 4 })),
  test(jsonPaths, [...comparisons, 'starts_with', 'ilike'], () => oneOf([1, '1', 0, 'a', 'B%'])),
  test(parts, comparisons, (name) => oneOf(periods[name.split('.')[1]])),
  test(counts, comparisons, () => oneOf([0, 1, 2])),
  test(Object.keys(rollups), comparisons, (name) => oneOf(values[rollups[name].type])),
);
const tests = fc.oneof(
  { weight: 4, arbitrary: derivedTests },
  test(
    Object.keys(values),
    ['eq', 'neq', 'is_null', 'is_not_null', 'exists', 'not_exists'],
    (type) => maybe(values[type]),
  ),
  test(Object.keys(values), ['in', 'nin'], (type) =>
    fc.array(maybe(values[type]), { maxLength: 3 }),
  ),
  test(
    ordered.filter((type) => type !== 'boolean'),
    ['gt', 'gte', 'lt', 'lte'],
    (type) => oneOf(values[type]),
  ),
  test(textual, ['contains', 'icontains', 'not_contains', 'starts_with', 'ends_with'], () =>
    oneOf(texts),
  ),
  test(textual, ['like', 'ilike'], () =>
    oneOf(['%', '_', 'a%', '%B%', 'a\\_b', 'a_b', '%\\\\%', 'line_break', '%ß_', '__']),
  ),
  test(textual, ['regex', 'iregex'], () =>
    oneOf(['^a', 'b$', '^.$', 'e.b', '[0-9]+', 'a|z', '^$', '\\bb', 'Á']),
  ),
  test(textual, ['similar'], () => oneOf(['%(a|b)', '_', '[a-z]+', 'a.b', 'a\\%'])),
  test(['array'], ['contains', 'not_contains'], () => oneOf(['a', 5, '5', ['a']])),
  test(
    ['parent_id', 'friend_ids', 'children', 'fans'],
    ['eq', 'neq', 'gt', 'exists', 'not_exists', 'is_null'],
    () => oneOf(ids),
  ),
);
const hop = oneOf(['parent', 'friends', 'children', 'fans']);
const { where } = fc.letrec((tie) => ({
  where: fc.oneof(
    { maxDepth: 3 },
    {
      weight: 4,
      arbitrary: fc
        .tuple(fc.array(hop, { maxLength: 2 }), tests)
        .map(([hops, [name, operator, value]]) => ({
          kind: 'condition',
          path: [...hops, ...name.split('.')],
          operator,
          value,
        })),
    },
    fc.record({ kind: oneOf(['and', 'or']), terms: fc.array(tie('where'), { maxLength: 3 }) }),
    fc.record({ kind: fc.constant('not'), term: tie('where') }),
    fc.record({ kind: fc.constant('some'), path: fc.tuple(hop), where: tie('where') }),
  ),
}));
const derivedSorts = [...jsonPaths, ...parts, ...counts, ...Object.keys(rollups), 'parent'];
const sortPath = fc
  .tuple(
    oneOf(['', '', '', 'parent.', 'parent.parent.']),
    fc.oneof(oneOf(ordered), oneOf(derivedSorts)),
  )
  .map((names) => names.join(''));
const sort = fc.array(
  fc.record({ field: sortPath, descending: fc.boolean(), nullsFirst: fc.boolean() }),
  { maxLength: 3 },
);

const locales = [{ code: 'en' }, { code: 'de', fallback: 'en' }, { code: 'at', fallback: 'de' }];
const languages = [{}, { locale: 'at' }, {}, { locale: 'de' }, { locale: 'de', fallback: false }];

/** About half of the values are translated, each with that of another record. */
function translationsAt(bodies, n) {
  const entries = Object.keys(values).flatMap((type, at) => [
    [`${type}__de`, (n + at) % 2 === 0 ? bodies.at(n - 7)[type] : null],
    [`${type}__at`, (n + at) % 3 === 0 ? bodies.at(n - 19)[type] : null],
  ]);
  return Object.fromEntries(entries);
}

let server;
let rows;

beforeAll(async () => {
  server = await startServer();
  await server.admin.put('/api/_locales', locales);
  await define(
    server.admin,
    'samples',
    [
      ...Object.keys(values).map((type) => ({
        name: type,
        type,
        sortable: ordered.includes(type),
        searchable: textual.includes(type),
        localized: true,
        ...(type === 'enum' && { enumValues: values.enum }),
      })),
      {
        ...relation('parent_id', 'samples', 'many-to-one', { inverse: 'children' }),
        searchable: true,
      },
      {
        ...relation('friend_ids', 'samples', 'many-to-many', { inverse: 'fans' }),
        searchable: true,
      },
      { name: 'object', type: 'object', fields: innerFields },
      { name: 'blocks', type: 'blocks', blocks: kinds },
      ...Object.entries(rollups).map(([name, options]) => ({ name, ...options })),
    ],
    { idType: 'integer' },
  );
  const structured = fc.sample(structures, { seed, numRuns: ids.length });
  const bodies = fc
    .sample(record, { seed, numRuns: ids.length })
    .map((body, n, all) => ({ ...body, ...structured[n], ...translationsAt(all, n), id: n + 1 }));
  const written = await server.app.records.run(system, (context) =>
    createRecords(context, context.catalog.resourceNamed('samples'), bodies),
  );
  rows = written.map(({ record }, n) => ({ ...bodies[n], ...record }));
});
afterAll(() => server.close());

function relatedRows({ link, forward }, row) {
  const holds = (owner, target) => keysIn(owner[link.field.name]).includes(target.id);
  return rows.filter((other) => (forward ? holds(row, other) : holds(other, row)));
}

/** The ids and derived sort values that PostgreSQL and the evaluator give, for the list that starts after `afterId`. */
function bothWays(query, afterId) {
  return server.app.records.run(system, async ({ catalog, policy, adapter }) => {
    const resource = catalog.resourceNamed('samples');
    const scope = (await policy.about([resource])).scope(resource);
    const [filter, order] = [bindFilter(scope, query), bindOrder(scope, query)];
    const start = rows.find(({ id }) => id === afterId);
    const ranges =
      start &&
      rangesAfter(
        order,
        order.map(({ field }) => compileValue(field, relatedRows)(start)),
        false,
      );
    const derived = order.map(({ field }) => field).filter((field) => field.derived);
    const found = await adapter.find(resource, {
      where: filter,
      order,
      ranges,
      fields: [...new Set([resource.id, ...derived])],
    });

    const compare = compileOrder(order, relatedRows);
    const matching = rows
      .filter(compileFilter(filter, relatedRows))
      .filter((row) => !start || compare(row, start) > 0);
    return {
      sql: found.map(({ row }) => [row.id, ...derived.map(({ name }) => row[name])]),
      memory: matching
        .sort(compare)
        .map((row) => [row.id, ...derived.map((field) => compileValue(field, relatedRows)(row))]),
    };
  });
}

it('gives the same rows in SQL and in memory, for any filter, search, order and cursor', async () => {
  const search = fc.option(oneOf(['a', 'A B', 'strasse', 'οδος', 'iz', '界', 'bre', 'live']), {
    freq: 2,
  });
  let selective = 0;
  const property = fc.asyncProperty(
    where,
    search,
    fc.boolean(),
    sort,
    fc.integer({ min: -80, max: 40 }),
    oneOf([undefined, 'America/Los_Angeles', 'Asia/Kathmandu', '-00:30']),
    async (filter, words, searches, terms, afterId, zone) => {
      const rank = { field: '_rank', descending: afterId % 2 === 0, nullsFirst: false };
      const query = {
        ...emptyQuery(),
        where: [filter],
        zone,
        ...languages[Math.abs(afterId) % languages.length],
        sort: searches && words && terms.length < 2 ? [rank, ...terms] : terms,
        search: searches && words ? [words] : [],
      };
      const { sql, memory } = await bothWays(query, afterId);
      expect(sql).toEqual(memory);
      if (sql.length > 0 && sql.length < rows.length) selective++;
    },
  );
  await fc.assert(property, { seed, numRuns: 1500 });
  expect(selective).toBeGreaterThan(600);
}, 120_000);

it('gives the same groups and figures in SQL and in memory, and a filter for each group', async () => {
  const numeric = [
    'number',
    'decimal',
    'timestamp',
    'sum',
    'mean',
    'exactSum',
    'children._count',
    'friends._count',
  ];
  const times = ['date.quarter', 'datetime.day', 'datetime.week', 'datetime.year'];
  const inside = ['json.a', 'json.b', 'json.b.0', 'array.0'];
  const keys = ['parent', 'friend_ids', 'friends', 'fans'];
  const request = aggregates({
    where,
    numeric,
    ordered: [...numeric, ...textual, ...times, 'date', 'datetime'],
    groupable: [...Object.keys(values), ...numeric, ...times, ...inside, ...keys],
  });
  let several = 0;
  const inLanguages = fc
    .tuple(request, oneOf(languages))
    .map(([asked, language]) => ({ ...asked, query: { ...asked.query, ...language } }));
  const property = fc.asyncProperty(inLanguages, (asked) =>
    server.app.records.run(system, async (context) => {
      const resource = context.catalog.resourceNamed('samples');
      if ((await expectSameGroups(context, resource, asked, { rows, relatedRows })) > 1) several++;
    }),
  );
  await fc.assert(property, { seed, numRuns: 200 });
  expect(several).toBeGreaterThan(80);
}, 120_000);

it('splits any text into the same words in SQL and in memory', async () => {
  const character = oneOf([...texts.join(''), ..." -.,@'’—øŁđıǅﬁ①Ａか한é\u0301й\u00a0"]);
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: character, maxLength: 80, size: 'max' }), async (text) => {
      const [{ words }] = await server.sql(
        'select tsvector_to_array(snapline.search_words($1)) as words',
        [text],
      );
      expect(words.toSorted()).toEqual(searchWords(text).toSorted());
    }),
    { seed, numRuns: 100 },
  );
});

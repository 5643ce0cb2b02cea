import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { createClient } from '../../lib/client';
import { startServer } from '../support';
import { answerTo, errorOf } from '../support/graphql';
import { dataOf, refusalOf, relation, seed } from '../support/records';

const server = await startServer();
afterAll(() => server.close());

const ask = (query, resource = 'sales') => server.admin.get(`/api/${resource}/_aggregate?${query}`);
/** Each group as its keys, its count and its figures. */
const rowsOf = async (query, resource?) =>
  (await dataOf(ask(query, resource))).map(({ group, count, ...figures }) => [
    ...Object.values(group),
    count,
    ...Object.values(figures).flatMap(Object.values),
  ]);

/** The resources have `prefix` before their names, and their relations have the same names without it. */
async function seedSales(prefix, adapters) {
  const add = (name, fields, records) =>
    seed(server.admin, prefix + name, fields, records, { adapter: adapters[name] });
  const name = { name: 'name', type: 'string', searchable: true };
  await add('shops', [name], [{ name: 'North' }, { name: 'South' }, { name: 'Idle' }]);
  await add(
    'tags',
    [name, { name: 'color', type: 'string' }],
    [
      { name: 'new', color: 'red' },
      { name: 'hot', color: 'red' },
      { name: 'old', color: 'grey' },
    ],
  );
  await add(
    'sales',
    [
      name,
      { name: 'total', type: 'decimal' },
      { name: 'weight', type: 'number' },
      { name: 'at', type: 'datetime' },
      { name: 'ways', type: 'array', items: { type: 'string' } },
      { name: 'attrs', type: 'json' },
      { name: 'top', type: 'string', rollup: { relation: 'tags', function: 'max', field: 'name' } },
      relation('shop_id', `${prefix}shops`, 'many-to-one', { inverse: 'sales' }),
      relation('tag_ids', `${prefix}tags`, 'many-to-many'),
    ],
    [
      {
        name: 'a',
        total: '10.10',
        weight: 0.1,
        at: '2025-01-31T23:30:00Z',
        ways: ['web', 'web', 'app'],
        attrs: { size: 10 },
        shop_id: 1,
        tag_ids: [1, 2],
      },
      {
        name: 'b',
        total: '20.20',
        weight: 0.2,
        at: '2025-02-01T10:00:00Z',
        ways: ['web'],
        attrs: { size: 9 },
        shop_id: 1,
        tag_ids: [2, 3],
      },
      {
        name: 'c',
        total: '5',
        at: '2024-12-30T10:00:00Z',
        ways: [],
        attrs: { size: 'L' },
        shop_id: 2,
      },
      { name: 'd' },
    ],
  );
}

const places = {
  sales: {},
  memory_sales: { shops: 'memory', tags: 'memory', sales: 'memory' },
  near_sales: { shops: 'json', tags: 'json' },
  far_sales: { sales: 'memory' },
};

beforeAll(async () => {
  for (const [name, adapters] of Object.entries(places))
    await seedSales(name.replace('sales', ''), adapters);
});

describe('an aggregate', () => {
  it('is one row without groupBy, also of no records', async () => {
    const { body } = await ask('sum=total,weight&avg=total&min=at&max=name&countDistinct=shop');
    expect(body.data).toEqual([
      {
        group: {},
        count: 4,
        sum: { total: '35.30', weight: 0.3 },
        avg: { total: '11.7666666666666667' },
        min: { at: '2024-12-30T10:00:00.000Z' },
        max: { name: 'd' },
        countDistinct: { shop: 2 },
      },
    ]);
    expect(body.meta.total).toBe(1);
    expect(await rowsOf('name=z&sum=total,weight&avg=weight&min=total')).toEqual([
      [0, '0', 0, null, null],
    ]);
  });

  // prettier-ignore
  it.each([
    ['groupBy=shop&sum=total', [[1, 2, '30.30'], [2, 1, '5'], [null, 1, '0']]],
    ['groupBy=shop_id,shop.name', [[1, 'North', 2], [2, 'South', 1], [null, null, 1]]],
    ['groupBy=tags.color&sum=total', [['grey', 1, '20.20'], ['red', 2, '30.30'], [null, 2, '5']]],
    ['groupBy=tag_ids', [[1, 1], [2, 2], [3, 1], [null, 2]]],
    ['groupBy=tags,tags.name&id=1', [[1, 'new', 1], [2, 'hot', 1]]],
    ['groupBy=ways&sum=total', [['app', 1, '10.10'], ['web', 2, '30.30'], [null, 2, '5']]],
    ['groupBy=ways,tags.color&sum=total&shop=1', [['app', 'red', 1, '10.10'], ['web', 'grey', 1, '20.20'], ['web', 'red', 2, '30.30']]],
    ['groupBy=shop.sales.tags.color&sum=total&shop=1', [['grey', 2, '30.30'], ['red', 2, '30.30']]],
    ['groupBy=at.month', [['2024-12', 1], ['2025-01', 1], ['2025-02', 1], [null, 1]]],
    ['groupBy=attrs.size', [[9, 1], [10, 1], ['L', 1], [null, 1]]],
    ['groupBy=shop.sales._count&sum=tags._count', [[1, 1, 0], [2, 2, 4], [null, 1, 0]]],
    ['groupBy=top&countDistinct=top&having[top][$ne]=old', [['new', 1, 1], [null, 2, 0]]],
    ['groupBy=shop&_search=b', [[1, 1]]],
    ['groupBy=shop&_sort=sum.total', [[null, 1], [2, 1], [1, 2]]],
    ['groupBy[0]=shop&orderBy={"shop":{"direction":"desc","nulls":"first"}}', [[null, 1], [2, 1], [1, 2]]],
    ['groupBy=shop&having[count][$gt]=1', [[1, 2]]],
    ['groupBy=["shop"]&having={"sum":{"total":{"$lt":"5.01"}},"shop":{"$ne":null}}', [[2, 1]]],
    ['groupBy=shop&having.sum.weight=0.3', [[1, 2]]],
    ['having.count__gt=4', []],
    ['groupBy=at.day&_tz=Europe/Berlin&shop.name=North', [['2025-02-01', 2]]],
    ['sum=total,weight&avg=total,weight&min=at&max=shop.name&countDistinct=shop', [[4, '35.30', 0.3, '11.7666666666666667', 0.15, '2024-12-30T10:00:00.000Z', 'South', 2]]],
    ['sum=total&tags._count__gt=1', [[2, '30.30']]],
  ])('answers %s, wherever the records are kept', async (query, rows) => {
    for (const resource of Object.keys(places)) expect(await rowsOf(query, resource), resource).toEqual(rows);
  });

  it('keeps every digit', async () => {
    const fields = ['decimal', 'number'].map((type) => ({ name: type, type }));
    const record = { decimal: '123456789123456789.12345', number: Number.MAX_SAFE_INTEGER };
    await seed(server.admin, 'large', fields, [record, record, record]);
    expect(await rowsOf('sum=decimal,number&avg=decimal', 'large')).toEqual([
      [3, '370370367370370367.37035', '27021597764222973', record.decimal],
    ]);
  });

  it('adds sortable numbers exactly, whatever their size', async () => {
    const fields = [
      { name: 'n', type: 'number', sortable: true },
      { name: 'kind', type: 'string' },
    ];
    await seed(server.admin, 'sized', fields, [{ kind: 'none' }]);
    const add = (kind, ...numbers) =>
      dataOf(
        server.admin.post(
          '/api/sized',
          numbers.map((n) => ({ kind, n })),
        ),
      );
    expect(await rowsOf('sum=n', 'sized')).toEqual([[1, 0]]);
    await add('a', 0.1, 0.2, 99_999_999_999.99, 1e-7, -99_999_999_999.99);
    const small = [
      ['a', 5, 0.3000001],
      ['none', 1, 0],
    ];
    expect(await rowsOf('groupBy=kind&sum=n', 'sized')).toEqual(small);
    expect(await rowsOf('sum=n&kind=z', 'sized')).toEqual([[0, 0]]);
    await add('z', -123_456_789_012_345, -1);
    expect(await rowsOf('groupBy=kind&sum=n', 'sized')).toEqual([
      ...small,
      ['z', 2, -123_456_789_012_346],
    ]);
    await add('z', 1e308, -1e308);
    expect(await rowsOf('sum=n&kind=z', 'sized')).toEqual([[4, -123_456_789_012_346]]);
  });

  it('gives a filter for an item that is the text $isnull', async () => {
    const fields = [
      { name: 'words', type: 'array', items: { type: 'string' } },
      { name: 'any', type: 'array' },
    ];
    await seed(server.admin, 'spelled', fields, [
      { words: ['$isnull'], any: ['$isnull'] },
      { words: ['a'], any: [null] },
    ]);
    const idsWith = async (query) =>
      (await dataOf(server.admin.get(`/api/spelled?${query}`))).map(({ id }) => id);
    for (const name of ['words', 'any']) {
      const [{ where }] = await dataOf(ask(`groupBy=${name}&_filters=true`, 'spelled'));
      expect(await idsWith(`where=${JSON.stringify(where)}`)).toEqual([1]);
    }
    expect(await idsWith('any__contains=$isnull')).toEqual([2]);
  });

  it('pages by offset and by cursor, and counts the groups on every page', async () => {
    const query = 'groupBy=tags.name&_sort=-count&_limit=3';
    const first = (await ask(query)).body;
    expect(first.data.map(({ group }) => group['tags.name'])).toEqual(['hot', null, 'new']);
    const byLink = (await server.admin.get(first.links.next)).body;
    const byCursor = (await ask(`${query}&_after=${first.meta.nextCursor}`)).body;
    for (const { data, meta } of [byLink, byCursor]) {
      expect(data).toEqual([{ group: { 'tags.name': 'old' }, count: 1 }]);
      expect(meta).toMatchObject({ total: 4, nextCursor: null });
    }
    for (const page of ['_limit=0', '_offset=9']) {
      expect((await ask(`groupBy=tags.name&${page}`)).body).toMatchObject({
        data: [],
        meta: { total: 4 },
      });
    }
    expect((await ask(`${query}&_count=false`)).body.meta.total).toBeNull();
  });

  it('gives the client a filter for each group', async () => {
    const sales = createClient({ baseUrl: server.url, token: await server.adminToken() }).records(
      'sales',
    );
    const { data } = await sales.aggregate({
      groupBy: ['shop_id'],
      having: { count: { $lt: 2 } },
      filters: true,
    });
    expect(data).toEqual([
      { group: { shop_id: 2 }, count: 1, where: { shop_id: 2 } },
      { group: { shop_id: null }, count: 1, where: { $not: { shop_id: { $notNull: true } } } },
    ]);
  });

  it.each([
    ['groupBy=nmae', 'Did you mean "name"?'],
    ['groupBy=shop..name', 'has an empty name'],
    ['sum=name', 'sum does not apply to name, which is of type string'],
    ['max=attrs', 'max does not apply to attrs'],
    ['sum=tags.id', '"tags.id" can have many'],
    ['groupBy=shop&_sort=name', 'The sort takes count, a figure'],
    ['having[cuont]=1', 'Did you mean "count"?'],
    ['having[sum.total][$gt]=much', 'sum.total must be a decimal'],
    ['populate=shop', 'does not take "populate"'],
    ['groupBy=shop&_after=x', '_after must be a nextCursor'],
  ])('refuses %s', async (query, message) => {
    expect(await refusalOf(ask(query))).toMatchObject({
      status: 400,
      code: 'INVALID_QUERY',
      message: expect.stringContaining(message),
    });
  });
});

describe('GraphQL', () => {
  it('works out the figures that are selected', async () => {
    const query = `query ($least: JSON) {
      sales__aggregate(
        filter: { name: { neq: "d" } }, groupBy: ["at.month"], tz: "Europe/Berlin",
        having: [{ of: "sum.total", gte: $least }], sort: ["-count"], limit: 1
      ) {
        total
        groups { group count sum { total kilos: weight } ...more }
      }
    }
    fragment more on Sale__Group { max { __typename top at shop: _at(path: "shop.name") } avg { weight } }`;
    expect((await answerTo(server.admin, query, { least: '5' })).sales__aggregate).toEqual({
      total: 2,
      groups: [
        {
          group: { 'at.month': '2025-02' },
          count: 2,
          sum: { total: '30.30', kilos: 0.3 },
          max: {
            __typename: 'Sale__max',
            top: 'old',
            at: '2025-02-01T10:00:00.000Z',
            shop: 'North',
          },
          avg: { weight: 0.15 },
        },
      ],
    });
  });

  it('refuses a condition whose variable is missing', async () => {
    const query =
      'query ($n: JSON) { sales__aggregate(having: [{ of: "count", gt: $n }]) { total } }';
    expect((await errorOf(server.admin, query)).message).toContain('has no operator or value');
  });
});

describe('the local API', () => {
  it('answers every group', async () => {
    const groups = await server.app.db.aggregate('sales', {
      where: { at: { $gt: new Date('2025-01-01') } },
      groupBy: 'at.day',
      tz: 'Asia/Tokyo',
      sum: ['total'],
      having: { count: 2 },
      orderBy: { count: 'desc' },
    });
    expect(groups).toEqual([
      { group: { 'at.day': '2025-02-01' }, count: 2, sum: { total: '30.30' } },
    ]);
  });

  it('refuses a mistyped option, and someone who may not read the records', async () => {
    const { db } = server.app;
    await expect(db.aggregate('sales', { groupby: 'shop' })).rejects.toThrow(
      'Did you mean "groupBy"?',
    );
    await expect(db.as(null).aggregate('sales')).rejects.toMatchObject({ code: 'UNAUTHENTICATED' });
  });
});

it.each([undefined, 'memory'])('gives a related decimal its most places (%s)', async (adapter) => {
  const [prices, carts] = [`prices_${adapter}`, `carts_${adapter}`];
  const amounts = ['1.5', '1.50', '1.5'].map((amount) => ({ amount }));
  await seed(server.admin, prices, [{ name: 'amount', type: 'decimal' }], amounts, { adapter });
  const list = relation('price_ids', prices, 'many-to-many');
  await seed(server.admin, carts, [list], [{ price_ids: [1, 2, 3] }], { adapter });
  expect(await rowsOf('groupBy=prices.amount', carts)).toEqual([['1.50', 1]]);
});

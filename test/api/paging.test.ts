import { beforeAll, describe, expect, it } from 'vitest';
import { useServer } from '../support';
import { dataOf, idsOf, refusalOf, relation, seed } from '../support/records';

const { admin } = useServer();
const range = (from, to) => Array.from({ length: to - from + 1 }, (_, n) => from + n);
const sortable = (name, type) => ({ name, type, sortable: true });

async function follow(start, next) {
  const ids = [];
  for (let path = start; path;) {
    const { body } = await admin.get(path);
    ids.push(...body.data.map(({ id }) => id));
    path = next(body);
  }
  return ids;
}
const byLinks = (path) => follow(path, ({ links }) => links.next);
const byCursors = (path) =>
  follow(path, ({ meta }) => meta.nextCursor && `${path}&_after=${meta.nextCursor}`);

beforeAll(async () => {
  await seed(admin, 'tags', [], [{}, {}, {}]);
  await seed(
    admin,
    'items',
    [
      sortable('same', 'number'),
      sortable('group', 'number'),
      sortable('essay', 'text'),
      relation('tag_ids', 'tags', 'many-to-many'),
    ],
    range(1, 120).map((n) => ({
      same: 1,
      group: n % 4 || null,
      essay: `${'x'.repeat(2000)}${n % 5}`,
      tag_ids: [1, 2, 3],
    })),
  );
  await seed(
    admin,
    'words',
    [sortable('word', 'string')],
    ['b', null, 'Á', 'Z', 'a', '100% b'].map((word) => ({ word })),
  );
});

describe('pages', () => {
  it('hold 25 records on /api and 50 on /v1', async () => {
    expect(await idsOf(admin.get('/api/items'))).toEqual(range(1, 25));
    expect(await idsOf(admin.get('/v1/items'))).toEqual(range(1, 50));
  });

  it.each([
    '_limit=10&_offset=20',
    'page[limit]=10&page[offset]=20',
    'page=3&pageSize=10',
    'limit=10&skip=20',
    'page=3&_limit=10',
  ])('are chosen by %s', async (query) => {
    const { body } = await admin.get(`/v1/items?same=1&${query}`);
    const link = (offset) => `/v1/items?same=1&page[offset]=${offset}&page[limit]=10`;
    expect(body.data.map(({ id }) => id)).toEqual(range(21, 30));
    expect(body.meta).toEqual({
      total: 120,
      limit: 10,
      offset: 20,
      page: 3,
      pageSize: 10,
      totalPages: 12,
      nextCursor: expect.any(String),
    });
    expect(body.links).toEqual({
      self: link(20),
      first: link(0),
      prev: link(10),
      next: link(30),
      last: link(110),
    });
  });

  it('have null for what does not apply', async () => {
    expect((await admin.get('/api/words')).body).toMatchObject({
      meta: { totalPages: 1, nextCursor: null },
      links: { prev: null, next: null },
    });
    expect((await admin.get('/api/items?_count=false')).body).toMatchObject({
      meta: { total: null, totalPages: null },
      links: { last: null, next: expect.any(String) },
    });
    expect((await admin.get('/api/items?page=99')).body).toMatchObject({
      data: [],
      meta: { total: 120 },
      links: { next: null },
    });
    expect((await admin.get('/api/items?_limit=0')).body).toMatchObject({
      data: [],
      meta: { total: 120 },
      links: { next: null },
    });
  });

  it('have links that keep a filter typed with bare percent signs', async () => {
    expect(await byLinks('/api/words?word__like=%b&_limit=1')).toEqual([1, 6]);
  });

  it.each(['same', '-same', 'group', '-group', '-group,essay', '-essay', '-created_at', '-id'])(
    'show each record once when sorted by %s',
    async (sort) => {
      const path = `/api/items?fields=id&_sort=${sort}`;
      const all = await idsOf(admin.get(`${path}&_limit=1000`));
      expect(all.toSorted((a, b) => a - b)).toEqual(range(1, 120));
      expect(await byLinks(`${path}&_limit=7`)).toEqual(all);
      expect(await byCursors(`${path}&_limit=7`)).toEqual(all);
    },
  );

  it('count parents, not matches, through a to-many relation', async () => {
    const { body } = await admin.get('/api/items?tags.id__gt=0&_limit=100');
    expect([body.data.map(({ id }) => id), body.meta.total]).toEqual([range(1, 100), 120]);
  });
});

describe('cursors', () => {
  it('start at the record that `cursor` names', async () => {
    expect(await idsOf(admin.get('/api/items?cursor={"id":5}&limit=3'))).toEqual([5, 6, 7]);
    expect(await idsOf(admin.get('/api/items?cursor={"id":5}&limit=2&skip=1&sort=group'))).toEqual([
      9, 13,
    ]);
    expect(await byLinks('/api/items?cursor={"id":110}&limit=4')).toEqual(range(110, 120));
  });

  it('belong to one order', async () => {
    const { nextCursor } = (await admin.get('/api/items?_sort=group')).body.meta;
    expect(
      (await refusalOf(admin.get(`/api/items?_sort=-group&_after=${nextCursor}`))).message,
    ).toContain('another order');
  });

  it('outlive their record', async () => {
    await seed(admin, 'brief', [sortable('n', 'number')], [{ n: 3 }, { n: 2 }, { n: 1 }]);
    const { nextCursor } = (await admin.get('/api/brief?_sort=n&_limit=1')).body.meta;
    await admin.delete('/api/brief/3');
    expect(await idsOf(admin.get(`/api/brief?_sort=n&_after=${nextCursor}`))).toEqual([2, 1]);
  });
});

describe('order', () => {
  const rising = ['100% b', 'a', 'Á', 'b', 'Z'];
  it.each([
    ['_sort=word', [...rising, null]],
    ['sort=-word', [...rising.toReversed(), null]],
    ['sort[0]=-word', [...rising.toReversed(), null]],
    ['orderBy={"word":"$desc"}', [...rising.toReversed(), null]],
    ['orderBy=[{"field":"word","direction":"asc","nulls":"first"}]', [null, ...rising]],
  ])('follows %s', async (query, words) => {
    expect((await dataOf(admin.get(`/api/words?${query}`))).map(({ word }) => word)).toEqual(words);
    expect(await byCursors(`/api/words?${query}&_limit=1`)).toEqual(
      await idsOf(admin.get(`/api/words?${query}`)),
    );
  });

  it('picks the record that `distinct` keeps of each value', async () => {
    const { body } = await admin.get('/api/items?distinct=group&sort=-id&fields=id,group&_limit=3');
    expect([body.data, body.meta.total]).toEqual([
      [
        { id: 120, group: null },
        { id: 119, group: 3 },
        { id: 118, group: 2 },
      ],
      4,
    ]);
    expect(await byCursors('/api/items?distinct=group&sort=-group&_limit=1')).toEqual([3, 2, 1, 4]);
  });
});

it.each([1_000, 1_001])('a search with %i matches is sorted, paged and counted', async (count) => {
  const name = `haystack${count}`;
  const fields = [
    { name: 'text', type: 'string', searchable: true },
    { name: 'odd', type: 'boolean' },
  ];
  const needle = (_, at) => ({ text: 'a needle', odd: at % 2 === 0 });
  await seed(admin, name, fields, Array.from({ length: 1_000 }, needle));
  await admin.post(`/api/${name}`, [{ text: count > 1_000 ? 'needles' : 'hay' }, { text: 'hay' }]);
  const search = `/api/${name}?_search=need&_sort=-id&_limit=2&fields=id`;
  const { data, meta, links } = (await admin.get(search)).body;
  expect([data, meta.total]).toEqual([[{ id: count }, { id: count - 1 }], count]);
  expect(await idsOf(admin.get(links.last))).toEqual(count > 1_000 ? [1] : [2, 1]);
  expect(await idsOf(admin.get(`${search}&_after=${meta.nextCursor}`))).toEqual([
    count - 2,
    count - 3,
  ]);
  expect(await idsOf(admin.get(`${search}&odd=true`))).toEqual([999, 997]);
});

import { afterAll, beforeAll, expect, it } from 'vitest';
import { startServer } from '../support';
import { dataOf, idsOf, relation, seed } from '../support/records';

let server;
let statements = [];

/** The statements on records that a call causes; the caches of definitions and users poll apart. */
async function statementsOf(call) {
  statements = [];
  await dataOf(call());
  return statements.filter((sql) => sql.includes('"public".'));
}

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const post = (n) => ({
  title: `Post ${n % 7}`,
  author_id: (n % 50) + 1,
  tag_ids: [(n % 20) + 1, 21],
});

beforeAll(async () => {
  server = await startServer({ onStatement: (sql) => statements.push(sql) });
  await seed(
    server.admin,
    'authors',
    [],
    times(50, () => ({})),
  );
  await seed(
    server.admin,
    'tags',
    [],
    times(21, () => ({})),
  );
  const fields = [
    { name: 'title', type: 'string', searchable: true, sortable: true },
    relation('author_id', 'authors', 'many-to-one', { onDelete: 'cascade' }),
    relation('tag_ids', 'tags', 'many-to-many'),
  ];
  await seed(server.admin, 'posts', fields, times(500, post));
});
afterAll(() => server.close());

it.each([
  ['/api/posts?_count=false', 1],
  ['/api/posts?tags.id=21&author.id__gt=0', 2],
  ['/api/posts?_count=false&populate=author', 1],
  ['/v1/posts?_count=false', 2],
  ['/api/posts/_aggregate?groupBy=tags.id,author.id&sum=tags._count', 1],
  ['/api/posts?_count=false&include=author.posts.tags', 3],
])('%s takes %i statements for 2 rows and for 400', async (path, count) => {
  for (const limit of [2, 400]) {
    expect(await statementsOf(() => server.admin.get(`${path}&_limit=${limit}`))).toHaveLength(
      count,
    );
  }
});

it.each([
  ['id', 1],
  ['author { id } tags { id }', 2],
  ['author { posts(limit: 2) { tags { id } } }', 3],
  ['a: tags(limit: 1) { id } b: tags(offset: 1) { id }', 3],
  ['author { id } ... on Post { author { created_at } } tags @skip(if: true) { id }', 1],
])('GraphQL posts { %s } takes %i statements for 2 rows and for 400', async (fields, count) => {
  for (const limit of [2, 400]) {
    const query = `{ posts(limit: ${limit}) { ${fields} } }`;
    expect(await statementsOf(() => server.admin.post('/graphql', { query }))).toHaveLength(count);
  }
});

it('gets a record in one statement, and creates one with its links and event in one', async () => {
  expect(await statementsOf(() => server.admin.get('/api/posts/1'))).toHaveLength(1);
  expect(await statementsOf(() => server.admin.post('/api/posts', post(1)))).toHaveLength(1);
  expect(statements).not.toContain('begin');
});

it('creates 2 records and 400 in the same number of statements', async () => {
  for (const count of [2, 400]) {
    expect(
      await statementsOf(() => server.admin.post('/api/posts', times(count, post))),
    ).toHaveLength(3);
  }
});

it('cascades to 2 records and to 400 in the same number of statements', async () => {
  const counts = [];
  for (const count of [2, 400]) {
    const [id] = await idsOf(server.admin.post('/api/authors', [{}]));
    await dataOf(
      server.admin.post(
        '/api/posts',
        times(count, () => ({ author_id: id })),
      ),
    );
    counts.push((await statementsOf(() => server.admin.delete(`/api/authors/${id}`))).length);
  }
  expect(counts).toEqual([6, 6]);
});

it('writes out a plain enum value or a boolean, and sends any other value apart', async () => {
  const enumValues = ['in review', "it's", 'a\\b', '$1'];
  const fields = [
    { name: 'state', type: 'enum', enumValues },
    { name: 'open', type: 'boolean' },
  ];
  const tickets = enumValues.flatMap((state) => [true, false].map((open) => ({ state, open })));
  await seed(server.admin, 'tickets', fields, tickets);
  const written = [];
  for (const state of enumValues) {
    const path = `/api/tickets?${new URLSearchParams({ state, open: 'false', fields: 'state,open' })}`;
    expect(await dataOf(server.admin.get(path))).toEqual([{ state, open: false }]);
    written.push(statements.findLast((sql) => sql.includes('tickets')).match(/(?<== )[^:]+/g));
  }
  expect(written).toEqual([["'in review'", "'false'"], ...times(3, () => ['$1', "'false'"])]);
});

it('reads small records of to-one relations with the page, and gives what a second read gives', async () => {
  const name = { name: 'name', type: 'string' };
  await seed(
    server.admin,
    'towns',
    [name, { name: 'story', type: 'text' }],
    [{ name: 'Ay' }, { name: 'Bo' }],
  );
  const fields = [
    { name: 'rank', type: 'number', sortable: true },
    relation('from_id', 'towns'),
    relation('to_id', 'towns'),
  ];
  const trip = (n) => ({ rank: (n * 7) % 11, from_id: (n % 2) + 1, to_id: n % 3 || null });
  await seed(server.admin, 'trips', fields, times(30, trip));
  async function read(townFields) {
    const populate = `populate[from][fields]=${townFields}&populate[to][fields]=${townFields}`;
    const path = `/api/trips?_sort=-rank&_offset=3&_count=false&${populate}&populate[to][where][name]=Bo`;
    const { length } = await statementsOf(() => server.admin.get(path));
    const trips = await dataOf(server.admin.get(path));
    return [length, trips.map(({ id, from, to }) => `${id} ${from.name} ${to?.name}`)];
  }
  const [apart, expected] = await read('name,story');
  expect(expected.slice(0, 3)).toEqual(['7 Ay undefined', '18 Bo Bo', '29 Ay undefined']);
  expect([apart, await read('name')]).toEqual([3, [1, expected]]);
});

it('searches through the index', async () => {
  await server.sql(
    `insert into posts (title) select 'filler ' || n from generate_series(1, 5000) n; analyze posts`,
  );
  const [search] = await statementsOf(() => server.admin.get('/api/posts?_search=rare'));
  const plan = await server.sql(`explain ${search}`, ["'rare':*"]);
  expect(JSON.stringify(plan)).toMatch(/Bitmap Index Scan on search__/);
});

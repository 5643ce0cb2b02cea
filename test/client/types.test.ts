import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { exampleOf } from '../../components/records/api-panel/examples';
import { clientSnippet } from '../../components/records/api-panel/snippets';
import { buildSchema } from '../../lib/core/schema/build';
import { types } from '../../lib/server/commands/types';
import { useServer } from '../support';
import { compileErrors } from '../support/compiler';
import { projectRoot, temporaryFolder } from '../support/folder';

const server = useServer();
const cwd = temporaryFolder();
const read = (file: string): string => readFileSync(path.join(cwd, file), 'utf8');
const relation = (resource: string, type = 'many-to-one') => ({
  type: 'relation',
  relations: { resource, type },
});

const definitions = [
  { name: 'vault', exposeApi: false, fields: [] },
  { name: 'tags', idType: 'integer', fields: [{ name: 'name', type: 'string', sortable: true }] },
  { name: 'odd_names', fields: [{ name: 'constructor', type: 'string', description: '*/ a\nb' }] },
  { name: 'brands', fields: [{ name: 'code', type: 'string', unique: true }] },
  { name: 'oddNames', fields: [] },
  { name: 'words', fields: [{ name: 'word', type: 'string', required: true, localized: true }] },
  {
    name: 'pages',
    fields: [
      { name: 'seo', type: 'object', fields: [{ name: 'rank', type: 'number' }] },
      {
        name: 'body',
        type: 'blocks',
        blocks: [
          {
            name: 'hero',
            fields: [
              { name: 'title', type: 'string', required: true },
              { name: 'tag_id', ...relation('tags') },
            ],
          },
          { name: 'rule', fields: [] },
        ],
      },
    ],
  },
  { name: 'authors', fields: [{ name: 'name', type: 'string', required: true }] },
  {
    name: 'posts',
    access: { create: 'owner' },
    fields: [
      { name: 'title', type: 'string', required: true, sortable: true },
      { name: 'slug', type: 'string', generatedFrom: { sourceField: 'title', transform: 'slug' } },
      {
        name: 'status',
        type: 'enum',
        enumValues: ['draft', 'li"ve'],
        required: true,
        defaultValue: 'draft',
      },
      { name: 'views', type: 'number' },
      { name: 'price', type: 'decimal' },
      { name: 'hot', type: 'boolean' },
      { name: 'at', type: 'datetime' },
      { name: 'words', type: 'array', items: { type: 'string' } },
      { name: 'extra', type: 'json' },
      { name: 'pin', type: 'string', access: { read: false } },
      { name: 'note', type: 'string', access: { read: 'admin' } },
      { name: 'cover', type: 'file' },
      {
        name: 'topTag',
        type: 'string',
        rollup: { relation: 'tags', function: 'max', field: 'name' },
      },
      { name: 'owner_id', required: true, ...relation('users') },
      { name: 'author_id', ...relation('authors') },
      { name: 'tag_ids', ...relation('tags', 'many-to-many') },
      { name: 'vault_id', ...relation('vault') },
    ],
  },
  {
    name: 'remarks',
    fields: [
      { name: 'text', type: 'string', required: true },
      { name: 'post_id', required: true, ...relation('posts') },
    ],
  },
];

const model = `import { defineModel, types } from 'snapline';
export default defineModel({ fields: { spot: types.json<{ lat: number; stops?: { name: string }[]; more?: Record<string, number> }>(), rest: types.json(),
  odd: types.relation({ target: 'oddNames', type: 'many-to-one' }) } });
`;

const setUp = `
import { createClient, type Json, type ListQuery, queryToParams, type Where } from 'snapline/client';
import type { PostsRecord, Resources } from './snapline-types';
`;

const rightCode = `${setUp}
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const is = <Expected>() => <Actual>(value: Actual, _: Same<Actual, Expected>) => value;

export async function run(baseUrl: string, token: string) {
  const client = createClient<Resources>({ baseUrl, token });
  const posts = client.records('posts');
  const { data: ann } = await client.records('authors').create({ name: 'Ann' });
  await client.records('tags').createMany([{ id: 1, name: 'a' }, { id: 2, name: 'b' }]);
  await client.records('odd_names').create({});
  const words = client.records('words');
  const { data: dog } = await words.create({ word: 'dog', word__de: 'Hund' });
  is<string>()((await words.update(dog.id, { word: 'Köter' }, { locale: 'de' })).data.word, true);
  const { word } = (await words.get(dog.id, { locale: 'all' })).data;
  if (is<Record<string, string | null>>()(word, true).de !== 'Köter') throw new Error('No translation.');
  const pages = client.records('pages');
  const { data: page } = await pages.create({ seo: {}, body: [{ _type: 'hero', title: 'T', tag_id: 1 }, { _type: 'rule' }] });
  await pages.update(page.id, page);
  await pages.update(page.id, { 'seo.rank': 2, body: { $remove: [{ _key: 'none' }] } });
  const found = await pages.list({ where: { 'seo.rank': { $gt: 1 }, body: { $some: { _type: 'hero', title: 'T' } } }, populate: { body: true } });
  const first = found.data[0]?.body?.[0];
  if (first?._type !== 'hero' || is<string | null | undefined>()(first.tag?.name, true) !== 'a') throw new Error('No block.');
  await client.records('odd_names').list({ where: { id: { $null: false } } });
  const { data: post } = await posts.create({
    title: 'Hi', price: 5, at: new Date(0), words: ['x'], extra: { a: [1] }, pin: '1',
    author_id: ann.id, tag_ids: [1, 2],
  });
  is<PostsRecord>()(post, true);
  is<'draft' | 'li"ve'>()(post.status, true);
  is<string | null>()(post.price, true);
  is<string | null | undefined>()(post.note, true);
  await posts.update(post.id, { ...post, views: 3, hot: null });

  const where: Where<Resources['posts']> = { status: { $in: ['draft'] }, cover: null };
  const declared: ListQuery<Resources['posts']> = { where, sort: ['-title'] };
  is<string | undefined>()((await posts.list(declared)).data[0]?.title, true);
  is<number[] | undefined>()((await posts.list()).data[0]?.tag_ids, true);
  queryToParams<Resources['posts']>({ where, orderBy: ['-title'] });
  for await (const each of posts.iterate({ fields: ['id'] })) is<{ id: string }>()(each, true);

  posts.subscribe({ where, fields: ['views'] }, {
    onEvent(event) {
      is<string>()(event.id, true);
      if (event.type === 'created') is<number | null>()(event.new.views, true);
      if (event.type === 'deleted') is<string>()(event.old.updated_at, true);
    },
  }).close();

  const { data: groups } = await posts.aggregate({
    where,
    groupBy: ['status', 'at.month', 'words', 'author.name', 'tags.id', 'extra.a', 'hot'],
    sum: ['price', 'views', 'tags._count'], avg: ['price', 'views'], max: ['at', 'title'], countDistinct: ['author'],
    having: { count: { $gt: 0 }, 'sum.price': { $gte: '1' } },
    sort: ['-sum.price', 'at.month', 'count', 'min.views'],
  });
  type Keys = {
    status: 'draft' | 'li"ve'; 'at.month': string | null; words: string | null; 'author.name': string | null;
    'tags.id': number | null; 'extra.a': Json; hot: boolean | null;
  };
  type Sum = number | \`\${number}\`;
  is<{
    group: Keys; count: number; sum: { price: string; views: Sum; 'tags._count': Sum };
    avg: { price: string | null; views: number | null }; max: { at: string | null; title: string | null };
    countDistinct: { author: number };
  }[]>()(groups, true);
  for (const each of (await posts.aggregate({ groupBy: ['author'], filters: true })).data) await posts.count({ where: each.where });
  is<number | undefined>()((await posts.aggregate()).data[0]?.count, true);
  is<Json | undefined>()((await createClient({ baseUrl, token }).records('posts').aggregate({ sum: ['views'] })).data[0]?.sum.views, true);

  const { data: counted } = await client.records('authors').list({
    where: { 'posts._count': { $gte: 1 }, posts: { _count: 1, 'extra.a.0': { $gt: 0 } }, 'posts.at.year': '1970' },
    sort: ['-posts._count', 'created_at.day'], tz: 'Asia/Tokyo', fields: ['name'], counts: ['posts'],
  });
  is<{ name: string; _counts: Record<'posts', number> }[]>()(counted, true);
  const { data: rolled } = await posts.list({ where: { topTag: 'b' }, sort: ['topTag', 'author.created_at', '-extra.a'] });
  is<string | null | undefined>()(rolled[0]?.topTag, true);
  if (counted[0]?._counts.posts !== 1 || rolled.length !== 1) throw new Error('A derived value is wrong.');

  const { data } = await posts.list({
    where: {
      ...where,
      at: { $lt: new Date() },
      words: { $contains: 'x' },
      extra: { $eq: { a: [1] } },
      tag_ids: { $in: [2] },
      author: { name: { $startsWith: 'A' } },
      tags: { $some: { name: 'a', id: 1 } },
      $or: [{ views: { $gte: 3 } }, { $not: { hot: true } }],
    },
    orderBy: [{ field: 'title', direction: 'desc', nulls: 'first' }],
    fields: ['title', 'views'],
    populate: {
      author: { fields: ['name'], populate: { posts: { fields: ['slug'] } } },
      tags: { fields: ['id'], where: { name: { $ne: 'c' } }, sort: ['-name'], limit: 1 },
    },
  });
  type Author = { name: string; posts: { slug: string | null }[] };
  type Listed = { title: string; views: number | null; author: Author | null; tags: { id: number }[] };
  return is<Listed[]>()(data, true);
}
`;

const writingCode = `${setUp}
export async function run(baseUrl: string, token: string) {
  const client = createClient<Resources>({ baseUrl, token });
  const posts = client.records('posts');
  const tags = client.records('tags');
  const remarks = client.records('remarks');
  const { data: tag } = await tags.upsert({ id: 3, name: 'c' }, { on: 'id', fields: ['id'] });
  await client.records('brands').create({ code: 'a' });
  const { meta } = await client.records('brands').upsertMany([{ code: 'a' }], { on: ['code'], onConflict: 'ignore' });
  const { data: post } = await posts.create(
    { title: 'Nested', author: { create: { name: 'Bo' } }, tags: { connect: [{ id: 1 }] }, remarks: [{ text: 'a' }] },
    { populate: { author: true }, signal: new AbortController().signal },
  );
  await remarks.create({ text: 'b', post: post.id });
  const { data: changed } = await posts.update(
    post.id,
    {
      views: { $inc: 2 }, price: { $inc: '0.5' }, words: { $add: ['y'] }, 'extra.color': 'red',
      tag_ids: { $add: [tag.id], $remove: [1] }, remarks: { $create: [{ text: 'c' }] },
      author: { $update: { name: 'Bob' } },
    },
    { where: { 'author.name': 'Bo' }, fields: ['views', 'price', 'words', 'extra'], populate: { tags: { fields: ['name'] } } },
  );
  const { data: read } = await posts.get(post.id, { populate: { remarks: { where: { text: 'a' } } } });
  const { warnings } = await posts.update(post.id, read);
  await posts.update(post.id, { remarks: [...read.remarks, { text: 'd' }] }, { deep: true });
  const where: Where<Resources['remarks']> = { 'post.author.name': { $startsWith: 'Bob' } };
  const updated = await remarks.updateWhere({ where }, { text: 'e' });
  const preview = await remarks.previewDeleteWhere({ where });
  const deleted = await remarks.deleteWhere({ where, max: 2 });
  const [author, , last] = await client.batch([
    { resource: 'authors', action: 'create', values: { name: 'Cy' }, as: 'cy' },
    { resource: 'posts', action: 'update', id: post.id, values: { author_id: { $ref: 'cy.id' }, views: { $inc: 1 } } },
    { resource: 'authors', action: 'update', id: { $ref: 'cy.id' }, values: { name: 'Cyd' }, where: { name: 'Cy' } },
  ]);
  const { data: place } = await client.records('places').create({ spot: { lat: 1 }, rest: [1] });
  const lat: number | undefined = place.spot?.lat;
  return {
    meta, changed, updated, preview, deleted, lat,
    names: [post.author?.name, author.data?.name, last.data?.name],
    warned: warnings?.map(({ field }) => field),
    unlinking: await client.records('authors').previewDelete(String(last.data?.id)),
  };
}
`;

const sendingBackCode = `${setUp}
const client = createClient<Resources>();
const posts = client.records('posts');
const remarks = client.records('remarks');
const places = client.records('places');
const { data: post } = await posts.get('1', {
  populate: {
    owner: true, tags: true, cover: { populate: { owner: true } },
    remarks: { populate: { post: { populate: { owner: true } } } },
  },
});
for (const options of [{}, { deep: true }]) {
  await posts.update(post.id, post, options);
  await posts.replace(post.id, { ...post, remarks: post.remarks }, options);
  await posts.update(post.id, { remarks: [...post.remarks, { text: 'a' }] }, options);
  await posts.update(post.id, { owner: post.owner, cover: post.cover, tags: post.tags }, options);
  await posts.update(post.id, { remarks: post.remarks.map((each) => ({ ...each, text: 'b' })) }, options);
}
await posts.update(post.id, { remarks: { $update: post.remarks } });
await posts.upsert(post, { on: 'id' });
await client.batch([{ resource: 'posts', action: 'update', id: post.id, values: post, deep: true }]);
await remarks.update('1', { post: (await posts.create({ title: 'a' })).data }, { deep: true });
const { data: file } = await client.records('media').get('1', { populate: { owner: true } });
await client.records('media').update(file.id, { owner: file.owner });
const { data: odd } = await client.records('oddNames').get('1', { populate: { places: { populate: { odd: true } } } });
await client.records('oddNames').update(odd.id, odd, { deep: true });
await places.update('1', { 'spot.lat': 1, 'spot.stops.0.name': 'a', 'spot.more.b': 1, 'rest.a.0.b': [1] });
`;

const lackingCode = `${setUp}
const client = createClient<Resources>();
client.records('posts').update('1', { remarks: [{ post_id: '1' }] }, { deep: true });
client.records('authors').create({ name: 'a', posts: [{ views: 1 }] });
`;

const wrongLines = [
  "client.records('pages').create({ body: [{ _type: 'hero' }] })",
  "client.records('pages').list({ where: { 'seo.rank': 'high' } })",
  "posts.aggregate({ groupBy: ['titel'] })",
  "posts.aggregate({ groupBy: ['title', 'author.nam'] })",
  "posts.aggregate({ groupBy: ['at.century'] })",
  "posts.aggregate({ groupBy: ['title.month'] })",
  "posts.aggregate({ sum: ['title'] })",
  "posts.aggregate({ sum: ['tags.id'] })",
  "posts.aggregate({ min: ['hot'] })",
  "posts.aggregate({ groupBy: ['status'], sort: ['-title'] })",
  "posts.aggregate({ sum: ['views'], fields: ['id'] })",
  "posts.aggregate({ where: { views: 1, titel: 'a' } })",
  "(await posts.aggregate({ sum: ['views'] })).data[0]?.avg",
  "client.records('places').create({ 'spot.lng': 1 })",
  "client.records('places').create({ 'spot.lat': 'north' })",
  "client.records('places').create({ 'spot.stops.0.nam': 'a' })",
  "client.records('remarks').create({ text: 'a', post: null })",
  "client.records('remarks').update('1', { post_id: null })",
  "posts.update('1', { remarks: [{ id: '1', txet: 'a' }] }, { deep: true })",
  "client.records('media').create({ alt: 'a' })",
  "client.records('media').upsert({ alt: 'a' }, { on: 'id' })",
  "client.records('places').create({ spot: { lat: 'north' } })",
  "client.records('remarks').create({ text: 'a' })",
  "client.records('remarks').create({ text: 'a', post: 1 })",
  "client.records('tags').upsert({ name: 'a' }, { on: 'created_at' })",
  "posts.list({ where: { 'author.nam': 'a' } })",
  "posts.list({ where: { 'author.name': 1 } })",
  "posts.update('1', { title: { $inc: 1 } })",
  "posts.update('1', { tag_ids: { $add: ['a'] } })",
  "posts.update('1', { 'title.a': 1 })",
  "posts.update('1', { remarks: { $create: [{}] } })",
  "posts.update('1', { remarks: { $update: [{ text: 'a' }] } })",
  "posts.update('1', { author: { $add: ['a'] } })",
  "posts.update('1', {}, { where: { titel: 'a' } })",
  "posts.create({ title: 'a' }, { populate: { author: true, autor: true } })",
  "(await posts.create({ title: 'a' }, { fields: ['id'] })).data.title",
  "posts.deleteWhere({ where: { views: 1, titel: 'a' } })",
  "client.batch([{ resource: 'post', action: 'delete', id: '1' }])",
  "client.batch([{ resource: 'posts', action: 'create', values: { views: 1 } }])",
  "client.batch([{ resource: 'posts', action: 'update', id: '1', values: { views: 1, titel: 'a' } }])",
  "client.records('post')",
  "client.records('vault')",
  "posts.list({ where: { titel: 'a' } })",
  "posts.list({ where: { title: 'a', titel: 'a' } })",
  "posts.list({ where: { $or: [{ title: 'a' }, { views: 1, titel: 'a' }] } })",
  "posts.list({ where: { $not: { views: 1, titel: 'a' } } })",
  "posts.list({ where: { author: { name: 'a', nam: 'a' } } })",
  "posts.list({ where: { tags: { $some: { id: 1, nam: 'a' } } } })",
  "posts.list({ where: { views: 'many' } })",
  "posts.list({ where: { views: { $gt: 1, $like: '1%' } } })",
  "posts.list({ where: { status: 'gone' } })",
  "posts.list({ where: { pin: '1' } })",
  "posts.list({ limit: 1, filter: { title: 'a' } })",
  "posts.count({ where: { views: 1, titel: 'a' } })",
  "posts.pages({ where: { views: 1, titel: 'a' } })",
  "posts.iterate({ where: { views: 1, titel: 'a' } })",
  "posts.subscribe({ where: { views: 1, titel: 'a' } }, { onEvent() {} })",
  "posts.subscribe({ fields: ['views'] }, { onEvent: (event) => event.new?.title })",
  'posts.subscribe({}, { onEvent: (event) => event.new.title })',
  "posts.list({ sort: ['-titel'] })",
  "posts.list({ sort: ['views'] })",
  "posts.list({ orderBy: [{ field: 'titel', direction: 'asc' }] })",
  "posts.list({ distinct: ['titel'] })",
  "posts.list({ fields: ['id', 'titel'] })",
  "(await posts.get('1', { fields: ['id'] })).data.title",
  "(await posts.get('1')).data.pin",
  "(await posts.get('1')).data.author",
  "posts.get('1', { populate: { author: true, autor: true } })",
  'posts.list({ populate: { vault: true } })',
  "posts.list({ populate: { author: { fields: ['title'] } } })",
  "posts.list({ populate: { tags: { where: { id: 1, nam: 'a' } } } })",
  "posts.list({ populate: { tags: { sort: ['nam'] } } })",
  'posts.list({ populate: { author: { populate: { posts: true, post: true } } } })',
  "client.records('oddNames').list({ populate: { posts: true } })",
  "client.records('tags').get('one')",
  "posts.create({ title: 'a', titel: 'a' })",
  'posts.create({ views: 1 })',
  "posts.create({ title: 'a', slug: 'a' })",
  "posts.createMany([{ title: 'a', titel: 'a' }])",
  "posts.update('1', { views: 1, titel: 'a' })",
  "posts.update('1', { title: null })",
  "posts.list({ sort: ['tags.name'] })",
  "posts.list({ where: { 'at.hour': '1' } })",
  "posts.list({ where: { 'tags._count': 'many' } })",
  "posts.list({ counts: ['title'] })",
  "posts.updateMany([{ id: '1', values: { views: 1, titel: 'a' } }])",
  "client.records('oddNames').update('1', { title: 'a' })",
  "queryToParams<Resources['posts']>({ where: { views: 1, titel: 'a' } })",
];
const wrongCode = `${setUp}
const client = createClient<Resources>();
const posts = client.records('posts');
${wrongLines.join(';\n')};
`;

async function runTypes(operands: string[], options, env: Record<string, string>): Promise<void> {
  await types.run({ operands, options, source: { cwd, env } });
}

const fromServer = async (operands: string[], options = {}): Promise<void> =>
  runTypes(operands, { url: server.url, ...options }, { SNAPLINE_KEY: await server.adminToken() });

beforeAll(async () => {
  await server.admin.put('/api/_locales', [{ code: 'en' }, { code: 'de', fallback: 'en' }]);
  for (const definition of definitions) {
    expect((await server.admin.post('/api/_resources', definition)).status).toBe(201);
  }
  mkdirSync(path.join(cwd, 'models'));
  writeFileSync(path.join(cwd, 'models/places.ts'), model);
  await runTypes(
    [],
    {},
    {
      SNAPLINE__MIGRATION__AUTO: 'true',
      DATABASE_URL: server.databaseUrl,
      SNAPLINE__AUTH__SECRET: 's'.repeat(32),
    },
  );
  writeFileSync(path.join(cwd, 'right.ts'), rightCode);
  writeFileSync(path.join(cwd, 'writing.ts'), writingCode);
  writeFileSync(path.join(cwd, 'sending-back.ts'), sendingBackCode);
  writeFileSync(path.join(cwd, 'lacking.ts'), lackingCode);
  writeFileSync(path.join(cwd, 'wrong.ts'), wrongCode);
});
afterAll(() => rmSync(cwd, { recursive: true }));

test('right code compiles, and each wrong name or value is a compile error', () => {
  const paths = {
    snapline: [path.join(projectRoot, 'lib/index.ts')],
    'snapline/client': [path.join(projectRoot, 'lib/client/index.ts')],
  };
  const files = ['wrong', 'lacking', 'snapline-types', 'right', 'writing', 'sending-back'].map(
    (name) => path.join(cwd, `${name}.ts`),
  );
  const [wrong, lacking, ...right] = compileErrors(files, { paths });
  expect.soft(right.flat()).toEqual([]);
  expect
    .soft(
      lacking.map(({ message }) => message.match(/Property '\w+' is missing/g)?.at(-1) ?? message),
    )
    .toEqual(["Property 'text' is missing", "Property 'title' is missing"]);
  expect([...new Set(wrong.map(({ line }) => line))]).toEqual(wrongLines.map((line) => `${line};`));
});

test('the code that compiles gets from the server what its types say', async () => {
  const { run } = await import(path.join(cwd, 'right.ts'));
  expect(await run(server.url, await server.adminToken())).toEqual([
    { title: 'Hi', views: 3, author: { name: 'Ann', posts: [{ slug: 'hi' }] }, tags: [{ id: 2 }] },
  ]);
});

test('every kind of write that compiles does what it says', async () => {
  const { run } = await import(path.join(cwd, 'writing.ts'));
  expect(await run(server.url, await server.adminToken())).toEqual({
    meta: { created: 0, updated: 0, unchanged: 1 },
    changed: {
      views: 2,
      price: '0.5',
      words: ['y'],
      extra: { color: 'red' },
      tags: [{ name: 'c' }],
    },
    updated: { affected: 2 },
    preview: { affected: 2, deleted: { remarks: 2 }, unlinked: {} },
    deleted: { affected: 2 },
    lat: 1,
    names: ['Bo', 'Cy', 'Cyd'],
    warned: ['remarks'],
    unlinking: { deleted: { authors: 1 }, unlinked: { posts: 1 } },
  });
});

test("the code in the console's API panel runs as it stands", async () => {
  const { admin } = server;
  const tags = buildSchema((await admin.get('/api/_resources')).body.data).find('tags');
  const { data: row } = (await admin.post('/api/tags', { name: "it's" })).body;
  vi.stubEnv('SNAPLINE_KEY', await server.adminToken());
  onTestFinished(() => void vi.unstubAllEnvs());
  const query = { where: { name: row.name }, sort: ['-name'] };
  for (const name of ['list', 'get', 'create', 'update', 'delete']) {
    const file = path.join(cwd, `${name}.ts`);
    writeFileSync(file, clientSnippet(exampleOf(name, tags, query, row), server.url, 'tags'));
    await import(file);
  }
  const { data } = (await admin.get("/api/tags?name=it's")).body;
  expect(data).toMatchObject([{ id: row.id + 1 }]);
});

test('--url writes the same file, and --check notices a changed definition', async () => {
  await fromServer(['remote.ts']);
  expect(read('remote.ts')).toBe(read('snapline-types.ts'));
  await fromServer([], { check: true });
  await server.admin.post('/api/_resources', { name: 'later', fields: [] });
  await expect(fromServer([], { check: true })).rejects.toThrow('snapline-types.ts is out of date');
  await expect(runTypes([], { url: server.url }, { SNAPLINE_KEY: 'wrong' })).rejects.toThrow(
    `The definitions of ${server.url} cannot be read. The token is not valid.`,
  );
});

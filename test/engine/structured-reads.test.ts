import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startServer } from '../support';
import { answerTo } from '../support/graphql';
import { dataOf, idsOf, refusalOf, relation } from '../support/records';
import { schemaEditor } from '../support/schema';
import { signedInUser } from '../support/users';

const text = (name) => ({ name, type: 'string' });
const links = { name: 'links', type: 'array', items: { type: 'object', fields: [text('url')] } };
const fields = [
  {
    name: 'seo',
    type: 'object',
    fields: [text('title'), { name: 'price', type: 'decimal' }, { name: 'at', type: 'datetime' }],
  },
  {
    name: 'sections',
    type: 'blocks',
    blocks: [
      {
        name: 'hero',
        fields: [
          { ...text('title'), required: true },
          { name: 'size', type: 'number' },
          { name: 'tone', type: 'enum', enumValues: ['dark', 'light'] },
          relation('author_id', 'people'),
        ],
      },
      {
        name: 'list',
        fields: [text('title'), text('size'), links, relation('fans', 'people', 'many-to-many')],
      },
    ],
  },
];
const hero = (title, more) => ({ _type: 'hero', _key: title, title, ...more });
const list = (title, more) => ({ _type: 'list', _key: title, title, ...more });
const pages = [
  {
    seo: { title: 'b', price: '9.50', at: '2026-03-01T10:00:00Z' },
    sections: [hero('A', { size: 1, author_id: 1 }), hero('B', { size: 2, author_id: 2 })],
  },
  {
    seo: { title: 'a', price: '10' },
    sections: [
      hero('A', { size: 2 }),
      list('C', { size: 'big', links: [{ url: 'x' }], fans: [2, 1] }),
    ],
  },
  { sections: [] },
  {},
];

let server;
let admin;
let ann;
beforeAll(async () => {
  server = await startServer();
  admin = server.admin;
  const schema = schemaEditor(admin);
  ann = await signedInUser(server, 'ann');
  const pay = { name: 'pay', type: 'number', access: { read: 'admin' } };
  await schema.define('people', [text('name'), pay], [{ name: 'Al', pay: 1 }, { name: 'Hidden' }]);
  const filters = [{ field: 'name', operator: 'neq', value: 'Hidden' }];
  await schema.permit('people', [{ role: 'user', action: 'read', filters }]);
  await schema.define('pages', fields, pages, { access: { read: 'public', update: 'user' } });
});
afterAll(() => server.close());

describe('a path', () => {
  test.each([
    ['seo.title=a', [2]],
    ['seo.price__gt=9.9', [2]],
    ['seo.price=9.5', [1]],
    ['seo.at=2026-03-01T11:00%2B01:00', [1]],
    ['seo.at.month=2026-03', [1]],
    ['seo.title__is_null', [3, 4]],
    ['sections._type=list', [2]],
    ['sections.title=A', [1, 2]],
    ['sections.title__neq=B', [2, 3, 4]],
    ['sections.1.title=C', [2]],
    ['sections.size=big', [2]],
    ['sections.links.url__starts_with=x', [2]],
    ['sections.author_id=2', [1]],
    ['sections.fans__contains=1', [2]],
    ['where[sections][title]=A&where[sections][size]=2', [1, 2]],
    ['where={"sections":{"$some":{"title":"A","size":2}}}', [2]],
    ['_sort=-seo.price', [2, 1, 3, 4]],
  ])('%s', async (query, ids) => {
    expect(await idsOf(admin.get(`/api/pages?${query}`))).toEqual(ids);
  });

  test.each([
    ['seo.titel=a', 'Did you mean "title"?'],
    ['sections.titel=a', 'An item of sections has no field or relation "titel"'],
    ['seo.price=cheap', 'seo.price'],
    ['sections._type=gone', 'hero, list'],
    ['_sort=sections.title', 'has a value for each item'],
    ['populate=sections.title', 'is not a relation'],
    ['populate[sections][limit]=1', 'takes no sort, limit or offset'],
  ])('refuses %s', async (query, message) => {
    const refusal = await refusalOf(admin.get(`/api/pages?${query}`));
    expect(refusal).toMatchObject({ status: 400, message: expect.stringContaining(message) });
  });

  test('chooses inner fields', async () => {
    const page = await dataOf(
      admin.get('/api/pages/1?fields=seo.title,sections._type,sections.author.name'),
    );
    expect(page).toEqual({
      seo: { title: 'b' },
      sections: ['Al', 'Hidden'].map((name) => ({ _type: 'hero', author: { name } })),
    });
  });
});

describe('populate', () => {
  const al = { id: 1, name: 'Al', created_at: expect.any(String), updated_at: expect.any(String) };

  test.each(['/api/pages?populate=sections', '/api/pages?populate=*', '/v1/pages'])(
    '%s shows what the reader may read',
    async (path) => {
      const [first, second] = await dataOf(ann.get(path));
      expect(first.sections.map(({ author_id, author }) => [author_id, author])).toEqual([
        [1, al],
        [2, null],
      ]);
      expect(second.sections[1].fans).toEqual([2, al]);
    },
  );

  test('is refused by name, and skipped otherwise, for one who may read none of the records', async () => {
    expect((await server.request('GET', '/api/pages?populate=sections.author')).status).toBe(403);
    const [first] = await dataOf(server.request('GET', '/v1/pages'));
    expect(first.sections[0]).not.toHaveProperty('author');
  });

  test('can be sent back without a loss', async () => {
    const before = await dataOf(admin.get('/api/pages/2'));
    const { body } = await ann.put('/api/pages/2', await dataOf(ann.get('/v1/pages/2')));
    expect(body.data.sections).toEqual(before.sections);
    expect(JSON.stringify(body)).toContain('only the ids were written');
  });

  test('changes the ETag with the related record', async () => {
    const etag = async () => (await admin.get('/api/pages/1?populate=sections')).headers.etag;
    const before = await etag();
    await dataOf(admin.patch('/api/people/1', { pay: 2 }));
    expect(await etag()).not.toBe(before);
  });
});

test('GraphQL types each kind, and filters and populates as REST does', async () => {
  const query = `{ pages(filter: {seo: {price: {gt: "1"}}, sections: {some: {links: {some: {url: {eq: "x"}}}}}}) {
    seo { price } sections { _type ... on Page_sections__hero { tone author { name } }
      ... on Page_sections__list { links { url } fans { name } ids: fans { id } } } }
    blank: pages(filter: {seo: {_is_null: true}, sections: {none: {tone: {eq: dark}}}}) { id } }`;
  expect(await answerTo(ann, query)).toEqual({
    pages: [
      {
        seo: { price: '10' },
        sections: [
          { _type: 'hero', tone: null, author: null },
          { _type: 'list', links: [{ url: 'x' }], fans: [{ name: 'Al' }], ids: [{ id: '1' }] },
        ],
      },
    ],
    blank: [{ id: '3' }, { id: '4' }],
  });

  const mutation = `mutation { updatePage(id: 3, input: {sections: [{hero: {_key: "k", title: "T", author_id: 1}}]}) {
    sections { _key ... on Page_sections__hero { title author { name } } } } }`;
  expect(await answerTo(ann, mutation)).toEqual({
    updatePage: { sections: [{ _key: 'k', title: 'T', author: { name: 'Al' } }] },
  });
});

test('a write changes one part, or adds and removes blocks', async () => {
  const patch = (body) => admin.patch('/api/pages/1', body);
  const { seo } = await dataOf(patch({ 'seo.title': 'c' }));
  expect(seo).toMatchObject({ title: 'c', price: '9.50' });
  const { sections } = await dataOf(
    patch({ sections: { $add: [hero('D')], $remove: [{ _key: 'A' }] } }),
  );
  expect(sections.map(({ title }) => title)).toEqual(['B', 'D']);
  const { details } = await refusalOf(patch({ 'sections.1.title': null }));
  expect(details).toMatchObject([{ field: 'sections.1.title', rule: 'required' }]);
});

test.each(['csv', 'json', 'xlsx'])('an export as %s is imported as it was', async (format) => {
  const name = `copy_${format}`;
  await schemaEditor(admin).define(name, fields);
  const headers = { authorization: `Bearer ${await server.adminToken()}` };
  const file = await fetch(`${server.url}/api/pages/_export?format=${format}`, { headers });
  const path = `/api/_import?filename=a.${format}&resource=${name}&mode=append`;
  const answer = await fetch(server.url + path, {
    method: 'POST',
    headers,
    body: await file.blob(),
  });
  expect(answer.status, await answer.text()).toBe(200);
  expect(await dataOf(admin.get(`/api/${name}`))).toEqual(await dataOf(admin.get('/api/pages')));
});

test('OpenAPI describes each kind', async () => {
  const { Page } = (await admin.get('/openapi.json')).body.components.schemas;
  expect(Page.properties.sections.items.oneOf[0]).toMatchObject({
    required: ['_type', '_key', 'title'],
    properties: { _type: { enum: ['hero'] }, size: { type: ['number', 'null'] } },
  });
});

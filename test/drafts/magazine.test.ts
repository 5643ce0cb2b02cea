import { afterAll, expect, it } from 'vitest';
import { startServer } from '../support';
import { dataOf, define, relation, seed } from '../support/records';
import { text, withDrafts } from './newsroom';

const server = await startServer();
afterAll(() => server.close());
const { admin } = server;
const options = { ...withDrafts, access: { read: 'public' } };
await dataOf(admin.put('/api/_locales', [{ code: 'en' }, { code: 'de', fallback: 'en' }]));
await seed(admin, 'authors', [text('name')], [{ name: 'Ann' }, { name: 'Bob' }], options);
const quote = {
  name: 'quote',
  fields: [relation('by', 'authors'), { name: 'image', type: 'file' }],
};
const fields = [
  text('title', { required: true, localized: true }),
  text('status'),
  relation('author_id', 'authors'),
  relation('editor_ids', 'authors', 'many-to-many'),
  { name: 'parts', type: 'blocks', localized: true, blocks: [quote] },
];
await define(admin, 'articles', fields, { ...options, previewUrl: 'https://site.example/{title}' });

async function post(path: string, body: string) {
  const headers = { authorization: `Bearer ${await server.adminToken()}` };
  const answer = await fetch(server.url + path, { method: 'POST', headers, body });
  return answer.json();
}

async function exported(query: string) {
  const headers = { authorization: `Bearer ${await server.adminToken()}` };
  return (await fetch(`${server.url}/api/articles/_export?${query}`, { headers })).text();
}

it('lists the changes and conflicts of a translation', async () => {
  const { id } = await dataOf(admin.post('/api/articles', { title: 'One', title__de: 'Eins' }));
  const path = `/api/articles/${id}`;
  await dataOf(admin.patch(`${path}?_draft=true&_locale=de`, { title: 'Entwurf' }));
  await dataOf(admin.patch(path, { title: 'First', title__de: 'Erster' }));
  expect((await dataOf(admin.get(`${path}/_draft`))).changes).toEqual([
    { field: 'title__de', base: 'Eins', live: 'Erster', draft: 'Entwurf', conflict: true },
  ]);
  await dataOf(admin.post(`${path}/_resolve`, { title__de: 'draft' }));
  await dataOf(admin.post(`${path}/_publish`, {}));
  expect(await dataOf(admin.get(`${path}?_locale=all&fields=title`))).toEqual({
    title: { en: 'First', de: 'Entwurf' },
  });
});

it('shows a preview the files in a translation', async () => {
  const { data: file } = await post('/api/media?filename=note.txt', 'A note');
  const body = { title: 'Two', parts__de: [{ _type: 'quote', image: file.id }] };
  const { id } = await dataOf(admin.post('/api/articles?_draft=true', body));
  const { token } = await dataOf(admin.post(`/api/articles/${id}/_preview`, {}));
  const url = `${server.url}/api/articles/${id}?_draft=true&_locale=de&populate=parts`;
  const answer = await fetch(url, { headers: { authorization: `Bearer ${token}` } });
  expect((await answer.json()).data.parts[0].image).toMatchObject({ id: file.id, size: 6 });
});

it('gives a preview the address of the language that it is asked for', async () => {
  const { url, token } = await dataOf(admin.post('/api/articles/1/_preview?_locale=de', {}));
  expect(url).toBe(`https://site.example/Entwurf?token=${token}`);
  for (const locale of ['all', 'fr'])
    expect((await admin.post(`/api/articles/1/_preview?_locale=${locale}`, {})).status).toBe(400);
});

it('counts a draft as the one record of a singleton', async () => {
  await define(admin, 'settings', [text('name')], { ...options, singleton: true });
  await dataOf(admin.post('/api/settings?_draft=true', { name: 'Draft' }));
  expect((await admin.post('/api/settings', { name: 'Live' })).body.error.message).toBe(
    'settings is a singleton, and holds only one record. It has a draft. Update, publish or discard that.',
  );
  await dataOf(admin.post('/api/settings/1/_publish', {}));
  expect((await admin.post('/api/settings?_draft=true', { name: 'More' })).status).toBe(400);
});

it('undeletes a record with its links to records that have been unpublished', async () => {
  const links = { author_id: 2, editor_ids: [2, 1], parts__de: [{ _type: 'quote', by: 2 }] };
  const { id } = await dataOf(admin.post('/api/articles', { title: 'Three', ...links }));
  await admin.delete(`/api/articles/${id}`);
  await dataOf(admin.post('/api/authors/2/_unpublish', {}));
  await dataOf(admin.post(`/api/articles/${id}/_restore`, {}));
  const path = `/api/articles/${id}?fields=author_id,editor_ids,parts__de`;
  expect(await dataOf(admin.get(path))).toMatchObject(links);
});

it('imports an export with drafts, and publishes none of them', async () => {
  const author = await dataOf(admin.post('/api/authors?_draft=true', { name: 'New' }));
  const links = { author_id: author.id, parts__de: [{ _type: 'quote', by: author.id }] };
  await dataOf(admin.patch('/api/articles/1?_draft=true', { title: 'Secret', ...links }));
  await dataOf(admin.post('/api/articles?_draft=true', { status: 'No title yet' }));
  const contents = (name: string, query = '') =>
    dataOf(
      admin.get(
        `/api/${name}?_locale=all&fields=id,title,status,author_id,editor_ids,parts${query}`,
      ),
    );
  const both = async (name: string) => [
    await contents(name),
    await contents(name, ',_status&_draft=true'),
  ];
  for (const format of ['csv', 'json']) {
    const name = `from_${format}`;
    await define(admin, name, fields, options);
    for (const query of ['', '&_draft=true']) {
      const file = await exported(`format=${format}${query}`);
      const { error } = await post(`/api/_import?filename=${name}.${format}&mode=upsert`, file);
      expect(error).toBeUndefined();
    }
    expect(await both(name)).toEqual(await both('articles'));
  }
  const file = `title,author_id\nLive,${author.id}\n`;
  const { error } = await post('/api/_import?filename=articles.csv&mode=append', file);
  expect(error.details).toMatchObject([{ field: 'author_id', rule: 'relation' }]);
});

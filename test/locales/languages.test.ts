import { afterAll, describe, expect, it } from 'vitest';
import { createClient } from '../../lib/client';
import { startServer } from '../support';
import { dataOf, define, idsOf, refusalOf, relation, seed } from '../support/records';
import { openStream } from '../support/stream';
import { permit, signedInUser } from '../support/users';

const server = await startServer();
afterAll(() => server.close());
const { admin } = server;
const token = await server.adminToken();

const locales = [
  { code: 'en' },
  { code: 'de', fallback: 'en' },
  { code: 'de-AT', fallback: 'de' },
  { code: 'ar' },
];
const text = (name: string, more = {}) => ({ name, type: 'string', localized: true, ...more });
const all = (en, de = null, at = null, ar = null) => ({ en, de, 'de-AT': at, ar });
const get = (path: string) => dataOf(admin.get(`/api/${path}`));
const post = (path: string, body) => dataOf(admin.post(`/api/${path}`, body));
const patch = (path: string, body) => dataOf(admin.patch(`/api/${path}`, body));
const ids = (path: string) => idsOf(admin.get(`/api/${path}`));
const titles = async (query: string) => (await get(`posts?${query}`)).map(({ title }) => title);

await dataOf(admin.put('/api/_locales', locales));
await seed(
  admin,
  'topics',
  [text('name', { sortable: true })],
  [{ name: 'Food', name__de: 'Essen' }],
);
const fields = [
  text('title', {
    required: true,
    sortable: true,
    searchable: true,
    validations: [{ rule: 'maxLength', value: 20 }],
  }),
  text('slug', { unique: true, generatedFrom: { sourceField: 'title', transform: 'slug' } }),
  text('code', { unique: true }),
  { name: 'views', type: 'number' },
  text('label', { generatedFrom: { formula: 'concat(title, "/", code)' } }),
  { name: 'tags', type: 'array', items: { type: 'string' }, localized: true },
  {
    name: 'sections',
    type: 'blocks',
    localized: true,
    blocks: [
      { name: 'hero', fields: [{ name: 'words', type: 'string' }, relation('topic_id', 'topics')] },
    ],
  },
  { ...relation('topic_id', 'topics'), searchable: true },
];
await define(admin, 'posts', fields, { idType: 'integer' });
await define(admin, 'notes', fields, { idType: 'integer', drafts: true });
await post('posts?_locale=all', [
  { title: { en: 'Apple', de: 'Zapfen' }, code: { en: 'a' }, tags: { en: ['x'] }, topic_id: 1 },
  { title: { en: 'Mango' }, sections: { de: [{ _type: 'hero', words: 'Hallo', topic_id: 1 }] } },
  { title: { en: 'Tomato', de: 'Tomate', 'de-AT': 'Paradeiser', ar: 'طماطم' } },
]);

describe('reading', () => {
  it('gives the default language to a client that names none', async () => {
    const record = await get('posts/1');
    expect(Object.keys(record).join()).toBe(
      'id,title,slug,code,views,label,tags,sections,topic_id,created_at,updated_at',
    );
    expect(record.title).toBe('Apple');
    expect(await server.sql('select title, title__de from posts where id = 1')).toEqual([
      { title: 'Apple', title__de: 'Zapfen' },
    ]);
    expect(await dataOf(server.request('GET', '/api/_locales'))).toEqual(locales);
  });

  it('follows fallbacks, or shows the gaps', async () => {
    expect(await titles('_locale=de-at')).toEqual(['Zapfen', 'Mango', 'Paradeiser']);
    expect(await titles('_locale=de&_fallback=false')).toEqual(['Zapfen', null, 'Tomate']);
    expect(await get('posts/1?_locale=ar&fields=title,title__en,title__de')).toEqual({
      title: null,
      title__en: 'Apple',
      title__de: 'Zapfen',
    });
    expect(await titles('_locale=ar')).toEqual([null, null, 'طماطم']);
    expect(await get('posts/1?_locale=de&fields=slug,tags,label')).toEqual({
      slug: 'zapfen',
      tags: ['x'],
      label: 'Zapfen/a',
    });
    expect(
      await get('posts/1?_locale=all&fields=title,views&populate[topic][fields]=name'),
    ).toEqual({
      title: all('Apple', 'Zapfen'),
      views: null,
      topic: { name: all('Food', 'Essen') },
    });
    expect((await refusalOf(admin.get('/api/users?_locale=fr'))).message).toBe(
      'There is no language "fr". The languages are en, de, de-AT, ar.',
    );
  });

  it('filters, searches, sorts, pages and groups by what is shown', async () => {
    expect(await ids('posts?_locale=de&title__in=Apple,Mango,Tomate')).toEqual([2, 3]);
    expect(await ids('posts?_locale=de&slug__in=apple,mango,tomate')).toEqual([2, 3]);
    expect(await ids('posts?_locale=de&_fallback=false&title__is_null=true')).toEqual([2]);
    expect(await ids('posts?_locale=de&title__en__eq=Apple&title__ar__is_null=true')).toEqual([1]);
    expect(await ids('posts?_locale=de&_search=apple')).toEqual([]);
    expect(await ids('posts?_locale=de&_search=essen zapf&_sort=_rank')).toEqual([1]);
    expect(await ids('posts?_locale=all&_search=paradeis')).toEqual([3]);
    expect(await ids('posts?_search=zapfen')).toEqual([]);
    expect(await ids('topics?_locale=de&posts.title=Zapfen')).toEqual([1]);
    const { body } = await admin.get('/api/posts?_locale=de-AT&_sort=title&_limit=2');
    expect(body.data.map(({ id }) => id)).toEqual([2, 3]);
    expect(await ids(`posts?_locale=de-AT&_sort=title&_after=${body.meta.nextCursor}`)).toEqual([
      1,
    ]);
    expect(await ids('posts?_locale=de&cursor={"slug":"tomate"}')).toEqual([3]);
    expect(await ids('posts?_locale=ar&distinct=title')).toEqual([1, 3]);
    expect(await get('posts/_aggregate?_locale=de&groupBy=topic.name&max=title')).toEqual(
      [
        { topic: { name: 'Essen' }, count: 1, max: { title: 'Zapfen' } },
        { topic: { name: null }, count: 2, max: { title: 'Tomate' } },
      ].map(({ topic, ...figures }) =>
        expect.objectContaining({ ...figures, group: { 'topic.name': topic.name } }),
      ),
    );
  });

  it('filters and populates inside localized blocks, and looks after their links', async () => {
    expect(await ids('posts?_locale=de-AT&sections.words=Hallo')).toEqual([2]);
    expect(await ids('posts?sections.words=Hallo')).toEqual([]);
    expect((await get('posts/2?_locale=de-AT&populate=sections')).sections[0].topic.name).toBe(
      'Essen',
    );
    const { sections } = await get('posts/2?_locale=all&populate=sections');
    expect([sections.en, sections.de[0].topic.name.en]).toEqual([null, 'Food']);
    const topic = await post('topics', { name: 'Gone' });
    const body = { title: 'Links', sections__de: [{ _type: 'hero', topic_id: topic.id }] };
    const { id } = await post('notes', body);
    await admin.delete(`/api/topics/${topic.id}`);
    expect((await get(`notes/${id}?_locale=de`)).sections[0].topic_id).toBeNull();
  });
});

describe('writing', () => {
  const note = async (body) => `notes/${(await post('notes?_locale=all', body)).id}`;

  it('changes one language, and never erases another', async () => {
    const path = await note({ title: { en: 'One', de: 'Eins' }, code: { en: 'e', de: 'd' } });
    await Promise.all([
      patch(`${path}?_locale=ar`, { title: 'واحد' }),
      patch(`${path}?_locale=de-AT`, { title: 'Oans' }),
      dataOf(admin.put(`/api/${path}`, { title: 'First' })),
    ]);
    expect(await get(`${path}?_locale=all&fields=title,code`)).toEqual({
      title: all('First', 'Eins', 'Oans', 'واحد'),
      code: all(null, 'd'),
    });
    await dataOf(admin.put(`/api/${path}?_locale=de`, { title: 'Erste' }));
    expect(await get(`${path}?_locale=all&fields=title,code`)).toEqual({
      title: all('First', 'Erste', 'Oans', 'واحد'),
      code: all(null),
    });
    expect((await patch(`${path}?_locale=all`, { title: { ar: null } })).title).toEqual(
      all('First', 'Erste', 'Oans'),
    );
    const replaced = await dataOf(admin.put(`/api/${path}?_locale=all`, { title: { en: 'Only' } }));
    expect([replaced.title, replaced.slug]).toEqual([all('Only'), all('only')]);
  });

  it('does not take a fallback that is sent back for a translation', async () => {
    const path = await note({ title: { en: 'Hotel' }, tags: { en: ['a'] } });
    for (const query of ['_locale=de', '_locale=all']) {
      const record = await get(`${path}?${query}`);
      for (const method of ['put', 'patch']) {
        const { body } = await admin[method](`/api/${path}?${query}`, record);
        expect([body.data.title, body.warnings]).toEqual([record.title, undefined]);
      }
    }
    expect((await get(`${path}?_locale=all`)).title).toEqual(all('Hotel'));
    await patch(`${path}?_locale=de`, { title: 'Hotel', tags: { $add: ['b'] } });
    expect(await get(`${path}?_locale=all&fields=title,tags`)).toEqual({
      title: all('Hotel', 'Hotel'),
      tags: all(['a'], ['a', 'b']),
    });
  });

  it('holds each language to the rules, and to unique by itself', async () => {
    const [one, two] = [
      await note({ title: { en: 'Poison', de: 'Gift' }, code: { en: 'k', de: 'j' } }),
      await note({ title: { en: 'Gift' }, code: { de: 'k' } }),
    ];
    const refused = async (path, body) =>
      (await refusalOf(admin.patch(`/api/${path}`, body))).details.map(
        ({ field, rule }) => `${field} ${rule}`,
      );
    expect(await refused(`${one}?_locale=de`, { code: 'k' })).toEqual(['code__de unique']);
    await expect(server.sql("update notes set code__de = 'k'")).rejects.toThrow(/unique/);
    expect(await refused(`${one}?_locale=ar`, { title: 'x'.repeat(21) })).toEqual([
      'title__ar maxLength',
    ]);
    expect(await refused(`${one}?_locale=all`, { title: 'x', code: { fr: 'x' } })).toEqual([
      'title type',
      'code.fr unknown',
    ]);
    // In German, both would otherwise have the address "gift".
    expect((await get(`${two}?_locale=de`)).slug).toBe('gift-2');
    expect(
      (await refusalOf(admin.post('/api/notes?_locale=de', { title: 'Neu' }))).message,
    ).toContain('title is required in the default language, en');
  });

  it('takes the language into nested records, upserts and writes by filter', async () => {
    const topic = await post('topics?_locale=all', {
      name: { en: 'Tree', de: 'Baum' },
      notes: { $create: [{ title: { en: 'Leaf', de: 'Blatt' }, code: { de: 'blatt' } }] },
    });
    await post('notes?_locale=de&_upsert=code', { code: 'blatt', title: 'Laub' });
    await post('notes?_locale=all&_upsert=id', { id: 900, title: { en: 'New', de: 'Neu' } });
    await patch('notes?_locale=de-AT&title=Laub', { title: 'Blattl' });
    expect(await get(`notes?topic_id=${topic.id}&_locale=all&fields=title`)).toEqual([
      { title: all('Leaf', 'Laub', 'Blattl') },
    ]);
  });

  it('keeps a draft of one language apart from a live change to another', async () => {
    const path = await note({ title: { en: 'Sun' } });
    expect((await patch(`${path}?_draft=true&_locale=de`, { title: 'Sonne' })).title).toBe('Sonne');
    await patch(path, { title: 'The sun' });
    expect(await ids('notes?_locale=de&_search=sonne')).toEqual([]);
    expect(await ids('notes?_locale=de&_search=sonne&_draft=true&_sort=title')).toHaveLength(1);
    expect((await post(`${path}/_publish?_locale=de`, {})).slug).toBe('sonne');
    expect((await get(`${path}?_locale=all`)).title).toEqual(all('The sun', 'Sonne'));
  });

  it("applies a permission's fields and checks to every language, and can give one alone", async () => {
    await dataOf(admin.post('/api/_roles', { name: 'translator' }));
    await permit(admin, 'notes', [
      { role: 'public', action: 'read', fields: ['title'] },
      {
        role: 'user',
        action: 'update',
        fields: ['title'],
        checks: [{ field: 'title', operator: 'neq', value: 'rude' }],
      },
      { role: 'translator', action: 'update', fields: ['title__de'] },
    ]);
    const user = await signedInUser(server, 'ann');
    const translator = await signedInUser(server, 'tom', { role: 'translator' });
    const path = await note({ title: { en: 'Rules' } });
    const status = async (who, locale, body) =>
      (await who.patch(`/api/${path}?_locale=${locale}`, body)).status;
    expect([
      await status(user, 'de', { title: 'nett' }),
      await status(user, 'de', { title: 'rude' }),
      await status(user, 'de', { code: 'x' }),
      await status(translator, 'de', { title: 'Regeln' }),
      await status(translator, 'en', { title: 'Laws' }),
      (await user.get('/api/notes?fields=code__de')).status,
    ]).toEqual([200, 403, 403, 200, 403, 403]);
  });
});

it('makes an editable slug once in each language, when that language gets its text', async () => {
  const generatedFrom = { sourceField: 'title', transform: 'slug', when: 'create' };
  await seed(
    admin,
    'pages',
    [text('title'), text('slug', { unique: true, generatedFrom })],
    [{ title: 'About' }],
  );
  await patch('pages/1?_locale=de', { ...(await get('pages/1?_locale=de')), title: 'Wir' });
  await patch('pages/1?_locale=de', { title: 'Wir alle' });
  await patch('pages/1?_locale=ar', { slug: 'own' });
  expect((await get('pages/1?_locale=all')).slug).toEqual(all('about', 'wir', null, 'own'));
});

describe('the other surfaces', () => {
  it('streams in the language that is asked for', async () => {
    const open = (query) =>
      openStream(`${server.url}/stream/notes?fields=title&${query}`, { token });
    const streams = [
      await open('_locale=de-AT&title=Mond'),
      await open('_locale=all'),
      await open(''),
    ];
    await post('notes', { title: 'Moon', title__de: 'Mond' });
    const heard = [];
    for (const stream of streams) heard.push((await stream.next())[0].data.new.title);
    for (const stream of streams) stream.close();
    expect(heard).toEqual(['Mond', all('Moon', 'Mond'), 'Moon']);
  });

  it('has translations in history, and restores them', async () => {
    const { id } = await post('notes', { title: 'Star', title__de: 'Stern' });
    await patch(`notes/${id}?_locale=de`, { title: 'Fehler' });
    const [changed, created] = await get(`notes/${id}/_history`);
    expect([changed.old.title__de, changed.new.title__de, changed.new.title]).toEqual([
      'Stern',
      'Fehler',
      'Star',
    ]);
    await post(`notes/${id}/_restore`, { eventId: created.id });
    expect((await get(`notes/${id}?_locale=de`)).title).toBe('Stern');
  });

  it.each(['csv', 'json'])('exports every language as %s, and imports it again', async (format) => {
    const client = createClient({ baseUrl: server.url, token });
    const file = await (await client.export('posts', { format })).blob();
    const strip = (records) => records.map(({ updated_at, ...rest }) => rest);
    const before = strip(await get('posts?_locale=all'));
    await patch('posts?_all=true&_locale=de', { title: null, sections: null });
    await client.import(file, { filename: `posts.${format}`, resource: 'posts', mode: 'upsert' });
    expect(strip(await get('posts?_locale=all'))).toEqual(before);
    const german = await client.export('posts', { format: 'csv', locale: 'de', fields: ['title'] });
    expect((await german.text()).match(/\w+/g)).toEqual(['title__de', 'Zapfen', 'Mango', 'Tomate']);

    const stored = { format, locale: 'de', fallback: false, fields: ['id', 'title'] };
    const one = await (await client.export('posts', stored)).blob();
    await patch('posts?_all=true&_locale=de', { title: null });
    await client.import(one, { filename: `posts.${format}`, resource: 'posts', mode: 'upsert' });
    expect(strip(await get('posts?_locale=all'))).toEqual(before);
  });

  it('reads and writes a language in GraphQL, and describes it in OpenAPI', async () => {
    const ask = async (query) => (await admin.post('/graphql', { query })).body;
    expect(
      await ask(
        '{ posts(locale: "de", filter: {title: {eq: "Zapfen"}}) { title title__ar topic { name } } }',
      ),
    ).toEqual({
      data: { posts: [{ title: 'Zapfen', title__ar: null, topic: { name: 'Essen' } }] },
    });
    expect(
      await ask(
        'mutation { updateTopic(id: 1, locale: "ar", input: {name: "طعام"}) { name name__de } }',
      ),
    ).toEqual({
      data: { updateTopic: { name: 'طعام', name__de: 'Essen' } },
    });
    const { paths } = (await admin.get('/openapi.json')).body;
    expect(JSON.stringify(paths['/api/posts'].get.parameters)).toContain('"_locale"');
  });
});

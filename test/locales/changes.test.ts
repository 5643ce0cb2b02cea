import { afterAll, expect, it } from 'vitest';
import { startServer } from '../support';
import { dataOf, refusalOf } from '../support/records';
import { removing, schemaEditor, setting } from '../support/schema';

/** One resource goes through these changes in turn. */

const server = await startServer();
afterAll(() => server.close());
const { admin } = server;
const schema = schemaEditor(admin);

const [en, de, fr] = [{ code: 'en' }, { code: 'de', fallback: 'en' }, { code: 'fr' }];
const put = (locales, query = '') => admin.put(`/api/_locales?${query}`, locales);
const values = async (field = 'title', query = '') =>
  (await schema.records('pages', `_locale=all&${query}`)).map((record) => record[field]);
const translated = [
  { en: 'One', de: 'Eins' },
  { en: 'Two', de: null },
];

it('refuses a list or a field that cannot work', async () => {
  const lists = [
    [en, { code: 'EN' }],
    [de],
    [en, { code: 'de', fallback: 'it' }],
    [en, { code: 'de', fallback: 'fr' }, { code: 'fr', fallback: 'de' }],
    [{ code: 'all' }],
    [{ code: 'en_US' }],
  ];
  const messages = [];
  for (const list of lists) messages.push((await refusalOf(put(list))).details[0].message);
  expect(messages).toEqual([
    'The language EN is listed twice.',
    'The language de is the default language, so it cannot have a fallback.',
    'The language de falls back to "it", which is not in the list.',
    'The language de falls back to itself.',
    '0.code: cannot be "all", which stands for every language.',
    '0.code: must be a language tag such as en, de or pt-BR.',
  ]);
  expect((await server.request('PUT', '/api/_locales', { body: [en] })).status).toBe(401);
  const fields = [{ name: 'cover', type: 'file', localized: true }];
  expect(
    (await refusalOf(admin.post('/api/_resources', { name: 'bad', fields }))).message,
  ).toContain('"cover" cannot be localized: it links to other records');
});

it('turns a field on and off without losing values', async () => {
  const slug = { sourceField: 'title', transform: 'slug' };
  await schema.define(
    'pages',
    [
      {
        name: 'title',
        type: 'string',
        required: true,
        unique: true,
        sortable: true,
        searchable: true,
      },
      { name: 'slug', type: 'string', unique: true, generatedFrom: slug },
      { name: 'size', type: 'string', localized: true },
    ],
    [{ title: 'One', size: '1' }, { title: 'Two' }],
    { drafts: true, indexes: [{ fields: ['size', 'title'], unique: true }] },
  );
  await dataOf(put([en, de]));
  const both = (localized) => (definition, field) => {
    for (const name of ['title', 'slug']) setting(name, { localized })(definition, field);
  };
  await schema.change('pages', both(true));
  await dataOf(admin.patch('/api/pages/1?_locale=de', { title: 'Eins', size: '11' }));
  expect(await values()).toEqual(translated);

  const { steps } = await schema.preview('pages', both(false));
  expect(steps).toContainEqual(
    expect.objectContaining({ description: 'Remove the de translations of "title".', rows: 1 }),
  );
  await schema.confirm('pages', both(false));
  expect(await values()).toEqual(['One', 'Two']);
  await schema.change('pages', both(true));
  expect([await values(), (await values('slug'))[0]]).toEqual([
    translated,
    { en: 'one', de: 'eins' },
  ]);
  expect(await schema.removed('pages')).toEqual([]);
});

it('renames, converts, removes and restores every language of a field', async () => {
  await dataOf(admin.patch('/api/pages/2?_locale=de', { size: 'groß' }));
  const edit = setting('size', { name: 'count', type: 'number' });
  expect(await schema.refusal('pages', edit)).toContain('has "groß": count__de');
  await schema.change('pages', edit, [{ action: 'map', field: 'count', from: 'groß', to: 9 }]);
  const counts = [
    { en: 1, de: 11 },
    { en: null, de: 9 },
  ];
  expect(await values('count')).toEqual(counts);

  await schema.confirm('pages', removing('count'));
  const { id } = (await schema.removed('pages')).find(
    ({ field, kind }) => field === 'count' && kind === 'field',
  );
  await dataOf(admin.post(`/api/_removed/${id}/restore`, {}));
  expect(await values('count')).toEqual(counts);
});

it('says what removing a language loses, and brings it back with the language', async () => {
  expect((await refusalOf(put([en, fr]))).message).toContain(
    'Removing "title__de" from pages drops the values of 1 record.',
  );
  await dataOf(put([en, fr], 'confirm=true'));
  expect((await values())[0]).toEqual({ en: 'One', fr: null });
  await dataOf(put([en, de], 'confirm=true'));
  expect(await values()).toEqual(translated);
});

it('moves the values of records, drafts and history when the default changes', async () => {
  await dataOf(admin.patch('/api/pages/1?_draft=true', { title: 'One, drafted' }));
  const german = [{ code: 'de' }, { code: 'en', fallback: 'de' }];
  expect((await refusalOf(put(german))).message).toContain(
    'Move the de values into "title", which calls without _locale read and write. Keep its en values in "title__en". Where de is missing, another language\'s value is copied: 1 record.',
  );
  await dataOf(put(german, 'confirm=true'));
  expect(
    await server.sql('select title, title__en, slug, slug__en from pages order by id'),
  ).toEqual([
    { title: 'Eins', title__en: 'One', slug: 'eins', slug__en: 'one' },
    { title: 'Two', title__en: 'Two', slug: 'two', slug__en: 'two' },
  ]);
  expect((await values('title', '_draft=true'))[0]).toEqual({ de: 'Eins', en: 'One, drafted' });
  const [event] = await dataOf(admin.get('/api/pages/1/_history'));
  expect([event.new.title, event.new.title__en]).toEqual(['Eins', 'One']);
  await dataOf(admin.post('/api/pages/1/_publish'));
  expect((await values())[0]).toEqual({ de: 'Eins', en: 'One, drafted' });
});

it('has the languages in the schema file', async () => {
  const file = await dataOf(admin.get('/api/_schema'));
  expect(file.locales).toEqual([{ code: 'de' }, { code: 'en', fallback: 'de' }]);
  expect((await dataOf(admin.put('/api/_schema?dryRun=true', file))).steps).toEqual([]);
  await dataOf(admin.put('/api/_schema', { ...file, locales: [...file.locales, fr] }));
  expect((await values())[1]).toEqual({ de: 'Two', en: 'Two', fr: null });
});

it('lets the default language take another code', async () => {
  await dataOf(put([{ code: 'de-DE' }, { code: 'en' }], 'confirm=true'));
  expect((await values())[0]).toEqual({ 'de-DE': 'Eins', en: 'One, drafted' });
  await dataOf(put([], 'confirm=true'));
  expect(await schema.values('pages', 'title')).toEqual(['Eins', 'Two']);
});

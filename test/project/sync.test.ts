import { expect, test } from 'vitest';
import { parseSchemaFile } from '../../lib/features/schema-changes/file/read';
import { withSupplied } from '../../lib/project/sync/supplied';
import { proposeWithFile } from '../../lib/project/sync/with-file';
import { loadProject } from '../../lib/server/project';
import { writeFiles } from '../support/folder';
import { deployment, model } from './folder';

const posts = (fields: string, options = '') => ({ 'models/posts.ts': model(fields, options) });
const title = 'title: types.string()';
const namesIn = (definition) => definition.fields.map(({ name }) => name);

test('instances that start together make each table and import each file once', async () => {
  const { start } = await deployment();
  const files = {
    ...posts(
      `${title}, by: types.relation({ target: 'users', foreignKey: 'writer' })`,
      "access: { update: 'editor' }",
    ),
    'data/posts.json': '[{"title": "Seeded"}]',
    'data/cities.json': '[{"name": "Oslo"}, {"name": "Lima"}]',
  };
  const servers = await Promise.all([start(files), start(files), start(files)]);
  const [{ admin, definition, rows }] = servers;
  expect(await definition('posts')).toMatchObject({ version: 1, source: 'models/posts.ts' });
  expect(await rows('posts', 'title')).toEqual([{ title: 'Seeded' }]);
  expect(await rows('cities', 'name')).toEqual([{ name: 'Oslo' }, { name: 'Lima' }]);
  expect((await admin.get('/api/posts?populate=by')).body.data).toMatchObject([
    { writer: null, by: null },
  ]);
  expect((await admin.get('/api/_roles')).body.data.map(({ name }) => name)).toContain('editor');
  expect(servers.map((server) => server.output()).join()).not.toMatch(/"level":"(warn|error)"/);

  await admin.delete('/api/_resources/cities?confirm=true');
  await admin.post('/api/_resources', { name: 'notes', fields: [{ name: 'text', type: 'text' }] });
  const later = await start({
    ...files,
    'data/notes.json': '[{"text": "x"}]',
    'data/bad.json': '[{',
  });
  expect(await later.definition('cities')).toBeUndefined();
  expect(await later.rows('notes', 'text')).toEqual([]);
  expect(await later.definition('posts')).toMatchObject({ version: 1 });
  expect(later.logged()).toContain('data/notes.json is not imported: notes exists already.');
  expect(later.logged()).toContain('data/bad.json cannot be imported');
});

test('the schema is read-only until the file goes away, and the records stay even then', async () => {
  const { start } = await deployment();
  const empty = await start({});
  await empty.admin.post('/api/_resources', { name: 'topics', fields: [] });
  const { admin, definition } = await start(
    posts(`${title}, topic: types.relation({ target: 'topics' })`),
  );
  expect((await admin.post('/api/posts', { title: 'Kept' })).status).toBe(201);
  const stored = await definition('posts');
  const { source, ...unmarked } = stored;

  for (const answer of [
    await admin.put('/api/_resources/posts', { ...stored, description: 'Edited' }),
    await admin.put('/api/_resources/posts?dryRun=true', { ...unmarked, description: 'Edited' }),
    await admin.delete('/api/_resources/posts?confirm=true'),
    await admin.put('/api/_resources/topics', { name: 'subjects', fields: [] }),
    await admin.put('/api/_schema?confirm=true', {
      format: 1,
      resources: [{ name: 'posts', fields: [] }],
    }),
  ]) {
    expect([answer.status, answer.body.error.message]).toEqual([
      409,
      expect.stringContaining('posts is defined in models/posts.ts'),
    ]);
  }
  const exported = (await admin.get('/api/_schema')).body.data;
  expect((await admin.put('/api/_schema', exported)).body.data.steps).toEqual([]);
  expect(
    (await admin.put('/api/_resources/posts/permissions', [{ role: 'public', action: 'read' }]))
      .status,
  ).toBe(200);
  const copy = await admin.post('/api/_resources', { name: 'copy', source, fields: [] });
  expect([copy.status, copy.body.data.source]).toEqual([201, undefined]);
  expect(await definition('posts')).toEqual(stored);

  const without = await start({});
  expect(without.logged()).toContain(
    'posts is no longer defined in models/posts.ts. It keeps its records',
  );
  expect(await without.rows('posts', 'title')).toEqual([{ title: 'Kept' }]);
  const edit = { ...(await without.definition('posts')), description: 'Edited' };
  expect((await without.admin.put('/api/_resources/posts', edit)).status).toBe(200);
});

test('safe changes apply at start, while lossy, ambiguous and blocked ones wait', async () => {
  const { start } = await deployment();
  const first = await start({
    ...posts(`${title}, views: types.string(), rank: types.string(), note: types.string()`),
    'models/pages.ts': model('body: types.text()'),
  });
  await first.admin.post('/api/posts', { title: 'A', views: '7', rank: 'n/a', note: 'secret' });
  await first.admin.post('/api/pages', { body: 'Text' });

  const changed = {
    ...posts(
      `headline: types.string({ renamedFrom: 'title' }), views: types.number(),
       rank: types.number({ access: { read: 'admin' } }), remark: types.string()`,
      "access: { read: 'public' }, indexes: [{ fields: ['remark'] }]",
    ),
    'models/articles.ts': model('', "renamedFrom: 'pages'"),
  };
  const second = await start(changed);
  expect((await second.request('GET', '/api/posts?fields=headline,views,note')).body.data).toEqual([
    { headline: 'A', views: 7, note: 'secret' },
  ]);
  expect((await second.request('GET', '/api/posts')).body.data[0]).not.toHaveProperty('rank');
  expect(await second.rows('posts', 'rank')).toEqual([{ rank: 'n/a' }]);
  expect(await second.rows('articles', 'body')).toEqual([{ body: 'Text' }]);
  expect(namesIn(await second.definition('posts'))).toEqual(['headline', 'views', 'rank', 'note']);
  const waiting = second.logged().split('wait for `snapline schema apply`')[1];
  expect(waiting).toContain('Remove the field "body". (1 record; drops values)');
  expect(waiting).toContain('has "n/a"');
  expect(waiting).toContain('Ambiguous: "note" of posts is dropped, or renamed to "remark".');

  const third = await start(changed);
  expect(await third.definition('posts')).toEqual(await second.definition('posts'));
  expect(third.logged()).not.toContain('now follows');
});

test('inner fields of a model are validated and renamed, and not dropped at a start', async () => {
  const { start } = await deployment();
  const body = (kind, fields, more = '') =>
    posts(`body: types.blocks({ blocks: { ${kind}: { ${more} fields: { ${fields} } } } }),
      links: types.array({ items: types.object({ fields: { url: types.string({ maxLength: 3 }) } }) })`);
  const note = "note: types.string({ validator: (note) => note !== 'no' || 'must be kind' })";
  const first = await start(body('hero', `${title}, ${note}`));
  const block = { _type: 'hero', _key: 'k', title: 'A' };
  const refused = await first.admin.post('/api/posts', {
    body: [{ ...block, note: 'no' }],
    links: [{ url: 'long' }],
  });
  expect(refused.body.error.details.map(({ message }) => message)).toEqual([
    'links.0.url must have at most 3 characters.',
    'At 0.note: must be kind',
  ]);
  await first.admin.post('/api/posts', { body: [{ ...block, note: 'B' }] });

  const heading = "heading: types.string({ renamedFrom: 'title' })";
  const renamed = [{ body: [{ _type: 'banner', _key: 'k', heading: 'A', note: 'B' }] }];
  const second = await start(body('banner', `${heading}, ${note}`, "renamedFrom: 'hero',"));
  expect(await second.rows('posts', 'body')).toEqual(renamed);
  const third = await start(body('banner', heading));
  expect(await third.rows('posts', 'body')).toEqual(renamed);
  expect(third.logged()).toContain('Remove the field "body.banner.note"');
});

test('a hosted database is left as it is without migration.auto', async () => {
  const { start } = await deployment();
  const { definition, logged } = await start(
    { ...posts(title), 'data/posts.json': '[{"title": "A"}]' },
    {},
  );
  expect(await definition('posts')).toBeUndefined();
  expect(logged()).toContain(
    'Run `snapline schema apply`, or set migration.auto.\n  posts: Create the resource posts.',
  );

  const files = { ...posts(title), 'snapline.config.yaml': 'migration: { auto: true }' };
  const automatic = await start({ ...files, 'data/posts.json': '[{"title": "A"}]' }, {});
  expect(await automatic.rows('posts', 'title')).toEqual([{ title: 'A' }]);
});

test('a definition that makes no sense stops the start, names its file and changes nothing', async () => {
  const { start, database } = await deployment();
  const files = {
    ...posts("by: types.relation({ target: 'writers' })"),
    'models/fine.ts': model(''),
  };
  await expect(start(files)).rejects.toThrow(
    /^models\/posts\.ts: In posts: The field "byId" refers to the resource "writers", which does not exist\.$/,
  );
  await expect(
    start({ 'models/users.ts': model('age: types.number({ required: true })') }),
  ).rejects.toThrow(
    /^models\/users\.ts: The field "age" of users is required, so it needs a default/,
  );
  expect(await database.sql('select name from snapline.resources order by 1')).toEqual([
    { name: 'media' },
    { name: 'users' },
  ]);
});

test('a schema file and the models apply as one change, in which the models win', async () => {
  const { start } = await deployment();
  const { app, cwd, admin, definition } = await start({}, {});
  writeFiles(cwd, posts("topic: types.relation({ target: 'topics' })"));
  const declared = await withSupplied(
    (await loadProject({ env: {}, cwd })).declarations,
    app.adapters,
  );
  const permissions = [{ role: 'public', action: 'read' }];
  const pinned = {
    name: 'pinned',
    type: 'relation',
    relations: { resource: 'posts', type: 'many-to-one' },
  };
  const apply = (...resources: object[]) =>
    app.migrator.change(
      (catalog, tables) =>
        proposeWithFile(
          catalog,
          tables,
          { file: parseSchemaFile({ format: 1, resources }), prune: true },
          declared,
        ),
      { actor: { type: 'system' } },
    );

  await apply({ name: 'topics', fields: [pinned] }, { name: 'posts', fields: [], permissions });
  expect(namesIn(await definition('posts'))).toEqual(['topicId']);
  expect((await admin.get('/api/_resources/posts/permissions')).body.data).toMatchObject(
    permissions,
  );
  expect((await apply({ name: 'topics', fields: [pinned] })).plan.steps).toEqual([]);
});

test("a model's localized field keeps its translations, and its validator sees each", async () => {
  const { start } = await deployment();
  const files = posts(
    "title: types.string({ localized: true, validator: (text) => text !== 'rude' })",
  );
  const { admin } = await start(files);
  await admin.put('/api/_locales', [{ code: 'en' }, { code: 'de' }]);
  const { id } = (await admin.post('/api/posts', { title: 'Hi', title__de: 'Hallo' })).body.data;
  const refused = await admin.patch(`/api/posts/${id}?_locale=de`, { title: 'rude' });
  expect(refused.body.error.details).toMatchObject([{ field: 'title__de', rule: 'validator' }]);
  const later = await start(files);
  expect(await later.definition('posts')).toMatchObject({ version: 2, source: 'models/posts.ts' });
  expect(await later.app.db.findMany('posts', { locale: 'de', select: 'title' })).toMatchObject([
    { title: 'Hallo' },
  ]);
});

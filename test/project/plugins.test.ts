import { expect, test } from 'vitest';
import { deployment, exporting, type Files, load, model } from './folder';

const config = (text: string): Files => ({
  'snapline.config.ts': exporting(`defineConfig(${text})`),
});

function installed(packages: Record<string, string>, listed = Object.keys(packages)): Files {
  const dependencies = Object.fromEntries(listed.map((name) => [name, '1.0.0']));
  const files = Object.entries(packages).flatMap(([name, text]) => [
    [`node_modules/${name}/package.json`, '{"type": "module", "exports": "./index.js"}'],
    [`node_modules/${name}/index.js`, text],
  ]);
  return { 'package.json': JSON.stringify({ dependencies }), ...Object.fromEntries(files) };
}

test('plugins come from the config, and then from the direct dependencies with the name', async () => {
  const packages = {
    '@acme/snapline-plugin-class':
      "export default class { name = 'class'; constructor(o) { this.options = o; } }",
    'snapline-plugin-first': "export default (options) => ({ name: 'first', options });",
    'snapline-plugin-listed': "export default { name: 'listed', version: 'found' };",
    'snapline-plugin-off': 'throw new Error("loaded");',
    'other-package': 'throw new Error("loaded");',
  };
  const { plugins } = await load({
    ...installed(
      { ...packages, 'snapline-plugin-indirect': 'throw new Error("loaded");' },
      Object.keys(packages),
    ),
    ...config(`{
      plugins: ['snapline-plugin-first', false, { name: 'listed' }],
      pluginOptions: { 'snapline-plugin-off': false, 'snapline-plugin-first': { a: 1 } },
    }`),
  });
  expect(plugins).toEqual([
    { name: 'first', options: { a: 1 } },
    { name: 'listed' },
    { name: 'class', options: {} },
  ]);
});

test.each([
  [config('{ plugins: [{}] }'), /^snapline.config.ts: a plugin must be an object with a name/],
  [config("{ plugins: ['snapline-plugin-x'] }"), /"snapline-plugin-x" is not a dependency/],
  [config("{ plugins: [{ name: 'a' }, { name: 'a' }] }"), /two plugins have the name "a"/],
  [config("{ plugins: [{ name: 'a', init: 1 }] }"), /^the plugin a: init must be a function/],
  [
    config("{ plugins: [{ name: 'a', kvStore: {} }, { name: 'b', kvStore: {} }] }"),
    /^the plugin b: it replaces kvStore, and so does the plugin a/,
  ],
  [
    config("{ plugins: [{ name: 'a', getSchemas() { throw new Error('No.'); } }] }"),
    /^the plugin a: No\.$/,
  ],
  [
    config(
      "{ plugins: [{ name: 'a', extendSchemas: () => [{ targetSchema: 'users', removeFields: ['email'] }] }] }",
    ),
    /^the plugin a: users is not a model in code/,
  ],
  [installed({}, ['snapline-plugin-absent']), /^snapline-plugin-absent: Cannot find module/],
  [
    { 'models/a.ts': model('', "adapter: 'redis'") },
    /^models\/a.ts: the adapter "redis" is not one of postgres, memory, json/,
  ],
])('a mistake names its place and its cause: %#', async (files, message) => {
  await expect(load(files)).rejects.toThrow(message);
});

const everything = `
import { types } from 'snapline';
export default class {
  name = 'everything';
  lines = [];
  idGenerator = { generate: ({ name }) => (name === 'posts' ? 'made-by-plugin' : undefined) };
  middleware = [async (request, next) => {
    const reply = await next();
    return { ...reply, headers: { ...reply.headers, 'x-plugin': request.method } };
  }];
  getSchemas() { return [{ name: 'trail', fields: { what: { type: 'string' } } }]; }
  extendSchemas({ extendByPattern }) {
    return [
      ...extendByPattern('po*', () => ({
        fields: { stamp: types.string() }, removeFields: ['unused'], modifyFields: { title: { required: true } },
      })),
      { targetSchema: 'users', fields: { nickname: { type: 'string' } } },
    ];
  }
  async init({ db, schemas }) { await db.create('trail', { what: 'init ' + schemas.getNames() }); }
  async destroy({ db }) { await db.create('trail', { what: 'destroy' }); }
  onBeforeQuery(query) {
    if (query.type === 'insert' && query.table === 'posts') query.data[0].stamp = this.name;
  }
  onAfterQuery(records, { resource, action }) {
    if (resource === 'posts' && action === 'read') return records.map((each) => ({ ...each, title: 'read' }));
  }
}`;

test('a plugin extends models, hears of queries, replaces a part, and leaves its data when it goes', async () => {
  const { start, database } = await deployment();
  const models = {
    'models/posts.ts': model('title: types.string(), unused: types.string()', "idType: 'string'"),
  };
  const { admin, definition, rows, close } = await start({
    ...models,
    ...installed({ 'snapline-plugin-all': everything }),
  });
  expect((await definition('posts')).fields).toMatchObject([
    { name: 'title', required: true },
    { name: 'stamp' },
  ]);
  expect((await definition('trail')).source).toBe('the plugin everything');
  const users = await definition('users');
  expect([users.fields.at(-1).name, users.source]).toEqual(['nickname', undefined]);

  const created = await admin.post('/api/posts', { title: 'A' });
  expect([created.status, created.headers['x-plugin']]).toEqual([201, 'POST']);
  expect(await rows('posts', 'id,title,stamp')).toEqual([
    { id: 'made-by-plugin', title: 'read', stamp: 'everything' },
  ]);
  await close();

  const without = await start(models);
  expect(await without.rows('posts', 'title,stamp')).toEqual([{ title: 'A', stamp: 'everything' }]);
  expect(await database.sql('select what from trail order by id')).toEqual([
    { what: 'init media,posts,trail,users' },
    { what: 'destroy' },
  ]);

  const stopper = "{ name: 'a', destroy: ({ db }) => db.deleteMany('trail', { what: 'destroy' }) }";
  const failing =
    "{ name: 'b', init() { throw new Error('No luck.'); }, destroy: ({ db }) => db.create('trail', {}) }";
  await expect(start(config(`{ plugins: [${stopper}, ${failing}] }`))).rejects.toThrow(
    'the plugin b: init failed: No luck.',
  );
  expect(await database.sql('select what from trail')).toHaveLength(1);
});

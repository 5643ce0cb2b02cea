import { describe, expect, test } from 'vitest';
import { exporting, type Files, load, model } from './folder';

async function definitionsOf(files: Files) {
  const { declarations } = await load(files);
  return Object.fromEntries(declarations.map(({ input }) => [input.name, input]));
}

const schema = (name: string, fields: string) =>
  exporting(`defineSchema({ name: '${name}', fields: { ${fields} } })`);

describe('models', () => {
  test('defineModel yields an ordinary definition, named after its file', async () => {
    const fields = `
      id: types.id({ type: 'integer' }),
      title: types.string({ required: true, maxLength: 80, pattern: /^a/i, errorMessage: 'No.' }),
      age: types.number({ min: 18, integer: true }),
      born: types.date({ default: new Date('2026-03-01') }),
      state: types.enum({ values: ['a', 'b'], default: 'a', access: { read: ['editor', () => true] } }),
      tags: types.array({ items: types.string({ minLength: 1 }), unique: true }),
      author: types.relation({ target: 'users', type: 'many-to-one' }),
      editor: types.relation({ target: 'users', foreignKey: 'checked_by' })`;
    const options =
      "ownerField: 'author', indexes: [{ fields: ['author', 'age'] }], access: { read: 'public' }";
    const toUsers = { resource: 'users', type: 'many-to-one' };
    expect(await definitionsOf({ 'models/blog/posts.ts': model(fields, options) })).toEqual({
      posts: {
        name: 'posts',
        idType: 'integer',
        ownerField: 'authorId',
        indexes: [{ fields: ['authorId', 'age'] }],
        access: { read: 'public' },
        fields: [
          {
            name: 'title',
            type: 'string',
            required: true,
            validations: [
              { rule: 'maxLength', value: 80, message: 'No.' },
              { rule: 'regex', pattern: '^a', flags: 'i', message: 'No.' },
            ],
          },
          {
            name: 'age',
            type: 'number',
            validations: [{ rule: 'minValue', value: 18 }, { rule: 'integer' }],
          },
          { name: 'born', type: 'date', defaultValue: '2026-03-01' },
          {
            name: 'state',
            type: 'enum',
            enumValues: ['a', 'b'],
            defaultValue: 'a',
            access: { read: ['editor'] },
          },
          {
            name: 'tags',
            type: 'array',
            uniqueItems: true,
            items: { type: 'string', validations: [{ rule: 'minLength', value: 1 }] },
          },
          { name: 'authorId', type: 'relation', relations: toUsers },
          { name: 'checked_by', type: 'relation', relations: { ...toUsers, name: 'editor' } },
        ],
      },
    });
  });

  test("defineSchema pairs the two sides of each of Datrix's relations", async () => {
    const relation = (kind: string, to: string) =>
      `{ type: 'relation', kind: '${kind}', model: '${to}' }`;
    const { author, book, profile, tag } = await definitionsOf({
      'models/author.ts': schema(
        'author',
        `books: ${relation('hasMany', 'book')}, profile: ${relation('hasOne', 'profile')}`,
      ),
      'models/book.ts': schema(
        'book',
        `out: { type: 'date' }, tags: ${relation('manyToMany', 'tag')}`,
      ),
      'models/profile.ts': schema('profile', `owner: ${relation('belongsTo', 'author')}`),
      'models/tag.ts': schema('tag', `books: ${relation('manyToMany', 'book')}`),
    });
    const field = (name: string, resource: string, type: string, more = {}) => ({
      name,
      type: 'relation',
      relations: { resource, type, ...more },
    });
    expect(author).toEqual({
      name: 'author',
      idType: 'integer',
      fields: [field('books', 'book', 'one-to-many', { field: 'authorId' })],
    });
    expect(book.fields).toEqual([
      { name: 'out', type: 'datetime', sortable: true },
      field('tags', 'tag', 'many-to-many', { inverse: 'books' }),
      field('authorId', 'author', 'many-to-one'),
    ]);
    expect(profile.fields).toEqual([
      field('ownerId', 'author', 'one-to-one', { inverse: 'profile' }),
    ]);
    expect(tag.fields).toEqual([]);
  });

  test('files may share code and pass models on, in TypeScript or JavaScript', async () => {
    const { declarations } = await load({
      'package.json': '{"type": "module"}',
      'tsconfig.json': '{"compilerOptions": {"paths": {"@/*": ["./*"]}}}',
      'models/_shared.ts': 'export const longest: number = await Promise.resolve(9);',
      'models/a.js': `import { longest } from '@/models/_shared'; ${model('x: types.string({ maxLength: longest })')}`,
      'models/b.cjs': "module.exports = require('snapline').defineModel({ fields: {} });",
      'models/index.ts': "export { default as z } from './z';",
      'models/z.ts': model(''),
      'models/z.test.ts': 'throw new Error("not a model");',
      'snapline.config.ts': `import z from './models/z'; ${exporting("{ schemas: [z, { name: 'plain', fields: {} }] }")}`,
    });
    expect(declarations.map(({ source, input }) => [source, input.name])).toEqual([
      ['models/a.js', 'a'],
      ['models/b.cjs', 'b'],
      ['models/z.ts', 'z'],
      ['snapline.config.ts', 'plain'],
    ]);
    expect(declarations[0].input.fields[0].validations).toEqual([{ rule: 'maxLength', value: 9 }]);
  });

  test.each([
    ['const a = ;', /^models\/a\.ts:1: ParseError: Unexpected token$/],
    ['\n\nnull.x;', /^models\/a\.ts:3: Cannot read properties of null/],
    ["import 'left-pad-x';", /^models\/a\.ts.*: Cannot find module 'left-pad-x'$/],
    ['export const a = 1;', /^models\/a\.ts: it exports no model\./],
    [model('t: types.string'), /^models\/a\.ts: the field "t" is a function\. Call it/],
    [
      model('t: types.string({ requierd: true })'),
      /^models\/a\.ts: in the field "t" of a: .*"requierd"/,
    ],
    [
      model("t: { type: 'strng' }"),
      /^models\/a\.ts: in the field "t" of a: type: "strng" is not one of/,
    ],
    [model("t: types.string({ default: () => 'x' })"), /"t" of a: default must be a value/],
    [model('key: types.id()'), /"key" of a: only the field "id" can be the primary key/],
    [model('r: types.relation({})'), /the field "r" is a relation, and must name its target/],
    [model('', 'hooks: { beforeSave() {} }'), /^models\/a\.ts: .*hooks has beforeSave/],
    [model('', 'acess: {}'), /^models\/a\.ts: .*"acess"/],
    [model('', "name: 'my posts'"), /^models\/a\.ts: name: must start with a letter/],
    [model('', "name: 'B'"), /^models\/b\.ts: b is already defined in models\/a\.ts\.$/],
  ])('a mistake names its file and its cause: %#', async (text, message) => {
    await expect(load({ 'models/a.ts': text, 'models/b.ts': model('') })).rejects.toMatchObject({
      name: 'StartupError',
      message: expect.stringMatching(message),
    });
  });
});

describe('config files', () => {
  test('each source of a setting overrides those before it', async () => {
    const sources: Files[] = [
      {
        'node_modules/snapline-plugin-a/index.js':
          "module.exports = { name: 'a', settings: { port: 1 } };",
        'package.json': '{"dependencies": {"snapline-plugin-a": "1"}}',
      },
      { 'snapline.config.ts': exporting('defineConfig(async () => ({ port: 2 }))') },
      { 'snapline.config.staging.yaml': 'port: 3' },
      { '.env': 'PORT=4' },
      { 'snapline.config.local.json': '{"port": 5}' },
      { 'snapline.config.staging.local.mjs': 'export default { port: 6 };' },
    ];
    const files = { 'snapline.config.production.json': '{"port": 99}' };
    for (const [position, added] of sources.entries()) {
      const { settings } = await load(Object.assign(files, added), { NODE_ENV: 'staging' });
      expect(settings.port).toBe(position + 1);
    }
    expect((await load(files, { NODE_ENV: 'staging', PORT: '7' })).settings.port).toBe(7);
  });

  test('values are read as settings are, with lists and references to variables', async () => {
    const yaml =
      'auth:\n  tokenTtl: 5m\nadmin:\n  email: ${WHO}\ncors:\n  origins: [https://a.test, https://b.test]';
    const { settings } = await load({ 'snapline.config.yml': yaml, '.env': 'WHO=me@x.test' });
    expect(settings).toMatchObject({
      auth: { tokenTtl: 300_000 },
      admin: { email: 'me@x.test' },
      cors: { origins: ['https://a.test', 'https://b.test'] },
    });
  });

  test.each([
    [
      { 'snapline.config.json': '{"auth": {"tokenTl": "1h"}}' },
      /snapline.auth.tokenTl \(snapline.config.json\) is not a setting. Did you mean snapline.auth.tokenTtl\?/,
    ],
    [
      { 'snapline.config.yaml': 'port: many' },
      /snapline.port \(snapline.config.yaml\) must be a whole number/,
    ],
    [{ 'snapline.config.yaml': 'a: [' }, /^snapline.config.yaml: .* at line 1/],
    [{ 'snapline.config.json': '{' }, /^snapline.config.json: .*JSON/],
    [
      { 'snapline.config.json': '{"plugins": {}}' },
      /^snapline.config.json: plugins must be a list/,
    ],
    [
      { 'snapline.config.ts': 'export const a = 1;' },
      /^snapline.config.ts: it must hold an object/,
    ],
    [{ 'snapline.config.json': '{}', 'snapline.config.ts': '' }, /snapline.config.ts is there too/],
  ])('a mistake names its file and its cause: %#', async (files, message) => {
    await expect(load(files)).rejects.toThrow(message);
  });
});

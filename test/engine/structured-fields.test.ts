import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startServer } from '../support';
import { dataOf, refusalOf, relation } from '../support/records';
import { schemaEditor, setting } from '../support/schema';

const title = { name: 'title', type: 'string', required: true };
const hero = { name: 'hero', fields: [title, { name: 'size', type: 'number', defaultValue: 1 }] };
const links = { name: 'links', type: 'array', items: { type: 'object', fields: [title] } };
const sections = {
  name: 'sections',
  type: 'blocks',
  blocks: [hero, { name: 'list', fields: [links] }],
};
const seo = {
  name: 'seo',
  type: 'object',
  fields: [
    { name: 'title', type: 'string', validations: [{ rule: 'maxLength', value: 5 }] },
    { name: 'at', type: 'datetime' },
    { name: 'price', type: 'decimal' },
  ],
};

let server;
let admin;
let schema;
beforeAll(async () => {
  server = await startServer();
  admin = server.admin;
  schema = schemaEditor(admin);
});
afterAll(() => server.close());

const faultsOf = async (call) =>
  (await refusalOf(call)).details.map(({ field, rule }) => `${field} ${rule}`);

describe('values', () => {
  beforeAll(() => schema.define('pages', [seo, sections]));

  test('are stored with every inner field, and blocks keep their keys', async () => {
    const body = {
      seo: { at: '2026-03-01T09:30+01:00' },
      sections: [{ _type: 'hero', title: 'A' }],
    };
    const page = await dataOf(admin.post('/api/pages', body));
    expect(page.seo).toEqual({ title: null, at: '2026-03-01T08:30:00.000Z', price: null });
    const [first] = page.sections;
    expect(first).toEqual({ _type: 'hero', _key: expect.any(String), title: 'A', size: 1 });

    const second = { _type: 'list', _key: 'mine', links: [{ title: 'B' }] };
    const changed = await dataOf(admin.put('/api/pages/1', { ...page, sections: [second, first] }));
    expect(changed.sections).toEqual([second, first]);
  });

  test('are refused with every problem under its path', async () => {
    const call = admin.post('/api/pages', {
      seo: { title: 'too long', colour: 'red' },
      sections: [
        { _type: 'gone' },
        { _type: 'hero', _key: 'a', size: 'big' },
        { _type: 'list', _key: 'a', links: [{ title: 'x' }, null, {}] },
      ],
    });
    expect(await faultsOf(call)).toEqual([
      'seo.title maxLength',
      'seo.colour unknown',
      'sections.0._type enum',
      'sections.1.title required',
      'sections.1.size type',
      'sections.2._key unique',
      'sections.2.links.1 type',
      'sections.2.links.2.title required',
    ]);
    expect((await refusalOf(call)).details[3].message).toBe('sections.1.title is required.');
  });

  test('hold 5,000 items in all their lists', async () => {
    const page = (count) => ({
      sections: [{ _type: 'list', links: Array(count).fill({ title: 'x' }) }],
    });
    const { id } = await dataOf(admin.post('/api/pages', page(4_999)));
    expect(await faultsOf(admin.post('/api/pages', page(5_000)))).toEqual(['sections maxItems']);
    await dataOf(admin.delete(`/api/pages/${id}`));
  });
});

const nested = (depth) =>
  depth ? { name: 'a', type: 'object', fields: [nested(depth - 1)] } : title;
const holding = (field) => ({ name: 'a', type: 'object', fields: [field] });

test.each([
  [{ name: 'a', type: 'object' }, 'needs "fields"'],
  [{ name: 'a', type: 'json', fields: [title] }, 'which only an object takes'],
  [{ ...sections, blocks: [hero, { ...hero, name: 'Hero' }] }, 'the name of an earlier one'],
  [holding({ ...title, unique: true }), 'an inner field cannot have unique'],
  [holding({ name: 'b', type: 'enum' }), 'The field "a.b" is an enum'],
  [holding(relation('b', 'nowhere')), 'which does not exist'],
  [holding(relation('b', 'users', 'one-to-many')), 'is not one of many-to-one, many-to-many'],
  [nested(6), 'at most 5 deep'],
])('refuses the definition %j', async (field, message) => {
  const { details } = await refusalOf(
    admin.post('/api/_resources', { name: 'bad', fields: [field] }),
  );
  expect(details[0].message).toContain(message);
});

describe('a change of the definition', () => {
  const inHero = (edit) => (_, field) => edit(field('sections').blocks[0]);
  const block = (members) => [{ _type: 'hero', _key: 'k', ...members }];

  test('renames, swaps and retypes inner fields, in the records and in their history', async () => {
    await schema.define('swapped', [sections], [{ sections: block({ title: '7', size: 2 }) }]);
    const swap = inHero((kind) => {
      kind.name = 'banner';
      Object.assign(kind.fields[0], { name: 'size', type: 'number' });
      Object.assign(kind.fields[1], { name: 'title', type: 'string', defaultValue: null });
      kind.fields.push({ name: 'dark', type: 'boolean', required: true, defaultValue: true });
    });
    const { steps } = await schema.preview('swapped', swap);
    expect(steps).toMatchObject([{ field: 'sections', rows: 1, dropsValues: false }]);
    expect(steps[0].description).toContain('Convert "sections.banner.size" from string to number.');
    await schema.change('swapped', swap);

    const now = { _type: 'banner', _key: 'k', size: 7, title: '2' };
    expect(await schema.values('swapped', 'sections')).toEqual([[{ ...now, dark: true }]]);
    const [created] = await dataOf(admin.get('/api/swapped/1/_history'));
    expect(created.new.sections).toEqual([now]);
  });

  test('lists the records whose inner values do not fit, and takes resolutions by path', async () => {
    const rows = ['1', 'n/a', 'many'].map((text) => ({ sections: block({ title: text }) }));
    await schema.define('unfit', [sections], rows);
    const retype = inHero((kind) => (kind.fields[0].type = 'number'));
    const [{ problems }] = (await schema.preview('unfit', retype)).steps;
    expect(problems.sample.map(({ id }) => id)).toEqual(['2', '3']);
    expect(problems.sample[0].message).toMatch(/^sections\.0\.title must be a/);

    const field = 'sections.hero.title';
    await schema.confirm('unfit', retype, [
      { field, action: 'map', from: 'many', to: 99 },
      { field, action: 'replace', value: 0 },
    ]);
    expect((await schema.values('unfit', 'sections')).map(([each]) => each.title)).toEqual([
      1, 0, 99,
    ]);
  });

  test('asks whether an inner field without a uid was renamed', async () => {
    await schema.define('asked', [sections], [{ sections: block({ title: 'A' }) }]);
    const rename = inHero((kind) => (kind.fields[0] = { ...title, name: 'heading' }));
    const field = 'sections.hero.title';
    expect((await schema.preview('asked', rename)).ambiguities).toEqual([
      { resource: 'asked', field, candidates: ['sections.hero.heading'] },
    ]);
    await schema.change('asked', rename, [{ field, action: 'rename', to: 'heading' }]);
    expect(await schema.values('asked', 'sections')).toEqual([block({ heading: 'A', size: 1 })]);
  });

  test('drops an inner field or a kind only when confirmed, and can bring it back', async () => {
    const stored = [...block({ title: 'A', size: 1 }), { _type: 'list', _key: 'l', links: [] }];
    await schema.define('dropped', [sections], [{ sections: stored }]);
    await schema.confirm('dropped', (_, field) => field('sections').blocks.pop());
    expect(await schema.values('dropped', 'sections')).toEqual([[stored[0]]]);
    const [{ id }] = await schema.removed('dropped');
    await dataOf(admin.post(`/api/_removed/${id}/restore?confirm=true`));
    expect(await schema.values('dropped', 'sections')).toEqual([stored]);

    await schema.confirm(
      'dropped',
      inHero((kind) => kind.fields.pop()),
    );
    expect((await schema.values('dropped', 'sections'))[0][0]).toEqual(block({ title: 'A' })[0]);
  });

  test('turns json into an object or blocks, and back', async () => {
    const [meta, body] = [{ title: 'A', at: null, price: '1.50' }, block({ title: 'B', size: 3 })];
    const loose = ['seo', 'sections'].map((name) => ({ name, type: 'json' }));
    await schema.define('loose', loose, [{ seo: meta, sections: body }, {}]);
    const read = async () => (await schema.records('loose')).map((row) => [row.seo, row.sections]);
    const before = await read();

    await schema.change('loose', ({ fields }) =>
      [seo, sections].map((each, at) => Object.assign(fields[at], each)),
    );
    expect(await read()).toEqual(before);
    const json = { type: 'json', fields: undefined, blocks: undefined };
    await schema.change('loose', ({ fields }) => fields.map((each) => Object.assign(each, json)));
    expect(await read()).toEqual(before);

    await dataOf(admin.patch('/api/loose/1', { seo: { ...meta, extra: 1 } }));
    await schema.confirm('loose', setting('seo', seo));
    expect(await read()).toEqual(before);
  });
});

describe('a slug that is made once', () => {
  const generatedFrom = { sourceField: 'title', transform: 'slug', when: 'create' };
  const slug = { name: 'slug', type: 'string', required: true, generatedFrom };
  const slugOf = async (call) => (await dataOf(call)).slug;

  test('stays when its source changes, and can be given, edited and made anew', async () => {
    const rows = [{ title: 'A' }, { title: 'B', slug: 'a' }, { title: 'A', slug: '' }];
    await schema.define('once', [title, { ...slug, unique: true }], rows);
    expect(await schema.values('once', 'slug')).toEqual(['a-2', 'a', 'a-3']);
    expect(await slugOf(admin.patch('/api/once/1', { title: 'Mended' }))).toBe('a-2');
    expect(await slugOf(admin.put('/api/once/1', { title: 'Put' }))).toBe('a-2');
    expect(await slugOf(admin.patch('/api/once/1', { slug: 'mine' }))).toBe('mine');
    expect(await faultsOf(admin.patch('/api/once/1', { slug: 'a' }))).toEqual(['slug unique']);
    expect(await slugOf(admin.patch('/api/once/1', { title: 'A', slug: null }))).toBe('a-2');
  });

  test('keeps its values when it is turned on, and loses them only when confirmed', async () => {
    const rows = [{ title: 'A', slug: 'mine' }, { title: 'B' }];
    await schema.define('turned', [title, { name: 'slug', type: 'string' }], rows);
    await schema.change('turned', setting('slug', { generatedFrom }));
    expect(await schema.values('turned', 'slug')).toEqual(['mine', 'b']);
    await schema.confirm('turned', (_, field) => delete field('slug').generatedFrom.when);
    expect(await schema.values('turned', 'slug')).toEqual(['a', 'b']);
  });
});

test('slugs are numbered under a compound unique index', async () => {
  const slug = {
    name: 'slug',
    type: 'string',
    generatedFrom: { sourceField: 'title', transform: 'slug' },
  };
  const rows = (...sites) => sites.map((site) => ({ title: 'A', site }));
  const slugs = () => schema.values('sited', 'slug');
  await schema.define('sited', [title, { name: 'site', type: 'number' }, slug], rows(1, 1, 2));
  await schema.confirm(
    'sited',
    (sited) => (sited.indexes = [{ fields: ['site', 'slug'], unique: true }]),
  );
  expect(await slugs()).toEqual(['a', 'a-2', 'a']);

  await dataOf(admin.post('/api/sited', rows(1, 2, 3, 3, null, null)));
  expect((await slugs()).slice(3)).toEqual(['a-3', 'a-2', 'a', 'a-2', 'a', 'a']);
  expect((await dataOf(admin.patch('/api/sited/1', { site: 2 }))).slug).toBe('a-3');
});

test('a singleton holds one record, however many are sent at once', async () => {
  await schema.define('settings', [title], [{ title: 'A' }, { title: 'B' }]);
  const single = (settings) => (settings.singleton = true);
  const [{ problems }] = (await schema.preview('settings', single)).steps;
  expect(problems.sample).toMatchObject([{ id: '2', rule: 'singleton' }]);
  await Promise.all([1, 2].map((id) => dataOf(admin.delete(`/api/settings/${id}`))));
  await schema.change('settings', single);

  const creates = Array.from({ length: 5 }, () => admin.post('/api/settings', { title: 'C' }));
  const statuses = (await Promise.all(creates)).map(({ status }) => status);
  expect(statuses.sort()).toEqual([201, 400, 400, 400, 400]);
  const path = '/api/_import?filename=a.json&resource=settings&mode=append';
  expect((await refusalOf(admin.post(path, [{ title: 'D' }]))).message).toContain('singleton');
});

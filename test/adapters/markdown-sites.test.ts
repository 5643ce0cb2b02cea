import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { mdFile } from 'snapline';
import { afterAll, describe, expect, test } from 'vitest';
import { outcome, tally, times } from '../support/accounts';
import { writeFiles } from '../support/folder';
import { dataOf, refusalOf } from '../support/schema';
import { startServer } from '../support/server';

const page = (lines: string) => `---\n${lines}\n---\n\nText.\n`;
const tomlPage = (lines: string) => `+++\n${lines}\n+++\n\nText.\n`;
const site: Record<string, string> = {
  '_posts/2013-05-06-zoned.markdown': page('title: Zoned\ndate: 2013-05-06 02:12:52 +0200'),
  '_posts/2017-2-5-named.markdown': `\ufeff${page('title: Named\ndate: ""').replaceAll('\n', '\r\n')}`,
  '_posts/2010-01-01-old.textile': 'h1. Old',
  '_posts/2010-01-02-raw.html': page('title: Raw'),
  '_drafts/idea.md': page('title: Idea'),
  'news/_index.md': tomlPage('title = "News"'),
  'news/hello/index.md': tomlPage(
    "title = 'Hello'\ndate = 2024-02-02T04:14:54-08:00\n[params]\n  by = 'Ann'",
  ),
  'news/hello/index.fr.md': tomlPage("title = 'Bonjour'"),
  'news/hello/photo.jpg': '',
  'news/hello/plain.html': '<p>',
  'news/braces.md': '{\n  "title": "Braces",\n  "date": "2020-01-01"\n}\n\nText.\n',
  'news/braces.mdx': page('title: Second'),
  'news/torn/index.md': tomlPage('title = '),
  'docs/index.mdx': page('title: Welcome'),
  'docs/chart.mdx': `${page('title: Chart\npubDate: Jul 08 2022')}<Chart />\n`,
  'docs/routed/page.mdx': page('title: Routed'),
  'docs/guide/index.md': page('title: Guide\nschema: Article'),
  'docs/guide/install/index.md': page('title: Install'),
  'shops/index.md': page('schema:\n  name: {type: string, unique: true}\n  info: json'),
  'shops/corner/index.md': tomlPage('name = "Corner"\n[info]\nopen = 9 # mornings'),
  'goods/index.md': page(
    'schema:\n  name: {type: string, unique: true}\n  stock: {type: number, validations: [{rule: minValue, value: 0}]}\n' +
      '  shop: {type: relation, path: ../shops, onDelete: cascade, inverse: goods}\n  also: {type: multi-relation, path: ../shops, inverse: extras}',
  ),
  'goods/tea.md': page('name: Tea\nstock: 1 # counted\nlabels: [hot]\nshop: corner'),
};
const server = await startServer({
  files: {
    'snapline.config.json': '{"adapters": {"site": {"type": "markdown", "root": "content"}}}',
    ...Object.fromEntries(Object.entries(site).map(([name, text]) => [`content/${name}`, text])),
  },
});
afterAll(server.close);
const { admin } = server;
const root = path.join(server.cwd, 'content');
const read = (file: string) => readFileSync(path.join(root, file), 'utf8');
const get = async (url: string) => dataOf(await admin.get(`/api/${url}`));

describe('the folders of site generators', () => {
  test.each([
    ['posts', { '2013-05-06-zoned': 'Zoned', '2017-2-5-named': 'Named' }],
    ['drafts', { idea: 'Idea' }],
    ['news', { braces: 'Braces', hello: 'Hello', 'hello.fr': 'Bonjour' }],
    ['docs', { chart: 'Chart', guide: 'Guide', routed: 'Routed' }],
    ['docs_guide', { install: 'Install' }],
  ])('give %s its records', async (name, titles) => {
    const records: { id: string; title: string }[] = await get(name);
    expect(Object.fromEntries(records.map(({ id, title }) => [id, title]))).toEqual(titles);
  });

  test('have their dates read', async () => {
    expect(await get('posts?fields=date,created_at')).toEqual([
      { date: '2013-05-06T00:12:52.000Z', created_at: '2013-05-06T00:12:52.000Z' },
      { date: null, created_at: '2017-02-05T00:00:00.000Z' },
    ]);
    expect((await get('news/hello')).created_at).toBe('2024-02-02T12:14:54.000Z');
    expect(await get('docs/chart')).toMatchObject({
      pubDate: '2022-07-08',
      created_at: '2022-07-08T00:00:00.000Z',
    });
  });

  test('list each file that looks like content and is not a record', async () => {
    writeFiles(root, { 'later/new.md': 'New.' });
    symlinkSync(path.join(root, 'news'), path.join(root, 'linked'));
    const { problems } = (await get('_adapters')).find(
      ({ name }: { name: string }) => name === 'site',
    );
    expect(problems).toEqual([
      'news/braces.mdx is left out: news/braces.md has the same id.',
      expect.stringMatching(/^news\/torn\/index.md is left out: .* not valid TOML at line [23]/),
      'linked is left out: it is a symbolic link, which is never followed.',
      '_posts/2010-01-01-old.textile is left out: it is not Markdown.',
      '_posts/2010-01-02-raw.html is left out: it is not Markdown.',
      expect.stringMatching(/^docs\/index.mdx is left out: it is the page of its folder/),
      'later/new.md is left out: its folder was not a resource when Snapline started.',
      expect.stringMatching(/^news\/_index.md is left out: it is the page of its folder/),
    ]);
  });

  test.each([
    ['posts/2013-05-06-zoned', '_posts/2013-05-06-zoned.markdown'],
    ['posts/2017-2-5-named', '_posts/2017-2-5-named.markdown'],
    ['news/hello', 'news/hello/index.md'],
    ['news/hello.fr', 'news/hello/index.fr.md'],
    ['news/braces', 'news/braces.md'],
    ['docs/routed', 'docs/routed/page.mdx'],
  ])('saving %s changes its title alone, and not created_at', async (url, file) => {
    const record = await get(url);
    dataOf(await admin.put(`/api/${url}`, { ...record, title: 'Changed' }));
    expect(read(file)).toBe(site[file]?.replace(record.title, 'Changed'));
    expect(await get(url)).toEqual({ ...record, title: 'Changed', updated_at: expect.any(String) });
  });

  test('get new files that are like the others, and a restored page returns to its bundle', async () => {
    dataOf(await admin.post('/api/posts', { title: 'Soup', date: '2026-03-02T10:00:00Z' }));
    expect(read('_posts/2026-03-02-soup.markdown')).toMatch(/^---\ntitle: Soup\n/);
    const { created_at } = dataOf(await admin.post('/api/news', { title: 'Jam', body: 'Plums.' }));
    expect(read('news/jam.md')).toBe(
      `+++\ntitle = "Jam"\ncreated_at = ${created_at}\n+++\n\nPlums.`,
    );

    writeFiles(root, { 'news/pictured/index.md': page('title: P'), 'news/pictured/a.png': '' });
    await admin.delete('/api/news/pictured');
    const exists = (name: string) => existsSync(path.join(root, 'news/pictured', name));
    expect(['index.md', 'a.png'].map(exists)).toEqual([false, true]);
    dataOf(await admin.post('/api/news/pictured/_restore', {}));
    expect(exists('index.md')).toBe(true);
  });

  test('are read by mdFile', async () => {
    const shop = await mdFile('goods/tea', { root }).relation('shop');
    expect(await shop?.read()).toMatchObject({ id: 'corner', path: 'shops/corner/index.md' });
    expect((await mdFile('docs/chart', { root }).read()).path).toBe('docs/chart.mdx');
  });
});

describe('writes to documents', () => {
  test('apply operators, and lose none of them', async () => {
    const answers = await times(5, () => admin.patch('/api/goods/tea', { stock: { $inc: 2 } }));
    expect(tally(answers)).toEqual({ '200': 5 });
    dataOf(
      await admin.patch('/api/goods/tea', {
        labels: { $add: ['dry'] },
        also: { $add: ['corner'] },
      }),
    );
    expect(outcome(await admin.patch('/api/goods/tea', { stock: { $inc: -12 } }))).toBe(
      '400 VALIDATION_FAILED',
    );
    expect(read('goods/tea.md')).toBe(
      page('name: Tea\nstock: 11 # counted\nlabels: [hot, dry]\nshop: corner\nalso:\n  - corner'),
    );
    dataOf(await admin.patch('/api/shops/corner', { 'info.open': 8 }));
    expect(read('shops/corner/index.md')).toBe(site['shops/corner/index.md']?.replace('9', '8'));
    expect(refusalOf(await admin.patch('/api/shops/corner', { 'info.open': null }))).toMatch(
      /^400 .*no null/,
    );
  });

  test('nest, all or nothing', async () => {
    const bad = { name: 'Mill', goods: [{ name: 'Flour' }, { name: 'Tea' }] };
    expect(outcome(await admin.post('/api/shops', bad))).toBe('400 UNIQUE_VIOLATION');
    expect(existsSync(path.join(root, 'shops/mill.md'))).toBe(false);
    dataOf(
      await admin.post('/api/shops', { name: 'Mill', goods: [{ name: 'Flour' }, { name: 'Rye' }] }),
    );
    const goods = {
      $create: [{ name: 'Oats' }],
      $update: [{ id: 'flour', stock: { $inc: 3 } }],
      $delete: ['rye'],
    };
    dataOf(await admin.patch('/api/shops/mill', { goods }));
    const form = await get('shops/mill?populate=goods');
    form.goods[1].stock = 7;
    dataOf(await admin.patch('/api/shops/mill?_deep=true', form));
    dataOf(await admin.post('/api/goods', { name: 'Salt', shop: { $create: { name: 'Mine' } } }));
    expect(await get('goods?shop__neq=corner&fields=id,stock,shop')).toEqual([
      { id: 'flour', stock: 3, shop: 'mill' },
      { id: 'oats', stock: 7, shop: 'mill' },
      { id: 'salt', stock: null, shop: 'mine' },
    ]);
  });

  test('upsert, and go by filter', async () => {
    const answers = await times(4, () =>
      admin.post('/api/goods?_upsert=name', { name: 'Figs', stock: { $inc: 1 } }),
    );
    expect(tally(answers)).toEqual({ '200': 3, '201': 1 });
    expect((await get('goods/figs')).stock).toBe(4);
    expect(outcome(await admin.patch('/api/goods/figs?stock=3', { stock: 0 }))).toBe(
      '412 STALE_RECORD',
    );
    const changed = await admin.patch('/api/goods?shop.name=Mill', { stock: { $inc: 1 } });
    expect(changed.body.meta).toEqual({ affected: 2 });
    expect(dataOf(await admin.delete('/api/shops?name=Mill&_dryRun=true')).deleted).toEqual({
      shops: 1,
      goods: 2,
    });
    expect((await admin.delete('/api/shops?name=Mill')).body.meta).toEqual({ affected: 1 });
    expect(await get('goods?fields=id')).toEqual([{ id: 'figs' }, { id: 'salt' }, { id: 'tea' }]);
  });
});

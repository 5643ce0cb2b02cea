import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { markdownAdapter } from 'snapline';
import { afterAll, expect, test } from 'vitest';
import { sharedData } from '../support';
import { temporaryFolder } from '../support/folder';
import { dataOf } from '../support/schema';
import { startServer } from '../support/server';

const original = sharedData('markdown-casper/content');
const root = temporaryFolder();
cpSync(original, root, { recursive: true });
const awkward = temporaryFolder();
cpSync(sharedData('awkward-files/content'), awkward, { recursive: true });
const { admin, close } = await startServer({
  adapters: {
    casper: markdownAdapter({ root, routeNames: { '.': 'posts' } }),
    awkward: markdownAdapter({ root: awkward, routeNames: { posts: 'recipes' } }),
  },
});
afterAll(async () => {
  await close();
  for (const folder of [root, awkward]) rmSync(folder, { recursive: true });
});

const filesIn = (folder: string) =>
  Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(path.join(folder, name), 'utf8')]),
  );

test('the posts of Casper are records, with an inferred schema', async () => {
  const query = 'author__contains=Ghost&date__lt=2018-06-01&_sort=date&fields=id,tags,date';
  expect(dataOf(await admin.get(`/api/posts?${query}`))).toEqual([
    { id: 'gettysburg-address', tags: [], date: '1863-11-19T10:00:00.000Z' },
    { id: 'using-the-ghost-editor', tags: ['Getting Started'], date: '2015-02-02T23:46:37.121Z' },
    { id: 'welcome', tags: ['Getting Started'], date: '2018-05-06T23:46:37.121Z' },
  ]);
});

test.each([
  ['welcome', { title: 'Hello' }, "title: 'Welcome to Ghost'", "title: 'Hello'"],
  [
    'github-link',
    { date: '2020-01-02T03:04:05.000Z' },
    '2019-03-10T10:00:00.000Z',
    '2020-01-02T03:04:05.000Z',
  ],
  ['a-full-style-test', { tags: ['Tests', 'Style'] }, '  - Getting Started', '  - Style'],
  ['gettysburg-address', { author: ['Ghost'] }, '[Ghost, Another Author]', '[Ghost]'],
  ['emancipation-proclamation', { draft: true }, 'draft: false', 'draft: true'],
  [
    'using-the-ghost-editor',
    { tags: ['Getting Started', 'Help'] },
    "['Getting Started']",
    "['Getting Started', 'Help']",
  ],
])('%s, edited through the API, differs in that one value only', async (id, change, from, to) => {
  const name = `${id}.md`;
  const others = filesIn(root);
  const record = dataOf(await admin.get(`/api/posts/${id}`));
  // The whole record goes back, as a form sends it.
  expect(dataOf(await admin.patch(`/api/posts/${id}`, { ...record, ...change }))).toMatchObject(
    change,
  );
  const text = filesIn(original)[name];
  expect(text).toContain(from);
  expect(filesIn(root)).toEqual({ ...others, [name]: text?.replace(from, to) });
});

test.each([
  ['recipes/toml', 'posts/toml.md', 'Bread', '2026-03-01T09:00:00.000Z'],
  ['recipes/2026-03-02-soup', 'posts/2026-03-02-soup.markdown', 'Soup', '2026-03-02T00:12:52.000Z'],
  ['recipes/bundle', 'posts/bundle/index.md', 'Jam', expect.any(String)],
  ['notes/chart', 'notes/chart.mdx', 'Chart', expect.any(String)],
])('%s is read, and saving its title changes one line', async (url, file, title, created) => {
  const read = () => readFileSync(path.join(awkward, file), 'utf8');
  const [record, text] = [dataOf(await admin.get(`/api/${url}`)), read()];
  expect(record).toMatchObject({ title, created_at: created });
  dataOf(await admin.patch(`/api/${url}`, { title: 'New' }));
  expect(read()).toBe(text.replace(title, 'New'));
  expect(dataOf(await admin.get(`/api/${url}`)).created_at).toBe(record.created_at);
});

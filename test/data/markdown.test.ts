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
const { admin, close } = await startServer({
  adapters: { casper: markdownAdapter({ root, routeNames: { '.': 'posts' } }) },
});
afterAll(async () => {
  await close();
  rmSync(root, { recursive: true });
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

import { rmSync } from 'node:fs';
import { jsonAdapter } from 'snapline';
import { afterAll, expect, it } from 'vitest';
import { startServer } from '../support';
import { temporaryFolder } from '../support/folder';
import { dataOf, define, relation, seed } from '../support/records';
import { text } from './newsroom';

const root = temporaryFolder();
const server = await startServer({ adapters: { files: jsonAdapter({ root }) } });
afterAll(async () => {
  await server.close();
  rmSync(root, { recursive: true });
});
const { admin } = server;
const open = { idType: 'integer', access: { read: 'public' } };
const elsewhere = { ...open, adapter: 'files' };
await seed(admin, 'topics', [text('name')], [{ name: 'Art' }, { name: 'Food' }], elsewhere);
const fields = [text('title'), relation('topic_id', 'topics')];
await seed(admin, 'posts', fields, [{ title: 'Live', topic_id: 1 }], { ...open, drafts: true });
await define(admin, 'notes', [relation('post_id', 'posts')], elsewhere);
const read = (path: string) => dataOf(admin.get(`/api/${path}`));

it('follows the links of drafts into another adapter, and back', async () => {
  await dataOf(admin.patch('/api/posts/1?_draft=true', { title: 'Draft', topic_id: 2 }));
  const food = 'posts?topic.name=Food&fields=title,topic.name';
  expect(await read(food)).toEqual([]);
  expect(await read(`${food}&_draft=true`)).toEqual([{ title: 'Draft', topic: { name: 'Food' } }]);
  expect(await read('topics?posts.title=Draft&fields=id')).toEqual([]);
  expect(await read('topics?posts.title=Draft&fields=id&_draft=true')).toEqual([{ id: 2 }]);
  expect(await read('posts/_aggregate?groupBy=topic.name&_draft=true')).toEqual([
    { group: { 'topic.name': 'Food' }, count: 1 },
  ]);
  await admin.delete('/api/topics/2');
  expect(await read('posts/1?fields=topic_id&_draft=true')).toEqual({ topic_id: null });
});

it('leaves no link from another adapter without a live target', async () => {
  const draft = await dataOf(admin.post('/api/posts?_draft=true', { title: 'New' }));
  expect((await admin.post('/api/notes', { post_id: draft.id })).status).toBe(400);
  await dataOf(admin.post('/api/notes', { post_id: 1 }));
  const { error } = (await admin.post('/api/posts/1/_unpublish', {})).body;
  expect(error.code).toBe('RECORD_IN_USE');
  expect(await read('notes?fields=post.title')).toEqual([{ post: { title: 'Live' } }]);
});

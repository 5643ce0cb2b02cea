import path from 'node:path';
import sharp from 'sharp';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { createClient } from '../../lib/client';
import { backUp, restoreBackup } from '../../lib/features/backup';
import { migrations } from '../../lib/platform/database/migration-files';
import { createTestDatabase, startServer } from '../support';
import { outcome, signUp } from '../support/accounts';
import { filesIn, picture, upload, useFolder } from '../support/files';
import { dataOf, define } from '../support/records';

const folder = useFolder();
const server = await startServer({ env: { SNAPLINE__UPLOADS__DIRECTORY: folder } });
afterAll(() => server.close());
const { admin, request } = server;

const png = (width: number, colour?: string) => picture(width, 400, colour).png().toBuffer();
const store = async (client = admin) => dataOf(upload(client, 'a.png', await png(800)));
const address = ({ id }) => `/api/media/${id}/_file`;
const replace = (file, bytes, client = admin) =>
  client.put(`${address(file)}?filename=b.png`, bytes);
const usesOf = (file, client = admin) => dataOf(client.get(`/api/media/_usage?ids=${file.id}`));
const permit = (name, list) => dataOf(admin.put(`/api/_resources/${name}/permissions`, list));

async function look(url: string, client = admin) {
  const { data, info } = await sharp((await client.get(url)).bytes)
    .raw()
    .toBuffer({ resolveWithObject: true });
  return [info.width, info.height, ...data.subarray(0, 3)];
}

describe('a size', () => {
  test('is made once, never enlarged, and crops around the focal point', async () => {
    const blue = { input: await png(400, '#00f'), left: 400, top: 0 };
    const file = await dataOf(
      upload(admin, 'a.png', await picture(800, 400, '#f00').composite([blue]).png().toBuffer()),
    );
    const copies = () => filesIn(folder).filter((name) => name.startsWith(`resized/${file.id}`));
    const first = await Promise.all([1, 2, 3].map(() => look(`${address(file)}?width=320`)));
    expect(first).toEqual(Array(3).fill([320, 160, 255, 0, 0]));
    expect(await look(`${address(file)}?width=1280`)).toEqual([800, 400, 255, 0, 0]);
    await look(`${address(file)}?width=2560`);
    expect(copies()).toHaveLength(2);

    const square = `${address(file)}?width=160&height=160`;
    expect(await look(square)).toEqual([160, 160, 255, 0, 0]);
    await dataOf(admin.patch(`/api/media/${file.id}`, { focalX: 0.9 }));
    expect(await look(square)).toEqual([160, 160, 0, 0, 255]);
  });

  test("comes from the list, under the file's permissions", async () => {
    const file = await store();
    const text = await dataOf(upload(admin, 'a.txt', 'words'));
    expect((await request('GET', `${file.url}&width=160`)).status).toBe(200);
    expect(outcome(await request('GET', `${address(file)}?width=160`))).toBe('401 UNAUTHENTICATED');
    for (const query of ['width=161', 'width=', 'height=160', 'width=160&variant=thumbnail']) {
      expect(outcome(await admin.get(`${address(file)}?${query}`))).toBe('400 INVALID_QUERY');
    }
    expect(outcome(await admin.get(`${address(text)}?width=160`))).toBe('400 INVALID_QUERY');
  });
});

describe('replacing a file', () => {
  test('keeps its id, tells caches, and can be undone for as long as history lasts', async () => {
    const file = await store();
    const sized = `${address(file)}?width=160`;
    const { etag } = (await admin.get(sized)).headers;
    const next = await dataOf(replace(file, await png(200, '#0f0')));
    expect(next).toMatchObject({
      id: file.id,
      filename: 'b.png',
      width: 200,
      url: expect.stringContaining('?v='),
    });
    expect((await admin.get(sized, { 'if-none-match': etag })).status).toBe(200);
    expect(await look(sized)).toEqual([160, 320, 0, 255, 0]);

    const kept = ({ key }) => filesIn(folder).filter((name) => name.includes(key.slice(3, 39)));
    const sweep = () => server.app.uploads.sweep();
    await sweep();
    const [, { id: eventId }] = await dataOf(admin.get(`/api/media/${file.id}/_history`));
    const restored = await dataOf(admin.post(`/api/media/${file.id}/_restore`, { eventId }));
    expect(restored).toMatchObject({ key: file.key, filename: 'a.png', width: 800 });
    expect(await look(address(file))).toEqual([800, 400, 51, 102, 204]);

    expect([kept(file).length, kept(next).length]).toEqual([3, 3]);
    await server.sql(`delete from snapline.events where record_id = '${file.id}'`);
    await sweep();
    expect([kept(file).length, kept(next).length]).toEqual([3, 0]);
  });

  test('is held to the limits of uploads and of the fields that use it', async () => {
    const limited = { name: 'cover', type: 'file', allowedTypes: ['image/*'] };
    await define(admin, 'albums', [limited, { name: 'back', type: 'object', fields: [limited] }]);
    const [cover, back] = [await store(), await store()];
    await dataOf(admin.post('/api/albums', { cover: cover.id, back: { cover: back.id } }));
    const before = filesIn(folder);
    for (const file of [cover, back]) {
      expect(outcome(await replace(file, 'words'))).toBe('400 VALIDATION_FAILED');
    }

    const user = await signUp(server);
    const checks = [{ field: 'size', operator: 'lte', value: 5 }];
    const grant = (update) =>
      permit('media', [
        { role: 'user', action: 'read' },
        { role: 'user', action: 'create', checks },
        { role: 'user', action: 'update', ...update },
      ]);
    await grant({});
    expect(outcome(await replace(cover, await png(9), user.client))).toBe('403 FORBIDDEN');
    expect(filesIn(folder)).toEqual(before);
    const note = await dataOf(upload(admin, 'a.txt', 'one'));
    expect((await replace(note, 'two', user.client)).status).toBe(200);
    await grant({ fields: ['alt'] });
    expect(outcome(await replace(note, 'six', user.client))).toBe('403 FORBIDDEN');
    expect(String((await admin.get(address(note))).bytes)).toBe('two');
  });
});

describe('where a file is used', () => {
  test('covers fields, blocks, texts and drafts, as far as the caller may read', async () => {
    const text = (name, contentType) => ({ name, type: 'text', contentType });
    const blocks = [
      { name: 'hero', fields: [{ name: 'image', type: 'file' }, text('words', 'markdown')] },
    ];
    const fields = [
      { name: 'title', type: 'string' },
      { name: 'photos', type: 'file', multiple: true },
      text('body', 'richtext'),
      { name: 'sections', type: 'blocks', blocks },
    ];
    await define(admin, 'pages', fields, { idType: 'integer', drafts: true });
    const file = await store();
    const body = `<img src="https://cms.example${address(file)}?width=320">`;
    await dataOf(
      admin.post('/api/pages', [
        { title: 'open', body, photos: [file.id] },
        { title: 'secret', body, sections: [{ _type: 'hero', image: file.id }] },
        { title: 'open', sections: [{ _type: 'hero', words: `![](${address(file)})` }] },
      ]),
    );
    await dataOf(admin.post('/api/pages?_draft=true', { title: 'open', body }));
    const use = (field, ids, draft = false) => ({
      resource: 'pages',
      field,
      draft,
      total: ids.length,
      ids,
    });
    const sorted = async (client?) =>
      (await usesOf(file, client)).toSorted((a, b) => a.field.localeCompare(b.field));
    expect(await sorted()).toEqual([
      use('body', [1, 2]),
      use('body', [4], true),
      use('photos', [1]),
      use('sections', [2, 3]),
    ]);

    const { client } = await signUp(server);
    await permit('media', []);
    expect(outcome(await client.get(`/api/media/_usage?ids=${file.id}`))).toBe('403 FORBIDDEN');
    await permit('media', [{ role: 'user', action: 'read' }]);
    expect(await sorted(client)).toEqual([]);
    const filters = [{ field: 'title', operator: 'eq', value: 'open' }];
    await permit('pages', [{ role: 'user', action: 'read', fields: ['title', 'body'], filters }]);
    expect(await sorted(client)).toEqual([use('body', [1])]);
    await dataOf(admin.patch('/api/pages/1', { body: '' }));
    expect(await sorted(client)).toEqual([]);
  });

  test('covers every language', async () => {
    await dataOf(admin.put('/api/_locales', [{ code: 'en' }, { code: 'de', fallback: 'en' }]));
    await define(admin, 'guides', [
      { name: 'body', type: 'text', contentType: 'markdown', localized: true },
    ]);
    const file = await store();
    const { id } = await dataOf(admin.post('/api/guides?_locale=de', { body: address(file) }));
    expect(await usesOf(file)).toMatchObject([{ field: 'body__de', ids: [id] }]);
  });

  test('is found in a text that becomes Markdown, which holds up neither writes nor deletes', async () => {
    const definition = await define(admin, 'notes', [{ name: 'body', type: 'text' }]);
    const file = await store();
    const missing = address({ id: crypto.randomUUID() });
    const note = await dataOf(admin.post('/api/notes', { body: address(file) + missing }));
    const fields = [{ ...definition.fields[0], contentType: 'markdown' }];
    await dataOf(admin.put('/api/_resources/notes', { ...definition, fields }));
    await dataOf(admin.post('/api/notes', { body: missing }));
    expect((await admin.delete(`/api/media/${file.id}`)).status).toBe(204);
    expect(await dataOf(admin.get(`/api/notes/${note.id}`))).toEqual(note);
    await dataOf(admin.post(`/api/media/${file.id}/_restore`, {}));
    expect(await usesOf(file)).toMatchObject([{ resource: 'notes', ids: [note.id] }]);
  });
});

test('the client uploads into a folder, and replaces a file', async () => {
  await permit(
    'media',
    ['read', 'create', 'update'].map((action) => ({ role: 'public', action })),
  );
  const client = createClient({ baseUrl: server.url });
  const { id } = await client.upload(new File(['one'], 'a.txt'), {
    values: { folder: 'blog/2026' },
  });
  expect(await client.upload(new File(['three'], 'b.txt'), { replace: id })).toMatchObject({
    id,
    size: 5,
    folder: 'blog/2026',
  });
  expect(outcome(await admin.patch(`/api/media/${id}`, { folder: 'blog//' }))).toBe(
    '400 VALIDATION_FAILED',
  );
});

test('a definition of media from before folders keeps its own field of that name', async () => {
  const stored = await dataOf(admin.get('/api/_resources/media'));
  const fields = [...stored.fields.slice(0, -3), { name: 'folder', type: 'number' }];
  const saved = await dataOf(admin.put('/api/_resources/media', { ...stored, fields }));
  expect(saved.fields.slice(-4).map(({ name }) => name)).toEqual([
    'folder',
    'folder_2',
    'focalX',
    'focalY',
  ]);
  expect(await dataOf(admin.get('/api/media?folder_2=blog/2026&fields=folder'))).toEqual([
    { folder: null },
  ]);
});

test('a backup of 0.1.0 gains the new fields beside its own, and lists the files in its texts', async () => {
  const [old, upgraded] = [
    await createTestDatabase({ migrated: false }),
    await createTestDatabase({ migrated: false }),
  ];
  for (const { drop } of [old, upgraded]) onTestFinished(drop);
  const released = path.join(import.meta.dirname, '../release/backups/0.1.0.tar.gz');
  const known = migrations.filter(({ name }) => name < '20261221');
  await restoreBackup(old.url, released, { known });
  await old.sql(`
    alter table snapline.media add column "Folder" text collate "und-x-icu";
    update snapline.media set "Folder" = 'mine';
    alter table posts add column story text collate "und-x-icu";
    update posts set story = (select '![](/api/media/' || id || '/_file)' from snapline.media limit 1);
    update snapline.resources set definition = jsonb_insert(definition, '{fields,-1}', case name
      when 'media' then '{"uid": "own", "name": "Folder", "type": "string"}'::jsonb
      else '{"uid": "own", "name": "story", "type": "text", "contentType": "markdown"}' end, true)
    where name in ('media', 'posts')`);
  const archive = path.join(folder, 'old.tar.gz');
  await backUp(old.url, archive);
  await restoreBackup(upgraded.url, archive);

  const { admin, close } = await startServer({ databaseUrl: upgraded.url });
  onTestFinished(close);
  const [file] = await dataOf(admin.get('/api/media'));
  expect(await dataOf(admin.patch(`/api/media/${file.id}`, { folder_2: 'a' }))).toMatchObject({
    Folder: 'mine',
    folder_2: 'a',
    focalX: null,
  });
  const ids = (await dataOf(admin.get('/api/posts'))).map(({ id }) => id);
  expect(ids).not.toEqual([]);
  expect(await usesOf(file, admin)).toContainEqual({
    resource: 'posts',
    field: 'story',
    draft: false,
    total: ids.length,
    ids,
  });
});

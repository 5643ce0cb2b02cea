import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { backUp, restoreBackup } from '../../lib/features/backup';
import { createClient } from '../../lib/client';
import { deleteOldEvents } from '../../lib/features/history';
import { freePort } from '../../lib/server/listen';
import { startServer } from '../support';
import { outcome, signUp } from '../support/accounts';
import { deploymentIdentity, useBlob } from '../support/blob';
import { slowDown, startFaultyProxy } from '../support/faulty-proxy';
import { filesIn, picture, postForm, upload, useFolder, useS3 } from '../support/files';
import { dataOf, refusalOf } from '../support/records';

const png = await picture(40, 30).png().toBuffer();
const large = Buffer.concat([Buffer.alloc(64), randomBytes(9_000_000)]);
const s3 = useS3();
const blob = useBlob();
const folder = useFolder();
const local = {
  env: { SNAPLINE__UPLOADS__DIRECTORY: path.join(folder, 'files') },
  keys: () => filesIn(path.join(folder, 'files')),
};
const keysOf = ({ key, variants }) => [variants.thumbnail.key, key];

async function start({ env, keys }, more = {}) {
  const server = await startServer({ env: { ...env, ...more } });
  onTestFinished(() => server.close());
  const before = keys();
  const added = () => keys().filter((key) => !before.includes(key));
  const swept = () => server.app.uploads.sweep().then(added);
  const letTimePass = () => server.sql(`update snapline.loose_files set keep_until = '2000-01-01'`);
  const client = createClient({ baseUrl: server.url, token: await server.adminToken() });
  return { ...server, added, swept, letTimePass, client };
}

describe.each([
  ['local', local],
  ['s3', s3],
  ['blob', blob],
])('%s storage', (_, storage) => {
  test('gives back what the client sent, whole and in part', async () => {
    const { client, request, added } = await start(storage);
    const { url, key } = await client.upload(new File([large], 'large.bin'));
    expect(added()).toEqual([key]);
    expect((await request('GET', url)).bytes.equals(large)).toBe(true);
    const part = await request('GET', url, { headers: { range: 'bytes=5000000-5000009' } });
    expect(part.bytes).toEqual(large.subarray(5_000_000, 5_000_010));
  });

  test('keeps a resized copy for as long as its file', async () => {
    const { admin, client, added, swept } = await start(storage);
    const { id } = await client.upload(
      new File([await picture(400, 300).png().toBuffer()], 'a.png'),
    );
    const sized = () => admin.get(`/api/media/${id}/_file?width=160`);
    const { bytes } = await sized();
    // A PNG's header holds its width.
    expect(bytes.readUInt32BE(16)).toBe(160);
    expect((await sized()).bytes).toEqual(bytes);
    expect(await swept()).toContain(`resized/${id}-160-80.png`);
    await client.upload(new File([png], 'b.png'), { replace: id });
    expect((await sized()).bytes.readUInt32BE(16)).toBe(40);
    expect(added()).toHaveLength(6);
    await dataOf(admin.delete(`/api/media/${id}`));
    await dataOf(admin.delete(`/api/media/_trash/${id}`));
    expect(await swept()).toEqual([]);
  });

  test('keeps the bytes of a deleted record until it is purged', async () => {
    const { admin, app, swept, letTimePass } = await start(storage);
    const media = await dataOf(upload(admin, 'a.png', png));
    const record = `/api/media/${media.id}`;
    await dataOf(admin.delete(record));
    await letTimePass();
    await deleteOldEvents(app.database, 1);
    expect(await swept()).toEqual(keysOf(media));

    await dataOf(admin.post(`${record}/_restore`, {}));
    await deleteOldEvents(app.database, 1);
    expect(await swept()).toEqual(keysOf(media));

    await dataOf(admin.delete(record));
    await dataOf(admin.delete(`/api/media/_trash/${media.id}`));
    expect(await swept()).toEqual([]);
  });

  test('keeps nothing of an upload whose record is refused, even if deleting fails at first', async () => {
    const { admin, app, added, swept, letTimePass } = await start(storage);
    const refused = () =>
      postForm(admin, [
        ['file', new File([png], 'a.png')],
        ['nope', '1'],
      ]);
    expect([outcome(await refused()), added()]).toEqual(['400 VALIDATION_FAILED', []]);

    const deleting = vi.spyOn(app.uploads.storage, 'delete').mockRejectedValue(new Error('away'));
    expect([outcome(await refused()), added().length]).toEqual(['400 VALIDATION_FAILED', 2]);
    deleting.mockRestore();
    await letTimePass();
    expect(await swept()).toEqual([]);
  });

  test('receives the local files of a backup, those in the trash too', async () => {
    const source = await start(local, {
      SNAPLINE__UPLOADS__DIRECTORY: path.join(folder, `from-${_}`),
    });
    const big = await dataOf(upload(source.admin, 'large.bin', large));
    const trashed = await dataOf(upload(source.admin, 'a.png', png));
    const lost = await dataOf(upload(source.admin, 'lost.txt', 'text'));
    await source.admin.delete(`/api/media/${trashed.id}`);
    await source.app.uploads.storage.delete(lost.key);
    const archive = path.join(folder, `${_}.tar.gz`);
    const report = await backUp(source.databaseUrl, archive, source.app.uploads.storage);
    expect(report).toMatchObject({ files: 3, missingFiles: [lost.key] });

    const target = await start(storage);
    const options = { replace: true, storage: target.app.uploads.storage };
    const { upload: store } = options.storage;
    const storing = vi.spyOn(options.storage, 'upload').mockRejectedValue(new Error('full'));
    storing.mockImplementationOnce((file) => store.call(options.storage, file));
    await expect(restoreBackup(target.databaseUrl, archive, options)).rejects.toThrow('full');
    expect(target.added()).toEqual([]);
    storing.mockRestore();

    expect((await restoreBackup(target.databaseUrl, archive, options)).files).toBe(3);
    const admin = target.as(await source.adminToken());
    await expect
      .poll(async () => outcome(await admin.post(`/api/media/${trashed.id}/_restore`, {})))
      .toBe('200');
    expect((await admin.get(trashed.url)).bytes).toEqual(png);
    expect((await admin.get(big.url)).bytes.equals(large)).toBe(true);
    expect((await refusalOf(admin.get(lost.url))).message).toContain('its file is missing');
  });
});

describe('storage that fails', () => {
  test('a folder that cannot be written is named', async () => {
    writeFileSync(path.join(folder, 'plain'), '');
    const { admin } = await start(local, {
      SNAPLINE__UPLOADS__DIRECTORY: path.join(folder, 'plain'),
    });
    expect(await refusalOf(upload(admin, 'a.png', png))).toMatchObject({
      status: 503,
      message: expect.stringContaining('The folder for uploads cannot be written (ENOTDIR)'),
    });
  });

  test('an S3 server that is away gives 503, and no record', async () => {
    const endpoint = `http://127.0.0.1:${await freePort()}`;
    const { admin } = await start(s3, { SNAPLINE__UPLOADS__S3__ENDPOINT: endpoint });
    expect(outcome(await upload(admin, 'a.png', png))).toBe('503 UNAVAILABLE');
    expect(await dataOf(admin.get('/api/media'))).toEqual([]);
  });
});

describe('S3 that fails now and then', () => {
  async function startBehindProxy() {
    const proxy = await startFaultyProxy(s3.env.SNAPLINE__UPLOADS__S3__ENDPOINT);
    const env = {
      SNAPLINE__UPLOADS__S3__ENDPOINT: proxy.url,
      SNAPLINE__UPLOADS__S3__DIRECT: 'true',
    };
    return { proxy, ...(await start(s3, env)) };
  }

  test('every call is repeated, and a download goes on where it broke', async () => {
    const { proxy, client, request, app, added } = await startBehindProxy();
    proxy.fail(/^PUT .*incoming/, slowDown);
    proxy.fail(/^GET .*incoming/, slowDown, 'cut');
    proxy.fail(/^PUT .*\.bin/, slowDown, 'reset');
    proxy.fail(/^DELETE/, { status: 500, code: 'InternalError' });
    const { url, key } = await client.upload(new File([large], 'large.bin'));
    expect(added()).toEqual([key]);

    proxy.fail(/^GET/, 'cut', 'cut');
    expect((await request('GET', url)).bytes.equals(large)).toBe(true);
    proxy.fail(/^GET/, 'cut');
    const part = await request('GET', url, { headers: { range: 'bytes=1000-2000999' } });
    expect(part.bytes.equals(large.subarray(1000, 2_001_000))).toBe(true);
    proxy.fail(/^HEAD/, slowDown);
    expect([await app.uploads.storage.exists(key), proxy.faultsLeft()]).toEqual([true, 0]);
  });

  test('a ticket works again after a failure, and a refusal is not repeated', async () => {
    const { proxy, admin, added } = await startBehindProxy();
    const { url, ticket } = await dataOf(admin.post('/api/media/_uploads', { size: png.length }));
    await fetch(url, { method: 'PUT', body: png });
    const finish = (values?) => admin.post(`/api/media?filename=a.png&ticket=${ticket}`, values);

    proxy.fail(/^PUT/, { status: 403, code: 'AccessDenied' });
    expect(outcome(await finish())).toBe('503 UNAVAILABLE');
    expect(outcome(await finish({ nope: 1 }))).toBe('400 VALIDATION_FAILED');
    expect(added()).toEqual([expect.stringMatching(/^incoming/)]);
    const media = await dataOf(finish());
    expect(added()).toEqual(keysOf(media));
  });

  test('a file that is replaced during a download is not joined to the old one', async () => {
    const { proxy, app } = await startBehindProxy();
    const { storage } = app.uploads;
    const url = await storage.direct.uploadUrl('incoming/a', 1000, 60);
    await fetch(url, { method: 'PUT', body: Buffer.alloc(1000, 1) });
    proxy.fail(/^GET/, 'cut');
    const bytes = await storage.read('incoming/a');
    await fetch(url, { method: 'PUT', body: Buffer.alloc(1000, 2) });
    await expect(bytes.toArray()).rejects.toMatchObject({ code: 'UNAVAILABLE' });
  });
});

describe('Vercel Blob', () => {
  test('a large file goes straight to the store, and comes back only through Snapline', async () => {
    const { admin, request, added } = await start(blob);
    const { url, ticket } = await dataOf(admin.post('/api/media/_uploads', { size: png.length }));
    const put = async (to, body) => (await fetch(to, { method: 'PUT', body })).status;
    expect(url).not.toContain(blob.token);
    expect([
      await put(url, Buffer.alloc(png.length + 1)),
      await put(url.replace('incoming', 'other'), png),
      await put(url, png),
    ]).toEqual([403, 403, 200]);
    const finish = `/api/media?filename=a.png&ticket=${ticket}`;
    const media = await dataOf(admin.post(finish));
    expect(added()).toEqual(keysOf(media));
    expect((await refusalOf(admin.post(finish))).message).toContain('used already');

    expect(await request('GET', media.url)).toMatchObject({ status: 200, bytes: png });
    const thumbnail = await request('GET', media.variants.thumbnail.url);
    expect(thumbnail.bytes).toHaveLength(media.variants.thumbnail.size);
    expect(outcome(await request('GET', `/api/media/${media.id}/_file`))).toBe(
      '401 UNAUTHENTICATED',
    );
  });

  test('calls are repeated, and a range is cut out if the store ignores it', async () => {
    const { admin, request } = await start(blob);
    blob.refusals = ['rate_limited', 'service_unavailable'];
    const { url } = await dataOf(upload(admin, 'large.bin', large));
    await request('HEAD', url);
    Object.assign(blob, { refusals: ['service_unavailable'], servesRanges: false });
    const part = await request('GET', url, { headers: { range: 'bytes=100000-299999' } });
    expect([part.bytes.equals(large.subarray(100_000, 300_000)), blob.refusals]).toEqual([
      true,
      [],
    ]);
  });

  test('a public store gets no file', async () => {
    const { admin, added } = await start(blob);
    blob.access = 'public';
    expect((await refusalOf(upload(admin, 'a.png', png))).message).toContain('must be private');
    expect(added()).toEqual([]);
  });

  test("a store can be opened by the deployment's identity", async () => {
    vi.stubEnv('VERCEL_OIDC_TOKEN', deploymentIdentity);
    const env = { SNAPLINE__UPLOADS__BLOB__STORE_ID: 'store_teststore' };
    const { admin } = await start({ ...blob, env });
    expect((await admin.get((await dataOf(upload(admin, 'a.png', png))).url)).bytes).toEqual(png);
  });
});

describe('direct to S3', () => {
  const direct = { SNAPLINE__UPLOADS__S3__DIRECT: 'true' };
  async function put(client, bytes) {
    const started = await dataOf(client.post('/api/media/_uploads', { size: bytes.length }));
    expect((await fetch(started.url, { method: started.method, body: bytes })).status).toBe(200);
    return { ...started, finish: `/api/media?filename=a.png&ticket=${started.ticket}` };
  }

  test('the client sends a large file to the bucket, and fetches it there', async () => {
    const server = await start(s3, direct);
    const sent = [];
    const watching = (url, request) => {
      if (request.body instanceof Blob) sent.push(new URL(url).origin);
      return fetch(url, request);
    };
    const client = createClient({
      baseUrl: server.url,
      token: await server.adminToken(),
      fetch: watching,
    });
    const { url, key } = await client.upload(new File([large], 'large.bin'));
    expect([sent, server.added()]).toEqual([[s3.env.SNAPLINE__UPLOADS__S3__ENDPOINT], [key]]);
    expect(Buffer.from(await (await fetch(server.url + url)).arrayBuffer()).equals(large)).toBe(
      true,
    );

    const image = await client.upload(new File([png], 'a.png'));
    const response = await fetch(server.url + image.url);
    expect([response.redirected, response.headers.get('content-type')]).toEqual([
      true,
      'image/png',
    ]);
    expect(Buffer.from(await response.arrayBuffer())).toEqual(png);
  });

  test('the record exists only after the bytes are checked, and they cannot be swapped later', async () => {
    const { admin, url, swept, letTimePass } = await start(s3, direct);
    const started = await put(admin, png);
    expect(new URL(started.url).searchParams.get('X-Amz-SignedHeaders')).toBe(
      'content-length;host',
    );
    expect(await dataOf(admin.get('/api/media'))).toEqual([]);
    const media = await dataOf(admin.post(started.finish, { alt: 'Blue' }));
    expect(media).toMatchObject({ mimeType: 'image/png', width: 40, alt: 'Blue' });
    expect((await refusalOf(admin.post(started.finish))).message).toContain('used already');

    await fetch(started.url, { method: 'PUT', body: Buffer.alloc(png.length) });
    expect(Buffer.from(await (await fetch(url + media.url)).arrayBuffer())).toEqual(png);
    await letTimePass();
    expect(await swept()).toEqual(keysOf(media));
  });

  test('what is refused or abandoned does not stay', async () => {
    const limits = {
      SNAPLINE__UPLOADS__ALLOWED_TYPES: 'image/*',
      SNAPLINE__UPLOADS__MAX_SIZE: '1kb',
    };
    const { admin, added, swept, letTimePass } = await start(s3, { ...direct, ...limits });
    expect(outcome(await admin.post('/api/media/_uploads', { size: 1025 }))).toBe(
      '413 PAYLOAD_TOO_LARGE',
    );
    const page = await put(admin, Buffer.from('<html></html>'));
    expect(outcome(await admin.post(page.finish))).toBe('400 VALIDATION_FAILED');
    // This S3 server does not hold a sender to the length that was signed.
    await fetch(page.url, { method: 'PUT', body: Buffer.alloc(1025) });
    expect([outcome(await admin.post(page.finish)), added()]).toEqual([
      '413 PAYLOAD_TOO_LARGE',
      [],
    ]);

    await put(admin, png);
    expect(await swept()).toHaveLength(1);
    await letTimePass();
    expect(await swept()).toEqual([]);
  });

  test('a ticket needs the permission to upload, and serves only its holder', async () => {
    const server = await start(s3, direct);
    const { client } = await signUp(server);
    expect(outcome(await client.post('/api/media/_uploads', { size: 1 }))).toBe('403 FORBIDDEN');
    await server.admin.put('/api/_resources/media/permissions', [
      { role: 'user', action: 'create' },
    ]);
    const { finish } = await put(server.admin, png);
    expect(outcome(await client.post(finish))).toBe('403 TOKEN_INVALID');
  });
});

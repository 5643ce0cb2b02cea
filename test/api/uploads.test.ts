import { request as httpRequest } from 'node:http';
import sharp from 'sharp';
import { beforeEach, describe, expect, inject, test, vi } from 'vitest';
import { useServer } from '../support';
import { outcome } from '../support/accounts';
import { encodeForm, filesIn, picture, postForm, upload, useFolder } from '../support/files';
import { dataOf, refusalOf } from '../support/records';

const folder = useFolder();
const temporary = useFolder();
beforeEach(() => {
  vi.stubEnv('TMPDIR', temporary);
  return () => void vi.unstubAllEnvs();
});
const server = useServer({
  env: {
    TMPDIR: temporary,
    SNAPLINE__UPLOADS__DIRECTORY: folder,
    SNAPLINE__UPLOADS__MAX_SIZE: '200kb',
    SNAPLINE__UPLOADS__MAX_PIXELS: '1000000',
  },
});
const { admin, request } = server;
const png = await picture(640, 480).png().toBuffer();
const limit = 200 * 1024;
const spooled = () => filesIn(temporary).filter((name) => name.startsWith('snapline-upload-'));

async function traces() {
  const [counts] = await server.sql(`select (select count(*) from snapline.media) as records,
    (select count(*) from snapline.loose_files) as notes`);
  return { ...counts, stored: filesIn(folder), spooled: spooled() };
}

/** The refusal of an upload, which must have left everything as it was. */
async function refused(send) {
  const before = await traces();
  const refusal = await refusalOf(send());
  expect(await traces()).toEqual(before);
  return refusal;
}

describe('an upload', () => {
  test('makes a media record whose URLs give the bytes', async () => {
    const answer = await upload(admin, 'Blå himmel.png', png);
    const { id, url, variants } = answer.body.data;
    const signed = (query) => expect.stringMatching(`^/api/media/${id}/_file\\?${query}token=`);
    expect([answer.status, answer.headers.location]).toEqual([201, `/api/media/${id}`]);
    expect(answer.body.data).toEqual({
      id,
      filename: 'Blå himmel.png',
      originalName: 'Blå himmel.png',
      alt: null,
      folder: null,
      focalX: null,
      focalY: null,
      mimeType: 'image/png',
      size: png.length,
      width: 640,
      height: 480,
      key: `${id.slice(-2)}/${id}.png`,
      url: signed(''),
      variants: {
        thumbnail: {
          key: `${id.slice(-2)}/${id}-thumbnail.png`,
          mimeType: 'image/png',
          size: (await request('GET', variants.thumbnail.url)).bytes.length,
          width: 320,
          height: 240,
          url: signed('variant=thumbnail&'),
        },
      },
      owner_id: (await admin.get('/auth/me')).body.user.id,
      created_at: expect.any(String),
      updated_at: expect.any(String),
    });
    const file = await request('GET', url);
    expect(file.bytes).toEqual(png);
    expect(file.headers).toMatchObject({
      'content-type': 'image/png',
      'content-disposition': `inline; filename="Bl_ himmel.png"; filename*=UTF-8''Bl%C3%A5%20himmel.png`,
      'x-content-type-options': 'nosniff',
    });
    const [stored] = await server.sql(
      `select url, variants from snapline.media where id = '${id}'`,
    );
    expect([stored.url, stored.variants.thumbnail.url]).toEqual([null, undefined]);
    expect(await dataOf(admin.get(`/api/media/${id}?fields=url`))).toEqual({ url: signed('') });
  });

  test('takes a form, whose other parts are fields of the record', async () => {
    const file = new File([png], '空 "x".png', { type: 'application/pdf' });
    const parts = [
      ['file', file],
      ['alt', 'Ciel été'],
      ['size', '1'],
      ['key', 'aa/other.png'],
    ];
    expect(await dataOf(postForm(admin, parts))).toMatchObject({
      filename: '空 %22x%22.png',
      alt: 'Ciel été',
      mimeType: 'image/png',
      size: png.length,
      key: expect.stringMatching(/^\w\w\/[\w-]{36}\.png$/),
    });
  });

  test.each([
    ['../../etc/passwd', 'passwd'],
    ['C:\\Users\\ann\\notes.txt', 'notes.txt'],
    ['a\r\nb\0\u202etxt.exe', 'abtxt.exe'],
    ['..', 'file'],
    [`${'n'.repeat(400)}.txt`, `${'n'.repeat(189)}.txt`],
  ])('cleans the name %j', async (given, name) => {
    const { filename, url } = await dataOf(upload(admin, given, 'text'));
    expect([filename, (await request('GET', url)).text]).toEqual([name, 'text']);
  });

  test.each([
    ['notes.txt', png, 'image/png'],
    ['photo.png', 'just words', 'text/plain'],
    ['photo.png', '<!DOCTYPE html><script>alert(1)</script>', 'text/html'],
    ['photo.png', '\ufeff<?xml version="1.0"?><!-- <b> --><svg xmlns="x"/>', 'image/svg+xml'],
    ['a.txt', Buffer.from('\ufeff<html></html>', 'utf16le'), 'text/html'],
    ['feed.xml', '<?xml version="1.0"?><feed/>', 'application/xml'],
    ['app.js', 'alert(1)', 'text/javascript'],
    ['health.csv', 'BMI,age\n21,40\n', 'text/csv'],
    ['paper', '%PDF-1.7\n', 'application/pdf'],
    ['photo.jpg', Buffer.from([1, 2, 3, 0, 4]), 'application/octet-stream'],
  ])('reads the type of %s from its bytes (%#)', async (name, bytes, mimeType) => {
    expect((await dataOf(upload(admin, name, bytes))).mimeType).toBe(mimeType);
  });

  test.each([
    ['app.js', 'text/plain; charset=utf-8'],
    ['site.css', 'text/css'],
    ['page.html', 'text/html'],
  ])('sends %s, whose type comes from its name, only as a download', async (name, sentAs) => {
    const { headers } = await request('GET', (await dataOf(upload(admin, name, 'a = 1'))).url);
    expect(headers).toMatchObject({
      'content-type': sentAs,
      'content-disposition': expect.stringMatching(/^attachment/),
      'content-security-policy': expect.stringMatching(/^sandbox/),
      'x-content-type-options': 'nosniff',
    });
  });

  test('takes a file of exactly the largest size', async () => {
    const text = 'x'.repeat(limit);
    expect((await dataOf(upload(admin, 'a.txt', text))).size).toBe(limit);
    expect((await dataOf(postForm(admin, [['f', new File([text], 'a')]]))).size).toBe(limit);
  });

  test('measures and resizes a photo as it is shown, not as it is stored', async () => {
    const turned = await picture(800, 400).withMetadata({ orientation: 6 }).jpeg().toBuffer();
    const { width, height, variants } = await dataOf(upload(admin, 'turned.jpg', turned));
    const small = await sharp((await request('GET', variants.thumbnail.url)).bytes).metadata();
    expect([width, height]).toEqual([400, 800]);
    expect([small.width, small.height, small.exif]).toEqual([160, 320, undefined]);
  });
});

describe('a failed upload leaves nothing behind', () => {
  const tooLong = 'x'.repeat(limit + 1);
  const file = new File([png], 'a.png');

  test.each([
    ['declared', () => upload(admin, 'a.txt', tooLong)],
    [
      'chunked',
      () => admin.post('/api/media?filename=a', tooLong, { 'transfer-encoding': 'chunked' }),
    ],
    ['in a form', () => postForm(admin, [['file', new File([tooLong], 'a.txt')]])],
    ['far over, in a form', () => postForm(admin, [['file', new File([tooLong.repeat(20)], 'a')]])],
  ])('when the file is too large: %s', async (_, send) => {
    expect(await refused(send)).toMatchObject({
      status: 413,
      message: expect.stringContaining('204800 bytes (setting uploads.maxSize'),
    });
  });

  test('when an image has too many pixels', async () => {
    const [most, more] = await Promise.all(
      [1000, 1001].map((side) => picture(side, 1000).png().toBuffer()),
    );
    expect(outcome(await upload(admin, 'most.png', most))).toBe('201');
    expect(await refused(() => upload(admin, 'more.png', more))).toMatchObject({
      code: 'LIMIT_EXCEEDED',
      message: expect.stringContaining('has 1001000 pixels. The limit is 1000000'),
    });
  });

  test.each([
    ['is empty', () => upload(admin, 'a.txt', ''), 'is empty'],
    ['is a damaged image', () => upload(admin, 'a.png', png.subarray(0, 200)), 'is damaged'],
    [
      'is not what was asked for',
      () => upload(admin, 'a.png', 'text', '&allowedTypes=image/*'),
      'of type image/*',
    ],
    [
      'is larger than asked for',
      () => upload(admin, 'a.txt', 'text', '&maxSize=3'),
      'at most 3 bytes',
    ],
    [
      'comes with an unknown field',
      () =>
        postForm(admin, [
          ['file', file],
          ['atl', 'x'],
        ]),
      'no field "atl"',
    ],
    [
      'comes with another',
      () =>
        postForm(admin, [
          ['a', file],
          ['b', file],
        ]),
      'several files',
    ],
    ['is missing from its form', () => postForm(admin, [['alt', 'x']]), 'by uploading a file'],
    ['has no name', () => admin.post('/api/media', png), '?filename='],
  ])('when the file %s', async (_, send, words) => {
    expect(await refused(send)).toMatchObject({
      status: 400,
      message: expect.stringContaining(words),
    });
  });

  test('when a form is cut short anywhere, or has no boundary', async () => {
    const { bytes, headers } = await encodeForm([
      ['alt', 'x'],
      ['file', file],
    ]);
    for (const end of [0, 10, 60, 95, 170, 1_000, bytes.length - 20]) {
      const cut = await refused(() => admin.post('/api/media', bytes.subarray(0, end), headers));
      expect(cut.code).toBe('INVALID_BODY');
    }
    const bare = { 'content-type': 'multipart/form-data' };
    expect((await refused(() => admin.post('/api/media', bytes, bare))).code).toBe('INVALID_BODY');
  });

  test.each(['?filename=a.png', ''])('when the sender goes away: /api/media%s', async (query) => {
    const before = await traces();
    const { bytes, headers } = await encodeForm([['file', file]]);
    const authorization = `Bearer ${await server.adminToken()}`;
    const sending = httpRequest(`${server.url}/api/media${query}`, {
      method: 'POST',
      headers: { ...(!query && headers), authorization, 'content-length': bytes.length },
    });
    sending.on('error', () => undefined).write(bytes.subarray(0, 1_000));
    await expect.poll(() => spooled().length).toBe(1);
    sending.destroy();
    await expect.poll(traces).toEqual(before);
  });
});

describe('a download', () => {
  test.each([
    ['bytes=2-4', 206, '234', 'bytes 2-4/10'],
    ['bytes=7-', 206, '789', 'bytes 7-9/10'],
    ['bytes=-2', 206, '89', 'bytes 8-9/10'],
    ['bytes=-99', 206, '0123456789', 'bytes 0-9/10'],
    ['bytes=8-99', 206, '89', 'bytes 8-9/10'],
    ['bytes=0-1,5-6', 200, '0123456789', undefined],
    ['lines=1-2', 200, '0123456789', undefined],
    ['bytes=10-', 416, expect.stringContaining('RANGE_NOT_SATISFIABLE'), 'bytes */10'],
  ])('answers the range %s', async (range, ...expected) => {
    const { url } = await dataOf(upload(admin, 'digits.txt', '0123456789'));
    const { status, text, headers } = await request('GET', url, { headers: { range } });
    expect([status, text, headers['content-range']]).toEqual(expected);
  });

  test('answers HEAD, If-None-Match, If-Range and download=true', async () => {
    const { url } = await dataOf(upload(admin, 'digits.txt', '0123456789'));
    const { headers } = await request('HEAD', url);
    const status = async (sent) => (await request('GET', url, { headers: sent })).status;
    // Next.js takes this header out of every route's response.
    expect(headers['content-length']).toBe(inject('mount') === 'next' ? undefined : '10');
    expect(await status({ 'if-none-match': headers.etag })).toBe(304);
    expect(await status({ 'if-range': headers.etag, range: 'bytes=0-1' })).toBe(206);
    expect(await status({ 'if-range': '"other"', range: 'bytes=0-1' })).toBe(200);
    const saved = await request('GET', `${url}&download=true`);
    expect(saved.headers['content-disposition']).toBe('attachment; filename="digits.txt"');
  });

  test.each([
    '<html><script>alert(1)</script></html>',
    '<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>',
    '<?xml version="1.0"?><x:script xmlns:x="http://www.w3.org/1999/xhtml">alert(1)</x:script>',
  ])('is a sandboxed attachment for %s', async (markup) => {
    const { url, variants } = await dataOf(upload(admin, 'a.png', markup));
    expect(variants).toBeNull();
    expect((await request('GET', url)).headers).toMatchObject({
      'content-disposition': 'attachment; filename="a.png"',
      'content-security-policy': expect.stringMatching(/^sandbox; default-src 'none'/),
    });
  });
});

describe('with a format, resolutions and allowed types', () => {
  const { admin, request } = useServer({
    env: {
      SNAPLINE__UPLOADS__FORMAT: 'webp',
      SNAPLINE__UPLOADS__ALLOWED_TYPES: 'image/*',
      SNAPLINE__UPLOADS__RESOLUTIONS: 'wide:100, square:50x50, boxed:50x50:contain, huge:900',
    },
  });
  const fetched = async (url) => sharp((await request('GET', url)).bytes);

  test('an image is turned upright, converted and resized', async () => {
    const redHalf = { input: await picture(200, 200, 'red').png().toBuffer(), left: 0, top: 0 };
    const photo = picture(400, 200, 'blue').composite([redHalf]).jpeg();
    const turned = await sharp(await photo.toBuffer())
      .withMetadata({ orientation: 6 })
      .toBuffer();
    const media = await dataOf(upload(admin, 'IMG_1.JPG', turned));
    expect(media).toMatchObject({
      filename: 'IMG_1.webp',
      originalName: 'IMG_1.JPG',
      mimeType: 'image/webp',
      width: 200,
      height: 400,
    });
    const topRight = (await fetched(media.url)).extract({ left: 190, top: 5, width: 1, height: 1 });
    expect([...(await topRight.raw().toBuffer())].map((level) => level > 127)).toEqual([
      true,
      false,
      false,
    ]);
    const sizes = {};
    for (const [name, variant] of Object.entries(media.variants)) {
      const { format, width, height } = await (await fetched(variant.url)).metadata();
      expect([format, width, height]).toEqual(['webp', variant.width, variant.height]);
      sizes[name] = `${width}x${height}`;
    }
    expect(sizes).toEqual({ wide: '100x200', square: '50x50', boxed: '50x50', huge: '200x400' });
  });

  test('an animation keeps its frames', async () => {
    const frames = await Promise.all(
      ['red', 'blue'].map((colour) => picture(30, 20, colour).png().toBuffer()),
    );
    const gif = await sharp(frames, { join: { animated: true } })
      .gif()
      .toBuffer();
    const { url, width, height } = await dataOf(upload(admin, 'blink.gif', gif));
    const { format, pages } = await (await fetched(url)).metadata();
    expect([format, pages, width, height]).toEqual(['webp', 2, 30, 20]);
  });

  test('another type is refused, whatever it is called', async () => {
    expect((await refusalOf(upload(admin, 'a.png', '<html></html>'))).message).toBe(
      'The content of "a.png" is text/html. Only image/* can be uploaded (setting uploads.allowedTypes).',
    );
  });
});

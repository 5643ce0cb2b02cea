import { beforeAll, describe, expect, test } from 'vitest';
import { useServer } from '../support';
import { outcome, signUp } from '../support/accounts';
import { picture, upload } from '../support/files';
import { dataOf, define, refusalOf, seed } from '../support/records';
import { testSecret } from '../support/server';

const server = useServer();
const { admin, request } = server;
const png = await picture(40, 30).png().toBuffer();
const file = (name, options = {}) => ({ name, type: 'file', ...options });
const permit = (name, list) => dataOf(admin.put(`/api/_resources/${name}/permissions`, list));
const uploaded = (client = admin) => dataOf(upload(client, 'a.png', png));
const bare = ({ id }, query = '') => `/api/media/${id}/_file${query}`;

async function redefine(name, change) {
  const definition = await dataOf(admin.get(`/api/_resources/${name}`));
  change(definition);
  return admin.put(`/api/_resources/${name}?confirm=true`, definition);
}

describe('a file field', () => {
  let image, other, text;
  beforeAll(async () => {
    [image, other] = [await uploaded(), await uploaded()];
    text = await dataOf(upload(admin, 'a.txt', 'eleven long'));
    const fields = [
      file('cover', { allowedTypes: ['image/*'] }),
      file('note_id', { maxSize: 10 }),
      file('gallery', { multiple: true, allowedTypes: ['image/png'] }),
    ];
    await seed(admin, 'posts', fields, [{ cover: image.id, gallery: [other.id, image.id] }]);
  });

  test('holds ids, and is populated with working URLs', async () => {
    expect(await dataOf(admin.get('/api/posts/1'))).toMatchObject({
      cover: image.id,
      gallery: [other.id, image.id],
    });
    const post = await dataOf(admin.get('/v1/posts/1'));
    expect(post.gallery.map(({ id }) => id)).toEqual([other.id, image.id]);
    for (const { url } of [post.cover, ...post.gallery])
      expect((await request('GET', url)).bytes).toEqual(png);
    expect((await dataOf(admin.put('/api/posts/1', post))).cover).toBe(image.id);
    expect(await dataOf(admin.get('/api/posts?cover.mimeType=image/png&fields=id'))).toEqual([
      { id: 1 },
    ]);
  });

  test('refuses a file of another type or size, on every way of writing', async () => {
    const body = { cover: text.id, note_id: text.id, gallery: [image.id, text.id] };
    const [gone] = await dataOf(admin.post('/api/posts', [{}]));
    await admin.delete(`/api/posts/${gone.id}`);
    for (const call of [
      admin.post('/api/posts', body),
      admin.patch('/api/posts/1', body),
      admin.post(`/api/posts/${gone.id}/_restore`, { values: body }),
    ]) {
      const { details } = await refusalOf(call);
      expect(details.map(({ field, rule }) => `${field} ${rule}`)).toEqual([
        'cover allowedTypes',
        'note_id maxSize',
        'gallery allowedTypes',
      ]);
    }
    const short = await dataOf(upload(admin, 'b.txt', 'ten long..'));
    expect(outcome(await admin.post('/api/posts', { note_id: short.id }))).toBe('201');
  });

  test('loses a file that is deleted, and gets it back with the file', async () => {
    await dataOf(admin.delete(`/api/media/${image.id}`));
    expect(await dataOf(admin.get('/api/posts/1'))).toMatchObject({
      cover: null,
      gallery: [other.id],
    });
    expect(outcome(await request('GET', image.url))).toBe('404 RECORD_NOT_FOUND');

    const back = await dataOf(admin.post(`/api/media/${image.id}/_restore`, {}));
    expect((await request('GET', back.url)).bytes).toEqual(png);
    expect(await dataOf(admin.get('/api/posts/1'))).toMatchObject({
      cover: image.id,
      gallery: [other.id, image.id],
    });
  });

  test('keeps its file from being deleted when it is required', async () => {
    const held = await uploaded();
    await seed(admin, 'scans', [file('page', { required: true })], [{ page: held.id }]);
    expect(outcome(await admin.delete(`/api/media/${held.id}`))).toBe('409 RECORD_IN_USE');
  });

  test('keeps its files through a rename, a change to a list, and a removal that is undone', async () => {
    await seed(admin, 'cards', [file('front')], [{ front: image.id }, {}]);
    const values = (name) => dataOf(admin.get(`/api/cards?fields=${name}`));
    await dataOf(
      redefine('cards', ({ fields }) =>
        Object.assign(fields[0], { name: 'sides', multiple: true }),
      ),
    );
    expect(await values('sides')).toEqual([{ sides: [image.id] }, { sides: [] }]);

    await dataOf(redefine('cards', ({ fields }) => (fields[0].maxSize = 1)));
    expect(outcome(await admin.patch('/api/cards/2', { sides: [image.id] }))).toBe(
      '400 VALIDATION_FAILED',
    );

    await dataOf(redefine('cards', ({ fields }) => fields.pop()));
    const [removal] = await dataOf(admin.get('/api/_removed'));
    await dataOf(admin.post(`/api/_removed/${removal.id}/restore`));
    expect(await values('sides')).toEqual([{ sides: [image.id] }, { sides: [] }]);
  });

  test.each([
    [{ type: 'string', maxSize: 5 }, 'only a file field takes'],
    [{ allowedTypes: ['.png'] }, 'must be a MIME type'],
    [{ multiple: true, unique: true }, 'cannot be unique'],
    [{ type: 'array', items: { type: 'file' } }, 'use a file field with multiple'],
  ])('is refused with %j', async (options, words) => {
    const definition = { name: 'wrong', fields: [file('a', options)] };
    expect((await refusalOf(admin.post('/api/_resources', definition))).message).toContain(words);
  });
});

describe('a media record', () => {
  test('cannot be made, or made to lie, through the record API', async () => {
    const { id, ...real } = await uploaded();
    const forged = { ...real, key: 'aa/other.png', size: 1, mimeType: 'text/html', variants: {} };
    const operations = [
      { method: 'POST', path: '/api/media', body: { ...forged, _file: { facts: forged } } },
    ];
    for (const call of [
      admin.post('/api/media', forged),
      admin.post('/api/MEDIA', forged),
      admin.post('/api/_batch', { operations }),
    ]) {
      expect((await refusalOf(call)).message).toContain('is made by uploading a file');
    }
    const { key, size, mimeType } = real;
    const kept = { key, size, mimeType, alt: 'Blue', variants: { thumbnail: { width: 40 } } };
    expect(await dataOf(admin.put(`/api/media/${id}`, { ...forged, alt: 'Blue' }))).toMatchObject(
      kept,
    );
    await admin.delete(`/api/media/${id}`);
    expect(
      await dataOf(admin.post(`/api/media/${id}/_restore`, { values: { ...forged, alt: 'Blue' } })),
    ).toMatchObject(kept);
  });

  test('can be given more fields, but keeps its own', async () => {
    await dataOf(
      redefine('media', ({ fields }) => fields.push({ name: 'credit', type: 'string' })),
    );
    expect((await uploaded()).credit).toBeNull();
    const opened = redefine(
      'media',
      ({ fields }) => delete fields.find(({ name }) => name === 'key').access,
    );
    expect((await refusalOf(opened)).message).toContain('The field "key" of media is built in');
    const another = await admin.post('/api/_resources', { name: 'Media', fields: [] });
    expect(outcome(another)).toBe('409 SCHEMA_CONFLICT');
    expect(outcome(await admin.delete('/api/_resources/media?confirm=true'))).toBe(
      '409 SCHEMA_CONFLICT',
    );
  });
});

describe('permissions', () => {
  const own = [{ field: 'owner_id', operator: 'eq', claim: 'id' }];
  let ann, bob;
  beforeAll(async () => {
    [ann, bob] = [await signUp(server), await signUp(server)];
    const fields = [
      file('photo', { allowedTypes: ['text/*', 'image/png'] }),
      { name: 'open', type: 'boolean' },
    ];
    await define(admin, 'albums', fields, { access: { read: 'public', create: 'user' } });
  });
  const ownFiles = [
    {
      role: 'user',
      action: 'create',
      fields: ['alt'],
      checks: [{ field: 'size', operator: 'lte', value: 1000 }],
    },
    { role: 'user', action: 'read', filters: own },
    { role: 'user', action: 'delete', filters: own },
  ];

  test('nobody but an admin uploads or downloads until it is allowed', async () => {
    const secret = await uploaded();
    expect(outcome(await upload(ann.client, 'a.png', png))).toBe('403 FORBIDDEN');
    expect(outcome(await request('POST', '/api/media?filename=a', { body: png }))).toBe(
      '401 UNAUTHENTICATED',
    );
    expect(outcome(await ann.client.get(bare(secret)))).toBe('403 FORBIDDEN');
    expect(outcome(await request('GET', bare(secret)))).toBe('401 UNAUTHENTICATED');
  });

  test('a file is closed to others, directly and through a link', async () => {
    await permit('media', ownFiles);
    const hers = await uploaded(ann.client);
    expect(hers.owner_id).toBe(ann.id);
    expect(outcome(await ann.client.get(bare(hers)))).toBe('200');
    expect(outcome(await bob.client.get(bare(hers)))).toBe('404 RECORD_NOT_FOUND');
    const { details } = await refusalOf(bob.client.post('/api/albums', { photo: hers.id }));
    expect(details.map(({ rule }) => rule)).toEqual(['relation']);
    const album = await dataOf(ann.client.post('/api/albums', { photo: hers.id }));
    expect((await dataOf(bob.client.get(`/v1/albums/${album.id}`))).photo).toBe(hers.id);
  });

  test('checks see what the bytes are', async () => {
    await permit('media', ownFiles);
    expect(outcome(await upload(ann.client, 'a.txt', 'x'.repeat(1001)))).toBe('403 FORBIDDEN');
  });

  test('users bring back a file that they deleted', async () => {
    await permit('media', ownFiles);
    const hers = await uploaded(ann.client);
    await dataOf(ann.client.delete(`/api/media/${hers.id}`));
    expect(outcome(await bob.client.post(`/api/media/${hers.id}/_restore`, {}))).toBe(
      '404 RECORD_NOT_FOUND',
    );
    await dataOf(ann.client.post(`/api/media/${hers.id}/_restore`, {}));
    expect((await ann.client.get(bare(hers))).bytes).toEqual(png);
  });

  test('a file can be as public as the record that uses it, at a URL that lasts', async () => {
    const filters = [{ field: 'albums_via_photo.open', operator: 'eq', value: true }];
    await permit('media', [{ role: 'public', action: 'read', filters }]);
    const photo = await uploaded();
    const { id } = await dataOf(admin.post('/api/albums', { photo: photo.id, open: true }));
    expect((await dataOf(request('GET', `/v1/albums/${id}`))).photo.url).toBe(bare(photo));
    expect((await request('GET', bare(photo))).bytes).toEqual(png);
    await admin.patch(`/api/albums/${id}`, { open: false });
    expect(outcome(await request('GET', bare(photo)))).toBe('404 RECORD_NOT_FOUND');
  });

  test('a role that may read only the variants gets no original', async () => {
    await permit('media', [{ role: 'user', action: 'read', fields: ['variants'] }]);
    const photo = await uploaded();
    const { url, variants } = await dataOf(ann.client.get(`/api/media/${photo.id}`));
    expect([url, outcome(await request('GET', variants.thumbnail.url))]).toEqual([
      undefined,
      '200',
    ]);
    expect(outcome(await ann.client.get(bare(photo)))).toBe('403 FORBIDDEN');
    const widened = variants.thumbnail.url.replace('variant=thumbnail&', '');
    expect(outcome(await request('GET', widened))).toBe('403 TOKEN_INVALID');
  });

  test("a URL's token opens one file only, and cannot be made to last longer", async () => {
    const [one, another] = [await uploaded(), await uploaded()];
    for (const url of [
      one.url.replace(one.id, another.id),
      one.url.replace('token=1', 'token=2'),
      bare(one, '?token='),
    ]) {
      expect(outcome(await request('GET', url))).toBe('403 TOKEN_INVALID');
    }
  });
});

describe('a signed URL', () => {
  const { admin, request } = useServer({
    env: { SNAPLINE__UPLOADS__URL_TTL: '2s', SNAPLINE__PUBLIC_URL: 'https://api.test.example' },
  });

  test('starts with the public URL, expires, and is renewed by reading the record', async () => {
    const { body, headers } = await upload(admin, 'a.txt', 'text');
    const path = body.data.url.replace('https://api.test.example/', '/');
    expect(path).toMatch(/^\/api\/media\//);
    await expect.poll(async () => outcome(await request('GET', path))).toBe('403 TOKEN_EXPIRED');
    expect((await admin.get(path)).text).toBe('text');
    const again = await admin.get(`/api/media/${body.data.id}`, { 'if-none-match': headers.etag });
    expect([again.status, again.body.data.url === body.data.url]).toEqual([200, false]);
  });
});

describe('after a rotation of the auth secret', () => {
  const restarted = (env) =>
    useServer(() => ({
      databaseUrl: server.databaseUrl,
      env: {
        SNAPLINE__DATA_DIR: `${server.cwd}/.snapline`,
        SNAPLINE__AUTH__SECRET: 'n'.repeat(32),
        ...env,
      },
    }));
  const rotating = restarted({ SNAPLINE__AUTH__PREVIOUS_SECRET: testSecret });
  const rotated = restarted({});

  test("a file's URL works for as long as the previous secret is kept", async () => {
    const { url } = await uploaded();
    expect((await rotating.request('GET', url)).bytes).toEqual(png);
    expect(outcome(await rotated.request('GET', url))).toBe('403 TOKEN_INVALID');
  });
});

import { beforeAll, describe, expect, it } from 'vitest';
import { useServer } from '../support';
import { dataOf, refusalOf, relation, seed } from '../support/records';
import { signedInUser } from '../support/users';

const server = useServer();
const { admin } = server;
const create = (body) => dataOf(admin.post('/api/pages', { title: 'Page', ...body }));

beforeAll(async () => {
  await seed(admin, 'tags', [], Array(150).fill({}));
  await seed(admin, 'pages', [
    { name: 'title', type: 'string', required: true },
    relation('tags', 'tags', 'many-to-many'),
    relation('parent_id', 'pages'),
    relation('subpages', 'pages', 'one-to-many', { field: 'parent_id' }),
  ]);
});

it('clears a list that is longer than a populated one', async () => {
  const { id } = await create({ tags: Array.from({ length: 150 }, (_, n) => n + 1) });
  expect((await dataOf(admin.patch(`/api/pages/${id}`, { tags: [] }))).tags).toEqual([]);
});

describe.each(['/api', '/v1'])('a list of children sent back to %s with If-Match', (mount) => {
  async function readParent() {
    const { id } = await create({});
    await create({ parent_id: id });
    const path = `${mount}/pages/${id}`;
    const { body, headers } = await admin.get(path);
    return { id, path, record: body.data, ifMatch: { 'if-match': headers.etag } };
  }

  it('is 412 when a child has come since, and that child keeps its link', async () => {
    const { id, path, record, ifMatch } = await readParent();
    const late = await create({ parent_id: id });
    expect((await refusalOf(admin.put(path, record, ifMatch))).code).toBe('STALE_RECORD');
    expect((await dataOf(admin.get(`/api/pages/${late.id}`))).parent_id).toBe(id);
    expect((await admin.patch(path, { title: 'No list in this' }, ifMatch)).status).toBe(200);
  });

  it('is written while the children are the same, by the ETag of a read or of a write', async () => {
    const { path, record, ifMatch } = await readParent();
    const first = await admin.put(path, record, ifMatch);
    expect(first.status).toBe(200);
    const second = admin.patch(path, { subpages: [] }, { 'if-match': first.headers.etag });
    expect((await dataOf(second)).subpages).toEqual([]);
  });
});

it('names a broken link together with the other faults of a create', async () => {
  const { details } = await refusalOf(admin.post('/api/pages', { parent_id: 9999, colour: 'red' }));
  expect(details.map(({ field, rule }) => `${field} ${rule}`)).toEqual([
    'colour unknown',
    'title required',
    'parent_id relation',
  ]);
});

it.each([
  [
    'pages',
    { title: 'x', parent_id: null, parent: 1 },
    'parent and parent_id are the same relation; send only one of them.',
  ],
  ['tags', { pages: [1] }, 'pages is the inverse of "tags" of pages; write that field instead.'],
])('says why keys cannot be written to %s under this name', async (resource, body, message) => {
  expect((await refusalOf(admin.post(`/api/${resource}`, body))).message).toBe(message);
});

it('lets a role that may update every record edit one, but not become its owner', async () => {
  const [ann, bob] = [await signedInUser(server, 'ann'), await signedInUser(server, 'bob')];
  const fields = [
    { name: 'text', type: 'string' },
    { name: 'secret', type: 'string', access: { read: 'owner' } },
    relation('owner_id', 'users'),
  ];
  const access = { read: 'user', create: 'user', update: 'user', delete: 'owner' };
  await seed(admin, 'cards', fields, [{ secret: 'hush', owner_id: ann.id }], { access });

  expect((await refusalOf(bob.patch('/api/cards/1', { owner_id: bob.id }))).status).toBe(403);
  const edited = await dataOf(bob.patch('/api/cards/1', { text: 'Bob', owner_id: ann.id }));
  expect([edited.text, edited.secret]).toEqual(['Bob', undefined]);
  expect((await dataOf(ann.patch('/api/cards/1', { text: 'Ann' }))).secret).toBe('hush');
});

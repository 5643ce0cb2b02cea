import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startServer } from '../support';
import { upload } from '../support/files';
import { dataOf, refusalOf, relation } from '../support/records';
import { schemaEditor, setting } from '../support/schema';
import { defineTeams } from '../support/teams';
import { signedInUser } from '../support/users';

const card = {
  name: 'card',
  fields: [
    relation('author_id', 'people'),
    relation('fans', 'people', 'many-to-many'),
    relation('boss_id', 'people', 'many-to-one', { onDelete: 'restrict' }),
    { name: 'scan', type: 'file', allowedTypes: ['text/csv'] },
  ],
};
const sections = { name: 'sections', type: 'blocks', blocks: [card] };
const cards = (...all) => ({ sections: all.map((each) => ({ _type: 'card', ...each })) });

let server;
let admin;
let schema;
let ann;
beforeAll(async () => {
  server = await startServer();
  admin = server.admin;
  schema = schemaEditor(admin);
  ann = await signedInUser(server, 'ann');
  const people = ['Al', 'Bo', 'Cy', 'Di', 'Hidden'].map((name) => ({ name, pay: 1 }));
  const fields = [
    { name: 'name', type: 'string' },
    { name: 'pay', type: 'number', access: { read: 'admin' } },
  ];
  await schema.define('people', fields, people, { softDelete: true });
  const filters = [{ field: 'name', operator: 'neq', value: 'Hidden' }];
  await schema.permit('people', [{ role: 'user', action: 'read', filters }]);
  await schema.define('pages', [sections], [], {
    access: { read: 'user', create: 'user', update: 'user' },
  });
});
afterAll(() => server.close());

const messagesOf = async (call) => (await refusalOf(call)).details.map(({ message }) => message);
const create = (body) => dataOf(admin.post('/api/pages', body));
const read = async (id) => (await dataOf(admin.get(`/api/pages/${id}`))).sections;

test('a link to a hidden record is refused as one to a missing record is, unless it was there', async () => {
  expect(
    await messagesOf(ann.post('/api/pages', cards({ author_id: 5 }, { fans: [1, 9] }))),
  ).toEqual([
    'sections.0.author_id refers to "5", but people has no record with that id.',
    'sections.1.fans refers to "9", but people has no record with that id.',
  ]);
  const { id, sections: stored } = await create(cards({ author_id: 5 }, { author_id: 1 }));
  await dataOf(ann.patch(`/api/pages/${id}`, { sections: stored.toReversed() }));
  expect((await read(id)).map(({ author_id }) => author_id)).toEqual([1, 5]);
});

test('a file must fit its field', async () => {
  const { id } = await dataOf(upload(admin, 'a.txt', 'words'));
  expect(await messagesOf(admin.post('/api/pages', cards({ scan: id })))).toEqual([
    'sections.0.scan must be a file of type text/csv.',
  ]);
});

test('an import names the row with a broken link', async () => {
  const rows = [cards({ author_id: 1 }), cards({ author_id: 77 })];
  const { message } = await refusalOf(
    admin.post('/api/_import?filename=a.json&resource=pages&mode=append', rows),
  );
  expect(message).toContain('sections.0.author_id refers to "77"');
});

test('a delete is refused or clears the links, and an undelete puts them back', async () => {
  const { id, sections: stored } = await create(
    cards({ author_id: 2, fans: [1, 2, 4], boss_id: 3 }),
  );
  expect((await refusalOf(admin.delete('/api/people/3'))).code).toBe('RECORD_IN_USE');
  await dataOf(admin.delete('/api/people/2'));
  expect(await read(id)).toMatchObject([{ author_id: null, fans: [1, 4], boss_id: 3 }]);

  const [deleted] = await dataOf(admin.get('/api/people/2/_history'));
  await dataOf(admin.post('/api/people/2/_restore', { eventId: deleted.id }));
  expect(await read(id)).toEqual(stored);

  await dataOf(admin.delete(`/api/pages/${id}`));
  await dataOf(admin.delete('/api/people/3'));
});

test('a link and the delete of its target never both succeed', async () => {
  for (let round = 0; round < 5; round++) {
    const { id } = await dataOf(admin.post('/api/people', { name: 'Brief' }));
    const calls = [
      admin.post('/api/pages', cards({ boss_id: id })),
      admin.delete(`/api/people/${id}`),
    ];
    const statuses = (await Promise.all(calls)).map(({ status }) => status).join();
    expect(['201,409', '400,204']).toContain(statuses);
  }
});

test('a change checks the links that it makes, protects them, and follows a renamed target', async () => {
  await schema.define('tags', [], [{}]);
  await schema.define(
    'notes',
    [{ name: 'meta', type: 'json' }],
    [{ meta: { tag: 1 } }, { meta: { tag: 2 } }],
  );
  const fields = [{ ...relation('tag', 'tags'), required: true }];
  const typed = setting('meta', { type: 'object', fields });
  const [{ problems }] = (await schema.preview('notes', typed)).steps;
  expect(problems.sample).toMatchObject([
    { id: '2', message: 'meta.tag refers to 2, which tags does not have.' },
  ]);
  await schema.confirm('notes', typed, [{ field: 'meta.tag', action: 'map', from: 2, to: 1 }]);

  await schema.change('tags', (tags) => Object.assign(tags, { name: 'marks', idType: 'string' }));
  expect(await schema.values('notes', 'meta')).toEqual([{ tag: '1' }, { tag: '1' }]);
  expect((await refusalOf(admin.delete('/api/marks/1'))).code).toBe('RECORD_IN_USE');
  const { message } = await refusalOf(admin.delete('/api/_resources/marks?confirm=true'));
  expect(message).toContain('while notes.meta refers to it');

  await schema.change('notes', setting('meta', { type: 'json', fields: undefined }));
  await dataOf(admin.delete('/api/marks/1'));
});

describe('in tenants', () => {
  const fields = [
    relation('label_id', 'labels'),
    relation('user_id', 'users'),
    { name: 'file', type: 'file' },
  ];
  let bob;
  let cat;
  let orgs;
  beforeAll(async () => {
    [bob, cat] = await Promise.all(['bob', 'cat'].map((name) => signedInUser(server, name)));
    await defineTeams(admin);
    await schema.change('projects', (projects) =>
      projects.fields.push({ name: 'look', type: 'object', fields }),
    );
    await schema.change('media', (media) => (media.access = { create: 'user', read: 'owner' }));
    orgs = [await dataOf(ann.post('/api/orgs', {})), await dataOf(ann.post('/api/orgs', {}))];
    const seat = (org, user) => ({ org_id: org.id, user_id: user.id, role: 'viewer' });
    await dataOf(admin.post('/api/memberships', [seat(orgs[0], bob), seat(orgs[1], cat)]));
  });
  const project = (at, look) => ann.post('/api/projects', { org_id: orgs[at].id, look });

  test('a link stays inside, through writes, moves and changes', async () => {
    const label = await dataOf(ann.post('/api/labels', { org_id: orgs[0].id }));
    const look = { label_id: label.id };
    expect(await messagesOf(project(1, look))).toEqual([
      'look refers to a record of another tenant.',
    ]);
    expect((await messagesOf(project(0, { user_id: cat.id })))[0]).toContain('who is not a member');
    const { id } = await dataOf(project(0, look));
    for (const path of [`labels/${label.id}`, `projects/${id}`]) {
      const [message] = await messagesOf(admin.patch(`/api/${path}`, { org_id: orgs[1].id }));
      expect(message).toContain('"look" of projects would then join two tenants');
    }

    await schema.change('projects', (projects) =>
      projects.fields.push({ name: 'old', type: 'json' }),
    );
    await dataOf(admin.post('/api/projects', { org_id: orgs[1].id, old: look }));
    const { steps } = await schema.preview('projects', setting('old', { type: 'object', fields }));
    expect(steps[0].problems.sample).toMatchObject([{ rule: 'tenant' }]);
  });

  test('a file is read by the members, and is not for another tenant', async () => {
    const { id } = await dataOf(upload(ann, 'plan.txt', 'plan'));
    await dataOf(project(0, { file: id }));
    const statuses = [bob, cat].map(async (user) => (await user.get(`/api/media/${id}`)).status);
    expect(await Promise.all(statuses)).toEqual([200, 404]);
    expect(await messagesOf(project(1, { file: id }))).toEqual([
      'look refers to a file that belongs to another tenant.',
    ]);
  });
});

test('a draft may lack inner values until it is published, and its links are guarded too', async () => {
  const meta = {
    name: 'meta',
    type: 'object',
    fields: [{ ...relation('tag', 'topics'), required: true }],
  };
  const generatedFrom = { sourceField: 'title', transform: 'slug', when: 'create' };
  const own = [
    { name: 'title', type: 'string' },
    { name: 'slug', type: 'string', unique: true, generatedFrom },
  ];
  await schema.define('topics', [], [{}], { drafts: true });
  await schema.define('posts', [...own, meta], [], { drafts: true });
  await dataOf(admin.post('/api/posts?_draft=true', { meta: {} }));
  const publish = () => admin.post('/api/posts/1/_publish', {});
  expect(await messagesOf(publish())).toEqual(['meta.tag is required.']);

  await dataOf(admin.patch('/api/posts/1?_draft=true', { title: 'A', meta: { tag: 1 } }));
  await dataOf(admin.patch('/api/posts/1?_draft=true', { title: 'B' }));
  const shown = await dataOf(admin.get('/api/posts?_draft=true&meta.tag=1&populate=meta'));
  expect(shown).toMatchObject([{ slug: 'b', meta: { tag: { id: 1 } } }]);
  expect(await dataOf(publish())).toMatchObject({ slug: 'b', meta: { tag: 1 } });
  // A slug follows its title only until the record is first published.
  await dataOf(admin.patch('/api/posts/1?_draft=true', { title: 'C' }));
  expect(await dataOf(publish())).toMatchObject({ title: 'C', slug: 'b' });

  await dataOf(admin.post('/api/topics/1/_unpublish', {}));
  expect((await refusalOf(admin.delete('/api/topics/1?_draft=true'))).code).toBe('RECORD_IN_USE');
});

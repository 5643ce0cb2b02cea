import { describe, expect, test } from 'vitest';
import { useServer } from '../support';
import { outcome, signUp, tally, times } from '../support/accounts';
import { dataOf, define, idsOf, refusalOf, relation, seed } from '../support/records';

const server = useServer();
const { admin, sql } = server;
const text = (name, options = {}) => ({ name, type: 'string', ...options });
const cascading = (name, target) => relation(name, target, 'many-to-one', { onDelete: 'cascade' });
const undelete = (path, body, client = admin) => client.post(`/api/${path}/_restore`, body);
const permit = (name, list) => dataOf(admin.put(`/api/_resources/${name}/permissions`, list));
const all = async (name) =>
  (await dataOf(admin.get(`/api/${name}?_limit=1000`))).map(({ updated_at, ...record }) => record);

/** Two posts. Comments cascade from the first, two deep; pins and lists lose their links to it. */
async function blog(prefix, options = {}) {
  const names = ['posts', 'comments', 'pins', 'lists'].map((name) => `${prefix}_${name}`);
  const [posts, comments, pins, lists] = names;
  await seed(
    admin,
    posts,
    [text('title', { unique: true })],
    [{ title: 'one' }, { title: 'two' }],
    options,
  );
  const fields = [text('body'), cascading('post_id', posts), cascading('parent_id', comments)];
  const rows = [{ body: 'first!', post_id: 1 }, { parent_id: 1 }, { post_id: 2 }];
  await seed(
    admin,
    comments,
    fields,
    rows.map((row, at) => ({ id: at + 1, ...row })),
    options,
  );
  await seed(
    admin,
    pins,
    [relation('post_id', posts), text('note')],
    [{ post_id: 1 }, { post_id: 1 }],
  );
  const list = relation('post_ids', posts, 'many-to-many');
  await seed(admin, lists, [list], [{ post_ids: [1, 2] }, { post_ids: [2, 1] }]);
  return { posts, comments, pins, lists, state: () => Promise.all(names.map(all)) };
}

describe('undeleting', () => {
  test('brings back the record, its cascade and its links, each with an event', async () => {
    const { posts, comments, state } = await blog('a');
    const before = await state();
    await admin.delete(`/api/${posts}/1`);
    const [deleted] = await dataOf(admin.get(`/api/${posts}/1/_history`));
    expect(await dataOf(undelete(`${posts}/1`, { eventId: deleted.id }))).toMatchObject(
      before[0][0],
    );
    expect(await state()).toEqual(before);
    const history = await dataOf(admin.get(`/api/${comments}/2/_history`));
    expect(history.map(({ type, actor }) => `${type} by ${actor.type}`)).toEqual([
      'created by user',
      'deleted by user',
      'created by user',
    ]);
  });

  test('leaves alone the links that were changed since, but not for other edits', async () => {
    const { posts, pins, lists } = await blog('b');
    await admin.delete(`/api/${posts}/1`);
    await admin.patch(`/api/${pins}/1`, { post_id: 2 });
    await admin.patch(`/api/${pins}/1`, { post_id: null });
    await admin.patch(`/api/${pins}/2`, { note: 'edited' });
    await admin.patch(`/api/${lists}/1`, { post_ids: [] });
    await dataOf(undelete(`${posts}/1`));
    expect(await all(pins)).toMatchObject([{ post_id: null }, { post_id: 1, note: 'edited' }]);
    expect(await all(lists)).toMatchObject([{ post_ids: [] }, { post_ids: [2, 1] }]);
  });

  test('undoes one operation of a batch, and then another', async () => {
    const { posts, comments, pins, lists } = await blog('c');
    const operations = [
      { method: 'PATCH', path: `/api/${pins}/2`, body: { post_id: null } },
      { method: 'DELETE', path: `/api/${comments}/2` },
      { method: 'DELETE', path: `/api/${posts}/1` },
      { method: 'DELETE', path: `/api/${posts}/2` },
    ];
    await dataOf(admin.post('/api/_batch', { operations }));
    await dataOf(undelete(`${posts}/2`));
    expect(await idsOf(admin.get(`/api/${comments}`))).toEqual([3]);
    await dataOf(undelete(`${posts}/1`));
    expect(await idsOf(admin.get(`/api/${comments}`))).toEqual([1, 3]);
    expect(await all(pins)).toMatchObject([{ post_id: 1 }, { post_id: null }]);
    expect(await all(lists)).toMatchObject([{ post_ids: [1, 2] }, { post_ids: [2, 1] }]);
  });

  test('brings back a record alone, and then a branch of its cascade', async () => {
    const { posts, comments } = await blog('d');
    await admin.delete(`/api/${posts}/1`);
    expect((await refusalOf(undelete(`${comments}/1`))).message).toBe(
      `This record cannot come back as it was. post_id refers to "1", but ${posts} has no record with that id. Give another value in "values".`,
    );
    await dataOf(undelete(`${posts}/1`, { related: false }));
    expect(await idsOf(admin.get(`/api/${comments}`))).toEqual([3]);
    await dataOf(undelete(`${comments}/1`));
    expect(await idsOf(admin.get(`/api/${comments}`))).toEqual([1, 2, 3]);
  });

  test('refuses whole when a unique value has been taken, until another is given', async () => {
    const { posts, comments, state } = await blog('e');
    await admin.delete(`/api/${posts}/1`);
    await dataOf(admin.post(`/api/${posts}`, { title: 'one' }));
    const before = await state();
    expect(outcome(await undelete(`${posts}/1`))).toBe('400 UNIQUE_VIOLATION');
    expect(await state()).toEqual(before);
    await dataOf(undelete(`${posts}/1`, { values: { title: 'one again' } }));
    expect(await idsOf(admin.get(`/api/${comments}?post.title=one again`))).toEqual([1]);
  });

  test('names the record of its cascade that no longer fits', async () => {
    const { posts, comments } = await blog('i');
    await admin.delete(`/api/${posts}/1`);
    const definition = await dataOf(admin.get(`/api/_resources/${comments}`));
    definition.fields[0].type = 'number';
    await dataOf(admin.put(`/api/_resources/${comments}`, definition));
    expect((await refusalOf(undelete(`${posts}/1`))).message).toBe(
      `The record "1" of ${comments}, deleted with this one, cannot come back. ` +
        'body was "first!", which the field can no longer hold. ' +
        'Send "related": false to bring this one back alone.',
    );
    expect(await idsOf(admin.get(`/api/${posts}`))).toEqual([2]);
  });

  test('goes back to an earlier version, under the names of today', async () => {
    const { posts, comments } = await blog('f');
    await admin.patch(`/api/${posts}/1`, { title: 'edited' });
    await admin.delete(`/api/${posts}/1`);
    const definition = await dataOf(admin.get(`/api/_resources/${comments}`));
    definition.fields[1].name = 'article_id';
    await dataOf(admin.put(`/api/_resources/${comments}`, definition));
    const created = (await dataOf(admin.get(`/api/${posts}/1/_history`))).at(-1);
    expect((await dataOf(undelete(`${posts}/1`, { eventId: created.id }))).title).toBe('one');
    expect((await all(comments))[0]).toMatchObject({ body: 'first!', article_id: 1 });
  });

  test('keeps a numbered slug, and numbers one that has been taken', async () => {
    const generatedFrom = { sourceField: 'title', transform: 'slug' };
    const fields = [text('title'), text('slug', { unique: true, generatedFrom })];
    await seed(admin, 'slugged', fields, [{ title: 'Hi' }, { title: 'Hi' }]);
    await admin.delete('/api/slugged/1');
    await admin.delete('/api/slugged/2');
    expect((await dataOf(undelete('slugged/2'))).slug).toBe('hi-2');
    await admin.post('/api/slugged', { title: 'Hi' });
    expect((await dataOf(undelete('slugged/1'))).slug).toBe('hi-3');
  });

  test('handles a cascade of thousands, and happens once when asked for at once', async () => {
    await seed(admin, 'hives', [], [{}]);
    await define(admin, 'bees', [cascading('hive_id', 'hives')]);
    await sql('insert into bees (hive_id) select 1 from generate_series(1, 2100)');
    await admin.delete('/api/hives/1');
    expect(tally(await times(3, () => undelete('hives/1')))).toEqual({
      200: 1,
      '400 VALIDATION_FAILED': 2,
    });
    expect((await admin.get('/api/bees')).body.meta.total).toBe(2_100);
  });
});

describe('who may undelete', () => {
  const own = [{ field: 'owner_id', operator: 'eq', claim: 'id' }];
  const rights = [
    { role: 'user', action: 'read', fields: ['title', 'owner_id'] },
    { role: 'user', action: 'create', fields: ['title'], checks: own },
    { role: 'user', action: 'delete', filters: own },
  ];

  test('whoever may delete and create it; values beyond their rights only after their own delete', async () => {
    const [ann, bob] = [await signUp(server), await signUp(server)];
    const fields = [text('title'), text('verdict'), relation('owner_id', 'users')];
    const ofAnn = { title: 'T', owner_id: ann.id };
    await seed(admin, 'essays', fields, [{ ...ofAnn, verdict: 'approved' }, ofAnn]);
    await seed(admin, 'marks', [cascading('essay_id', 'essays')], [{ essay_id: 1 }]);
    await permit('essays', rights);

    await ann.client.delete('/api/essays/1');
    expect(outcome(await undelete('essays/1', {}, bob.client))).toBe('403 FORBIDDEN');
    expect(outcome(await undelete('essays/1', { values: { verdict: 'top' } }, ann.client))).toBe(
      '403 FORBIDDEN',
    );
    expect(await dataOf(undelete('essays/1', {}, ann.client))).not.toHaveProperty('verdict');
    expect((await all('essays'))[0].verdict).toBe('approved');
    expect(await all('marks')).toHaveLength(1);

    await admin.delete('/api/essays/1');
    await admin.delete('/api/essays/2');
    expect(outcome(await undelete('essays/1', {}, ann.client))).toBe('403 FORBIDDEN');
    expect(outcome(await undelete('essays/2', {}, ann.client))).toBe('200');
  });

  test('nobody whose checks the record would fail', async () => {
    const user = await signUp(server);
    await seed(admin, 'bids', [text('title')], [{ title: 'closed' }]);
    const checks = [{ field: 'title', operator: 'neq', value: 'closed' }];
    await permit('bids', [
      ...['read', 'delete'].map((action) => ({ role: 'user', action })),
      { role: 'user', action: 'create', checks },
    ]);
    await user.client.delete('/api/bids/1');
    expect(outcome(await undelete('bids/1', {}, user.client))).toBe('403 FORBIDDEN');
    expect(await all('bids')).toEqual([]);
  });

  test('a refusal does not name a hidden field', async () => {
    const user = await signUp(server);
    const fields = [text('title'), text('token', { unique: true }), relation('owner_id', 'users')];
    await seed(admin, 'passes', fields, [{ token: 'xyzzy', owner_id: user.id }]);
    await permit('passes', rights);
    await user.client.delete('/api/passes/1');
    await admin.post('/api/passes', { token: 'xyzzy' });
    const answer = await undelete('passes/1', {}, user.client);
    expect(outcome(answer)).toBe('400 UNIQUE_VIOLATION');
    expect(answer.text).not.toMatch(/token|xyzzy/);
  });

  test('an admin brings back a user, who then has no password', async () => {
    const { id, email, password } = await signUp(server);
    await admin.delete(`/api/users/${id}`);
    expect(await dataOf(undelete(`users/${id}`))).toMatchObject({ id, email, role: 'user' });
    expect(
      (await server.request('POST', '/auth/login', { body: { email, password } })).status,
    ).toBe(401);
  });
});

describe('the trash', () => {
  const softDelete = true;

  test('holds what has left the table, the lists, the relations and the counts', async () => {
    const { posts, comments, state } = await blog('g', { softDelete });
    const before = await state();
    const record = await dataOf(admin.get(`/api/${posts}/1`));
    await admin.delete(`/api/${posts}/1`);
    expect(await sql(`select id::int from ${posts}`)).toEqual([{ id: 2 }]);
    const { body } = await admin.get(`/v1/${posts}/_trash`);
    expect(body.data).toMatchObject([{ id: 1, record, actor: { type: 'user' } }]);
    expect(await idsOf(admin.get(`/api/${comments}/_trash`))).toEqual([2, 1]);

    await dataOf(undelete(`${posts}/1`, { eventId: body.data[0].eventId }));
    expect(await state()).toEqual(before);
    expect(await dataOf(admin.get(`/api/${posts}/_trash`))).toEqual([]);
    expect(await dataOf(admin.get(`/api/${comments}/_trash`))).toEqual([]);
  });

  test('is purged of one record, with its history, its cascade and its removed fields', async () => {
    const { posts, comments } = await blog('h', { softDelete });
    await admin.patch(`/api/${posts}/1`, { title: 'shredded title' });
    await admin.patch(`/api/${comments}/1`, { body: 'shredded body' });
    const definition = await dataOf(admin.get(`/api/_resources/${comments}`));
    definition.fields.shift();
    await dataOf(admin.put(`/api/_resources/${comments}?confirm=true`, definition));
    await admin.delete(`/api/${posts}/1`);
    await admin.delete(`/api/${posts}/2`);

    expect(outcome(await admin.delete(`/api/${posts}/_trash/`))).toBe('404 RECORD_NOT_FOUND');
    expect(outcome(await admin.delete(`/api/${posts}/_trash/1`))).toBe('204');
    for (const table of ['events', 'removed_values']) {
      expect(await sql(`select from snapline.${table} t where t::text like '%shredded%'`)).toEqual(
        [],
      );
    }
    expect(outcome(await undelete(`${posts}/1`))).toBe('404 RECORD_NOT_FOUND');
    expect(outcome(await admin.delete(`/api/${posts}/_trash/1`))).toBe('404 RECORD_NOT_FOUND');
    expect(await idsOf(admin.get(`/api/${posts}/_trash`))).toEqual([2]);
    expect(await idsOf(admin.get(`/api/${comments}/_trash`))).toEqual([3]);
  });

  test('outlasts the removal and the return of its resource', async () => {
    await seed(admin, 'boxes', [text('label')], [{ label: 'kept' }], { softDelete });
    await admin.delete('/api/boxes/1');
    await dataOf(admin.delete('/api/_resources/boxes?confirm=true'));
    const [removal] = await dataOf(admin.get('/api/_removed?resource=boxes'));
    await dataOf(admin.post(`/api/_removed/${removal.id}/restore`));
    expect(await idsOf(admin.get('/api/boxes/_trash'))).toEqual([1]);
    expect((await dataOf(undelete('boxes/1'))).label).toBe('kept');
  });

  test('shows and empties only what the caller may read and delete, even under one id', async () => {
    const [ann, bob] = [await signUp(server), await signUp(server)];
    const access = { read: 'public', create: 'owner', delete: 'owner' };
    await define(admin, 'notes', [text('body'), relation('owner_id', 'users')], {
      idType: 'string',
      softDelete,
      access,
    });
    for (const { client, email } of [ann, bob]) {
      await dataOf(client.post('/api/notes', { id: 'same', body: email }));
      await client.delete('/api/notes/same');
    }
    const bodies = async (client) =>
      (await dataOf(client.get('/api/notes/_trash'))).map(({ record }) => record.body);
    expect(outcome(await server.request('GET', '/api/notes/_trash'))).toBe('401 UNAUTHENTICATED');
    expect(await bodies(ann.client)).toEqual([ann.email]);
    expect(outcome(await bob.client.delete('/api/notes/_trash'))).toBe('204');
    expect(await bodies(admin)).toEqual([ann.email]);
    expect((await dataOf(undelete('notes/same', {}, ann.client))).body).toBe(ann.email);
  });
});

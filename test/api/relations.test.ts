import { beforeAll, describe, expect, it } from 'vitest';
import { useServer } from '../support';
import { dataOf, idsOf, refusalOf, relation, seed } from '../support/records';

const { admin, sql } = useServer();
const name = { name: 'name', type: 'string' };
const get = (path) => dataOf(admin.get(`/api/${path}`));
const eventsAfter = async (work) => {
  const [{ last }] = await sql('select max(seq) as last from snapline.events');
  await work();
  const rows = await sql(
    `select r.name || ' ' || record_id || ' ' || type as event from snapline.events
     join snapline.resources r on r.uid = resource_uid where seq > $1 order by 1`,
    [last],
  );
  return rows.map(({ event }) => event);
};

describe('the four types', () => {
  beforeAll(async () => {
    await seed(
      admin,
      'people',
      [name, { name: 'handle', type: 'string', unique: true }],
      [
        { name: 'Ann', handle: 'ann' },
        { name: 'Bob', handle: 'bob' },
      ],
    );
    await seed(admin, 'tags', [name], [{ name: 'a' }, { name: 'b' }, { name: 'c' }]);
    await seed(
      admin,
      'profiles',
      [relation('personId', 'people', 'one-to-one')],
      [{ personId: 1 }],
    );
    await seed(
      admin,
      'posts',
      [
        name,
        relation('author_id', 'people'),
        relation('editor', 'people', 'many-to-one', { field: 'handle', inverse: 'edited' }),
        relation('tag_ids', 'tags', 'many-to-many'),
        relation('topic_id', 'tags', 'one-to-many', { field: 'id' }),
      ],
      [
        { name: 'First', author_id: 1, editor: 'bob', tag_ids: [3, 1], topic_id: 2 },
        { name: 'Second' },
      ],
    );
  });

  it('hold keys on /api and are populated one level on /v1', async () => {
    expect(await get('posts/1')).toMatchObject({
      author_id: 1,
      editor: 'bob',
      tag_ids: [3, 1],
      topic_id: 2,
    });
    expect(await get('posts/1')).not.toHaveProperty('author');
    expect(await dataOf(admin.get('/v1/posts'))).toMatchObject([
      {
        author_id: 1,
        author: { name: 'Ann' },
        editor: { name: 'Bob' },
        tag_ids: [3, 1],
        tags: [{ name: 'c' }, { name: 'a' }],
        topic: { name: 'b' },
      },
      { author_id: null, author: null, editor: null, tag_ids: [], tags: [], topic: null },
    ]);
  });

  it('each have an inverse', async () => {
    expect(await get('people?fields=profiles.id,posts_via_author_id.id,edited.id')).toEqual([
      { profiles: { id: 1 }, posts_via_author_id: [{ id: 1 }], edited: [] },
      { profiles: null, posts_via_author_id: [], edited: [{ id: 1 }] },
    ]);
    expect(await get('tags/3?fields=posts_via_tag_ids.name')).toEqual({
      posts_via_tag_ids: [{ name: 'First' }],
    });
  });

  it('take back a record as /v1 gave it', async () => {
    const read = await dataOf(admin.get('/v1/posts/1'));
    expect(await dataOf(admin.put('/v1/posts/1', read))).toEqual({
      ...read,
      updated_at: expect.any(String),
    });
  });

  it('can be written under their name', async () => {
    expect(
      await dataOf(admin.patch('/api/posts/2', { author: 2, tags: [{ id: 2 }, 1] })),
    ).toMatchObject({ author_id: 2, tag_ids: [2, 1] });
    expect((await refusalOf(admin.patch('/api/people/1', { edited: [2] }))).details).toMatchObject([
      { field: 'edited', rule: 'unknown' },
    ]);
  });

  it('keep a list in its order, once each', async () => {
    await admin.patch('/api/posts/2', { tag_ids: [1, 3, 1, 2] });
    expect((await get('posts/2')).tag_ids).toEqual([1, 3, 2]);
    await admin.patch('/api/posts/2', { tag_ids: null });
    expect((await get('posts/2')).tag_ids).toEqual([]);
  });

  it('refuse links to records that do not exist', async () => {
    const body = { author_id: 9, editor: 'zed', tag_ids: [1, 9] };
    for (const call of [admin.post('/api/posts', body), admin.patch('/api/posts/2', body)]) {
      const { status, details } = await refusalOf(call);
      expect([status, details.map(({ field, rule }) => `${field} ${rule}`)]).toEqual([
        400,
        ['author_id relation', 'editor relation', 'tag_ids relation'],
      ]);
    }
    expect((await refusalOf(admin.post('/api/posts', [{}, body]))).index).toBe(1);
    expect(await idsOf(admin.get('/api/posts'))).toEqual([1, 2]);
  });

  it('allow one holder of a one-to-one', async () => {
    expect(await refusalOf(admin.post('/api/profiles', { personId: 1 }))).toMatchObject({
      code: 'UNIQUE_VIOLATION',
      details: [{ field: 'personId' }],
    });
  });

  it('refuse to change a key that is referred to', async () => {
    expect(await refusalOf(admin.patch('/api/people/2', { handle: 'rob' }))).toMatchObject({
      status: 409,
      code: 'RECORD_IN_USE',
    });
  });

  it('keep the links that a populated list was too short to show', async () => {
    const ids = await idsOf(
      admin.post(
        '/api/tags',
        Array.from({ length: 130 }, () => ({})),
      ),
    );
    await seed(admin, 'boards', [relation('pins', 'tags', 'many-to-many')], [{ pins: ids }]);
    const read = await dataOf(admin.get('/v1/boards/1'));
    expect(read.pins).toHaveLength(100);
    await admin.put('/v1/boards/1', { ...read, pins: read.pins.slice(1) });
    expect((await get('boards/1')).pins).toEqual(ids.slice(1));
  });
});

describe('a one-to-many that lists children', () => {
  beforeAll(() =>
    seed(
      admin,
      'folders',
      [
        relation('parent_id', 'folders'),
        relation('child_ids', 'folders', 'one-to-many', { field: 'parent_id' }),
      ],
      [{ id: 2, parent_id: 1 }, { id: 1 }, { id: 3, parent_id: 1 }, { id: 4 }],
    ),
  );

  it('shows their keys, and stores nothing', async () => {
    expect(await get('folders?fields=child_ids')).toEqual([
      { child_ids: [2, 3] },
      { child_ids: [] },
      { child_ids: [] },
      { child_ids: [] },
    ]);
    expect(await idsOf(admin.get('/api/folders?child_ids=3'))).toEqual([1]);
    expect(
      await sql(`select from information_schema.columns where column_name = 'child_ids'`),
    ).toEqual([]);
  });

  it('is written by changing the children', async () => {
    const events = await eventsAfter(async () => {
      expect(
        (await dataOf(admin.patch('/api/folders/1', { child_ids: [3, 4] }))).child_ids,
      ).toEqual([3, 4]);
    });
    expect(events).toEqual(['folders 1 updated', 'folders 2 updated', 'folders 4 updated']);
    expect(await dataOf(admin.post('/api/folders', { child_ids: [2] }))).toMatchObject({
      id: 5,
      child_ids: [2],
    });
    expect((await dataOf(admin.put('/api/folders/1', {}))).child_ids).toEqual([3, 4]);
  });
});

describe('onDelete', () => {
  beforeAll(async () => {
    await seed(admin, 'shops', [], [{}, {}, {}]);
    await seed(
      admin,
      'orders',
      [relation('shop_id', 'shops', 'many-to-one', { onDelete: 'cascade' })],
      [{ shop_id: 1 }, { shop_id: 1 }, { shop_id: 2 }],
    );
    await seed(
      admin,
      'lines',
      [
        relation('order_id', 'orders', 'many-to-one', { onDelete: 'cascade' }),
        relation('shop_id', 'shops', 'many-to-one', { onDelete: 'restrict' }),
      ],
      [{ order_id: 1, shop_id: 1 }],
    );
    await seed(
      admin,
      'reviews',
      [
        relation('order_id', 'orders'),
        relation('shop_ids', 'shops', 'many-to-many', { onDelete: 'cascade' }),
      ],
      [{ order_id: 2, shop_ids: [3, 1, 2] }],
    );
    await seed(
      admin,
      'invoices',
      [{ ...relation('order_id', 'orders'), required: true }],
      [{ order_id: 3 }],
    );
  });

  it('restricts by default when the field is required, also at the end of a cascade', async () => {
    const events = await eventsAfter(async () => {
      for (const path of ['orders/3', 'shops/2']) {
        expect(await refusalOf(admin.delete(`/api/${path}`))).toMatchObject({
          status: 409,
          code: 'RECORD_IN_USE',
          message: expect.stringContaining('invoices'),
        });
      }
    });
    expect(events).toEqual([]);
  });

  it('cascades and sets null, with an event for each record touched', async () => {
    const events = await eventsAfter(() => dataOf(admin.delete('/api/shops/1')));
    expect(events).toEqual([
      'lines 1 deleted',
      'orders 1 deleted',
      'orders 2 deleted',
      'reviews 1 updated',
      'reviews 1 updated',
      'shops 1 deleted',
    ]);
    expect(await get('reviews/1')).toMatchObject({ order_id: null, shop_ids: [3, 2] });
    expect(await idsOf(admin.get('/api/orders'))).toEqual([3]);
  });

  it('ends on a cycle', async () => {
    await seed(
      admin,
      'ring',
      [relation('next_id', 'ring', 'many-to-one', { onDelete: 'cascade' })],
      [{ id: 1, next_id: 2 }, { id: 2, next_id: 3 }, { id: 3, next_id: 1 }, { id: 4 }],
    );
    expect(await eventsAfter(() => dataOf(admin.delete('/api/ring/1')))).toEqual([
      'ring 1 deleted',
      'ring 2 deleted',
      'ring 3 deleted',
    ]);
    expect(await idsOf(admin.get('/api/ring'))).toEqual([4]);
  });

  it('handles more records than one statement takes', async () => {
    await sql('insert into orders (id, shop_id) select n, 3 from generate_series(100, 2599) n');
    await sql('insert into reviews (id, order_id) select n, n from generate_series(100, 2599) n');
    expect(await eventsAfter(() => dataOf(admin.delete('/api/shops/3')))).toHaveLength(5002);
    expect((await admin.get('/api/reviews?order_id__is_null')).body.meta.total).toBe(2501);
  });
});

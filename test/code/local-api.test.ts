import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import type { Extensions, LocalApi } from 'snapline';
import { startServer } from '../support';
import { outcome, signUp } from '../support/accounts';
import { define, relation } from '../support/records';

let heard = [];
const extensions: Extensions = {
  resources: [{ name: 'books', hooks: { afterCreate: ({ title }) => heard.push(title) } }],
};

let server;
let db: LocalApi;
const titles = async () => (await db.findMany('books')).map(({ title }) => title);
const add = (api, title) => api.create('books', { title });

beforeAll(async () => {
  const env = {
    SNAPLINE__DATABASE__POOL_SIZE: '2',
    SNAPLINE__LIMITS__PAGE_SIZE: '5',
    SNAPLINE__LIMITS__WRITE_RECORDS: '5',
  };
  server = await startServer({ extensions, env });
  ({ db } = server.app);
  await define(server.admin, 'authors', [{ name: 'name', type: 'string' }], { exposeApi: false });
  const fields = [
    { name: 'title', type: 'string', unique: true, sortable: true, searchable: true },
    { name: 'pages', type: 'number', sortable: true },
    { name: 'due', type: 'date' },
    relation('author_id', 'authors'),
    relation('owner_id', 'users'),
    relation('parent_id', 'books', 'many-to-one', { onDelete: 'cascade' }),
  ];
  await define(server.admin, 'books', fields, {
    access: { read: 'owner', create: 'user', update: 'owner' },
  });
});
afterAll(() => server.close());
beforeEach(async () => {
  await server.sql('truncate books, authors');
  heard = [];
});

test('finds, counts, sorts, selects and populates, also what the API does not expose', async () => {
  const author = await db.create('authors', { name: 'Ann' });
  expect(outcome(await server.admin.get('/api/authors'))).toBe('404 RESOURCE_NOT_FOUND');
  const books = Array.from({ length: 8 }, (_, at) => ({ title: `book ${at}`, pages: at, author }));
  const created = await db.createMany({ name: 'books' }, books);

  expect(await db.getAll('books')).toEqual(created);
  expect(await db.count('books', { pages: { $gte: 6 }, created_at: { $gt: new Date(0) } })).toBe(2);
  const options = { where: { 'author.name': 'Ann' }, orderBy: { pages: 'desc' }, select: 'title' };
  expect(await db.findMany('books', { ...options, limit: 1, offset: 1 })).toEqual([
    { title: 'book 6' },
  ]);
  expect(await db.findMany('books', { search: '3', select: ['pages'] })).toEqual([{ pages: 3 }]);
  const shape = { select: 'pages', populate: { author: { select: ['name'] } } };
  expect(await db.findOne('books', { title: 'book 2' }, shape)).toEqual({
    pages: 2,
    author: { name: 'Ann' },
  });
  expect(await db.findById('books', created[1].id)).toEqual(created[1]);
  expect([await db.findById('books', 'none'), await db.findOne('books', { pages: 99 })]).toEqual([
    null,
    null,
  ]);
});

test('updates and deletes one or many, and answers the records', async () => {
  const [a] = await db.createMany('books', [
    { title: 'a', pages: 1 },
    { title: 'b', pages: 2 },
  ]);
  const child = await db.create(
    'books',
    { title: 'c', pages: 3, parent_id: a.id },
    { noReturning: true },
  );
  expect(Object.keys(child)).toEqual(['id']);
  expect((await db.update('books', a.id, { due: new Date('2026-03-01T23:00Z') })).due).toBe(
    '2026-03-01',
  );
  expect(
    await db.updateMany('books', { pages: { $ne: 2 } }, { pages: 9 }, { select: 'title,pages' }),
  ).toEqual([
    { title: 'a', pages: 9 },
    { title: 'c', pages: 9 },
  ]);
  await expect(db.updateMany('books', {}, { title: 'same' })).rejects.toMatchObject({
    code: 'UNIQUE_VIOLATION',
  });
  expect(await db.deleteMany('books', { pages: 9 }, { select: 'title' })).toEqual([
    { title: 'a' },
    { title: 'c' },
  ]);
  const [b] = await db.findMany('books');
  expect(await db.delete('books', b.id)).toEqual(b);
  await expect(db.delete('books', b.id)).rejects.toMatchObject({ code: 'RECORD_NOT_FOUND' });
  expect(await db.deleteMany('books', {})).toEqual([]);
});

test.each([
  [() => db.deleteMany('books', { title: undefined }), 'The filter on "title" is undefined.'],
  [() => db.deleteMany('books', undefined), 'A filter must be an object'],
  [() => db.findOne('books', undefined), 'A filter must be an object'],
  [() => db.findMany('books', { title: 'a' }), 'This call has no option "title".'],
  [() => db.findMany('boks'), 'Did you mean "books"?'],
  [() => db.create('books', { pages: 'x' }), 'pages must be a number.'],
])('refuses a mistake, and never widens it to every record: %#', async (call, message) => {
  await add(db, 'a');
  await expect(call()).rejects.toThrow(message);
  expect(await titles()).toEqual(['a']);
});

test('raw runs no hook, and still leaves history', async () => {
  const { id } = await add(db.raw, 'a');
  await add(db, 'b');
  expect(heard).toEqual(['b']);
  const { body } = await server.admin.get(`/api/books/${id}/_history`);
  expect(body.data).toMatchObject([{ type: 'created', actor: { type: 'system' } }]);
});

test("as applies a user's permissions, or the public's", async () => {
  const ann = await signUp(server);
  await add(db, 'nobody’s');
  expect((await add(db.as(ann.id), 'hers')).owner_id).toBe(ann.id);
  expect(
    await db.as({ id: ann.id }).updateMany('books', {}, { pages: 1 }, { select: 'title' }),
  ).toEqual([{ title: 'hers' }]);
  await expect(db.as(ann.id).deleteMany('books', {})).rejects.toMatchObject({ status: 403 });
  await expect(db.as(undefined).findMany('books')).rejects.toMatchObject({ status: 401 });
  await expect(db.as({}).findMany('books')).rejects.toMatchObject({ status: 404 });
});

describe('a transaction', () => {
  test('commits all at once, and only then runs after hooks', async () => {
    const result = await db.transaction(async (tx) => {
      await Promise.all([add(tx, 'a'), add(db, 'b')]);
      return [await tx.count('books'), await server.sql('select 1 from books'), [...heard]];
    });
    expect([result, heard]).toEqual([
      [2, [], []],
      ['a', 'b'],
    ]);
  });

  test('that fails writes nothing, even through calls that were still under way', async () => {
    let straggler;
    const failing = db.transaction(async (tx) => {
      straggler = add(tx, 'a').then(() => add(tx, 'b'));
      straggler.catch(() => undefined);
      throw new Error('changed my mind');
    });
    await expect(failing).rejects.toThrow('changed my mind');
    await expect(straggler).rejects.toThrow('has already failed');
    expect([await titles(), heard]).toEqual([[], []]);
  });

  test('inside another is a savepoint', async () => {
    await db.transaction(async (tx) => {
      await add(tx, 'a');
      const inner = tx.transaction(async (nested) => {
        await add(nested, 'b');
        await add(tx, 'a');
      });
      await expect(inner).rejects.toMatchObject({ code: 'UNIQUE_VIOLATION' });
      await tx.transaction((nested) => add(nested, 'c'));
    });
    expect([await titles(), heard]).toEqual([
      ['a', 'c'],
      ['a', 'c'],
    ]);
  });

  test('has named savepoints', async () => {
    await db.transaction(async (tx) => {
      await add(tx, 'a');
      await tx.savepoint('one');
      await add(tx, 'b');
      await tx.savepoint('two"; --');
      await add(tx, 'c');
      await tx.rollbackTo('one');
      await expect(tx.release('two"; --')).rejects.toThrow('has no savepoint');
      await add(tx, 'd');
      await tx.savepoint('three');
      await add(tx, 'e');
      await tx.release('three');
    });
    const kept = ['a', 'd', 'e'];
    expect([await titles(), heard]).toEqual([kept, kept]);
  });
});

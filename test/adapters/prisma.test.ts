import { cpSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { PrismaPg } from '@prisma/adapter-pg';
import fc from 'fast-check';
import {
  memoryAdapter,
  prismaAdapter,
  type PrismaAdapterOptions,
  runAdapterComplianceTests,
} from 'snapline';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { Bench } from '../../lib/storage/compliance/bench';
import { outcome, tally, times } from '../support/accounts';
import { createTestDatabase } from '../support/database';
import { projectRoot, temporaryFolder } from '../support/folder';
import { dataOf, refusalOf, relation, schemaEditor } from '../support/schema';
import { startServer } from '../support/server';
import { generateClient } from './prisma-project';

const folder = temporaryFolder();
const [library, shop] = [path.join(folder, 'library'), path.join(folder, 'shop')];
cpSync(path.join(import.meta.dirname, 'library'), library, { recursive: true });
cpSync(path.join(projectRoot, 'examples/prisma-shop'), shop, { recursive: true });
await Promise.all([library, shop].map(generateClient));

const database = await createTestDatabase({ migrated: false });
await database.sql(readFileSync(path.join(library, 'tables.sql'), 'utf8'));
await database.sql(readFileSync(path.join(shop, 'prisma/migrations/0_init/migration.sql'), 'utf8'));
const { PrismaClient } = await import(path.join(library, 'generated/client.ts'));
const prismaClient = new PrismaClient({
  adapter: new PrismaPg({ connectionString: database.url }),
  omit: { shelf: { secret: true } },
});

afterAll(async () => {
  await prismaClient.$disconnect();
  await database.drop();
  rmSync(folder, { recursive: true });
});

test('the Prisma adapter complies', async () => {
  expect(await runAdapterComplianceTests(() => prismaAdapter({ prismaClient }))).toHaveLength(44);
});

test('nested and negated filters match in Prisma what they match in memory', async () => {
  const benches = [prismaAdapter({ prismaClient }), memoryAdapter()].map((each) => new Bench(each));
  for (const bench of benches) await bench.reset();
  const leaf = fc.constantFrom(
    { pages: 100 },
    { pages: { $null: true } },
    { id: { $in: [] } },
    { inPrint: { $ne: true } },
    { genre: { $gt: 'essay' } },
    { isbn: { $starts: 'a' } },
    { keywords: { $cont: 'tree' } },
    { title: { $regex: 'e$' } },
    { 'writer.name': 'Ann' },
    { 'writer.name': { $notNull: true } },
    { writer: { $not: { books: { pages: { $lt: 50 } } } } },
    { topics: { label: { $null: true } } },
    { topics: { $not: { label: 'Sea' } } },
  );
  const { filter } = fc.letrec((tie) => ({
    filter: fc.oneof(
      { maxDepth: 3 },
      leaf,
      fc.record({ $not: tie('filter') }),
      fc.record({ $or: fc.tuple(tie('filter'), tie('filter')) }),
      fc.record({ $and: fc.tuple(tie('filter'), tie('filter')) }),
    ),
  }));
  const property = fc.asyncProperty(filter, async (where) => {
    const query = `where=${JSON.stringify(where)}`;
    const [found, expected] = await Promise.all(benches.map((bench) => bench.ids('books', query)));
    expect(found).toEqual(expected);
  });
  await fc.assert(property, { seed: 8, numRuns: 150 });
});

describe('the definitions of models', () => {
  const adapterWith = (options: Partial<PrismaAdapterOptions>) =>
    prismaAdapter({ prismaClient, ...options });

  test('have their keys, defaults and relations', async () => {
    const adapter = adapterWith({ primaryKey: { Shelf: 'code' } });
    const definitions = (await adapter.describe?.()) ?? [];
    expect(definitions.map(({ name }) => name)).toEqual([
      'writers',
      'books',
      'topics',
      'shelves',
      'loans',
    ]);
    expect(definitions[3]).toMatchObject({
      description: 'Has a key of its own besides its id.',
      idType: 'string',
      fields: [
        { name: 'id_2', type: 'decimal', unique: true },
        { name: 'note', required: true, defaultValue: 'a "}" // b' },
        { name: 'sizes', type: 'array', defaultValue: [1, -2] },
        { name: 'extras', type: 'json', defaultValue: { a: 1 } },
        { name: 'photo', type: 'text' },
        {
          name: 'parentId',
          relations: {
            resource: 'shelves',
            field: 'id_2',
            onDelete: 'cascade',
            inverse: 'children',
          },
        },
      ],
    });
    expect(await adapter.problems?.()).toEqual([]);
  });

  test.each([
    [{ models: ['Books'] }, 'the model "Books" is not one of Writer, Book, Topic, Shelf, Loan'],
    [{ primaryKey: { Book: 'title' } }, 'must be a required, unique field'],
    [{ resources: { Book: {} } }, '"Book", which is not one of writers, books'],
    [{ resources: { books: { fields: { isbm: false } } } }, 'the field "isbm"'],
    [{ prismaClient: {} }, 'must be an instance of your PrismaClient'],
  ] as [Partial<PrismaAdapterOptions>, string][])('are refused for %j', (options, message) => {
    expect(() => adapterWith(options)).toThrow(message);
  });
});

describe('the example shop', () => {
  let server: Awaited<ReturnType<typeof startServer>>;
  const tables = () =>
    database.sql(
      "select table_name, column_name, data_type from information_schema.columns where table_schema = 'public' order by 1, 2",
    );
  let tablesBefore: unknown;

  beforeAll(async () => {
    tablesBefore = await tables();
    vi.stubEnv('SHOP_DATABASE_URL', database.url);
    const adapters = { library: prismaAdapter({ prismaClient, models: ['Shelf'], maxScan: 2 }) };
    server = await startServer({ project: path.relative(projectRoot, shop), adapters });
  });
  afterAll(() => server?.close());

  const create = async (name: string, body: object) =>
    dataOf(await server.admin.post(`/api/${name}`, body));

  test('serves its models, with their defaults, enums and relations', async () => {
    const { admin, request } = server;
    const [tea, gifts] = await create('categories', [{ name: 'Tea' }, { name: 'Gifts' }]);
    const pot = await create('products', {
      name: 'Teapot',
      price: '19.999',
      categories: [gifts.id, tea.id],
    });
    expect(pot).toMatchObject({ id: 1, price: '20', stock: 0, categories: [1, 2] });
    const customer = await create('customers', { email: 'a@test.example' });
    expect(customer.id).toMatch(/^c[a-z0-9]{24}$/);
    const order = await create('orders', { userId: customer.id, productId: pot.id });
    expect(order).toMatchObject({
      status: 'OPEN',
      reference: expect.stringMatching(/^[\w-]{36}$/),
    });

    const found = await request(
      'GET',
      '/api/products?_search=tea&categories.name=Gifts&populate=categories',
    );
    expect(dataOf(found)).toMatchObject([
      { name: 'Teapot', categories: [{ name: 'Tea' }, { name: 'Gifts' }] },
    ]);
    expect(outcome(await request('GET', '/api/orders'))).toBe('401 UNAUTHENTICATED');
    expect(
      dataOf(await admin.get('/api/customers?populate[orders][populate]=product')),
    ).toMatchObject([{ orders: [{ product: { id: 1 } }] }]);
    const read = async (path: string) => dataOf(await admin.get(`/api/${path}`));
    expect(
      await read('orders/_aggregate?groupBy=status,product.categories.name&sum=product.price'),
    ).toEqual(
      ['Gifts', 'Tea'].map((name) => ({
        group: { status: 'OPEN', 'product.categories.name': name },
        count: 1,
        sum: { 'product.price': '20' },
      })),
    );
    expect(
      await read('products?categories._count=2&_sort=-orders._count&_counts=orders&fields=id'),
    ).toEqual([{ id: 1, _counts: { orders: 1 } }]);
    expect(await read('orders?_sort=product.name&created_at.year=$now&fields=id')).toEqual([
      { id: 1 },
    ]);
    expect(outcome(await admin.get('/api/customers?passwordHash=x'))).toBe('400 INVALID_QUERY');
    expect(outcome(await admin.get('/api/products/99999999999'))).toBe('404 RECORD_NOT_FOUND');
    expect(outcome(await admin.patch('/api/orders/1', { status: 'LOST' }))).toBe(
      '400 VALIDATION_FAILED',
    );
    expect(refusalOf(await admin.post('/api/categories', { name: 'Tea' }))).toMatch(
      /^400 UNIQUE_VIOLATION: .* same name/,
    );
    expect(refusalOf(await admin.patch('/api/products/1', { price: '1e9' }))).toMatch(
      /^400 .*out of range/,
    );

    dataOf(await admin.put('/api/orders/1', { status: 'PAID', userId: customer.id, productId: 1 }));
    expect(await database.sql('select status, reference from "Order"')).toEqual([
      { status: 'PAID', reference: order.reference },
    ]);
    expect(outcome(await admin.delete('/api/products/1'))).toBe('409 RECORD_IN_USE');
    expect((await admin.delete(`/api/customers/${customer.id}`)).status).toBe(204);
    expect(dataOf(await admin.get('/api/orders/1/_history'))).toMatchObject([
      { type: 'deleted' },
      { type: 'updated', changes: { updated: ['status', 'updated_at'] } },
      { type: 'created', new: { reference: order.reference } },
    ]);
    dataOf(await admin.post(`/api/customers/${customer.id}/_restore`, {}));
    expect(await database.sql('select id from "Order"')).toEqual([{ id: 1 }]);
  });

  test('lets one of two writers of a version win', async () => {
    const { id } = await create('products', { name: 'Cup', price: 3 });
    const { etag = '' } = (await server.admin.get(`/api/products/${id}`)).headers;
    const answers = await times(4, (stock) =>
      server.admin.patch(`/api/products/${id}`, { stock }, { 'if-match': etag }),
    );
    expect(tally(answers)).toEqual({ '200': 1, '412 STALE_RECORD': 3 });
  });

  test('imports with bad rows skipped, and a dry run leaves nothing', async () => {
    const send = (query: string) =>
      server.admin.post(
        `/api/_import?filename=c.csv&resource=categories&mode=append&skipBadRows=true${query}`,
        'name\nNew\nNew\nOther\n',
      );
    const names = () =>
      database.sql(`select name from "Category" where name in ('New', 'Other') order by 1`);
    dataOf(await send('&dryRun=true'));
    expect(await names()).toEqual([]);
    expect(dataOf(await send('')).resources).toMatchObject([{ imported: 2, skipped: 1 }]);
    expect(await names()).toEqual([{ name: 'New' }, { name: 'Other' }]);
  });

  test('can be referred to from a table of Snapline', async () => {
    const { id } = await create('products', { name: 'Tray', price: 5 });
    const { define, records } = schemaEditor(server.admin);
    await define(
      'reviews',
      [relation('product_id', 'products', 'many-to-one', { onDelete: 'cascade' })],
      [{ product_id: id }],
    );
    expect(await records('products', 'reviews.id=1')).toMatchObject([{ name: 'Tray' }]);
    await server.admin.delete(`/api/products/${id}`);
    expect(await records('reviews')).toEqual([]);
  });

  test('names what the database refuses, and bounds what it cannot run', async () => {
    const { admin } = server;
    const [first] = await create('shelves', [{ code: 'a' }, { code: 'b' }, { code: 'c' }]);
    expect(first).toMatchObject({
      id: 1,
      sizes: [1, -2],
      extras: { a: 1 },
      updated_at: '1970-01-01T00:00:00.000Z',
    });
    expect(first).not.toHaveProperty('secret');
    expect(refusalOf(await admin.post('/api/shelves', { code: 'bad' }))).toMatch(
      /^400 .*constraint/,
    );
    expect(refusalOf(await admin.get('/api/shelves?code__regex=a'))).toMatch(
      /^400 LIMIT_EXCEEDED: .*maxScan/,
    );
    expect(
      dataOf(await admin.get('/api/shelves?code__regex=a&id__lt=3&_sort=-created_at')),
    ).toMatchObject([{ id: 1 }]);
  });

  test('never has its tables changed', async () => {
    const answer = await schemaEditor(server.admin).put('products', ({ fields }) => fields.shift());
    expect(outcome(answer)).toBe('409 SCHEMA_CONFLICT');
    expect(await tables()).toEqual(tablesBefore);
  });
});

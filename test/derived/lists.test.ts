import { rmSync } from 'node:fs';
import { jsonAdapter } from 'snapline';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startServer } from '../support';
import { temporaryFolder } from '../support/folder';
import { dataOf, idsOf, refusalOf } from '../support/records';
import { openStream } from '../support/stream';
import { permit, signedInUser } from '../support/users';
import { asJson, openShop } from './shop';

const statements: string[] = [];
const root = temporaryFolder();
const server = await startServer({
  adapters: { files: jsonAdapter({ root }) },
  onStatement: (sql) => statements.push(sql),
});
afterAll(async () => {
  await server.close();
  rmSync(root, { recursive: true });
});
const { admin } = server;
const ann = await signedInUser(server, 'ann');

async function idsByCursor(path) {
  const ids = [];
  for (let after = ''; after !== null;) {
    const { body, text } = await admin.get(`${path}&_limit=1&_after=${after}`);
    expect(body.data, text).toHaveLength(1);
    ids.push(body.data[0].id);
    after = body.meta.nextCursor;
  }
  return ids;
}

describe.each([
  ['postgres', []],
  ['memory', ['memory', 'memory']],
  ['across', [undefined, 'memory']],
  ['back', ['files', undefined]],
])('derived values: %s', (prefix, adapters) => {
  let names;
  const url = (resource, query) => `/api/${names[resource]}?${query}`;
  beforeAll(async () => {
    names = await openShop(admin, prefix, adapters);
  });

  test('filter', async () => {
    const cases = [
      ['customers', 'invoices._count__gte=1', [1, 2]],
      ['customers', 'where[invoices][_count]=0', [3, 4]],
      ['invoices', 'customer.invoices._count__gt=1', [1, 2, 4]],
      ['customers', 'attrs.color=red', [1]],
      ['customers', 'attrs.color__neq=red', [2, 3, 4]],
      ['customers', 'attrs.size.width__gt=5', [1]],
      ['customers', 'attrs.color__in=7,Blue', [2, 3]],
      ['customers', 'attrs.zip=12345', [1, 2]],
      ['customers', `where=${asJson({ attrs: { zip: '12345' } })}`, [1]],
      ['customers', `where=${asJson({ 'attrs.zip': 12345 })}`, [2]],
      ['customers', `where=${asJson({ 'attrs.size.width': { $gt: '5' } })}`, [3]],
      ['customers', 'attrs.tags__contains=a', [1, 3]],
      ['customers', 'attrs.0=1', [4]],
      ['customers', 'where[attrs.vip][$exists]=false', [1, 3, 4]],
      ['invoices', 'customer.attrs.vip=true', [1, 2, 4]],
      ['invoices', 'at__lte=2025-01-31', [2, 4]],
      ['invoices', 'at.day__lte=2025-01-31', [1, 2, 4]],
      ['invoices', 'at.month=2025-02&_tz=Europe/Berlin', [1, 3]],
      ['invoices', 'at.day=2025-01-30&_tz=-08:00', [2]],
      ['invoices', 'at.week=2025-W01', [4]],
      ['invoices', 'at.quarter__in=2024-Q4,2023-Q1', [4]],
      ['invoices', 'at.year__neq=2025', [4, 5]],
      ['invoices', 'created_at__gt=$now-1h&created_at__lt=$now+1h&paid=false', [2]],
      ['invoices', 'created_at.year__gte=$now-1d&created_at__lt=$now-7d', []],
      ['customers', 'spent__gt=1.1', [1]],
      ['customers', 'latest.month=2025-01', [2]],
      ['invoices', 'customer.spent=1.1', [1, 2, 4]],
      ['invoices', '_search=ann', [1, 3, 5]],
      ['invoices', '_search=bo ann', [1]],
    ];
    for (const [resource, query, ids] of cases) {
      const { body, text } = await admin.get(url(resource, `${query}&_limit=2`));
      expect([query, body.data?.map(({ id }) => id), body.meta?.total], text).toEqual([
        query,
        ids.slice(0, 2),
        ids.length,
      ]);
    }
  });

  test('sort, and a cursor visits each record once', async () => {
    const cases = [
      ['invoices', '_sort=customer', [3, 1, 2, 4, 5]],
      ['invoices', '_sort=-customer.name,-at.day', [1, 2, 4, 3, 5]],
      ['invoices', `orderBy=${asJson({ customer: { spent: 'desc' } })}`, [3, 1, 2, 4, 5]],
      ['customers', '_sort=-invoices._count,-name', [2, 1, 4, 3]],
      ['customers', '_sort=attrs.color', [3, 2, 1, 4]],
      ['customers', '_sort=-attrs.size.width', [1, 2, 3, 4]],
      ['customers', '_sort=mean', [2, 1, 3, 4]],
      ['customers', '_search=ann&_sort=-_rank', [3, 1]],
      ['invoices', '_search=ann&_sort=_rank', [1, 5, 3]],
    ];
    for (const [resource, query, ids] of cases) {
      expect([query, await idsByCursor(url(resource, query))]).toEqual([query, ids]);
    }
  });

  test('show as counts and rollups, in populated records too', async () => {
    const records = await dataOf(admin.get(url('customers', '_counts=invoices&id__in=2,3')));
    expect(records).toMatchObject([
      { spent: '1.10', mean: '0.4333333333333333', latest: '2025-01-31T23:30:00.000Z' },
      { spent: '0', mean: null, latest: null },
    ]);
    expect(records.map(({ _counts }) => _counts)).toEqual([{ invoices: 3 }, { invoices: 0 }]);
    const query = 'id=3&fields=customer.spent&_counts=customer.invoices';
    expect(await dataOf(admin.get(url('invoices', query)))).toEqual([
      { customer: { spent: '5.00', _counts: { invoices: 1 } } },
    ]);
  });

  test('take as many statements for one record as for all', async () => {
    const countFor = async (limit) => {
      statements.length = 0;
      const query = `_counts=invoices&_sort=-spent&invoices._count__lt=9&_count=false&_limit=${limit}`;
      await dataOf(admin.get(url('customers', query)));
      return statements.filter((sql) => sql.includes(prefix)).length;
    };
    expect(await countFor(4)).toBe(await countFor(1));
  });

  test('cover only what the reader may read', async () => {
    const read = { role: 'user', action: 'read' };
    await permit(admin, names.customers, [read]);
    const [first] = await dataOf(ann.get(url('customers', '')));
    expect(Object.keys(first)).toEqual(['id', 'name', 'attrs', 'created_at', 'updated_at']);
    for (const query of ['fields=spent', 'spent=0', '_sort=spent', '_counts=invoices']) {
      expect((await refusalOf(ann.get(url('customers', query)))).status).toBe(403);
    }

    const filters = [{ field: 'total', operator: 'gte', value: '1' }];
    await permit(admin, names.invoices, [{ ...read, filters, fields: ['customer_id', 'total'] }]);
    const query = '_counts=invoices&_sort=-invoices._count&_limit=2';
    const records = await dataOf(ann.get(url('customers', query)));
    // `spent` filters by a field that she may not read, and `latest` is made of one.
    expect(records.map(({ name, attrs, created_at, updated_at, ...rest }) => rest)).toEqual([
      { id: 1, mean: '5', _counts: { invoices: 1 } },
      { id: 2, mean: '1', _counts: { invoices: 1 } },
    ]);
  });

  test('choose the events of a stream', async () => {
    const filter = 'invoices._count__gte=1&spent__lt=6&attrs.color=red&updated_at__lte=$now';
    const stream = await openStream(`${server.url}/stream/${names.customers}?${filter}`, {
      token: await server.adminToken(),
    });
    const patch = (id, body) => dataOf(admin.patch(`/api/${names.customers}/${id}`, body));
    await patch(3, { attrs: { color: 'red' } });
    await patch(2, { name: 'Bob' });
    await patch(1, { name: 'Anne' });
    expect(await stream.names()).toEqual([`${names.customers}.updated 1`]);
  });

  test('are dropped from a write, and change the ETag', async () => {
    const path = `/api/${names.customers}/1?_counts=invoices`;
    const before = await admin.get(path);
    const back = await admin.put(path, before.body.data);
    expect([back.body.data._counts, back.body.warnings]).toEqual([{ invoices: 1 }, undefined]);
    const changed = await admin.patch(path, { spent: '7' });
    expect([changed.body.data.spent, changed.body.warnings]).toEqual([
      '5.00',
      [{ field: 'spent', message: 'spent is a rollup, and was ignored.' }],
    ]);
    await dataOf(admin.patch(`/api/${names.invoices}/3`, { total: '6' }));
    expect((await admin.get(path)).headers.etag).not.toBe(changed.headers.etag);
  });

  test('choose the records of a write by filter', async () => {
    const query = 'at.day=2025-02-01&_tz=%2B01:00&customer.invoices._count=3';
    expect((await admin.delete(url('invoices', query))).body).toMatchObject({
      meta: { affected: 1 },
    });
    expect(await idsOf(admin.get(url('invoices', '')))).toEqual([2, 3, 4, 5]);
  });
});

describe('the edges', () => {
  const get = (query) => admin.get(`/api/edge_invoices?${query}`);
  beforeAll(() => openShop(admin, 'edge'));

  test('a null test with $ honours false, and one without it warns', async () => {
    for (const [operator, ids] of [
      ['$exists', [5]],
      ['$is_not_null', [5]],
      ['$not_exists', [1, 2, 3, 4]],
      ['$is_null', [1, 2, 3, 4]],
    ]) {
      expect(await idsOf(get(`where[at][${operator}]=false`))).toEqual(ids);
      expect(await idsOf(get(`where=${asJson({ at: { [operator]: false } })}`))).toEqual(ids);
    }
    const { body } = await get('at__is_null=false');
    expect(body.data.map(({ id }) => id)).toEqual([5]);
    expect(body.warnings).toEqual([
      { field: 'at__is_null', message: expect.stringContaining('write at__is_not_null=true') },
    ]);
    expect((await get('at__is_null=true')).body).not.toHaveProperty('warnings');
  });

  test.each([
    ['at.hour=1', 'the parts of "at" are day, week, month, quarter, year'],
    ['at.month=2025-13', 'must be a month such as 2025-01'],
    ['at.week=2025-W53', 'must be a week such as 2025-W05'],
    ['at.day__like=2%', 'does not apply'],
    ['at__gt=$now-7x', 'Write $now'],
    ['_tz=Mars/Olympus', 'takes a time zone'],
    ['_tz=CET', 'takes a time zone'],
    [`customer.attrs${'.a'.repeat(9)}=1`, 'at most 8 keys'],
    [`customer.attrs.${'a'.repeat(201)}=1`, '1 to 200 characters'],
    ['customer.attrs.a%00=1', 'no NUL'],
    ['_sort=customer.invoices.at', 'Their number is "invoices._count"'],
    ['_sort=customer.attrs', 'not sortable'],
    ['_sort=_rank', 'needs a search'],
    ['_sort=at.day,at.week,at.month,at.quarter,at.year', 'at most 4 terms'],
    ['_counts=total', 'is not a relation'],
  ])('%s is refused', async (query, message) => {
    const refusal = await refusalOf(get(query));
    expect([refusal.status, refusal.message]).toEqual([400, expect.stringContaining(message)]);
  });

  test('a deep write does not take a rollup or a count for a change', async () => {
    const path = '/api/edge_invoices/3?_counts=customer.invoices';
    const read = await dataOf(admin.get(path));
    const saved = await dataOf(admin.patch(`${path}&_deep=true`, { ...read, paid: false }));
    expect(saved.customer).toEqual({ ...read.customer, spent: '0' });
  });

  test('a permission cannot use a derived value', async () => {
    for (const field of ['attrs.color', 'spent', 'invoices._count', 'created_at.year']) {
      const rule = { role: 'user', action: 'read', filters: [{ field, operator: 'eq', value: 1 }] };
      const answer = admin.put('/api/_resources/edge_customers/permissions', [rule]);
      expect((await refusalOf(answer)).message).toContain('A permission tests stored fields');
    }
  });
});

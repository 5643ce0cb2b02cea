import { afterAll, beforeAll, expect, test } from 'vitest';
import { startServer } from '../support';
import { dataOf, relation, seed } from '../support/records';
import { signedInUser } from '../support/users';

const server = await startServer({
  extensions: {
    resources: [
      { name: 'clients', permission: { read: () => ({ where: { name: { $ne: 'Hidden' } } }) } },
      {
        name: 'deals',
        permission: { read: () => ({ where: { value: { $lt: 100 } } }) },
        fields: { cost: { permission: { read: () => ({ where: { value: 1 } }) } } },
        hooks: {
          beforeFind: (query) => ({
            ...query,
            limit: 1,
            where: { $and: [query.where, { value: { $ne: 4 } }] },
          }),
          async onCreate(record, { db }) {
            totalsInHook.push(await db.raw.aggregate('deals', { sum: 'value' }));
          },
        },
      },
    ],
  },
});
const { admin } = server;
const totalsInHook = [];
afterAll(() => server.close());

beforeAll(async () => {
  await seed(
    admin,
    'clients',
    [{ name: 'name', type: 'string' }],
    [{ name: 'Acme' }, { name: 'Hidden' }],
  );
  const numbers = ['value', 'cost'].map((name) => ({ name, type: 'number' }));
  const deals = [1, 2, 4, 8, 16, 100].map((value) => ({
    value,
    cost: value * 10,
    client_id: value === 8 ? 2 : 1,
  }));
  await seed(admin, 'deals', [...numbers, relation('client_id', 'clients')], deals, {
    softDelete: true,
  });
  await dataOf(admin.delete('/api/deals/5'));
});

test('read functions, a find hook and a soft delete leave out what they leave out of a list', async () => {
  const ann = await signedInUser(server, 'ann');
  expect(await dataOf(ann.get('/api/deals/_aggregate?groupBy=client.name&sum=value,cost'))).toEqual(
    [
      { group: { 'client.name': 'Acme' }, count: 2, sum: { value: 3, cost: 10 } },
      { group: { 'client.name': null }, count: 1, sum: { value: 8, cost: 0 } },
    ],
  );
});

test("a hook's aggregate sees what its transaction has written", () => {
  expect(totalsInHook[0]).toEqual([{ group: {}, count: 6, sum: { value: 131 } }]);
});

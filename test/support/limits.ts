import type { Answer, Client } from './http';
import { relation, seed } from './records';

export const nodeFields = [{ name: 'data', type: 'json' }, relation('up_id', 'nodes')];

export function seedNodes(admin: Client) {
  const nodes = Array.from({ length: 1000 }, (_, n) => ({ id: n + 1, up_id: 1 }));
  return seed(admin, 'nodes', nodeFields, nodes);
}

const nested = (depth, wrap, core) => Array.from({ length: depth }).reduce(wrap, core);

/** A limit's setting, the largest size that it allows by default, and a call of a given size. */
export type Boundary = [setting: string, size: number, call: (size: number) => Promise<Answer>];

export function queryBoundaries(admin: Client): Boundary[] {
  const list = (query) => admin.get(`/api/nodes?${query}`);
  const aggregate = (query) => admin.get(`/api/nodes/_aggregate?id=2&${query}`);
  const keys = (n) => Array.from({ length: n }, (_, key) => `data.k${key}`);
  return [
    ['groupFields', 8, (n) => aggregate(`groupBy=${keys(n)}`)],
    ['groupLists', 3, (n) => aggregate(`groupBy=${'nodes.'.repeat(n)}id`)],
    ['aggregateFigures', 100, (n) => aggregate(`countDistinct=${keys(n)}`)],
    [
      'aggregateRelations',
      16,
      (n) => aggregate(`groupBy=nodes.${'up.'.repeat(7)}id&max=${'up.'.repeat(n - 8)}id`),
    ],
    ['filterDepth', 10, (n) => aggregate(`groupBy=${'up.'.repeat(n)}id`)],
    ['pageSize', 1000, (n) => list(`_limit=${n}`)],
    ['inValues', 1000, (n) => list(`id__in=${Array.from({ length: n }, (_, id) => id)}`)],
    ['populateDepth', 5, (n) => list(`include=${Array(n).fill('up').join('.')}`)],
    [
      'filterDepth',
      10,
      (n) => list(`where=${JSON.stringify(nested(n, (inner) => ({ $and: [inner] }), { id: 1 }))}`),
    ],
    ['filterDepth', 10, (n) => list(`${'up.'.repeat(n)}id=1`)],
    ['filterConditions', 1000, (n) => list(Array(n).fill('id__gt=0').join('&'))],
    [
      'filterConditions',
      100,
      (n) =>
        list(
          Array(n)
            .fill(`${'up.'.repeat(9)}id=0`)
            .join('&'),
        ),
    ],
    ['bodyDepth', 64, (n) => list(`sort${'[0]'.repeat(n)}=id`)],
    [
      'responseRecords',
      48,
      (n) => list(`_limit=1000&fields=up.nodes.id&populate[up][populate][nodes][limit]=${n}`),
    ],
    [
      'bodyDepth',
      64,
      (n) => admin.post('/api/nodes', { data: nested(n - 1, (inner) => [inner], 1) }),
    ],
  ];
}

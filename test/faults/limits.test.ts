import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { defaultLimits } from '../../lib/core/limits';
import { runningDatabaseUrl } from '../../lib/server/embedded';
import { knownAdmin, Project } from '../startup/project';
import { writeFiles } from '../support/folder';
import type { Client } from '../support/http';
import { type Boundary, queryBoundaries, seedNodes } from '../support/limits';
import { dataOf, relation, seed } from '../support/records';
import { sqlOn } from '../support/sql';

const heapInMegabytes = 512;

const chains = `import { defineModel, types } from 'snapline';
  export default defineModel({
    fields: { left: types.number(), wait: types.number() },
    hooks: { async beforeCreate({ left = 1, wait = 0 }, { db }) {
      await new Promise((resolve) => setTimeout(resolve, wait));
      if (left > 1) await db.create('chains', { left: left - 1 });
    } },
  });`;

const repeated = (count, make) => Array.from({ length: count }, (_, n) => make(n)).join(' ');

function otherBoundaries(admin: Client, sql): Boundary[] {
  const graphql = (query) => admin.post('/graphql', { query });
  async function slowQuery(size) {
    await sql(
      `create or replace view slow as select kept.* from kept, pg_sleep(${(size - 1) * 60 + 1})`,
    );
    return admin.get('/api/slow');
  }
  async function groupsInMemory(length) {
    const items = Array.from({ length }, (_, n) => n);
    await dataOf(admin.patch('/api/lists/1?fields=id', { items }));
    return admin.get('/api/lists/_aggregate?groupBy=items');
  }
  return [
    ['writeRecords', 1000, (n) => admin.post('/api/heavy?fields=id', Array(n).fill({}))],
    [
      'bodySize',
      10 * 2 ** 20,
      (n) => admin.post('/api/heavy?fields=id', `{"text":"${'a'.repeat(n - 11)}"}`),
    ],
    [
      'bulkRecords',
      100_000,
      (n) => admin.patch(`/api/many?_all=true&_max=${n}`, { n: { $inc: 1 } }),
    ],
    ['bulkRecords', 100_000, (n) => admin.delete(`/api/many?n=1&_max=${n}`)],
    ['groupMemberships', 250_000, groupsInMemory],
    ['populateSize', 99, (n) => admin.get(`/api/heavy?_limit=${n}&up_id=1&fields=up.text`)],
    // A page reads one record more than it shows.
    ['responseSize', 98, (n) => admin.get(`/api/tomes?_limit=${n}`)],
    ['importSize', 500 * 2 ** 20, (n) => admin.post(`/api/_import/files?filename=a.csv&size=${n}`)],
    ['hookDepth', 16, (n) => admin.post('/api/chains', { left: n })],
    ['hookTimeout', 1, (n) => admin.post('/api/chains', { wait: (n - 1) * 60_000 + 1_000 })],
    ['queryTimeout', 1, slowQuery],
    ['graphqlCost', 249, (n) => graphql(`{ ${repeated(n, (each) => `a${each}: usersCount`)} }`)],
    ['graphqlFields', 2000, (n) => graphql(`{ ${repeated(n, (each) => `a${each}: __typename`)} }`)],
    ['graphqlSize', 100 * 2 ** 10, (n) => graphql('{ __typename } #'.padEnd(n, 'x'))],
  ];
}

test(`each limit allows its value and refuses more, in a heap of ${heapInMegabytes} MB`, async () => {
  const project = new Project();
  writeFiles(project.cwd, { 'models/chains.ts': chains });
  const { admin, launcher } = await project.start({
    env: {
      ...knownAdmin,
      NODE_OPTIONS: `--max-old-space-size=${heapInMegabytes}`,
      // The two limits of time are shortened, and the others are the defaults.
      SNAPLINE__LIMITS__HOOK_TIMEOUT: '4s',
      SNAPLINE__LIMITS__QUERY_TIMEOUT: '4s',
    },
  });
  const sql = sqlOn(runningDatabaseUrl(project.dataDir));
  await seedNodes(admin);
  const heavy = [{ id: 1, text: 'a'.repeat(2 ** 20) }, ...Array(100).fill({ up_id: 1 })];
  await seed(admin, 'heavy', [{ name: 'text', type: 'text' }, relation('up_id', 'heavy')], heavy);
  await seed(admin, 'tomes', [{ name: 'text', type: 'text' }]);
  await sql(`insert into tomes (text) select repeat('a', 1048576) from generate_series(1, 1000)`);
  expect((await admin.get('/api/tomes?_limit=1000')).text).toContain('limits.responseSize');
  await seed(admin, 'many', [{ name: 'n', type: 'number' }]);
  await sql('insert into many (n) select 0 from generate_series(1, 100000)');
  await seed(admin, 'lists', [{ name: 'items', type: 'array' }], [{}], { adapter: 'memory' });
  await seed(admin, 'slow', [], [{}]);
  await sql('alter table slow rename to kept');

  // This limit cuts a list short, and refuses nothing.
  const { nodes } = await dataOf(admin.get('/api/nodes/1?populate=nodes'));
  expect(nodes).toHaveLength(defaultLimits.relatedRecords);
  const tried = new Set(['relatedRecords']);
  for (const [setting, size, call] of [...queryBoundaries(admin), ...otherBoundaries(admin, sql)]) {
    const { status, body } = await call(size);
    expect.soft([status < 300, body.error ?? body.errors], setting).toEqual([true, undefined]);
    expect.soft((await call(size + 1)).text.slice(0, 1_000)).toContain(`limits.${setting}`);
    tried.add(setting);
  }
  expect(await sql('select from many')).toEqual([]);
  expect(tried).toEqual(new Set(Object.keys(defaultLimits)));

  const status = readFileSync(`/proc/${launcher.process.pid}/status`, 'utf8');
  console.log(`The server peaked at ${Math.round(/VmHWM:\s+(\d+)/.exec(status)[1] / 1024)} MB.`);
});

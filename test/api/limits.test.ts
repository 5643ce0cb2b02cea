import { beforeAll, describe, expect, it } from 'vitest';
import { useServer } from '../support';
import { nodeFields, queryBoundaries, seedNodes } from '../support/limits';
import { refusalOf, relation, seed } from '../support/records';

const refusedBy = (setting, status = 400) => ({
  status,
  code: status === 413 ? 'PAYLOAD_TOO_LARGE' : 'LIMIT_EXCEEDED',
  message: expect.stringContaining(`limits.${setting}`),
});

describe('the default limits', () => {
  const { admin } = useServer();
  beforeAll(() => seedNodes(admin));
  const list = (query) => admin.get(`/api/nodes?${query}`);

  it.each(queryBoundaries(admin))(
    '%s allows its value and refuses one more',
    async (setting, value, call) => {
      expect((await call(value)).status).toBeLessThan(300);
      expect(await refusalOf(call(value + 1))).toMatchObject(refusedBy(setting));
    },
  );

  it('allow a body of 10 MB and refuse one byte more, announced or not', async () => {
    const body = (size) => `{"data":"${'a'.repeat(size - 11)}"}`;
    const limit = 10 * 1024 * 1024;
    expect((await admin.post('/api/nodes?fields=id', body(limit))).status).toBe(201);
    for (const headers of [{}, { 'transfer-encoding': 'chunked' }]) {
      expect(await refusalOf(admin.post('/api/nodes', body(limit + 1), headers))).toMatchObject(
        refusedBy('bodySize', 413),
      );
    }
  });

  it('count a related record once for each parent that shows it', async () => {
    await admin.patch('/api/nodes/1', { data: 'a'.repeat(1024 * 1024) });
    expect((await list('_limit=5&fields=up.data')).status).toBe(200);
    expect(await refusalOf(list('_limit=1000&fields=up.data'))).toMatchObject(
      refusedBy('populateSize'),
    );
  });

  it('hold for a batch as a whole', async () => {
    const read = { method: 'GET', path: '/api/nodes?_limit=1000&fields=id' };
    expect(
      await refusalOf(admin.post('/api/_batch', { operations: Array(51).fill(read) })),
    ).toMatchObject({ ...refusedBy('responseRecords'), index: 50 });
    expect(
      await refusalOf(admin.post('/api/_batch', { operations: Array(1001).fill(read) })),
    ).toMatchObject(refusedBy('writeRecords'));
  });
});

describe('records that are large together', () => {
  const { admin } = useServer({
    env: { SNAPLINE__LIMITS__RESPONSE_SIZE: '100kb', SNAPLINE__LIMITS__POPULATE_SIZE: '100kb' },
  });
  const text = 'a'.repeat(10_000);
  beforeAll(async () => {
    const fields = [{ name: 'text', type: 'text' }, relation('up_id', 'essays')];
    await seed(admin, 'essays', fields, [{ id: 1 }, ...Array(40).fill({ text, up_id: 1 })]);
  });

  it('are refused as a page, but not in smaller pages or without their large field', async () => {
    for (const [path, setting] of [
      ['/api/essays', 'responseSize'],
      ['/api/essays/1?populate=essays', 'populateSize'],
    ]) {
      expect(await refusalOf(admin.get(path))).toMatchObject(refusedBy(setting));
    }
    expect((await admin.get('/api/essays?_limit=9')).body.data).toHaveLength(9);
    expect((await admin.get('/api/essays?fields=id')).body.data).toHaveLength(25);
  });

  it('are refused in a batch, which then writes nothing', async () => {
    const write = { method: 'POST', path: '/api/essays', body: { text: 'kept?' } };
    for (const reads of [['/api/essays'], Array(11).fill('/api/essays/2')]) {
      const operations = [write, ...reads.map((path) => ({ method: 'GET', path }))];
      expect(await refusalOf(admin.post('/api/_batch', { operations }))).toMatchObject({
        ...refusedBy('responseSize'),
        index: reads.length,
      });
    }
    expect((await admin.get('/api/essays?fields=id')).body.meta.total).toBe(41);
  });

  it('are all exported', async () => {
    const { body } = await admin.get('/api/essays/_export?format=json');
    expect(body.map((essay) => essay.text)).toEqual([null, ...Array(40).fill(text)]);
  });
});

describe('a query that outlasts its limit', () => {
  const { admin, sql } = useServer({ env: { SNAPLINE__LIMITS__QUERY_TIMEOUT: '1s' } });

  it('starts no further statement for its relations', async () => {
    await seed(admin, 'steps', [relation('up_id', 'steps')], [{ id: 1, up_id: 1 }]);
    await sql(`alter table steps rename to kept_steps;
      create view steps as select kept_steps.* from kept_steps, pg_sleep(0.4)`);
    expect(await refusalOf(admin.get('/api/steps?include=up.up.up.up.up'))).toMatchObject(
      refusedBy('queryTimeout'),
    );
  });

  it('is cancelled in the database, and the next one runs', async () => {
    await seed(admin, 'nodes', nodeFields);
    await sql(`alter table nodes rename to kept;
      create view nodes as select * from kept union all select 1, null, null, now(), now() from pg_sleep(600)`);
    expect(await refusalOf(admin.get('/api/nodes'))).toMatchObject(refusedBy('queryTimeout'));
    expect(
      await sql(
        `select from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()`,
      ),
    ).toEqual([]);
    expect((await admin.get('/api/users')).status).toBe(200);
  });
});

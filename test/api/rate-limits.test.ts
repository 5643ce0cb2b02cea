import { expect, onTestFinished, test, vi } from 'vitest';
import { startServer, useServer } from '../support';
import { outcome, tally, times, tryToken } from '../support/accounts';

const first = useServer();
const second = useServer(() => ({ databaseUrl: first.databaseUrl }));
const hour = 36e5;

async function keyWith(options: object) {
  const { key, id } = (await first.admin.post('/api/_keys', options)).body.data;
  const call = (position = 0) => (position % 2 ? second : first).as(key).get('/auth/me');
  /** Moves the bucket's clock back, as if this much time had passed. */
  const age = (milliseconds: number) =>
    first.sql(
      'update snapline.key_usage set window_start = window_start - $2, refilled_at = refilled_at - $2 where key_id = $1',
      [id, milliseconds],
    );
  return { key, id, path: `/api/_keys/${id}`, call, age };
}

const requestWith = (key: string) => ({
  method: 'GET',
  path: '/api/posts',
  remoteAddress: null,
  header: (name: string) => (name === 'x-api-key' ? key : null),
});

/** Sends requests in waves, as real clients do. */
async function waves(
  count: number,
  size: number,
  call: (position: number) => ReturnType<typeof first.admin.get>,
) {
  const answers = [];
  for (let wave = 0; wave < count; wave++) answers.push(...(await times(size, call)));
  return answers;
}

test('every answer counts down, errors too, and the refusal says when to come back', async () => {
  const { key, call, path } = await keyWith({ rateLimitMax: 2, rateLimitTimeWindow: hour });
  const answers = [await call(), await first.as(key).get('/api/missing'), await call()];
  expect(answers.map(outcome)).toEqual(['200', '404 RESOURCE_NOT_FOUND', '429 RATE_LIMITED']);
  expect(answers.map(({ headers }) => headers['ratelimit-remaining'])).toEqual(['1', '0', '0']);
  expect(answers[2]?.headers).toMatchObject({
    'ratelimit-limit': '2',
    'ratelimit-policy': '2;w=3600',
    'retry-after': expect.stringMatching(/^3[56]\d\d$/),
  });
  expect((await first.admin.get(path)).body.data).toMatchObject({
    requestCount: 2,
    remaining: 0,
    lastRequest: expect.any(String),
  });

  await first.admin.patch(path, { name: 'Renamed' });
  expect(outcome(await call())).toBe('429 RATE_LIMITED');
  await first.admin.patch(path, { rateLimitMax: 3 });
  expect([await call(), await call()].map(outcome)).toEqual(['200', '429 RATE_LIMITED']);
});

test('two instances together admit exactly the default of 200', async () => {
  const { call } = await keyWith({});
  expect(tally(await waves(6, 40, call))).toEqual({ 200: 200, '429 RATE_LIMITED': 40 });
});

test('one instance admits exactly a limit that it takes in leases', async () => {
  const { call, path } = await keyWith({ rateLimitMax: 800, rateLimitTimeWindow: hour });
  expect(tally(await waves(410, 2, () => call()))).toEqual({ 200: 800, '429 RATE_LIMITED': 20 });
  expect((await first.admin.get(path)).body.data.requestCount).toBe(800);
});

test('an idle instance hands back what it leased', async () => {
  const { call, path } = await keyWith({ rateLimitMax: 100_000, rateLimitTimeWindow: hour });
  await waves(20, 1, () => call(1));
  const usage = async () => (await first.admin.get(path)).body.data;
  await vi.waitFor(
    async () => expect(await usage()).toMatchObject({ requestCount: 20, remaining: 99_980 }),
    10_000,
  );
});

test('a bucket refills by its amount, up to its size, and is full in a new window', async () => {
  const limit = {
    rateLimitMax: 5,
    rateLimitTimeWindow: 100 * hour,
    refillInterval: hour,
    refillAmount: 2,
  };
  const { call, age, path } = await keyWith(limit);
  const remaining = async () => (await first.admin.get(path)).body.data.remaining;
  await times(5, call);
  for (const [hours, expected] of [
    [0.5, 0],
    [1, 2],
    [2, 4],
    [10, 5],
    [100, 5],
  ] as const) {
    await age(hours * hour);
    expect(await remaining()).toBe(expected);
    expect((await times(expected, call)).map(outcome)).toEqual(Array(expected).fill('200'));
    expect(await remaining()).toBe(0);
  }
  expect(outcome(await call())).toBe('429 RATE_LIMITED');
});

test('a refused key works again once its window has passed', async () => {
  const { call } = await keyWith({ rateLimitMax: 1, rateLimitTimeWindow: 1_500 });
  expect(tally(await times(2, () => call()))).toEqual({ 200: 1, '429 RATE_LIMITED': 1 });
  await vi.waitFor(async () => expect(outcome(await call())).toBe('200'), 10_000);
});

test('a key without a limit is still counted', async () => {
  const { call, path } = await keyWith({ rateLimitEnabled: false, rateLimitMax: 1 });
  const answers = await times(5, () => call());
  expect(tally(answers)).toEqual({ 200: 5 });
  expect(answers[0]?.headers['ratelimit-limit']).toBeUndefined();
  expect((await first.admin.get(path)).body.data).toMatchObject({
    requestCount: 5,
    remaining: null,
  });
});

test('SNAAPI_RATE_LIMIT_PER_MIN sets the default, and a high limit needs few statements', async () => {
  const statements: string[] = [];
  const server = await startServer({
    databaseUrl: first.databaseUrl,
    env: { SNAAPI_RATE_LIMIT_PER_MIN: '1000000' },
    onStatement: (sql) => statements.push(sql),
  });
  onTestFinished(() => server.close());
  const { key } = await keyWith({});
  expect((await server.as(key).get('/auth/me')).headers['ratelimit-limit']).toBe('1000000');

  statements.length = 0;
  const callers = new Set();
  for (let count = 0; count < 5_000; count++)
    callers.add((await server.app.identity.admit(requestWith(key))).caller);
  const leases = statements.filter((sql) => sql.includes('key_usage'));
  expect(callers.size).toBe(1);
  expect(leases.length).toBeLessThan(50);
  expect(leases.filter((sql) => !sql.includes("'synchronous_commit', 'off', true"))).toEqual([]);
  expect(await tryToken(server, key)).toBe('200');
});

test('two instances that both hold leases never exceed the limit', async () => {
  const instances = await times(2, () => startServer({ databaseUrl: first.databaseUrl }));
  onTestFinished(async () => void (await Promise.all(instances.map((each) => each.close()))));
  const { key, path } = await keyWith({ rateLimitMax: 5_000, rateLimitTimeWindow: hour });
  let admitted = 0;
  await times(16, async (position) => {
    const { identity } = instances[position % 2]?.app ?? expect.unreachable();
    const refusal = async () => {
      for (;;) await identity.admit(requestWith(key)).then(() => admitted++);
    };
    await expect(refusal()).rejects.toMatchObject({ code: 'RATE_LIMITED' });
  });
  await Promise.all(instances.map((each) => each.close()));
  expect(admitted).toBe(5_000);
  expect((await first.admin.get(path)).body.data.requestCount).toBe(5_000);
});

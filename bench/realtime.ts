import { get, type IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { type Client, createClient } from 'snapline/client';
import { testAdmin } from '../test/support/http';
import { runBenchmark } from './harness';
import { count } from './options';
import { whole } from './report';
import { type Server, startSnapline } from './servers';
import { bodyText } from './workloads';

const warmUpSeconds = 2;
const timeForStragglers = 10_000;
const openedAtOnce = 50;

interface Options {
  subscribers: number;
  rate: number;
  seconds: number;
  /** Each subscriber has a filter of their own, so that none can share another's work. */
  distinct: boolean;
}

/** What one subscriber got: for each write, how many times and when. */
interface Receipts {
  response: IncomingMessage;
  times: Uint8Array;
  at: Float64Array;
}

function readOptions(): Options {
  const { values } = parseArgs({
    options: {
      subscribers: { type: 'string', default: '1000' },
      rate: { type: 'string', default: '50' },
      seconds: { type: 'string', default: '20' },
      distinct: { type: 'boolean', default: false },
    },
  });
  return {
    subscribers: count('subscribers', values.subscribers),
    rate: count('rate', values.rate),
    seconds: count('seconds', values.seconds),
    distinct: values.distinct,
  };
}

/** Answers the token of a user whose rule lets them read what is published. */
async function prepare(admin: Client, { url }: Server): Promise<string> {
  await admin.resources.create({
    name: 'posts',
    fields: [
      { name: 'number', type: 'number' },
      { name: 'body', type: 'text' },
      { name: 'published', type: 'boolean' },
    ],
  });
  const filters = [{ field: 'published', operator: 'eq', value: true }];
  await admin.access.setPermissions('posts', [{ role: 'user', action: 'read', filters }]);
  const login = { email: 'reader@bench.example', password: 'a password for the benchmark' };
  return (await createClient({ baseUrl: url }).auth.register(login)).accessToken;
}

/** It finds each write's number without parsing, to leave the processor to the server. */
async function listen(url: string, token: string, writes: number): Promise<Receipts> {
  const options = { agent: false, headers: { authorization: `Bearer ${token}` } };
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    get(url, options, resolve).on('error', reject);
  });
  if (response.statusCode !== 200) throw new Error(`${url} answered ${response.statusCode}.`);
  const receipts = { response, times: new Uint8Array(writes), at: new Float64Array(writes) };
  let unfinished = '';
  response.on('error', () => undefined);
  response.setEncoding('latin1').on('data', (chunk: string) => {
    const now = performance.now();
    const frames = (unfinished + chunk).split('\n\n');
    unfinished = frames.pop() ?? '';
    for (const frame of frames) {
      const number = Number(/"number":(\d+)/.exec(frame)?.[1]);
      if (Number.isNaN(number)) continue;
      receipts.times[number] = (receipts.times[number] ?? 0) + 1;
      receipts.at[number] = now;
    }
  });
  return receipts;
}

/** On a fixed schedule, however slow the answers. Gives the moment at which each was due. */
async function write(admin: Client, writes: number, rate: number): Promise<number[]> {
  const start = performance.now();
  const due = Array.from({ length: writes }, (_, number) => start + (number * 1_000) / rate);
  await Promise.all(
    due.map(async (at, number) => {
      await sleep(at - performance.now());
      await admin.records('posts').create({ number, body: bodyText, published: true });
    }),
  );
  return due;
}

/** Answers whether every subscriber got every write once. */
function report(all: Receipts[], due: number[], { rate }: Options): boolean {
  const delays: number[] = [];
  let [lost, repeated] = [0, 0];
  for (const { times, at } of all) {
    for (const [number, received] of times.entries()) {
      if (received === 0) lost++;
      else if (number >= warmUpSeconds * rate)
        delays.push(Number(at[number]) - Number(due[number]));
      if (received > 1) repeated++;
    }
  }
  const sorted = Float64Array.from(delays).sort();
  const percentile = (share: number): string =>
    `${whole(sorted[Math.ceil(sorted.length * share) - 1] ?? NaN)} ms`;
  console.log(
    `${whole(all.length)} subscribers, ${rate} writes a second, ${whole(due.length)} in all.`,
  );
  console.log(
    `Of ${whole(all.length * due.length)} deliveries: ${lost} lost, ${repeated} repeated.`,
  );
  console.log(`Delay: p50 ${percentile(0.5)}, p99 ${percentile(0.99)}, longest ${percentile(1)}.`);
  return lost + repeated === 0;
}

async function measure(server: Server, options: Options): Promise<boolean> {
  const { subscribers, rate, seconds, distinct } = options;
  const admin = createClient({ baseUrl: server.url });
  await admin.auth.login(testAdmin);
  const token = await prepare(admin, server);
  const writes = (warmUpSeconds + seconds) * rate;
  const all: Receipts[] = [];
  while (all.length < subscribers) {
    const length = Math.min(openedAtOnce, subscribers - all.length);
    const opening = Array.from({ length }, (_, n) => {
      const filter = distinct ? `?number__gte=${-all.length - n}` : '';
      return listen(`${server.url}/stream/posts${filter}`, token, writes);
    });
    all.push(...(await Promise.all(opening)));
  }

  const due = await write(admin, writes, rate);
  const deadline = performance.now() + timeForStragglers;
  while (performance.now() < deadline && all.some(({ times }) => times.includes(0)))
    await sleep(100);
  for (const { response } of all) response.destroy();
  return report(all, due, options);
}

await runBenchmark(async (stage) => {
  const options = readOptions();
  const server = stage.keep(await startSnapline(stage.folder()));
  if (!(await measure(server, options))) process.exitCode = 1;
});

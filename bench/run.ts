import { deepStrictEqual } from 'node:assert';
import { rmSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { isStartupError } from '../lib/config';
import { runningDatabaseUrl } from '../lib/server/embedded';
import { temporaryFolder } from '../test/support/folder';
import { clientOf, send, signIn, testAdmin } from '../test/support/http';
import { type Options, readOptions } from './options';
import { report, type Round, whole } from './report';
import { seed } from './seed';
import { type Server, startFloor, startSnapline } from './servers';
import type { Workload } from './workloads';
import { measure, type Measurement, requireWrk } from './wrk';

const longestWarmUp = 3;

/** Answers an API key whose rate limiter is on, and set too high to refuse anything. */
async function fill({ url }: Server, posts: number): Promise<string> {
  console.error(`Storing ${whole(posts)} posts...`);
  const accessToken = await signIn((...call) => send(url, ...call));
  await seed(
    clientOf(
      (...call) => send(url, ...call),
      () => accessToken,
    ),
    posts,
  );
  const body = {
    ...testAdmin,
    name: 'benchmark',
    rateLimitEnabled: true,
    rateLimitMax: 100_000_000,
  };
  const answer = await send(url, 'POST', '/token', { body });
  if (answer.status !== 201)
    throw new Error(`POST /token answered ${answer.status}: ${answer.text}`);
  return answer.body.key;
}

/** A ratio means something only if both servers answer with the same records. */
async function requireSameAnswers(
  workload: Workload,
  floor: Server,
  snapline: Server,
  token: string,
): Promise<void> {
  const varying = ['created_at', 'updated_at', ...(workload.body ? ['id'] : [])];
  async function ask({ url }: Server): Promise<unknown> {
    const target = workload.path.replace('{id}', '1');
    const { body } = workload;
    const { status, text } = await send(url, body ? 'POST' : 'GET', target, { body, token });
    if (status >= 300) throw new Error(`${url}${target} answered ${status}: ${text}`);
    const { data, meta } = JSON.parse(text, (key, value) => (varying.includes(key) ? null : value));
    return { status, data, total: meta?.total };
  }
  deepStrictEqual(await ask(floor), await ask(snapline));
}

/** Removes what the last run created, so that every run starts from the same rows. */
async function resetData(database: pg.Client, posts: number): Promise<void> {
  // wrk leaves its last requests running.
  await sleep(200);
  await database.query('delete from posts where id > $1', [posts]);
  await database.query('truncate snapline.events cascade');
  await database.query('vacuum analyze posts, authors');
  await database.query('checkpoint');
}

async function benchmark(
  options: Options,
  folder: string,
  closers: (() => Promise<void>)[],
): Promise<void> {
  const { posts, seconds, rounds } = options;
  const first = await startSnapline(folder);
  const token = await fill(first, posts).finally(first.stop);
  const snapline = await startSnapline(folder);
  closers.push(snapline.stop);
  const databaseUrl = runningDatabaseUrl(path.join(folder, '.snapline')) ?? '';
  const floor = await startFloor(folder, databaseUrl, token);
  const database = new pg.Client(databaseUrl);
  closers.push(floor.stop, () => database.end());
  // The next statement reports a lost connection.
  await database.on('error', () => undefined).connect();

  async function run(workload: Workload, { url }: Server, duration: number): Promise<Measurement> {
    const measurement = await measure(workload, { url, token, posts, seconds: duration });
    if (workload.body) await resetData(database, posts);
    return measurement;
  }

  console.error('Warming up...');
  await resetData(database, posts);
  for (const workload of options.workloads) {
    await requireSameAnswers(workload, floor, snapline, token);
    for (const server of [floor, snapline])
      await run(workload, server, Math.min(seconds, longestWarmUp));
  }
  const results = new Map(options.workloads.map((workload): [Workload, Round[]] => [workload, []]));
  for (let number = 1; number <= rounds; number++) {
    for (const [workload, measured] of results) {
      const round = {
        floor: await run(workload, floor, seconds),
        snapline: await run(workload, snapline, seconds),
      };
      measured.push(round);
      const rates = `floor ${whole(round.floor.rate)}, Snapline ${whole(round.snapline.rate)}`;
      console.error(`Round ${number} of ${rounds}, ${workload.name}: ${rates}`);
    }
  }

  const { rows } = await database.query('show server_version');
  console.log(`\n${report(results)}\n`);
  console.log(`${whole(posts)} posts; wrk -t1 -c16 -d${seconds}s; rounds: ${rounds}.`);
  console.log(`Warm start: ready in ${whole(snapline.startTime)} ms.`);
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}`;
  console.log(
    `Node.js ${process.versions.node}, PostgreSQL ${rows[0].server_version}, ${machine}.`,
  );
}

const folder = temporaryFolder();
const closers: (() => Promise<void>)[] = [];
// Ctrl-C reaches the servers and wrk too. The run then fails, and clears up below.
process.on('SIGINT', () => undefined);
try {
  const options = readOptions();
  requireWrk();
  await benchmark(options, folder, closers);
} catch (error) {
  console.error(isStartupError(error) ? error.message : error);
  process.exitCode = 1;
} finally {
  for (const close of closers.reverse()) await close();
  rmSync(folder, { recursive: true, force: true });
}

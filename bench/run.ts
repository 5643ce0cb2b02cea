import { deepStrictEqual } from 'node:assert';
import { writeFileSync } from 'node:fs';
import type pg from 'pg';
import { send } from '../test/support/http';
import { chart } from './chart';
import { databaseIn, memoryOf, runBenchmark, type Stage } from './harness';
import { type Options, readOptions } from './options';
import { startPayload } from './payload';
import { type ContenderName, report, type Results, type Round, whole } from './report';
import { adminKey, removeCreated, ruledKey, seed } from './seed';
import { type Server, startFloor, startInNext, startSnapline } from './servers';
import type { Call, Workload } from './workloads';
import { measure, type Measurement, requireWrk, type Target } from './wrk';

const longestWarmUp = 3;

interface Contender extends Target {
  name: ContenderName;
  database: pg.Client;
}

const callOf = (workload: Workload, { name }: Contender): Call =>
  name === 'payload' ? workload.payload : workload.ours;

/** What must be the same in every contender's answer. */
async function essenceOf(workload: Workload, contender: Contender): Promise<unknown> {
  const { path, body } = callOf(workload, contender);
  const { url, authorization } = contender;
  const options = { body, headers: { authorization } };
  const answer = await send(url, body ? 'POST' : 'GET', path.replace('{n}', '1'), options);
  if (answer.status >= 300) throw new Error(`${url}${path} answered ${answer.text}`);
  const { data, docs, doc, meta, totalDocs } = answer.body;
  const records = [data ?? docs ?? doc ?? answer.body].flat();
  return {
    total: workload.name === 'list' ? (meta?.total ?? totalDocs) : null,
    records: records.map(({ title, body, status, views, author }) => {
      return { title, body, status, views, author: author?.name };
    }),
  };
}

async function startContenders(
  stage: Stage,
  options: Options,
): Promise<{ server: Server; contenders: Contender[] }> {
  const folder = stage.folder();
  const first = stage.keep(await startSnapline(folder));
  await seed(first, options.posts);
  const [authorization, ruled] = [await adminKey(first), await ruledKey(first)];
  await first.stop();

  const server = stage.keep(await startSnapline(folder));
  const url = databaseIn(folder);
  const database = await stage.connect(url);
  const floor = stage.keep(await startFloor(folder, url, authorization));
  const next = stage.keep(await startInNext(folder, url));
  const contenders: Contender[] = [
    { name: 'floor', url: floor.url, authorization, database },
    { name: 'snapline', url: server.url, authorization, database },
    { name: 'ruled', url: server.url, authorization: ruled, database },
    { name: 'next', url: next.url, authorization, database },
  ];
  if (options.payload) {
    const payload = await startPayload(stage, options.payload, { url, client: database });
    contenders.push({ name: 'payload', ...payload });
  }
  return { server, contenders };
}

await runBenchmark(async (stage) => {
  const options = readOptions();
  const { posts, seconds, rounds } = options;
  requireWrk();
  const { server, contenders } = await startContenders(stage, options);

  async function run(workload: Workload, contender: Contender, time: number): Promise<Measurement> {
    const measurement = await measure(callOf(workload, contender), contender, time);
    if (workload.ours.body) await removeCreated(contender.database, posts);
    return measurement;
  }

  console.error('Warming up...');
  for (const database of new Set(contenders.map((each) => each.database))) {
    await removeCreated(database, posts);
  }
  for (const workload of options.workloads) {
    // A ratio means something only if all answer with the same records.
    const essences = await Promise.all(contenders.map((each) => essenceOf(workload, each)));
    for (const essence of essences) deepStrictEqual(essence, essences[0]);
    for (const each of contenders) await run(workload, each, Math.min(seconds, longestWarmUp));
  }
  const results: Results = new Map(options.workloads.map((workload) => [workload, []]));
  for (let number = 1; number <= rounds; number++) {
    for (const [workload, measured] of results) {
      const round: Round = new Map();
      for (const each of contenders) round.set(each.name, await run(workload, each, seconds));
      measured.push(round);
      const rates = [...round].map(([name, { rate }]) => `${name} ${whole(rate)}`);
      console.error(`Round ${number} of ${rounds}, ${workload.name}: ${rates.join(', ')}`);
    }
  }

  if (options.chart) writeFileSync(options.chart, chart(results));
  console.log(`\n${report(results)}\n`);
  console.log(`${whole(posts)} posts; wrk -t1 -c16 -d${seconds}s; rounds: ${rounds}.`);
  const memory = whole(memoryOf(server.pid, 'peak'));
  console.log(`Snapline was ready in ${whole(server.startTime)} ms, and peaked at ${memory} MB.`);
});

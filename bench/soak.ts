import { parseArgs } from 'node:util';
import { memoryOf, runBenchmark } from './harness';
import { count } from './options';
import { whole } from './report';
import { adminKey, seed } from './seed';
import { startSnapline } from './servers';
import { workloadsFor } from './workloads';
import { measure, requireWrk } from './wrk';

const posts = 100_000;

await runBenchmark(async (stage) => {
  const { values } = parseArgs({ options: { minutes: { type: 'string', default: '10' } } });
  const minutes = count('minutes', values.minutes);
  requireWrk();
  const folder = stage.folder();
  const first = stage.keep(await startSnapline(folder));
  await seed(first, posts);
  const authorization = await adminKey(first);
  await first.stop();

  const { url, pid } = stage.keep(await startSnapline(folder));
  const workloads = workloadsFor(posts);
  const seconds = 60 / workloads.length;
  let requests = 0;
  for (let minute = 1; minute <= minutes; minute++) {
    for (const { ours } of workloads) {
      requests += (await measure(ours, { url, authorization }, seconds)).rate * seconds;
    }
    console.log(
      `Minute ${minute}: ${whole(requests)} requests, ${whole(memoryOf(pid, 'now'))} MB.`,
    );
  }
  console.log(`The peak was ${whole(memoryOf(pid, 'peak'))} MB.`);
});

import { createReadStream, rmSync, statSync } from 'node:fs';
import { type IncomingMessage, request } from 'node:http';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { parseArgs } from 'node:util';
import pg from 'pg';
import { temporaryFolder } from '../test/support/folder';
import { send, signIn } from '../test/support/http';
import { databaseIn, memoryOf, runBenchmark } from './harness';
import { count } from './options';
import { writeOrders } from './orders';
import { whole } from './report';
import { type Server, startSnapline } from './servers';

const seconds = (milliseconds: number): string => `${(milliseconds / 1_000).toFixed(1)} s`;

/** Answers when each phase began and when the import ended, in milliseconds from the first byte. */
async function timeImport({ url }: Server, file: string): Promise<Map<string, number>> {
  const token = await signIn((...call) => send(url, ...call));
  const options = { method: 'POST', headers: { authorization: `Bearer ${token}` } };
  const startedAt = performance.now();
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const target = `${url}/api/_import?filename=orders.csv&progress=true`;
    createReadStream(file).pipe(request(target, options, resolve).on('error', reject));
  });
  const marks = new Map<string, number>();
  for await (const line of createInterface(response)) {
    const { progress, error } = JSON.parse(line);
    if (error) throw new Error(error.message);
    const phase = progress?.phase ?? 'done';
    if (!marks.has(phase)) marks.set(phase, performance.now() - startedAt);
  }
  return marks;
}

async function requireStored(folder: string, rows: number): Promise<void> {
  const database = new pg.Client(databaseIn(folder));
  await database.connect();
  const counts = `select (select count(*)::int from orders) as records,
    (select count(*)::int from snapline.events where resource_uid <> 'users') as events`;
  const [stored] = (await database.query(counts).finally(() => database.end())).rows;
  if (stored.records === rows && stored.events === rows) return;
  throw new Error(`${rows} rows gave ${stored.records} records and ${stored.events} events.`);
}

/** On a new server and database, so that no run inherits another's memory or tables. */
async function measure(rows: number): Promise<number> {
  const folder = temporaryFolder();
  let server: Server | undefined;
  try {
    const file = path.join(folder, 'orders.csv');
    await writeOrders(file, rows);
    server = await startSnapline(folder);
    const {
      writing = 0,
      indexing = 0,
      done = 0,
    } = Object.fromEntries(await timeImport(server, file));
    await requireStored(folder, rows);
    const size = `${whole(rows)} rows, ${whole(statSync(file).size / 1e6)} MB`;
    const phases = `reading ${seconds(writing)}, writing ${seconds(indexing - writing)}, indexing ${seconds(done - indexing)}`;
    console.log(
      `${size}: ${seconds(done)} (${phases}); peak memory ${whole(memoryOf(server.pid, 'peak'))} MB.`,
    );
    return done;
  } finally {
    await server?.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

await runBenchmark(async () => {
  const { values } = parseArgs({ options: { rows: { type: 'string', default: '1000000' } } });
  const rows = count('rows', values.rows);
  const tenth = await measure(Math.ceil(rows / 10));
  const all = await measure(rows);
  console.log(`Ten times the rows took ${(all / tenth).toFixed(1)} times as long.`);
});

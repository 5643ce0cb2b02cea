import { parseArgs } from 'node:util';
import type pg from 'pg';
import { send } from '../test/support/http';
import { compareAggregates } from './aggregates';
import { databaseIn, runBenchmark, type Stage } from './harness';
import { count } from './options';
import { median, table, whole } from './report';
import { addResources, adminKey, authorCount, removeCreated, seed } from './seed';
import { startSnapline } from './servers';
import { type Call, create } from './workloads';
import { measure, requireWrk, type Target } from './wrk';

const manyResources = 300;

interface Subject extends Target {
  posts: number;
  database: pg.Client;
  calls: Record<string, Call>;
}

async function callsFor({ url, authorization }: Target, posts: number): Promise<Subject['calls']> {
  const sorted = '/api/posts?_sort=-views&_count=false';
  const middle = `${sorted}&_offset=${Math.floor(posts / 2)}`;
  const { nextCursor } = (await send(url, 'GET', middle, { headers: { authorization } })).body.meta;
  return {
    'Get by random id': { path: '/api/posts/{n}', range: posts },
    'A page from the middle, by cursor': { path: `${sorted}&_after=${nextCursor}` },
    'Filter by author, no count': {
      path: '/api/posts?author_id={n}&_count=false',
      range: authorCount,
    },
    'Search for a rare word': { path: '/api/posts?_search=n{n}x', range: posts },
    Create: create,
  };
}

/** Each has a server and a PostgreSQL of its own. */
async function subject(stage: Stage, posts: number, resources = 0): Promise<Subject> {
  const folder = stage.folder();
  const server = stage.keep(await startSnapline(folder));
  await seed(server, posts, { searchable: true });
  await addResources(server, resources);
  const database = await stage.connect(databaseIn(folder));
  await database.query('vacuum analyze');
  await database.query('checkpoint');
  const target = { url: server.url, authorization: await adminKey(server) };
  return { ...target, posts, database, calls: await callsFor(target, posts) };
}

async function rateOf(each: Subject, title: string, seconds: number): Promise<number> {
  const call = each.calls[title] ?? create;
  const { rate } = await measure(call, each, seconds);
  if (call.body) await removeCreated(each.database, each.posts, { tidy: false });
  return rate;
}

await runBenchmark(async (stage) => {
  const { values } = parseArgs({
    options: {
      posts: { type: 'string', default: '1000000' },
      seconds: { type: 'string', default: '4' },
      rounds: { type: 'string', default: '3' },
      'only-aggregates': { type: 'boolean', default: false },
    },
  });
  const [posts, seconds] = [count('posts', values.posts), count('seconds', values.seconds)];
  const rounds = count('rounds', values.rounds);
  if (!values['only-aggregates']) requireWrk();
  const large = await subject(stage, posts);
  console.log(`${await compareAggregates(large, rounds)}\n`);
  if (values['only-aggregates']) return;
  const base = await subject(stage, Math.ceil(posts / 10));
  const others = [large, await subject(stage, base.posts, manyResources)];

  const rows = [];
  for (const title of Object.keys(base.calls)) {
    console.error(`${title}...`);
    for (const each of [base, ...others]) await rateOf(each, title, Math.min(seconds, 2));
    const rates: number[] = [];
    const costs: number[][] = others.map(() => []);
    for (let round = 0; round < rounds; round++) {
      const rate = await rateOf(base, title, seconds);
      rates.push(rate);
      for (const [at, each] of others.entries()) {
        costs[at]?.push(rate / (await rateOf(each, title, seconds)));
      }
    }
    rows.push([title, whole(median(rates)), ...costs.map((each) => `${median(each).toFixed(2)}x`)]);
  }
  const head = [`A second, at ${whole(base.posts)} rows`, `Cost at ${whole(posts)}`];
  console.log(table([['', ...head, `Cost with ${manyResources} resources`], ...rows]));
});

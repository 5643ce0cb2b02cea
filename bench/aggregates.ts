import { deepStrictEqual } from 'node:assert';
import type pg from 'pg';
import type { Group } from '../lib/core/aggregate/request';
import { send } from '../test/support/http';
import { median, table, whole } from './report';
import type { Target } from './wrk';

const timesInRound = 3;

/** Each request, and the SQL that someone would write for the same groups in the same order. */
const questions: Record<string, [groupBy: string, sql: string]> = {
  'By an enum': ['status', 'select status, count(*), sum(views) from posts group by 1 order by 1'],
  "By a relation's key": [
    'author_id',
    'select author_id, count(*), sum(views) from posts group by 1 order by 1',
  ],
  "By a related record's name": [
    'author.name',
    `select a.name, count(*), sum(p.views) from posts p left join authors a on a.id = p.author_id
     group by 1 order by 1`,
  ],
  'By month': [
    'created_at.month',
    `select date_trunc('month', created_at at time zone 'UTC'), count(*), sum(views) from posts
     group by 1 order by 1`,
  ],
};

async function timed<T>(work: () => Promise<T>, times: number[]): Promise<T> {
  const start = performance.now();
  const result = await work();
  times.push(performance.now() - start);
  return result;
}

/** One request at a time through the API, in turns with the SQL on a connection of its own. */
export async function compareAggregates(
  { url, authorization, database }: Target & { database: pg.Client },
  rounds: number,
): Promise<string> {
  const rows = [];
  for (const [title, [groupBy, sql]] of Object.entries(questions)) {
    const path = `/api/posts/_aggregate?groupBy=${groupBy}&sum=views&_limit=1000`;
    const [api, byHand]: [number[], number[]] = [[], []];
    for (let time = 0; time <= rounds * timesInRound; time++) {
      const answer = await timed(() => send(url, 'GET', path, { headers: { authorization } }), api);
      const expected = await timed(() => database.query(sql), byHand);
      deepStrictEqual(
        answer.body.data.map(({ count, sum }: Group) => [count, sum?.views]),
        expected.rows.map(({ count, sum }) => [Number(count), sum]),
      );
    }
    // The first of each warms up.
    const [ours, theirs] = [median(api.slice(1)), median(byHand.slice(1))];
    rows.push([title, whole(theirs), whole(ours), `${(ours / theirs).toFixed(2)}x`]);
  }
  return table([['A grouped sum', 'SQL by hand, ms', 'The API, ms', 'Cost'], ...rows]);
}

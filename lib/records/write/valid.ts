import type { Context } from '../context';
import { strayProblems } from './body';
import { linkProblems, linksAreOpen } from './links';
import type { Write } from './pending';
import { eachRecord, requireNoProblems } from './problems';
import type { Step } from './steps';

/** Whether something is wrong that shows without asking the database. */
const hasProblems = ({ records, extras }: Write): boolean =>
  records.some(({ body, next }) => body.strays.length > 0 || next.problems.length > 0) ||
  extras.some(({ problems }) => problems.length > 0);

/** Throws every unknown field, wrong value and broken link of these records at once. */
export async function requireValid(context: Context, write: Write): Promise<void> {
  const { resource, records, code, linksDeferred } = write;
  const brokenLinks = linksDeferred ? [] : await linkProblems(context, resource, records);
  const problems = records.map(({ next }, at) => [
    ...(write.extras[at]?.problems ?? []),
    ...next.problems,
    ...(brokenLinks[at] ?? []),
  ]);
  for (const [at, { body }] of records.entries()) {
    if (body.strays.length === 0) continue;
    problems[at]?.unshift(...(await strayProblems(context, resource, body)));
  }
  if (code) {
    await eachRecord(records, async ({ old, next }, at) => {
      const failed = problems[at]?.map(({ field }) => field.replace(/\..*/, '')) ?? [];
      problems[at]?.push(...(await code.problems(context, { row: next.row, old, failed })));
    });
  }
  requireNoProblems(problems);
}

/** Nothing will be written, so it needs no transaction. */
export const refuseMalformed: Step<Write> = {
  isNeeded: (_, write) => hasProblems(write),
  needsTransaction: false,
  run: requireValid,
};

export const validate: Step<Write> = {
  isNeeded(context, write) {
    if (write.code || hasProblems(write)) return true;
    if (write.linksDeferred) return false;
    const [record, another] = write.records;
    if (!record || another || context.session.inTransaction) return true;
    // Outside a transaction the foreign keys can check one record: a failure is explained afterwards.
    return linksAreOpen(context, write.resource, record).then((areOpen) => !areOpen);
  },
  run: requireValid,
};

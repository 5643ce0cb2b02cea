import { type Context, createRecords, updateRecords } from '../../../records';
import { managesImports } from '../access';
import { type BadRows, onRows, RowsRefused } from './bad-rows';
import type { Load, RowBody } from './bodies';
import { byStatus } from './drafts';
import type { RecordMatcher } from './upsert';

function createRows(context: Context, { resource }: Load, rows: RowBody[]): Promise<void> {
  const isAdmin = managesImports(context.caller);
  const bodies = rows.map(({ body }) => body);
  return onRows(rows, () =>
    createRecords(context, resource, bodies, {
      keepTimes: isAdmin,
      linksDeferred: isAdmin,
      plain: true,
      answer: false,
    }),
  );
}

const isTaken = (error: unknown): boolean =>
  error instanceof RowsRefused && error.refusal.options.details?.[0]?.rule === 'unique';

/** Answers how many of the rows updated a record. No two of them may stand for the same one. */
async function upsertRows(
  context: Context,
  load: Load,
  matcher: RecordMatcher,
  rows: RowBody[],
): Promise<number> {
  const ids = await matcher.match(context, rows);
  const changes = rows.flatMap((row, position) => {
    const id = ids[position];
    return id === undefined ? [] : [{ ...row, id }];
  });
  const options = { linksDeferred: managesImports(context.caller), plain: true, answer: false };
  await onRows(changes, () => updateRecords(context, load.resource, changes, options));
  const added = rows.filter((_, position) => ids[position] === undefined);
  if (added.length === 0) return changes.length;
  try {
    await context.session.savepoint(() => createRows(context, load, added));
    return changes.length;
  } catch (error) {
    // Another transaction may have just created one of them, which the insert waited for.
    const found = isTaken(error) ? await matcher.match(context, added) : [];
    if (found.every((id) => id === undefined)) throw error;
    return changes.length + (await upsertRows(context, load, matcher, added));
  }
}

/** Answers how many of the rows updated a record. */
async function writeRows(outer: Context, load: Load, given: RowBody[]): Promise<number> {
  const { matcher } = load;
  let updated = 0;
  for (const [context, all] of byStatus(outer, load, given)) {
    if (!matcher) {
      await createRows(context, load, all);
      continue;
    }
    for (const rows of matcher.withoutRepeats(all))
      updated += await upsertRows(context, load, matcher, rows);
  }
  return updated;
}

const undo = new Error('The work asked to be undone.');

/** Runs `work`, and undoes all that it wrote if it answers false. */
export async function tentatively(
  { session }: Context,
  work: () => Promise<boolean>,
): Promise<boolean> {
  try {
    await session.savepoint(async () => {
      if (!(await work())) throw undo;
    });
    return true;
  } catch (error) {
    if (error !== undo) throw error;
    return false;
  }
}

/**
 * Writes the good rows and notes the bad. Parts shrink after a refusal and grow after a success,
 * so a file full of bad rows costs a few statements for each, not a whole batch.
 */
export async function writeGoodRows(
  context: Context,
  load: Load,
  rows: RowBody[],
  badRows: BadRows,
): Promise<void> {
  let waiting = rows;
  for (let size = rows.length; waiting.length > 0;) {
    const part = waiting.slice(0, size);
    const isWritten = await tentatively(context, async () => {
      try {
        const updated = await writeRows(context, load, part);
        load.updated += updated;
        return true;
      } catch (error) {
        if (!(error instanceof RowsRefused)) throw error;
        badRows.note(load, error);
        return false;
      }
    });
    waiting = isWritten
      ? waiting.slice(size)
      : waiting.filter(({ index }) => !load.skipped.has(index));
    size = isWritten ? size * 2 : Math.ceil(part.length / 4);
  }
}

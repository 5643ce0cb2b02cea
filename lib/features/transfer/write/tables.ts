import { BrokenLinkError, highestCountedId } from '../../../storage/adapter';
import { SnaplineError } from '../../../core/errors';
import type { Context } from '../../../records';
import { requireLinkTargets } from '../../../records/write/deferred-links';
import { managesImports } from '../access';
import { foldedLists } from '../infer/fold';
import type { ImportOptions } from '../options';
import type { TablePlan } from '../plan';
import type { OnProgress } from '../progress';
import type { ImportDetail, Source } from '../source';
import { BadRows, onRows, RowsRefused } from './bad-rows';
import { bodiesOf, type Load, type RowBody } from './bodies';
import { byStatus } from './drafts';
import { tentatively } from './rows';
import { RecordMatcher } from './upsert';
import { BatchWriter } from './writer';

export interface Written {
  loads: Load[];
  badRows: ImportDetail[];
}

/** Each round finds the rows that refer to those which the round before skipped. */
const mostRounds = 20;

function highestId({ mapping, table }: TablePlan): number {
  const [column = ''] = mapping.find(([, field]) => field === 'id') ?? [];
  return table.columns.get(column)?.highestInteger ?? 0;
}

/** A row without an id must not take one that a later row brings. */
async function countPastIds({ adapter }: Context, { plan, resource }: Load): Promise<void> {
  const highest = highestId(plan);
  if (resource.definition.idType !== 'integer' || highest > highestCountedId) return;
  await adapter.passId(resource, highest);
}

async function eachBatch(
  source: Source,
  loads: Load[],
  work: (load: Load, rows: RowBody[]) => Promise<void>,
): Promise<void> {
  for await (const batch of loads.length > 0 ? source.batches() : []) {
    const load = loads.find(({ plan }) => plan.table.name === batch.table);
    if (load) await work(load, bodiesOf(batch, load));
  }
}

async function loadOf(
  context: Context,
  source: Source,
  plan: TablePlan,
  { mode }: ImportOptions,
): Promise<Load> {
  const resource = context.catalog.resourceNamed(plan.definition.name);
  const upserts = mode === 'upsert' && !plan.isNew && plan.table.rowCount > 0;
  const matcher = upserts
    ? new RecordMatcher(await context.policy.view(resource), resource, plan)
    : null;
  const lists: Load['lists'] = new Map();
  for (const fold of plan.folded) lists.set(fold.field, await foldedLists(source, fold));
  const isQuick = plan.isNew && highestId(plan) <= highestCountedId;
  return { plan, resource, matcher, isQuick, lists, updated: 0, skipped: new Set() };
}

/** An inferred relation was checked when it was proposed, and holds while no row is skipped. */
function hasUncheckedLinks({ plan, resource }: Load, badRows: BadRows): boolean {
  const wasChosen = [...plan.table.columns.values()].some(({ choice }) => choice.relation);
  // No foreign key stands behind a reference.
  if (resource.references.length > 0) return true;
  const hasLinks = resource.fields.some(({ relation }) => relation);
  return hasLinks && (!plan.isNew || wasChosen || badRows.count > 0);
}

async function noteBrokenLinks(
  context: Context,
  load: Load,
  rows: RowBody[],
  badRows: BadRows,
): Promise<void> {
  const good = rows.filter(({ index }) => !load.skipped.has(index));
  const bodies = good.map(({ body }) => body);
  try {
    await onRows(good, () =>
      requireLinkTargets(context, load.resource, bodies, { orUnpublished: true }),
    );
  } catch (error) {
    if (!(error instanceof RowsRefused)) throw error;
    if (!badRows.note(load, error)) throw error.refusal;
    // A refusal lists only so many.
    await noteBrokenLinks(context, load, good, badRows);
  }
}

/** Within a transaction: writes every row, or with `skipBadRows` every good one. */
export async function writeTables(
  context: Context,
  source: Source,
  plans: TablePlan[],
  options: ImportOptions,
  onProgress: OnProgress,
): Promise<Written> {
  const isAdmin = managesImports(context.caller);
  const badRows = new BadRows(options.skipBadRows ?? false);
  const loads: Load[] = [];
  for (const plan of plans) loads.push(await loadOf(context, source, plan, options));
  const total = plans.reduce((sum, { table }) => sum + table.rowCount, 0);

  /** False when rows that it wrote turned out to have broken links. */
  async function writeRound(): Promise<boolean> {
    let done = 0;
    for (const load of loads) load.updated = 0;
    const writer = new BatchWriter(context, badRows);
    await eachBatch(source, loads, async (load, rows) => {
      await writer.write(load, rows);
      onProgress({ phase: 'writing', rows: (done += rows.length), total });
    }).finally(() => writer.finish());
    badRows.requireNone();
    const before = badRows.count;
    const unchecked = loads.filter((load) => isAdmin && hasUncheckedLinks(load, badRows));
    await eachBatch(source, unchecked, async (load, rows) => {
      for (const [inside, some] of byStatus(context, load, rows))
        await noteBrokenLinks(inside, load, some, badRows);
    });
    badRows.requireNone();
    return badRows.count === before;
  }

  async function writeAll(): Promise<void> {
    for (const load of isAdmin ? loads : []) await countPastIds(context, load);
    for (let round = 0; round < mostRounds; round++) {
      if (await tentatively(context, writeRound)) return;
    }
    const message = `Skipping the bad rows breaks a chain of over ${mostRounds} rows that refer to each other. Correct the first of them.`;
    throw new SnaplineError('VALIDATION_FAILED', message, {
      details: badRows.details.slice(0, 100),
    });
  }

  await (isAdmin ? context.adapter.deferringLinks(writeAll) : writeAll()).catch(
    (cause: unknown) => {
      if (!(cause instanceof BrokenLinkError)) throw cause;
      const message =
        'The file changes a value that other records refer to, or a record that it refers to has just been deleted.';
      throw new SnaplineError('RECORD_IN_USE', message, { cause });
    },
  );
  return { loads, badRows: badRows.details };
}

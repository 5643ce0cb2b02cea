import { BrokenLinkError } from '../../adapters/adapter';
import { highestCountedId } from '../../adapters/postgres/adapter';
import { passIdSql } from '../../adapters/postgres/write';
import { SnaplineError } from '../../errors';
import { type Context, createRecords, updateRecords } from '../../records';
import { requireLinkTargets } from '../../records/write/deferred-links';
import type { Resource } from '../../schema/model';
import type { ImportOptions } from '../options';
import type { TablePlan } from '../plan';
import type { Source } from '../source';
import { bodiesOf, namingRows, type RowBody } from './bodies';
import { RecordMatcher } from './upsert';

/** One table on its way into its resource. */
interface Load {
  plan: TablePlan;
  resource: Resource;
  matcher: RecordMatcher | null;
  updated: number;
}

/** A row without an id must not take one that a later row brings. */
async function countPastIds(
  { session, catalog }: Context,
  { plan, resource }: Load,
): Promise<void> {
  const [column = ''] = plan.mapping.find(([, field]) => field === 'id') ?? [];
  const highest = plan.table.columns.get(column)?.highestInteger ?? 0;
  if (resource.definition.idType !== 'integer' || highest > highestCountedId) return;
  await session.run({ sql: passIdSql(catalog, resource), parameters: [highest] });
}

function create(context: Context, { plan, resource }: Load, rows: RowBody[]): Promise<void> {
  const bodies = rows.map(({ body }) => body);
  return namingRows(plan.table.name, rows, () =>
    createRecords(context, resource, bodies, { keepTimes: true, linksDeferred: true }),
  );
}

async function write(context: Context, load: Load, all: RowBody[]): Promise<void> {
  const { plan, resource, matcher } = load;
  if (!matcher) return create(context, load, all);
  for (const rows of matcher.withoutRepeats(all)) {
    const ids = await matcher.match(context, rows);
    const changes = rows.flatMap((row, position) => {
      const id = ids[position];
      return id === undefined ? [] : [{ ...row, id }];
    });
    await namingRows(plan.table.name, changes, () =>
      updateRecords(context, resource, changes, { linksDeferred: true }),
    );
    load.updated += changes.length;
    const added = rows.filter((_, position) => ids[position] === undefined);
    await create(context, load, added);
  }
}

async function eachBatch(
  source: Source,
  loads: Load[],
  work: (load: Load, rows: RowBody[]) => Promise<void>,
): Promise<void> {
  for await (const batch of loads.length > 0 ? source.batches() : []) {
    const load = loads.find(({ plan }) => plan.table.name === batch.table);
    if (load) await work(load, bodiesOf(batch, load.resource, load.plan.mapping));
  }
}

/** Within a transaction: writes every row. Answers how many of each table updated a record. */
export async function writeTables(
  context: Context,
  source: Source,
  plans: TablePlan[],
  { mode }: ImportOptions,
): Promise<number[]> {
  const loads = plans.map((plan): Load => {
    const resource = context.catalog.resourceNamed(plan.definition.name);
    const upserts = mode === 'upsert' && !plan.isNew && plan.table.rowCount > 0;
    const matcher = upserts ? new RecordMatcher(resource, plan) : null;
    return { plan, resource, matcher, updated: 0 };
  });
  // The links of a new resource were checked when they were proposed.
  const unchecked = loads.filter(
    ({ plan, resource }) => !plan.isNew && resource.fields.some(({ relation }) => relation),
  );

  const writeAll = async (): Promise<void> => {
    for (const load of loads) await countPastIds(context, load);
    await eachBatch(source, loads, (load, rows) => write(context, load, rows));
    await eachBatch(source, unchecked, ({ plan, resource }, rows) =>
      namingRows(plan.table.name, rows, () =>
        requireLinkTargets(
          context,
          resource,
          rows.map(({ body }) => body),
        ),
      ),
    );
  };
  await context.adapter.deferringLinks(writeAll).catch((cause: unknown) => {
    if (!(cause instanceof BrokenLinkError)) throw cause;
    const message =
      'The file changes a value that other records refer to, or a record that it refers to has just been deleted.';
    throw new SnaplineError('RECORD_IN_USE', message, { cause });
  });
  return loads.map(({ updated }) => updated);
}

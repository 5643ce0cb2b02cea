import type { Caller } from '../access/caller';
import { joinTableOf, listLinks, tableOf } from '../adapters/postgres/names';
import type { CatalogStore } from '../catalog/store';
import { databaseFailure } from '../database/failure';
import { SnaplineError } from '../errors';
import { createResources } from '../migration/create';
import type { Context, Records } from '../records';
import type { Definition } from '../schema/definition';
import { profileTables } from './infer/profile';
import type { ImportOptions } from './options';
import { type Plan, planImport } from './plan';
import type { Source } from './source';
import { writeTables } from './write/tables';

export interface ImportServices {
  catalogs: CatalogStore;
  records: Records;
  /** The PostgreSQL schema for new tables. */
  tableSchema: string;
}

export interface ImportedResource {
  name: string;
  /** The rows of its table, whether they created or updated a record. */
  imported: number;
  /** In an upsert. */
  updated?: number;
  /** In a dry run. */
  exists?: boolean;
  definition?: Definition;
}

export interface ImportReport {
  resources: ImportedResource[];
  warnings: string[];
}

/** Thrown to roll a dry run back. */
class Rehearsed extends Error {
  constructor(readonly report: ImportReport) {
    super('A dry run is never committed.');
  }
}

const outOfLocks = '53200';

function reportOf(plan: Plan, updated: number[], { mode, dryRun }: ImportOptions): ImportReport {
  const resources = plan.tables.map(({ table, definition, isNew }, position) => ({
    name: definition.name,
    imported: table.rowCount,
    ...(mode === 'upsert' && { updated: updated[position] }),
    ...(dryRun && { exists: !isNew, definition }),
  }));
  return { resources, warnings: plan.warnings };
}

/** Without statistics, the first queries on a table that was just filled get poor plans. */
async function analyze({ catalog, session }: Context, plan: Plan): Promise<void> {
  const tables = plan.tables
    .map(({ definition }) => catalog.resourceNamed(definition.name))
    .flatMap((resource) => [
      tableOf(catalog, resource),
      ...listLinks(resource).map((link) => joinTableOf(catalog, link)),
    ]);
  await session.run({ sql: `analyze (skip_locked) ${tables.join(', ')}`, parameters: [] });
}

/** Imports every table of a file, definitions included, or changes nothing. */
export async function importSource(
  { catalogs, records, tableSchema }: ImportServices,
  caller: Caller,
  source: Source,
  options: ImportOptions,
): Promise<ImportReport> {
  const tables = await profileTables(source, options.resource);

  async function carryOut(inside: Context, plan: Plan): Promise<ImportReport> {
    const report = reportOf(plan, await writeTables(inside, source, plan.tables, options), options);
    if (options.dryRun) throw new Rehearsed(report);
    await analyze(inside, plan);
    return report;
  }

  async function attempt(context: Context): Promise<ImportReport> {
    const plan = await planImport(context, source, tables, options);
    const definitions = plan.tables.filter(({ isNew }) => isNew).map((each) => each.definition);
    // Without new resources there is no need to hold up other changes to the catalog.
    if (definitions.length === 0) return context.transaction((inside) => carryOut(inside, plan));
    return catalogs.change(async (change) => {
      const { actor } = context;
      const catalog = await createResources(change, definitions, { tableSchema, actor });
      return carryOut(records.contextFor(caller, catalog, change.session), plan);
    });
  }

  await catalogs.refresh();
  return records.run(caller, (context) =>
    attempt(context).catch((cause: unknown) => {
      if (cause instanceof Rehearsed) return cause.report;
      if (databaseFailure(cause)?.code !== outOfLocks) throw cause;
      const message =
        'The database cannot make this many tables and indexes in one transaction. Import the file in parts, or raise max_locks_per_transaction.';
      throw new SnaplineError('LIMIT_EXCEEDED', message, { cause });
    }),
  );
}

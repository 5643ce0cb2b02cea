import type { Caller } from '../../core/access/caller';
import { isStandIn, joinTableOf, listLinks, tableOf } from '../../storage/postgres/names';
import type { CatalogStore } from '../../platform/catalog/store';
import type { ImportedResource } from '../../client/import';
import { databaseFailure } from '../../platform/database/failure';
import { SnaplineError, validationFailed } from '../../core/errors';
import { createResources } from '../schema-changes/create';
import type { Context, Records } from '../../records';
import { managesImports, requireDestinations, requireImporter } from './access';
import { destinationsOf, existingResourceFor, requireMode } from './infer/destination';
import { cellFormatFor } from './infer/match';
import { newColumn, profileTables, type Table } from './infer/profile';
import { choiceFor, type ImportOptions } from './options';
import { planImport, type TablePlan } from './plan';
import { type ImportPreview, previewOf } from './preview';
import type { OnProgress } from './progress';
import { type FileReading, openFiles } from './read/files';
import type { ImportFile } from './read/upload';
import { type ImportDetail, Notes, type Proposal, type Source } from './source';
import { withIndexesLast } from './write/indexes';
import { type Written, writeTables } from './write/tables';

export interface ImportServices {
  catalogs: CatalogStore;
  records: Records;
  /** The PostgreSQL schema for new tables. */
  tableSchema: string;
}

export interface ImportRequest {
  caller: Caller;
  files: ImportFile[];
  options: ImportOptions;
  onProgress?: OnProgress;
  /** Runs first in the import's transaction, for what must commit with it or not at all. */
  alongside?(context: Context): Promise<void>;
}

export interface ImportReport {
  resources: ImportedResource[];
  warnings: string[];
  /** With `skipBadRows`. */
  badRows?: ImportDetail[];
}

/** Thrown to roll a dry run back. */
class Rehearsed extends Error {
  constructor(readonly report: ImportReport) {
    super('A dry run is never committed.');
  }
}

const outOfLocks = '53200';

function reportOf(
  { caller, options }: ImportRequest,
  { loads, badRows }: Written,
  warnings: string[],
): ImportReport {
  const { mode, dryRun, skipBadRows } = options;
  const resources = loads.map(({ plan: { table, definition, isNew }, updated, skipped }) => ({
    name: definition.name,
    imported: table.rowCount - skipped.size,
    ...(mode === 'upsert' && { updated }),
    ...(skipBadRows && { skipped: skipped.size }),
    ...(dryRun && { exists: !isNew, ...(managesImports(caller) && { definition }) }),
  }));
  return { resources, warnings, ...(skipBadRows && { badRows }) };
}

/** Without statistics, the first queries on a table that was just filled get poor plans. */
async function analyze({ catalog, session }: Context, plans: TablePlan[]): Promise<void> {
  const tables = plans
    .map(({ definition }) => catalog.resourceNamed(definition.name))
    .filter((resource) => !isStandIn(catalog, resource))
    .flatMap((resource) => [
      tableOf(catalog, resource),
      ...listLinks(resource).map((link) => joinTableOf(catalog, link)),
    ]);
  if (tables.length === 0) return;
  await session.run({ sql: `analyze (skip_locked) ${tables.join(', ')}`, parameters: [] });
}

interface Read {
  source: Source;
  tables: Table[];
}

async function readFiles(
  { catalogs, records }: ImportServices,
  { caller, files, options, onProgress }: ImportRequest,
): Promise<Read> {
  await catalogs.refresh();
  const { catalog, limits } = await records.run(caller, async (context) => {
    requireImporter(context);
    return context;
  });
  const counter = (): FileReading['onRows'] => {
    let rows = 0;
    return (count) => onProgress?.({ phase: 'reading', rows: (rows += count), total: null });
  };
  const expected: FileReading['expected'] = (table, column) => {
    const resource = existingResourceFor(table, options, catalog.schema);
    if (!resource) return undefined;
    return cellFormatFor(
      newColumn(column, { name: table, choice: choiceFor(options, table) }),
      resource,
    );
  };
  const source = await openFiles(files, { options, limits, expected, onRows: counter() });
  return { source, tables: await profileTables(source, options, counter()) };
}

async function planFor(
  context: Context,
  { source, tables }: Read,
  options: ImportOptions,
  isPreview: boolean,
): Promise<{ plans: TablePlan[]; warnings: string[]; proposals: Proposal[] }> {
  const { warnings, proposals, warn } = new Notes();
  const destinations = destinationsOf(tables, context.catalog.schema, options, warn);
  requireDestinations(context, destinations);
  if (!isPreview) requireMode(destinations, options);
  return {
    plans: await planImport(context, source, destinations, options, warn),
    warnings: [...source.warnings, ...warnings],
    proposals: [...source.proposals, ...proposals],
  };
}

/** Says what an import would make of the files, and writes nothing. */
export async function previewFiles(
  services: ImportServices,
  request: ImportRequest,
): Promise<ImportPreview> {
  const read = await readFiles(services, request);
  return services.records.run(request.caller, async (context) => {
    const { plans, ...notes } = await planFor(context, read, request.options, true);
    return { tables: previewOf(context, plans), ...notes };
  });
}

/** Imports every table of the files, definitions included, or changes nothing. */
export async function importFiles(
  services: ImportServices,
  request: ImportRequest,
): Promise<ImportReport> {
  const { catalogs, records, tableSchema } = services;
  const { caller, options, onProgress = () => undefined } = request;
  const read = await readFiles(services, request);

  async function attempt(context: Context): Promise<ImportReport> {
    const { plans: all, warnings } = await planFor(context, read, options, false);
    const plans = all.filter(({ table }) => table.choice.foldInto === undefined);
    const unmatched = plans.flatMap((plan) => plan.unmatched);
    if (unmatched.length > 0) throw validationFailed(unmatched);

    async function carryOut(inside: Context): Promise<ImportReport> {
      await request.alongside?.(inside);
      const report = await withIndexesLast(inside, plans, onProgress, async () => {
        const written = await writeTables(inside, read.source, plans, options, onProgress);
        if (options.dryRun) throw new Rehearsed(reportOf(request, written, warnings));
        return reportOf(request, written, warnings);
      });
      await analyze(inside, plans);
      return report;
    }

    const definitions = plans.filter(({ isNew }) => isNew).map((each) => each.definition);
    // Without new resources there is no need to hold up other changes to the catalog.
    if (definitions.length === 0) return context.transaction(carryOut);
    return catalogs.change(async (change) => {
      const { actor } = context;
      const catalog = await createResources(change, definitions, { tableSchema, actor });
      return carryOut(records.contextFor(caller, catalog, change.session, context.callOptions));
    });
  }

  return records.run(
    caller,
    (context) =>
      attempt(context).catch((cause: unknown) => {
        if (cause instanceof Rehearsed) return cause.report;
        if (databaseFailure(cause)?.code !== outOfLocks) throw cause;
        const message =
          'The database cannot make this many tables and indexes in one transaction. Import the file in parts, or raise max_locks_per_transaction.';
        throw new SnaplineError('LIMIT_EXCEEDED', message, { cause });
      }),
    { isLong: true },
  );
}

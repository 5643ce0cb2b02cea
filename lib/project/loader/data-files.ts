import { createReadStream } from 'node:fs';
import path from 'node:path';
import { system } from '../../core/access/caller';
import { isSnaplineError } from '../../core/errors';
import type { DefinitionInput } from '../../core/schema/definition';
import type { Resource, Schema } from '../../core/schema/model';
import type { TablePreview } from '../../features/transfer/preview';
import type { AdapterRegistry } from '../../storage/registry';
import type { ResolvedConfig } from '../../platform/config';
import type { Database } from '../../platform/database/database';
import type { Logger } from '../../platform/logging';
import { mistakeIn, reasonOf } from '../models/mistake';
import { recordsInWords } from '../../features/schema-changes/warnings';
import { emptyQuery } from '../../core/query/query';
import { type Context, listRecords } from '../../records';
import { builtInResources, sameName } from '../../core/schema/names';
import {
  importFiles,
  type ImportServices,
  previewFiles,
  withUploads,
} from '../../features/transfer';
import type { ImportFile } from '../../features/transfer/read/upload';
import { listDataFiles } from './files';
import type { Project } from './load';
import { claimRun, notYetRun } from './runs';

export interface DataFileServices extends Omit<ImportServices, 'tableSchema'> {
  adapters: AdapterRegistry;
  config: ResolvedConfig;
  database: Database;
  logger: Logger;
}

function withFiles<T>(
  { config }: DataFileServices,
  root: string,
  names: string[],
  work: (files: ImportFile[]) => Promise<T>,
): Promise<T> {
  const uploads = names.map((name) => {
    const read = () => createReadStream(path.join(/* turbopackIgnore: true */ root, name));
    const body = { [Symbol.asyncIterator]: () => read()[Symbol.asyncIterator]() };
    return { name: path.basename(name), body };
  });
  return withUploads(uploads, config.limits, work);
}

const importer = (services: DataFileServices): ImportServices => ({
  ...services,
  tableSchema: services.config.database.schema,
});

export async function previewDataFiles(
  services: DataFileServices,
  root: string,
  names: string[],
): Promise<TablePreview[]> {
  const { tables } = await withFiles(services, root, names, (files) =>
    previewFiles(importer(services), { caller: system, files, options: {} }),
  );
  return tables;
}

export const targetsOf = ({ fields }: DefinitionInput): string[] =>
  fields.flatMap(({ relations }) => relations?.resource ?? []);

/** Whether the resource is a model's, or one that a model's relations lead to. */
function belongsToCode({ resources }: Schema, resource: Resource): boolean {
  const reached = new Set(resources.filter(({ definition }) => definition.source !== undefined));
  for (const { fields } of reached) {
    for (const { relation } of fields) if (relation) reached.add(relation.target);
  }
  return reached.has(resource);
}

/** A file may fill a resource of the code that has no records yet. It never adds to what people have made. */
function isTaken({ records }: DataFileServices, name: string): Promise<boolean> {
  return records.run(system, async (context) => {
    const { schema } = context.catalog;
    const resource = schema.find(name);
    if (!resource || builtInResources.includes(resource.uid)) return false;
    if (!belongsToCode(schema, resource)) return true;
    const page = await listRecords(context, resource, { ...emptyQuery(), count: false }, 1);
    return page.records.length > 0;
  });
}

interface DueFile {
  name: string;
  /** The models that it fills. */
  models: string[];
}

/** Null when the file is not to be imported now. One that is passed over for good is recorded as done. */
async function dueFile(
  services: DataFileServices,
  project: Project,
  name: string,
): Promise<DueFile | null> {
  const { catalogs, database, logger } = services;
  const { schema } = await catalogs.refresh();
  const isModel = (resource: string): boolean =>
    !builtInResources.includes(resource.toLowerCase()) &&
    project.declarations.some(
      ({ input, extent }) => extent === 'whole' && sameName(input.name, resource),
    );
  const isAwaited = (resource: string): boolean => !schema.find(resource) && isModel(resource);

  // A JSON adapter of the project may keep its own files in this folder.
  const namesake = path.basename(name, '.json');
  const keeper = project.adapters[schema.find(namesake)?.definition.adapter ?? ''];
  if (isAwaited(namesake) || keeper?.type === 'json') return null;

  const tables = await previewDataFiles(services, project.root, [name]).catch((error: unknown) => {
    // The import meets the same fault, and it then counts as the model's.
    if (isModel(namesake)) return [{ resource: namesake }];
    throw error;
  });
  const resources = tables.map(({ resource }) => resource);
  if (resources.some(isAwaited)) return null;
  for (const resource of resources) {
    if (!(await isTaken(services, resource))) continue;
    if (await claimRun(database, name))
      logger.info(`${name} is not imported: ${resource} exists already.`);
    return null;
  }
  return { name, models: resources.filter(isModel) };
}

async function importTogether(
  services: DataFileServices,
  root: string,
  due: DueFile[],
  dryRun = false,
): Promise<void> {
  const names = due.map(({ name }) => name);
  async function alongside({ session }: Context): Promise<void> {
    for (const name of names) {
      if (!(await claimRun(session, name))) throw new Error(`${name} has been imported meanwhile.`);
    }
  }
  const { resources, warnings } = await withFiles(services, root, names, (files) =>
    importFiles(importer(services), {
      caller: system,
      files,
      options: { mode: 'append', dryRun },
      alongside,
    }),
  );
  if (dryRun) return;
  const counts = resources.map(({ name, imported }) => `${recordsInWords(imported)} into ${name}`);
  services.logger.info(
    [`Imported ${names.join(', ')}: ${counts.join(', ')}.`, ...warnings].join(' '),
  );
}

/** Only the file's own faults count, and not a database that was busy or a hook that crashed. */
const isMisfit = (error: unknown): boolean => isSnaplineError(error) && error.status < 500;

function misfit(files: DueFile[], error: unknown): Error {
  const models = files.flatMap((each) => each.models).join(', ');
  return mistakeIn(
    files.map(({ name }) => name).join(', '),
    `nothing was imported, because the data does not fit ${models}. ${reasonOf(error)} Correct the file or the model, or start the file's name with _ to leave it out.`,
    error,
  );
}

/**
 * Imports the files in data/ that this database has not seen, in one transaction, so that the
 * relations between them are found. A file that does not fit its model is a mistake in the project,
 * and is thrown. Any other that cannot be imported is logged.
 */
export async function importDataFiles(services: DataFileServices, project: Project): Promise<void> {
  const { database, logger } = services;
  /** Another instance may have got there first. */
  const leftOf = (files: Pick<DueFile, 'name'>[]): Promise<string[]> =>
    notYetRun(
      database,
      files.map(({ name }) => name),
    );
  async function report(files: Pick<DueFile, 'name'>[], error: unknown): Promise<void> {
    const left = await leftOf(files);
    if (left.length === 0) return;
    logger.warn(
      `${left.join(', ')} cannot be imported, and will be tried at the next start. ${reasonOf(error)}`,
    );
  }
  const failureOf = (files: DueFile[], dryRun?: boolean): Promise<unknown> =>
    files.length === 0
      ? Promise.resolve()
      : importTogether(services, project.root, files, dryRun).catch((error: unknown) => error);

  const due: DueFile[] = [];
  for (const name of await notYetRun(database, listDataFiles(project.root))) {
    const file = await dueFile(services, project, name).catch((error) => report([{ name }], error));
    if (file) due.push(file);
  }
  let failure = await failureOf(due);
  if (!failure) return;
  const ofModels = due.filter(({ models }) => models.length > 0);
  if (ofModels.length === 0 || !isMisfit(failure)) return report(due, failure);

  const others = due.filter((file) => !ofModels.includes(file));
  const ofOthers = await failureOf(others, true);
  if (ofOthers) {
    await report(others, ofOthers);
    failure = await failureOf(ofModels);
  }
  if (!failure || (await leftOf(ofModels)).length === 0) return;
  if (isMisfit(failure)) throw misfit(ofModels, failure);
  await report(ofModels, failure);
}

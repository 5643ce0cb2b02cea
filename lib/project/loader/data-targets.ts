import path from 'node:path';
import { sameName } from '../../core/schema/names';
import type { DefinitionInput } from '../../core/schema/definition';
import type { Declaration } from '../models/declaration';
import { mistakeIn, reasonOf } from '../models/mistake';
import { type DataFileServices, previewDataFiles, targetsOf } from './data-files';
import { listDataFiles } from './files';
import type { Project } from './load';
import { notYetRun } from './runs';

const has = (names: string[], name: string): boolean => names.some((each) => sameName(each, name));

/**
 * The resources that models relate to and that only a data file defines, with those that these relate
 * to in turn. They are made together with the models, and their files fill them afterwards.
 */
export async function dataTargetsOf(
  services: DataFileServices,
  { root }: Project,
  declarations: Declaration[],
): Promise<Declaration[]> {
  const { schema } = await services.catalogs.refresh();
  const declared = declarations.flatMap(({ input, extent }) =>
    extent === 'whole' ? input.name : [],
  );
  const isMissing = (name: string): boolean => !schema.find(name) && !has(declared, name);
  const wanted = declarations.flatMap(({ input }) => targetsOf(input)).filter(isMissing);
  if (wanted.length === 0) return [];

  const sources = new Map<string, string>();
  for (const file of await notYetRun(services.database, listDataFiles(root))) {
    // A file that cannot be read may be one that no model needs. If one does, its target stays missing.
    const tables = await previewDataFiles(services, root, [file]).catch((error: unknown) => {
      if (!has(wanted, path.basename(file, '.json'))) return [];
      throw mistakeIn(
        file,
        `a model relates to it, and it cannot be read. ${reasonOf(error)}`,
        error,
      );
    });
    for (const { resource } of tables) if (isMissing(resource)) sources.set(resource, file);
  }
  if (sources.size === 0) return [];

  // Read together, so that the relations between the files are found.
  const tables = await previewDataFiles(services, root, [...new Set(sources.values())]);
  const found = new Map<string, DefinitionInput>();
  for (const name of wanted) {
    const { definition } = tables.find(({ resource }) => sameName(resource, name)) ?? {};
    if (!definition || found.has(definition.name)) continue;
    const { version, ...input } = definition;
    found.set(input.name, input);
    wanted.push(...targetsOf(input).filter(isMissing));
  }
  return [...found].map(([name, input]) => ({
    source: sources.get(name) ?? 'data',
    input,
    extent: 'whole',
    isOneOff: true,
  }));
}

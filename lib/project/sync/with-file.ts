import type { Catalog } from '../../platform/catalog/catalog';
import type { SystemTables } from '../../platform/database/database';
import { proposeFile } from '../../features/schema-changes/file/propose';
import type { SchemaFile } from '../../features/schema-changes/file/read';
import type { Proposal } from '../../features/schema-changes/proposal';
import { sameName } from '../../core/schema/names';
import { proposeDeclared } from './propose';
import type { Declared } from './supplied';

/**
 * One change from a schema file and the code together, since each may refer to the other. Where
 * both have a resource, the code gives its definition and the file its permissions.
 */
export async function proposeWithFile(
  catalog: Catalog,
  tables: SystemTables,
  { file, prune }: { file: SchemaFile; prune: boolean },
  declared: Declared,
): Promise<Proposal> {
  const wholes = declared.declarations.filter(
    ({ extent, isOneOff }) => extent === 'whole' && !isOneOff,
  );
  const isInCode = (name = ''): boolean =>
    wholes.some(
      ({ input, renamedFrom = input.name }) =>
        sameName(input.name, name) || sameName(renamedFrom, name),
    );
  const rest = {
    roles: file.roles,
    views: file.views,
    resources: file.resources.filter(({ input }) => !isInCode(input.name)),
    resolutions: file.resolutions.filter(({ resource }) => !isInCode(resource)),
  };
  const ofFile = await proposeFile(catalog, tables, rest, { prune, spares: isInCode });
  const ofCode = proposeDeclared(
    catalog,
    declared,
    file.resolutions.filter(({ resource }) => isInCode(resource)),
    ofFile,
  );

  const permissions = new Map(ofFile.permissions);
  for (const { input, permissions: given } of file.resources.filter((each) =>
    isInCode(each.input.name),
  )) {
    const made = ofCode.definitions.find(({ name }) => sameName(name, input.name));
    const uid = (made ?? catalog.schema.find(input.name))?.uid;
    if (given && uid !== undefined) permissions.set(uid, given);
  }
  return { ...ofCode, views: ofFile.views, permissions };
}

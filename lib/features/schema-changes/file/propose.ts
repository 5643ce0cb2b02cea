import { builtInRoles, type Permission } from '../../../core/access/permission';
import type { Catalog } from '../../../platform/catalog/catalog';
import type { SystemTables } from '../../../platform/database/database';
import type { Definition, DefinitionInput } from '../../../core/schema/definition';
import type { Ambiguity } from '../../../core/schema/diff';
import { matchFields } from '../../../core/schema/diff/match';
import { badResolution } from '../../../core/schema/diff/resolutions';
import { identify } from '../../../core/schema/identify';
import type { Resource } from '../../../core/schema/model';
import { builtInResources, reservedResources, sameName } from '../../../core/schema/names';
import { conflict, type Proposal } from '../proposal';
import type { SchemaFile } from './read';

/** By uid, or else by name, since two environments may each have made the same resource. */
function counterpart(
  { schema }: Catalog,
  file: SchemaFile,
  input: DefinitionInput,
): Resource | undefined {
  const named = schema.find(input.name);
  const isSpokenFor = file.resources.some((other) => other.input.uid === named?.uid);
  return schema.byUid(input.uid ?? '') ?? (isSpokenFor ? undefined : named);
}

/** A new, empty table under a deleted resource's uid would inherit the history of its records. */
async function newDefinition(tables: SystemTables, input: DefinitionInput): Promise<Definition> {
  const uid = reservedResources.includes(input.uid ?? '') ? undefined : input.uid;
  const where = { resourceUid: uid, kind: 'resource' };
  const removal =
    uid === undefined ? null : await tables.removal.findFirst({ where, select: { id: true } });
  if (!removal) return identify(input, uid);
  throw conflict(
    `${input.name} was deleted here, and its records are still kept. Restore or purge /api/_removed/${removal.id} first.`,
  );
}

export interface FileOptions {
  /** Deletes the resources and roles that the file lacks. */
  prune: boolean;
  /** Whether the resource of this name is defined elsewhere, and so none of the file's business. */
  spares?(name: string): boolean;
}

/** The change that makes this environment as a schema file says. */
export async function proposeFile(
  catalog: Catalog,
  tables: SystemTables,
  file: SchemaFile,
  { prune, spares = () => false }: FileOptions,
): Promise<Proposal> {
  const { resolutions } = file;
  const stray = resolutions.find(
    ({ resource = '' }) => !file.resources.some(({ input }) => sameName(input.name, resource)),
  );
  if (stray) {
    throw badResolution(
      `The resolution for "${stray.field}" needs "resource": a name in the file.`,
    );
  }

  const definitions: Definition[] = [];
  const ambiguities: Ambiguity[] = [];
  const permissions = new Map<string, Permission[]>();
  for (const { input, permissions: given } of file.resources) {
    const stored = counterpart(catalog, file, input)?.definition;
    const own = resolutions.filter(({ resource = '' }) => sameName(resource, input.name));
    const match = stored && matchFields(stored, input, own, true);
    const definition = match?.definition ?? (await newDefinition(tables, input));
    definitions.push(definition);
    ambiguities.push(...(match?.ambiguities ?? []));
    if (given) permissions.set(definition.uid, given);
  }

  const otherResources = catalog.schema.resources.filter(
    ({ uid, name }) =>
      !builtInResources.includes(uid) &&
      !spares(name) &&
      !definitions.some((each) => each.uid === uid),
  );
  const otherRoles = catalog.roles.filter(
    ({ name }) => !file.roles.some((role) => role.name === name),
  );
  const isPruned = ({ name }: { name: string }): boolean => prune && !builtInRoles.includes(name);
  const leftAlone = [
    ...otherResources.map(({ name }) => `The resource ${name}`),
    ...otherRoles
      .filter(({ name }) => !builtInRoles.includes(name))
      .map(({ name }) => `The role "${name}"`),
  ];
  return {
    definitions,
    deleted: prune ? otherResources.map(({ uid }) => uid) : [],
    roles: [...file.roles, ...otherRoles.filter((role) => !isPruned(role))],
    locales: file.locales,
    permissions,
    views: { given: file.views ?? [], prune },
    resolutions,
    ambiguities,
    literal: true,
    warnings: prune
      ? []
      : leftAlone.map((what) => `${what} is not in the file, and stays; prune deletes it.`),
  };
}

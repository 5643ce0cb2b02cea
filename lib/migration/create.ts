import type { Actor } from '../access/caller';
import { identifier, joinTableName, listLinks } from '../adapters/postgres/names';
import {
  addForeignKey,
  createIndex,
  createJoinTable,
  createTable,
  indexesOf,
  linksOf,
} from '../adapters/postgres/structure';
import type { Catalog } from '../catalog/catalog';
import { asJson } from '../catalog/json';
import type { CatalogChange } from '../catalog/store';
import { SnaplineError } from '../errors';
import { checkDefinitions } from '../schema/check';
import type { Definition } from '../schema/definition';
import type { Resource } from '../schema/model';

export interface CreateResourceOptions {
  /** The PostgreSQL schema for the new tables. */
  tableSchema: string;
  actor: Actor;
}

/** Snapline never alters or takes over a table that it did not make. */
async function requireFreeNames(
  { session }: CatalogChange,
  tableSchema: string,
  resources: Resource[],
): Promise<void> {
  const names = resources.flatMap((resource) => [
    resource.name,
    ...listLinks(resource).map(joinTableName),
  ]);
  const [taken] = await session.run({
    sql: `select relname from pg_class where relnamespace = to_regnamespace($1) and relname = any($2)
      union select typname from pg_type where typnamespace = to_regnamespace($1) and typname = any($2)`,
    parameters: [identifier(tableSchema), names],
  });
  if (!taken) return;
  throw new SnaplineError(
    'SCHEMA_CONFLICT',
    `The database already has "${tableSchema}"."${taken[0]}", which Snapline did not make and will not touch. Choose another name, or set database.schema.`,
  );
}

/** `create schema if not exists` needs the right to create one even when it exists. */
async function ensureSchema({ session }: CatalogChange, tableSchema: string): Promise<void> {
  const [found] = await session.run({
    sql: 'select to_regnamespace($1)',
    parameters: [identifier(tableSchema)],
  });
  if (!found?.[0])
    await session.run({ sql: `create schema ${identifier(tableSchema)}`, parameters: [] });
}

/** Stores new definitions, which may refer to each other, and makes their tables. */
export async function createResources(
  change: CatalogChange,
  definitions: Definition[],
  { tableSchema, actor }: CreateResourceOptions,
): Promise<Catalog> {
  const { tables, session, version: revision } = change;
  const existing = (await change.read()).schema.resources.map((resource) => resource.definition);
  checkDefinitions(
    [...existing, ...definitions],
    definitions.length === 1 ? definitions[0]?.uid : undefined,
  );

  for (const { uid, name, version, ...rest } of definitions) {
    const definition = asJson({ uid, name, version, ...rest });
    await tables.resource.create({
      data: { uid, name, key: name.toLowerCase(), tableSchema, definition, revision },
    });
    await tables.resourceVersion.create({
      data: { resourceUid: uid, version, definition, actor: asJson(actor) },
    });
  }
  // A delete of a target must now know of the new links.
  const targets = definitions.flatMap(({ fields }) =>
    fields.flatMap(({ relations }) => relations?.resource.toLowerCase() ?? []),
  );
  await tables.resource.updateMany({ where: { key: { in: targets } }, data: { revision } });

  const catalog = await change.read();
  const resources = definitions.map(({ name }) => catalog.resourceNamed(name));
  await ensureSchema(change, tableSchema);
  await requireFreeNames(change, tableSchema, resources);
  const statements = [
    ...resources.map((resource) => createTable(catalog, resource)),
    ...resources.flatMap((resource) =>
      indexesOf(resource).map((index) => createIndex(catalog, resource, index)),
    ),
    ...resources.flatMap(listLinks).flatMap((link) => createJoinTable(catalog, link)),
    ...resources.flatMap(linksOf).map((link) => addForeignKey(catalog, link)),
  ];
  for (const sql of statements) await session.run({ sql, parameters: [] });
  return catalog;
}

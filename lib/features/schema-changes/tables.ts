import {
  identifier,
  isStandIn,
  joinTableName,
  listLinks,
  qualified,
} from '../../storage/postgres/names';
import { linksOf } from '../../storage/postgres/structure';
import type { Catalog } from '../../platform/catalog/catalog';
import type { Session } from '../../platform/database/session';
import { sameJson } from '../../core/json/value';
import type { Link, Resource } from '../../core/schema/model';
import { fieldsWithin } from '../../core/schema/structure/walk';
import { isActive } from './moves';
import { conflict } from './proposal';
import { decidingLinks, linksAtRisk } from './tenant-links';
import type { Transition } from './transition';

function tableNames(resource: Resource): string[] {
  return [resource.name, ...listLinks(resource).map(joinTableName)];
}

function tablesOf(catalog: Catalog, resource: Resource): string[] {
  if (isStandIn(catalog, resource)) return [];
  return tableNames(resource).map((name) => qualified(catalog, resource, name));
}

/** Snapline never alters or takes over a table that it did not make. */
export async function requireFreeNames(
  session: Session,
  { before, after }: Transition,
): Promise<void> {
  const owned = new Set(before.schema.resources.flatMap((each) => tablesOf(before, each)));
  const wanted = after.schema.resources.flatMap((each) => tablesOf(after, each));
  const [taken] = await session.run({
    sql: 'select name from unnest($1::text[]) name where to_regclass(name) is not null or to_regtype(name) is not null',
    parameters: [wanted.filter((name) => !owned.has(name))],
  });
  if (!taken) return;
  throw conflict(
    `The database already has ${taken[0]}, which Snapline did not make and will not touch. Choose another name, or set database.schema.`,
  );
}

/** `create schema if not exists` needs the right to create one even when it exists. */
export async function ensureSchema(session: Session, name: string): Promise<void> {
  const schema = identifier(name);
  const [found] = await session.run({ sql: 'select to_regnamespace($1)', parameters: [schema] });
  if (!found?.[0]) await session.run({ sql: `create schema ${schema}`, parameters: [] });
}

export async function ensureSchemas(session: Session, { after, pairs }: Transition): Promise<void> {
  const created = pairs.flatMap(({ old, next }) =>
    next && !old && !isStandIn(after, next) ? [next] : [],
  );
  for (const name of new Set(created.map((each) => after.placementOf(each).tableSchema))) {
    await ensureSchema(session, name);
  }
}

const linkIdentity = ({ field, target, key, onDelete }: Link): string =>
  [field.uid, field.storage, field.type.column, target.uid, key.uid, onDelete].join();

/**
 * The uids of the resources whose definitions or values change, of the targets of links that do, and
 * of those whose records are checked for links between tenants.
 */
export function touchedBy(transition: Transition): Set<string> {
  const { pairs, moves } = transition;
  const touched = new Set<string>();
  for (const { old, next } of pairs) {
    if (sameJson(old?.definition, next?.definition)) continue;
    touched.add((old ?? next)?.uid ?? '');
    const [had = [], has = []] = [old, next].map((each) =>
      each ? [...linksOf(each), ...each.references] : [],
    );
    const onlyIn = (some: Link[], others: Link[]): Link[] =>
      some.filter((link) => !others.some((other) => linkIdentity(other) === linkIdentity(link)));
    for (const { target } of [...onlyIn(had, has), ...onlyIn(has, had)]) touched.add(target.uid);
  }
  for (const { resource, field } of moves.filter(isActive)) {
    touched.add(resource.uid);
    if (field.relation) touched.add(field.relation.target.uid);
    for (const { refers } of fieldsWithin(field)) if (refers) touched.add(refers.target.uid);
  }
  for (const { owner, target } of linksAtRisk(transition).flatMap(decidingLinks)) {
    touched.add(owner.uid).add(target.uid);
  }
  return touched;
}

/** Locks every table whose meaning changes, and answers their resources' uids. */
export async function lockTables(session: Session, transition: Transition): Promise<Set<string>> {
  const { before } = transition;
  const touched = touchedBy(transition);
  const tables = before.schema.resources
    .filter(({ uid }) => touched.has(uid))
    .flatMap((resource) => tablesOf(before, resource));
  if (tables.length > 0) {
    const sql = `lock table ${tables.join(', ')} in access exclusive mode`;
    await session.run({ sql, parameters: [] });
  }
  return touched;
}

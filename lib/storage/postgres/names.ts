import { createHash } from 'node:crypto';
import type { Filter, RuleMark } from '../../core/query/filter';
import type { Catalog } from '../../platform/catalog/catalog';
import type { Field, Link, Reference, Resource } from '../../core/schema/model';
import { longestName } from '../../core/schema/names';
import type { Sql } from '../../platform/database/sql';

/**
 * Tables and columns carry the user's own names. Everything else has `__` in its name, which no
 * user's name can have, and is named by uid, so that it outlasts a rename.
 */

export interface Placements extends Pick<Catalog, 'placementOf' | 'version'> {
  /** Collects the tables that a statement names while it is being written. */
  tables?: string[];
  rows?: RowSource;
}

/** Gives a statement other rows than those of the tables. Undefined leaves a table as it is. */
export interface RowSource {
  table?(resource: Resource): string | undefined;
  links?(link: Link): string | undefined;
  references?(reference: Reference): string | undefined;
  rule?(mark: RuleMark, filter: Filter, depth: number): Sql;
}

const postgresColumns = new Set(['tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid']);

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function literal(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}

/** PostgreSQL keeps a few column names for itself; those get a suffix. */
export function columnOf({ name }: Pick<Field, 'name'>): string {
  return identifier(postgresColumns.has(name) ? `${name}__` : name);
}

export function qualified(placements: Placements, resource: Resource, name: string): string {
  const table = `${identifier(placements.placementOf(resource).tableSchema)}.${identifier(name)}`;
  placements.tables?.push(table);
  return table;
}

/** A resource outside PostgreSQL has a table only during a schema change, a temporary one. */
export const standInSchema = 'pg_temp';

export function isStandIn(placements: Placements, resource: Resource): boolean {
  return placements.placementOf(resource).tableSchema === standInSchema;
}

export function tableOf(placements: Placements, resource: Resource): string {
  return placements.rows?.table?.(resource) ?? qualified(placements, resource, resource.name);
}

/** `posts__tag_ids`. A name too long for PostgreSQL ends in a hash of the whole. */
export function joinTableName({ owner, field }: Link): string {
  const name = `${owner.name}__${field.name}`;
  return name.length <= longestName ? name : `${name.slice(0, 49)}__${digest(name)}`;
}

export function joinTableOf(placements: Placements, link: Link): string {
  return placements.rows?.links?.(link) ?? qualified(placements, link.owner, joinTableName(link));
}

export function objectName(kind: string, resource: Resource, part?: string): string {
  return `${kind}__${resource.uid}${part ? `_${part}` : ''}`;
}

export function sequenceOf(placements: Placements, resource: Resource): string {
  return qualified(placements, resource, objectName('ids', resource));
}

/** The links that a resource keeps in join tables. */
export function listLinks(resource: Resource): Link[] {
  return resource.fields.flatMap(({ storage, relation }) =>
    storage === 'links' && relation ? [relation.link] : [],
  );
}

import type { Json } from '../../core/json/value';
import type { Reference, Relation } from '../../core/schema/model';
import { type Sql, sql } from '../../platform/database/sql';
import { literal, type Placements, tableOf } from './names';

export const referencesTable = 'snapline.record_references';

/**
 * What `joinTo` gives for a reference. One table holds the ids of all resources as text, so each end
 * is compared both as text and in its own type, which lets a plan start from either side.
 */
export function joinAlong(
  placements: Placements,
  { source, target, forward }: Relation,
  reference: Reference,
  depth: number,
): { from: string; key: string; matches(source: string): string } {
  const [list, table] = [`j${depth}`, `t${depth}`];
  const [near, far] = forward ? ['record_id', 'target_id'] : ['target_id', 'record_id'];
  const isListed = `${list}.reference = ${literal(reference.id)}`;
  // The rows of other references may hold ids of another type.
  const typed = (column: string, type: string): string =>
    `(case when ${isListed} then ${list}.${column} end)::${type}`;
  const spells = (column: string, value: string): string =>
    `${list}.${column} = ${value}::text collate "default"`;
  const on = `${isListed} and ${table}.id = ${typed(far, target.id.type.column)} and ${spells(far, `${table}.id`)}`;
  const key = typed(near, source.id.type.column);
  return {
    from: `(select *, 0 as position from ${placements.rows?.references?.(reference) ?? referencesTable}) ${list} join ${tableOf(placements, target)} ${table} on ${on}`,
    key,
    matches: (value) => `${key} = ${value} and ${spells(near, value)}`,
  };
}

/** Whether the record `t<depth>` refers to one of these ids. */
export function mentioningSql({ id, owner }: Reference, ids: Json[], depth: number): Sql {
  const isListed = `reference = ${literal(id)}`;
  const holders = `select (case when ${isListed} then record_id end)::${owner.id.type.column} from ${referencesTable} where ${isListed}`;
  return sql`${sql.raw(`t${depth}.id in (${holders}`)} and target_id = any(${ids.map(String)}::text[]))`;
}

const entries = (parameter: string): string =>
  `select e ->> 0, e ->> 1, e ->> 2 from jsonb_array_elements(${parameter}::jsonb) e`;

/** `$1` and `$2` are JSON arrays of `[reference, record, target]`: those that go, and those that come. */
export const changeReferencesSql = `with gone as (
    delete from ${referencesTable} where (reference, record_id, target_id) in (${entries('$1')}))
  insert into ${referencesTable} (reference, record_id, target_id) ${entries('$2')} on conflict do nothing`;

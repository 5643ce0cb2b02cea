import { type Sql, sql } from '../../platform/database/sql';
import { and, ascending, type Filter, or } from '../../core/query/filter';
import {
  type Field,
  joinedFields,
  type Key,
  type Relation,
  type Resource,
  type Row,
} from '../../core/schema/model';
import type { FindQuery, Found, Selection } from '../adapter';
import { decode } from './columns';
import { arrayParameter, expressionOf, filterSql, joinTo, orderSql, reference } from './filter';
import { joinTableOf, type Placements, tableOf } from './names';

/** Checked once for each statement. It fails if names have changed their meaning since this catalog. */
export function guard({ version }: Placements): Sql {
  return sql.raw(`snapline.require_readable(${version})`);
}

function guarded(placements: Placements, filter: Filter): Sql {
  return sql`${guard(placements)} and ${filterSql(placements, filter)}`;
}

function fieldSql(placements: Placements, field: Field): string {
  if (!field.relation || field.storage === 'column') return reference(field);
  const links = joinTableOf(placements, field.relation.link);
  const keys = 'json_agg(l.target_id::text order by l.position, l.target_id)';
  return `(select ${keys} from ${links} l where l.source_id = t0.id)`;
}

export function selectList(placements: Placements, { fields, tests = [] }: Selection): Sql {
  const columnOf = (field: Field): Sql =>
    field.derived ? expressionOf(placements, field) : sql.raw(fieldSql(placements, field));
  // One piece of text is much quicker to compile than one for each field.
  const columns = fields.some((field) => field.derived)
    ? sql.join(fields.map(columnOf))
    : sql.raw(fields.map((field) => fieldSql(placements, field)).join(', '));
  if (tests.length === 0) return columns;
  return sql.join([columns, ...tests.map((test) => sql`(${filterSql(placements, test)}) is true`)]);
}

/** Reads a row of `selectList`, which starts at column `start`. */
export function decodeFound(
  { fields, tests = [] }: Selection,
  cells: (string | null)[],
  start = 0,
): Found {
  const row: Row = {};
  let at = start;
  for (const field of fields) {
    const text = cells[at++] ?? null;
    if (field.storage === 'column') row[field.name] = decode(field, text);
    else {
      const keys: string[] = JSON.parse(text ?? '[]');
      row[field.name] = keys.map((key) => decode(field, key));
    }
  }
  return { row, passed: cells.slice(at, at + tests.length).map((cell) => cell === 't') };
}

export function tail(order: Sql[], limit = Infinity, offset = 0): Sql {
  const most = sql.raw(limit === Infinity ? '' : ` limit ${limit}`);
  const fixed = order.length > 0 ? sql` order by ${sql.join(order)}${most}` : most;
  return offset > 0 ? sql`${fixed} offset ${offset}` : fixed;
}

export const lockModes = { link: 'key share', update: 'no key update', delete: 'update' };

export function findSql(placements: Placements, resource: Resource, query: FindQuery): Sql {
  const { distinct = [], limit = Infinity, offset = 0 } = query;
  const table = sql.raw(`${tableOf(placements, resource)} t0`);
  const order = orderSql(placements, query.order ?? []);
  // No index holds a value from another table, so each range would be a scan of its own.
  const isScan = query.order?.some(
    ({ field }) => field.derived && !['path', 'first'].includes(field.derived.kind),
  );
  const ranges = query.ranges && isScan ? [or(...query.ranges)] : query.ranges;

  const matching = (range: Filter = and()): Sql => {
    if (distinct.length === 0)
      return sql`${table} where ${guarded(placements, and(query.where, range))}`;
    const groups = distinct.map((field) => reference(field)).join(', ');
    const firsts = sql`select distinct on (${sql.raw(groups)}) t0.id from ${table} where ${filterSql(placements, query.where)}${tail([sql.raw(groups), ...order])}`;
    return sql`${table} where t0.id in (${firsts}) and ${guarded(placements, range)}`;
  };
  const branch = (range: Filter): Sql =>
    sql`(select t0.* from ${matching(range)}${tail(order, limit + offset)})`;
  const source =
    ranges && ranges.length > 1
      ? sql`(${sql.join(ranges.map(branch), sql.raw(' union all '))}) t0`
      : matching(ranges?.[0]);

  const lock = sql.raw(
    query.lock ? ` for ${lockModes[query.lock]} of t0${query.nowait ? ' nowait' : ''}` : '',
  );
  return sql`select ${selectList(placements, query)} from ${source}${tail(order, limit, offset)}${lock}`;
}

/** The ids of some matches, in no order. */
export function sampleSql(
  placements: Placements,
  resource: Resource,
  where: Filter,
  limit: number,
): Sql {
  // Always true. Its function rules out parallel workers, which take longer to start than this to run.
  const alone = sql.raw("pg_current_xact_id_if_assigned()::text is distinct from ''");
  const table = sql.raw(tableOf(placements, resource));
  return sql`select t0.id from ${table} t0 where ${alone} and ${guarded(placements, where)}${tail([], limit)}`;
}

export function countSql(
  placements: Placements,
  resource: Resource,
  where: Filter,
  distinct: Field[],
): Sql {
  const source = sql`${sql.raw(tableOf(placements, resource))} t0 where ${filterSql(placements, where)}`;
  // In the condition, the guard would add a step that every counted row passes through.
  const counted = sql`select count(*), ${guard(placements)} from`;
  if (distinct.length === 0) return sql`${counted} ${source}`;
  const groups = sql.raw(distinct.map((field) => reference(field)).join(', '));
  return sql`${counted} (select distinct ${groups} from ${source}) groups`;
}

/** The first column is the position of the parent, from 1. */
export function relatedSql(
  placements: Placements,
  relation: Relation,
  parents: Key[],
  selection: Selection,
  most: number,
): Sql {
  const { from, matches } = joinTo(placements, relation, 0);
  const { order = [], limit, offset } = selection;
  const byPosition = order.length === 0 && relation.forward && relation.many;
  const ordering = byPosition
    ? [sql.raw('j0.position, j0.target_id')]
    : orderSql(placements, order.length > 0 ? order : [ascending(relation.target.id)]);
  const where = sql`${sql.raw(matches('parent.key'))} and ${filterSql(placements, selection.where)}`;
  // A lateral subquery with an order runs as a loop over the parents, which keeps that order.
  const related = sql`select ${selectList(placements, selection)} from ${sql.raw(from)} where ${where}${tail(ordering, limit, offset)}`;
  const keys = sql`unnest(${arrayParameter(joinedFields(relation).source, parents)}) with ordinality parent(key, n)`;
  const cap = most === Infinity ? sql`` : sql` limit ${most}`;
  return sql`select parent.n, related.* from ${keys} cross join lateral (${related}) related where ${guard(placements)}${cap}`;
}

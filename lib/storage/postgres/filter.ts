import { type Sql, sql } from '../../platform/database/sql';
import type { Json } from '../../core/json/value';
import { itemColumn } from '../../core/query/derived/members';
import {
  and,
  type Comparison,
  everything,
  type Filter,
  type Kept,
  or,
  type OrderTerm,
} from '../../core/query/filter';
import {
  type Field,
  isNullable,
  isReference,
  isUnique,
  joinedFields,
  type Relation,
} from '../../core/schema/model';
import { encode, firstColumn, prefixLength, searchFunction } from './columns';
import { derivedSql, type Table } from './derived';
import { columnOf, joinTableOf, literal, type Placements, tableOf } from './names';
import { joinAlong, mentioningSql } from './references';

const signs: Record<Comparison, string> = { eq: '=', gt: '>', gte: '>=', lt: '<', lte: '<=' };

/** A stored column, or a translation with its fallbacks. The table being filtered is `t<depth>`; each subquery goes one deeper. */
export function reference(field: Field, depth = 0): string {
  if (field.derived?.kind === 'first')
    return firstColumn(field.derived.terms.map((term) => reference(term, depth)));
  return `t${depth}.${columnOf(field)}`;
}

function tableAt(placements: Placements, depth: number): Table {
  return {
    value: (field) => expressionOf(placements, field, depth),
    filter: (filter) => filterSql(placements, filter, depth),
    follow(relation, where) {
      const { from, matches } = joinTo(placements, relation, depth + 1);
      const source = reference(joinedFields(relation).source, depth);
      const table = tableAt(placements, depth + 1);
      const rows = sql`${sql.raw(`from ${from} where ${matches(source)}`)} and ${table.filter(where)}`;
      return { rows, table };
    },
    items(list, where) {
      const table = sql.raw(`t${depth + 1}(${columnOf(itemColumn)})`);
      const items = sql`jsonb_array_elements(${expressionOf(placements, list, depth)}) ${table}`;
      return sql`from ${items} where ${filterSql(placements, where, depth + 1)}`;
    },
  };
}

/** A field's value, stored or derived, for the table `t<depth>`. It may have parameters. */
export function expressionOf(placements: Placements, field: Field, depth = 0): Sql {
  if (!field.derived || field.derived.kind === 'first') return sql.raw(reference(field, depth));
  return derivedSql(field, field.derived, tableAt(placements, depth));
}

export const prefixOf = (text: Sql): Sql => sql`left(${text}, ${sql.lit(prefixLength)})`;

const plainWords = /^[\w -]+$/;

/**
 * One of a few values is written out, if nothing in it needs escaping. A statement without
 * parameters is prepared, so it is planned once, and for the very value that it asks for.
 */
function parameter(field: Field, value: Json): Sql {
  const { column, fewValues } = field.type;
  if (fewValues && value !== null && plainWords.test(String(value))) {
    return sql.raw(`${literal(String(value))}::${column}`);
  }
  return sql`${encode(field, value)}::${sql.raw(column)}`;
}

export function arrayParameter(field: Field, values: Json[]): Sql {
  return sql`${values.map((value) => encode(field, value))}::${sql.raw(field.type.column)}[]`;
}

function comparison(field: Field, column: Sql, kind: Comparison, value: Json): Sql {
  const given = parameter(field, value);
  const sign = sql.raw(signs[kind]);
  const plain = sql`${column} ${sign} ${given}`;
  if (!field.type.unbounded) return plain;
  // These repeat the expressions of the field's indexes, so that the indexes are used.
  if (kind === 'eq' && isUnique(field) && field.type.textual) {
    return sql`(md5(${column}::text) = md5(${given}) and ${plain})`;
  }
  if (!field.type.textual) return plain;
  return sql`(${prefixOf(column)}, ${column}) ${sign} (${prefixOf(given)}, ${given})`;
}

/** PostgreSQL spells a few things differently from RE2. */
function postgresPattern(pattern: string): string {
  const spellings: Record<string, string> = { '\\b': '\\y', '\\B': '\\Y', '\\z': '\\Z' };
  return pattern.replace(/\\.|\(\?P?<\w+>/gs, (token) =>
    token.startsWith('(') ? '(?:' : (spellings[token] ?? token),
  );
}

interface JoinSql {
  /** The target's table as `t<depth>`, with the join table where there is one. */
  from: string;
  /** The expression that equals the source's joined field. */
  key: string;
  /** That condition, in the form that indexes serve best. */
  matches(source: string): string;
}

export function joinTo(placements: Placements, relation: Relation, depth: number): JoinSql {
  if (isReference(relation.link)) return joinAlong(placements, relation, relation.link, depth);
  const joined = (from: string, key: string): JoinSql => ({
    from,
    key,
    matches: (source) => `${key} = ${source}`,
  });
  const target = `${tableOf(placements, relation.target)} t${depth}`;
  const far = reference(joinedFields(relation).target, depth);
  if (relation.link.field.storage !== 'links') return joined(target, far);
  const [near, other] = relation.forward ? ['source_id', 'target_id'] : ['target_id', 'source_id'];
  return joined(
    `${joinTableOf(placements, relation.link)} j${depth} join ${target} on ${far} = j${depth}.${other}`,
    `j${depth}.${near}`,
  );
}

/** Past this many, choosing an order for the joins takes PostgreSQL longer than running them. */
const mostJoins = 16;

function joinsIn(filter: Filter): number {
  if ('terms' in filter) return filter.terms.reduce((sum, term) => sum + joinsIn(term), 0);
  if (filter.kind === 'not') return joinsIn(filter.term);
  return filter.kind === 'related' ? 1 + joinsIn(filter.where) : 0;
}

/** May be null where the filter does not match, which `where` and `is true` both take as false. */
export function filterSql(
  placements: Placements,
  filter: Filter,
  depth = 0,
  mayJoin = joinsIn(filter) <= mostJoins,
): Sql {
  switch (filter.kind) {
    case 'and':
    case 'or': {
      if (filter.rule && placements.rows?.rule)
        return placements.rows.rule(filter.rule, filter, depth);
      if (filter.terms.length === 0) return sql.raw(String(filter.kind === 'and'));
      const terms = filter.terms.map((term) => filterSql(placements, term, depth, mayJoin));
      return sql`(${sql.join(terms, sql.raw(` ${filter.kind} `))})`;
    }
    case 'not': {
      const term = filterSql(placements, filter.term, depth, mayJoin);
      const isNeverNull = filter.term.kind === 'related' || filter.term.kind === 'null';
      return isNeverNull ? sql`(not ${term})` : sql`((${term}) is not true)`;
    }
    case 'related': {
      const { from, matches } = joinTo(placements, filter.relation, depth + 1);
      const source = reference(joinedFields(filter.relation).source, depth);
      const where = filterSql(placements, filter.where, depth + 1, mayJoin);
      // The planner leaves a subquery with an offset as it is.
      const fence = sql.raw(mayJoin ? '' : ' offset 0');
      return sql`exists (select from ${sql.raw(`${from} where ${matches(source)}`)} and ${where}${fence})`;
    }
    case 'kept': {
      const { field, tenants, where } = filter;
      const uses = `select from snapline.tenant_files k where k.file_id = ${reference(field, depth)} and k.resource_uid = ${literal(tenants.uid)}`;
      if (where === everything) return sql.raw(`exists (${uses})`);
      const ids = `select ${reference(tenants.id, depth + 1)}::text from ${tableOf(placements, tenants)} t${depth + 1}`;
      const matches = filterSql(placements, where, depth + 1, mayJoin);
      return sql`exists (${sql.raw(uses)} and k.tenant_id in (${sql.raw(ids)} where ${matches}))`;
    }
    default: {
      const { field } = filter;
      const byColumn = columnByColumn(filter);
      if (byColumn) return filterSql(placements, byColumn, depth, mayJoin);
      if (filter.kind !== 'in' || field.storage !== 'links' || !field.relation) {
        return valueSql(filter, expressionOf(placements, field, depth));
      }
      if (isReference(field.relation.link))
        return mentioningSql(field.relation.link, filter.values, depth);
      const links = sql.raw(joinTableOf(placements, field.relation.link));
      const keys = arrayParameter(field, filter.values);
      return sql`${sql.raw(`t${depth}.id`)} in (select source_id from ${links} where target_id = any(${keys}))`;
    }
  }
}

/** Needs no row of `media`, so it can judge a deleted file. */
export function keptSql(placements: Placements, filter: Kept, ids: Json[]): Sql {
  const files = sql`unnest(${arrayParameter(filter.field, ids)}) t0(id)`;
  return sql`select t0.id from ${files} where ${filterSql(placements, filter)}`;
}

type ValueFilter = Exclude<Extract<Filter, { field: Field }>, Kept>;

/** Unique and search indexes are on single columns, so such a test is made of each fallback in turn. */
function columnByColumn(filter: ValueFilter): Filter | undefined {
  const { derived } = filter.field;
  if (derived?.kind !== 'first') return undefined;
  const isExact = filter.kind === 'in' || (filter.kind === 'compare' && filter.comparison === 'eq');
  if (filter.kind !== 'word' && !(isExact && isUnique(filter.field))) return undefined;
  const gaps = derived.terms.map((field): Filter => ({ kind: 'null', field }));
  return or(...derived.terms.map((field, at) => and(...gaps.slice(0, at), { ...filter, field })));
}

function valueSql(filter: ValueFilter, column: Sql): Sql {
  switch (filter.kind) {
    case 'null':
      return sql`${column} is null`;
    case 'compare':
      return comparison(filter.field, column, filter.comparison, filter.value);
    case 'in': {
      const { field, values } = filter;
      const plain = sql`${column} = any(${arrayParameter(field, values)})`;
      if (field.derived?.kind !== 'path' || !field.type.textual) return plain;
      // An index on the path holds the start of the text.
      const starts = values.map((value) => [...String(value)].slice(0, prefixLength).join(''));
      return sql`(${prefixOf(column)} = any(${arrayParameter(field, starts)}) and ${plain})`;
    }
    case 'has':
      return sql`${JSON.stringify(filter.value)}::jsonb in (select jsonb_array_elements(${column}))`;
    case 'like':
      if (!filter.ignoreCase) return sql`${column} like ${filter.pattern}`;
      return sql`lower(${column}) like ${filter.pattern.toLowerCase()}`;
    case 'regex':
      return sql`${column} ${sql.raw(filter.ignoreCase ? '~*' : '~')} ${postgresPattern(filter.pattern)}`;
    case 'word':
      // A word holds only letters and digits, so the quotes cannot be broken out of.
      return sql`${sql.raw(searchFunction)}(${column}) @@ ${`'${filter.word}':*`}::tsquery`;
  }
}

/** The terms of an `order by`. */
export function orderSql(placements: Placements, order: OrderTerm[]): Sql[] {
  return order.flatMap(({ field, descending, nullsFirst }) => {
    const nulls = isNullable(field) ? ` nulls ${nullsFirst ? 'first' : 'last'}` : '';
    const value = expressionOf(placements, field);
    const keys = field.type.unbounded ? [prefixOf(value), value] : [value];
    return keys.map((key) => sql`${key}${sql.raw(`${descending ? ' desc' : ''}${nulls}`)}`);
  });
}

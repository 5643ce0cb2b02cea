import {
  type AggregatePlan,
  type AggregateQuery,
  columnsOf,
  type Figure,
  type FoundGroups,
  type GroupKey,
  multiplies,
  type Operand,
} from '../../core/aggregate/plan';
import { inputsOf } from '../../core/query/derived/derived';
import { type Field, joinedFields } from '../../core/schema/model';
import { type Sql, sql } from '../../platform/database/sql';
import { relationsIn } from '../tables/select';
import { columnType, decode } from './columns';
import { averageSql, localTimeSql, periodSql } from './derived';
import { expressionOf, filterSql, joinTo, orderSql, reference } from './filter';
import { columnOf, type Placements, tableOf } from './names';
import { guard, tail } from './select';

function operandSql(placements: Placements, { source, field }: Operand): Sql {
  const value = expressionOf(placements, field, source);
  // Where a join finds no record, a count of its relations would be 0.
  if (source === 0 || !field.derived) return value;
  return sql`case when ${sql.raw(`t${source}.id`)} is not null then ${value} end`;
}

/** Left joins, so that a record without related records is in the null group. */
function joinsSql(placements: Placements, { steps, keys }: AggregatePlan): Sql {
  const relations = steps.map(({ source, relation, on, where }, at) => {
    const { from, key } = joinTo(placements, relation, at + 1);
    const tables = relation.link.field.storage === 'links' ? `(${from})` : from;
    const joined = `${tables} on ${key} = ${reference(joinedFields(relation).source, source)}`;
    return sql` left join ${sql.raw(joined)} and ${filterSql(placements, on, source)} and ${filterSql(placements, where, at + 1)}`;
  });
  const items = keys
    .filter(({ byItem }) => byItem)
    .map(
      (key) =>
        sql` left join lateral jsonb_array_elements(${operandSql(placements, key)}) ${sql.raw(key.column.name)}(item) on true`,
    );
  return sql.join([sql``, ...relations, ...items], sql``);
}

function keySql(placements: Placements, key: GroupKey): Sql {
  const { column, byItem, source } = key;
  const { derived } = key.field;
  // Naming a period is slow, so records are grouped by its start, and `shownKeySql` names it.
  if (derived?.kind === 'part') {
    const time = operandSql(placements, { source, field: derived.of });
    return sql`date_trunc(${sql.lit(derived.part)}, ${localTimeSql(derived, time)})`;
  }
  const value = byItem ? sql.raw(`${column.name}.item`) : operandSql(placements, key);
  if (column.type.structured) return sql`nullif(${value}, 'null')`;
  return byItem ? sql`(${value} #>> '{}')::${sql.raw(columnType(column))}` : value;
}

function looksUp({ derived }: Field): boolean {
  if (!derived) return false;
  const { fields, filters } = inputsOf(derived);
  return 'relation' in derived || fields.some(looksUp) || filters.flatMap(relationsIn).length > 0;
}

/** One row for each record in each of its groups, however many related records put it there. */
function membersSql(placements: Placements, plan: AggregatePlan): Sql {
  const columns = [
    sql.raw(`${multiplies(plan) ? 'distinct ' : ''}t0.id`),
    ...plan.keys.map((key) => sql`${keySql(placements, key)} as ${sql.raw(key.column.name)}`),
    ...plan.figures.map(
      (each) => sql`${operandSql(placements, each)} as ${sql.raw(each.column.name)}`,
    ),
  ];
  const table = sql.raw(`${tableOf(placements, plan.resource)} t0`);
  // Without the offset, a subquery would run once for each time that a figure names its value.
  const fence = sql.raw(
    [...plan.keys, ...plan.figures].some(({ field }) => looksUp(field)) ? ' offset 0' : '',
  );
  return sql`select ${sql.join(columns)} from ${table}${joinsSql(placements, plan)} where ${filterSql(placements, plan.where)}${fence}`;
}

/**
 * Doubles add up to a total that depends on their order, so each counts as the decimal that a list
 * shows. Going through text is slow. So values add up as whole ten-thousandths, and only one that
 * has more digits than those goes through text, to add what is missing.
 */
function sumSql({ type }: Field, value: string): string {
  if (type.column !== 'double precision') return `coalesce(sum(${value}), 0)`;
  const isSmall = `abs(${value}) < 1e11`;
  const scaled = `case when ${isSmall} then (${value} * 10000)::bigint else 0 end`;
  const hasMore = `case when ${isSmall} then ${value} <> trunc(${value}) and ${value} <> round(${value} * 10000) / 10000 else true end`;
  const missing = `sum(${value}::text::numeric - ${scaled} * 0.0001) filter (where ${hasMore})`;
  return `(coalesce(sum(${scaled}), 0) * 0.0001 + coalesce(${missing}, 0))`;
}

/** Equal decimals such as `1.5` and `1.50` come in any order, so the most places in the group decide. */
function spelled({ type }: Field, result: string, value: string): string {
  return type.exact ? `round(${result}, max(scale(${value})))` : result;
}

function figureSql({ function: asked, field, column: { name } }: Figure): Sql {
  if (asked === 'countDistinct') return sql.raw(`count(distinct ${name})`);
  if (asked === 'min' || asked === 'max') return sql.raw(spelled(field, `${asked}(${name})`, name));
  const sum = sql.raw(sumSql(field, name));
  return asked === 'sum' ? sum : averageSql(field, sum, sql.raw(name));
}

/** The same values as `sortValuesOf` gives in memory. */
function sortSql({ column: { name }, sortColumns }: GroupKey): string[] {
  if (!sortColumns) return [];
  const [rank, number, text] = sortColumns;
  const kind = `jsonb_typeof(${name})`;
  return [
    `array_position('{boolean,number,string,array,object}', ${kind}) as ${rank.name}`,
    `case when ${kind} = 'number' then ${name}::float8 end as ${number.name}`,
    `case when ${kind} <> 'number' then ${name} #>> '{}' end::${columnType(text)} as ${text.name}`,
  ];
}

function shownKeySql({ field: { derived }, column }: GroupKey): Sql {
  if (derived?.kind === 'part') return periodSql(derived, sql.raw(column.name));
  return sql.raw(spelled(column, column.name, column.name));
}

function groupsSql(placements: Placements, plan: AggregatePlan): Sql {
  const columns = [
    ...plan.keys.flatMap((key) => [
      sql`${shownKeySql(key)} as ${sql.raw(key.column.name)}`,
      ...sortSql(key).map((text) => sql.raw(text)),
    ]),
    sql.raw(`count(*) as ${columnOf(plan.count)}`),
    ...plan.figures.map((figure) => sql`${figureSql(figure)} as ${sql.raw(figure.column.name)}`),
  ];
  const keys = plan.keys.map(({ column }) => `members.${column.name}`).join(', ');
  return sql`select ${sql.join(columns)} from (${membersSql(placements, plan)}) members${sql.raw(keys && ` group by ${keys}`)}`;
}

/** Its columns are those of `columnsOf`, and then the number of groups. */
export function aggregateSql(placements: Placements, query: AggregateQuery): Sql {
  const kept = sql`select t0.*, count(*) over () as total from (${groupsSql(placements, query)}) t0 where ${filterSql(placements, query.having)}`;
  const page = tail(orderSql(placements, query.order), query.limit, query.offset);
  return sql`select t0.* from (${kept}) t0 where ${guard(placements)} and ${filterSql(placements, query.from)}${page}`;
}

export function decodeGroups(plan: AggregatePlan, cells: (string | null)[][]): FoundGroups {
  const columns = columnsOf(plan);
  const rows = cells.map((row) =>
    Object.fromEntries(columns.map((column, at) => [column.name, decode(column, row[at] ?? null)])),
  );
  return { rows, total: cells[0] && Number(cells[0].at(-1)) };
}

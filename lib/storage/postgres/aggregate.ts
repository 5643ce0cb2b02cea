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
import { allSmallSql, hasIndexedRange, sumSql } from './sum';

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

/** Of equal decimals, `distinct` keeps any one, so all in a group first get its most places. */
function memberKeySql(placements: Placements, plan: AggregatePlan, key: GroupKey): Sql {
  const value = keySql(placements, key);
  if (!key.column.type.exact || !multiplies(plan)) return value;
  const group = sql.join(plan.keys.map((each) => keySql(placements, each)));
  return sql`round(${value}, max(scale(${value})) over (partition by ${group}))`;
}

/** One row for each record in each of its groups, however many related records put it there. */
function membersSql(placements: Placements, plan: AggregatePlan): Sql {
  const columns = [
    sql.raw(`${multiplies(plan) ? 'distinct ' : ''}t0.id`),
    ...plan.keys.map(
      (key) => sql`${memberKeySql(placements, plan, key)} as ${sql.raw(key.column.name)}`,
    ),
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

/** Equal decimals such as `1.5` and `1.50` come in any order, so the most places in the group decide. */
function spelled({ type }: Field, result: string, value: string): string {
  return type.exact ? `round(${result}, max(scale(${value})))` : result;
}

function figureSql({ function: asked, field, column: { name } }: Figure, isSmall: boolean): Sql {
  if (asked === 'countDistinct') return sql.raw(`count(distinct ${name})`);
  if (asked === 'min' || asked === 'max') return sql.raw(spelled(field, `${asked}(${name})`, name));
  const sum = sql.raw(sumSql(field, name, isSmall));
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

/** `small` are the figures whose values are known to be small. */
function groupingSql(placements: Placements, plan: AggregatePlan, small: Figure[]): Sql {
  const columns = [
    ...plan.keys.flatMap((key) => [
      sql`${shownKeySql(key)} as ${sql.raw(key.column.name)}`,
      ...sortSql(key).map((text) => sql.raw(text)),
    ]),
    sql.raw(`count(*) as ${columnOf(plan.count)}`),
    ...plan.figures.map(
      (figure) =>
        sql`${figureSql(figure, small.includes(figure))} as ${sql.raw(figure.column.name)}`,
    ),
  ];
  const keys = plan.keys.map(({ column }) => `members.${column.name}`).join(', ');
  return sql`select ${sql.join(columns)} from (${membersSql(placements, plan)}) members${sql.raw(keys && ` group by ${keys}`)}`;
}

/**
 * Testing each value's size makes a sum a tenth slower, so where an index can tell that all are
 * small, there is a branch without the test. PostgreSQL runs only one of the two.
 */
function groupsSql(placements: Placements, plan: AggregatePlan): Sql {
  const small = plan.figures.filter(
    ({ function: asked, source, field }) =>
      (asked === 'sum' || asked === 'avg') && source === 0 && hasIndexedRange(field),
  );
  const general = groupingSql(placements, plan, []);
  // Drafts are laid over the table, and no index covers them.
  if (small.length === 0 || placements.rows) return general;
  const allSmall = sql.raw(
    allSmallSql(
      tableOf(placements, plan.resource),
      small.map(({ field }) => field),
    ),
  );
  return sql`select * from (${groupingSql(placements, plan, small)} offset 0) quick where ${allSmall}
    union all select * from (${general} offset 0) general where not ${allSmall}`;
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

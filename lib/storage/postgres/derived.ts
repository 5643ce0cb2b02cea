import { type Sql, sql } from '../../platform/database/sql';
import { averagePlaces } from '../../core/query/derived/compute';
import { fixedOffset, hasTimeOfDay, periods } from '../../core/query/derived/date-parts';
import type { Derived, DerivedOf } from '../../core/query/derived/derived';
import { jsonKindOf } from '../../core/query/derived/json-path';
import type { Filter } from '../../core/query/filter';
import type { Field, Relation } from '../../core/schema/model';
import { searchFunction } from './columns';
import { literal } from './names';

/** Writes the parts of an expression that are about one table of the statement. */
export interface Table {
  value(field: Field): Sql;
  filter(filter: Filter): Sql;
  /** `from … where …` for the related records that match, and their table. */
  follow(relation: Relation, where: Filter): { rows: Sql; table: Table };
  /** The same for the items of a list. */
  items(list: Field, where: Filter): Sql;
}

/** Means the same whatever `standard_conforming_strings` is. */
const textLiteral = (text: string): string =>
  text.includes('\\') ? `E${literal(text.replaceAll('\\', '\\\\'))}` : literal(text);

/** The keys are written out, since an index on the path is used only for the very same expression. */
export function pathSql({ type }: Field, keys: string[], document: Sql): Sql {
  const path = sql.raw(`array[${keys.map(textLiteral).join(', ')}]`);
  const kind = jsonKindOf(type);
  if (kind === null) return sql`nullif(${document} #> ${path}, 'null')`;
  const value = sql`(${document} #>> ${path})::${sql.raw(type.column)}`;
  const collation = sql.raw(type.collation ? ` collate "${type.collation}"` : '');
  return sql`(case when jsonb_typeof(${document} #> ${path}) = ${sql.lit(kind)} then ${value} end${collation})`;
}

/** What the clocks show in the part's zone. */
export function localTimeSql({ of, zone }: DerivedOf<'part'>, value: Sql): Sql {
  const minutes = fixedOffset(zone);
  // As text, an offset would be read with its sign reversed.
  const place = minutes ? `interval '${minutes} minutes'` : literal(minutes === 0 ? 'UTC' : zone);
  return hasTimeOfDay(of) ? sql`${value} at time zone ${sql.raw(place)}` : sql`${value}::timestamp`;
}

export function periodSql({ part }: DerivedOf<'part'>, local: Sql): Sql {
  return sql`(to_char(${local}, ${sql.lit(periods[part].pattern)}) collate "C")`;
}

function nearestDouble(decimal: Sql): Sql {
  const most = sql.raw(String(Number.MAX_VALUE));
  return sql`greatest(-${most}, least(${most}, ${decimal}))::float8`;
}

/** The average of `value`, which is a value of `of`, given its exact sum. */
export function averageSql(of: Field, sum: Sql, value: Sql): Sql {
  const count = sql`nullif(count(${value}), 0)`;
  if (!of.type.exact) return sql`${nearestDouble(sum)} / ${count}`;
  const places = sql.raw(String(averagePlaces + 1));
  const quotient = sql`div(${sum} * 1e${places}, ${count}) * 1e-${places}`;
  return sql`trim_scale(round(${quotient}, ${sql.lit(averagePlaces)}))`;
}

/** The same arithmetic as `rollUp`. */
function rollupSql({ relation, where, function: fn, of }: DerivedOf<'rollup'>, from: Table): Sql {
  const { rows, table } = from.follow(relation, where);
  const value = table.value(of);
  if (fn === 'count') {
    return sql`(select count(${of === relation.target.id ? sql.raw('*') : value}) ${rows})`;
  }
  if (fn === 'min' || fn === 'max') {
    // Unlike `min` and `max`, this works for every type.
    const direction = sql.raw(fn === 'min' ? 'asc' : 'desc');
    return sql`(select ${value} ${rows} order by 1 ${direction} nulls last limit 1)`;
  }
  const sum = sql`coalesce(sum(${value}${sql.raw(of.type.exact ? '' : '::text::numeric')}), 0)`;
  if (fn === 'avg') return sql`(select ${averageSql(of, sum, value)} ${rows})`;
  return sql`(select ${of.type.exact ? sum : nearestDouble(sum)} ${rows})`;
}

/** The same arithmetic as `relevanceOf`. The offset keeps the text from being split for each word. */
function relevanceSql({ words, weight }: DerivedOf<'relevance'>, text: Sql): Sql {
  // A word holds only letters and digits, so the quotes cannot be broken out of.
  const queries = words.flatMap((word) => [`'${word}':*`, `'${word}'`]);
  const hits = sql`(select count(*) from unnest(${queries}::tsquery[]) q where s.words @@ q)`;
  const split = sql`select ${sql.raw(searchFunction)}(${text}) words offset 0`;
  return sql`(select ${hits} * ${sql.lit(weight)} * (100 + 100 / greatest(length(s.words), 1)) from (${split}) s)`;
}

/** The result needs no parentheses around it. */
export function derivedSql(field: Field, derived: Derived, from: Table): Sql {
  switch (derived.kind) {
    case 'when':
      return sql`(case when ${from.filter(derived.on)} then ${from.value(derived.of)} end)`;
    case 'related': {
      const { rows, table } = from.follow(derived.relation, derived.where);
      return sql`(select ${table.value(derived.of)} ${rows})`;
    }
    case 'rollup':
      return rollupSql(derived, from);
    case 'some':
      return sql`(exists (select ${from.items(derived.of, derived.where)}))`;
    case 'path':
      return pathSql(field, derived.keys, from.value(derived.of));
    case 'part':
      return periodSql(derived, localTimeSql(derived, from.value(derived.of)));
    case 'relevance':
      return relevanceSql(derived, from.value(derived.of));
    case 'first':
      return sql`coalesce(${sql.join(derived.terms.map(from.value))})`;
    case 'total': {
      const terms = derived.terms.map((term) => sql`coalesce(${from.value(term)}, 0)`);
      return sql`(${sql.join([sql.raw('0'), ...terms], sql.raw(' + '))})`;
    }
  }
}

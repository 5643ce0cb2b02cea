import { literal } from '../../../storage/postgres/names';
import type { Index } from '../../../storage/postgres/structure';
import { sameJson } from '../../../core/json/value';
import type { Problems } from '../../../core/schema/diff';
import { isUnique } from '../../../core/schema/model';
import { isOpaque } from '../elsewhere/rules';
import type { Move } from '../moves';
import { mentionsOf, referencesOf, stageMentions } from './references';
import type { Staging } from './staging';
import { fromWire, holdsValue, jsonLiteral, keysIn } from './wire';

const sampleSize = 20;
const mostValues = 50;
const longestValue = 500;
/** Shorter ids first, so that integers go by their value. */
const idOrder = 'length(id), id';

/** A query for the rows `(id, value, message, remainder)` that break one constraint. */
export interface Breach {
  rule: string;
  query: string;
}

/** A link to an unpublished record is not broken. */
function keysAfter(staging: Staging, source: Move): string {
  const { resource, field } = source;
  if (!resource.status || field !== resource.id) return staging.future(source);
  return `(select value from ${staging.future(source)} f union all select last_live -> 'id'
    from snapline.drafts where resource_uid = ${literal(resource.uid)} and last_live is not null)`;
}

function brokenLinks(staging: Staging, move: Move): Breach | null {
  const { field, source } = move;
  if (!field.relation || isOpaque(staging.transition.adapters, field.relation.target)) return null;
  const keys = source ? keysAfter(staging, source) : "(select 'null'::jsonb as value)";
  const message = `${field.name} refers to a record that ${field.relation.target.name} does not have.`;
  const query = `select f.id, f.value, ${literal(message)} as message,
      coalesce(jsonb_agg(k.key order by k.n) filter (where target.value is not null), '[]') as remainder
    from ${staging.future(move)} f cross join lateral ${keysIn(field, 'f.value')}
    left join ${keys} target on ${fromWire(field, 'target.value')} = ${fromWire(field, 'k.key')}
    group by f.id, f.value having bool_or(target.value is null)`;
  return { rule: 'relation', query };
}

function brokenReferences(staging: Staging, move: Move): Breach[] {
  return referencesOf(move).map((reference) => {
    const { target } = reference;
    const ids = staging.transition.moves.find(({ field }) => field === target.id);
    const missing = ids
      ? `not exists (select from ${keysAfter(staging, ids)} t where t.value #>> '{}' = k.key)`
      : 'true';
    const message = `k.path || ' refers to ' || k.key || ${literal(`, which ${target.name} does not have.`)}`;
    const query = `select distinct on (id) id, f.value, ${message} as message, '[]'::jsonb as remainder
      from ${staging.future(move)} f join ${mentionsOf(staging, move, reference)} k using (id)
      where ${missing} order by id, k.path`;
    return { rule: 'relation', query };
  });
}

/** Of the records that share a value, the first one keeps it. */
function duplicates(staging: Staging, move: Move): Breach | null {
  const { field } = move;
  if (!isUnique(field)) return null;
  const first = `first_value(id) over (partition by ${fromWire(field, 'value')} order by staged, ${idOrder})`;
  const message = `${literal(`${field.name} must be unique, and the record `)} || holder || ' has this value too.'`;
  const query = `select id, value, ${message} as message, '[]'::jsonb as remainder
    from (select id, value, ${first} as holder from ${staging.future(move)} f where value <> 'null') ranked
    where id <> holder`;
  return { rule: 'unique', query };
}

export async function markProblems(
  staging: Staging,
  move: Move,
  { rule, query }: Breach,
): Promise<void> {
  await staging.run(
    `insert into ${staging.tableOf(move)} select id, value, 'null', null, ${literal(rule)}, message from (${query}) b
      on conflict (id) do update set rule = excluded.rule, message = excluded.message`,
  );
}

/** Gives the rows `(id, after)` of a query that value, whatever was staged for them. */
export async function overwrite(staging: Staging, move: Move, query: string): Promise<void> {
  const hadValue = move.old ? holdsValue(move.old, 'p.value') : 'false';
  await staging.run(
    `insert into ${staging.tableOf(move)}
      select id, p.value, b.after, case when ${hadValue} then 'lost' else 'filled' end
      from (${query}) b join ${staging.present(move)} p using (id)
      on conflict (id) do update set after = excluded.after, fate = excluded.fate`,
  );
}

/** Gives the records of a breach the replacement that a resolution names, if one does. */
export async function replaceBreach(
  staging: Staging,
  move: Move,
  { query }: Breach,
): Promise<void> {
  const { replacement } = move.conversion;
  if (replacement === undefined) return;
  // From a list, only the keys at fault are taken out.
  const prunes = move.field.storage === 'links' && sameJson(replacement, []);
  const after = prunes ? 'remainder' : jsonLiteral(replacement);
  await overwrite(staging, move, `select id, ${after} as after from (${query}) breach`);
}

/** Finds the broken links and the duplicates among a move's new values, and replaces them if it may. */
export async function checkConstraints(staging: Staging, move: Move): Promise<void> {
  await stageMentions(staging, move);
  const breaches = [
    brokenLinks(staging, move),
    ...brokenReferences(staging, move),
    duplicates(staging, move),
  ].filter((each) => !!each);
  for (const breach of breaches) await replaceBreach(staging, move, breach);
  if (move.conversion.replacement !== undefined) await stageMentions(staging, move);
  for (const breach of breaches) await markProblems(staging, move, breach);
}

/** Summarises the rows `(id, value, rule, message)` of a query. */
export async function problemsIn(staging: Staging, query: string): Promise<Problems | null> {
  const fits = `length(value::text) <= ${longestValue}`;
  const shortened = `case when ${fits} then value else to_jsonb(left(value #>> '{}', ${longestValue}) || '...') end`;
  const rows = await staging.run(
    `select id, ${shortened}, rule, message, count(*) over () from (${query}) p order by ${idOrder} limit ${sampleSize}`,
  );
  if (rows.length === 0) return null;
  const values = await staging.run(
    `select value, count(*) from (${query}) p where ${fits} group by value order by 2 desc, 1 limit ${mostValues}`,
  );
  return {
    count: Number(rows[0]?.[4]),
    sample: rows.map(([id, value, rule, message]) => ({
      id: id ?? '',
      value: JSON.parse(value ?? 'null'),
      rule: rule ?? '',
      message: message ?? '',
    })),
    values: values.map(([value, count]) => ({
      value: JSON.parse(value ?? 'null'),
      count: Number(count),
    })),
  };
}

/** All the records of a resource that becomes a singleton, but for the first. */
export function singletonProblems(staging: Staging, ids: Move): Promise<Problems | null> {
  const message = `${ids.resource.name} has more than one record. Delete all but the one to keep.`;
  return problemsIn(
    staging,
    `select id, value, 'singleton' as rule, ${literal(message)} as message from ${staging.present(ids)} p order by ${idOrder} offset 1`,
  );
}

/** The records that would break a unique index on several fields. */
export function indexProblems(staging: Staging, index: Index): Promise<Problems | null> {
  const parts = index.fields.flatMap((field, position) => {
    const move = staging.transition.moves.find((each) => each.field === field);
    const alias = `f${position}`;
    return move
      ? [{ field, value: `${alias}.value`, from: `${staging.future(move)} ${alias}` }]
      : [];
  });
  const [head, ...rest] = parts;
  const tables = [head?.from, ...rest.map(({ from }) => `join ${from} using (id)`)].join(' ');
  const groups = parts.map(({ field, value }) => fromWire(field, value)).join(', ');
  const names = index.fields.map(({ name }) => name).join(', ');
  const ranked = `select id, jsonb_build_array(${parts.map(({ value }) => value).join(', ')}) as value,
      first_value(id) over (partition by ${groups} order by ${idOrder}) as holder
    from ${tables} where ${parts.map(({ value }) => `${value} <> 'null'`).join(' and ')}`;
  const message = `${literal(`${names} must be unique together, and the record `)} || holder || ' has these values too.'`;
  return problemsIn(
    staging,
    `select id, value, 'unique' as rule, ${message} as message from (${ranked}) ranked where id <> holder`,
  );
}

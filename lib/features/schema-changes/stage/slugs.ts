import type { Field } from '../../../core/schema/model';
import type { Move } from '../moves';
import { overwrite } from './constraints';
import type { Staging } from './staging';

/** Gives each slug that is taken among the records that agree in `scope` a number, as a write does: `title`, `title-2`, `title-3`. */
export async function numberSlugs(staging: Staging, move: Move, scope: Field[]): Promise<void> {
  const { generatedFrom } = move.field.definition;
  if (generatedFrom?.sourceField === undefined || move.keep) return;
  const others = staging.transition.moves.filter(({ field }) => scope.includes(field));
  const joins = others.map(
    (other, at) =>
      `join ${staging.future(other)} s${at} on s${at}.id = f.id and s${at}.value <> 'null'`,
  );
  const seat = `jsonb_build_array(${others.map((_, at) => `s${at}.value`).join(', ')})`;
  const table = staging.tableOf(move, 'slugs');
  if (staging.has(table)) await staging.run(`drop table ${table}`);
  await staging.createTable(
    table,
    '(id, plain, slug, copy, staged, scope)',
    `select f.id, f.value #>> '{}', f.value #>> '{}', 1::bigint, f.staged, ${seat}
      from ${staging.future(move)} f ${joins.join(' ')} where f.value <> 'null'`,
  );

  // A numbered slug can be another record's plain one, so it may take several rounds.
  const round = `with ranked as (
      select id, plain, scope, max(copy) over (partition by scope, plain) as highest,
        row_number() over (partition by scope, slug order by copy, staged, length(id), id) as place
      from ${table}),
    numbered as (
      select id, highest + row_number() over (partition by scope, plain order by length(id), id) as copy
      from ranked where place > 1),
    written as (
      update ${table} s set copy = numbered.copy,
        slug = left(plain, length(plain) - length($1)) || '-' || numbered.copy || $1
      from numbered where s.id = numbered.id returning 1)
    select count(*) from written`;
  for (let numbered = 1; numbered > 0;) {
    await staging.run(`analyze ${table}`);
    const [row] = await staging.run(round, generatedFrom.suffix ?? '');
    numbered = Number(row?.[0]);
  }
  await overwrite(staging, move, `select id, to_jsonb(slug) as after from ${table} where copy > 1`);
  await staging.run(`delete from ${staging.tableOf(move)} where before = after and rule is null`);
}

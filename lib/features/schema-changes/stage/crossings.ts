import { anonymous } from '../../../core/access/caller';
import { Policy } from '../../../core/access/policy';
import { nothing } from '../../../core/query/filter';
import { traitsOf } from '../../../core/schema/built-in';
import { type Field, isReference, type Link, type Resource } from '../../../core/schema/model';
import { compile, sql } from '../../../platform/database/sql';
import { filterSql } from '../../../storage/postgres/filter';
import { literal, tableOf } from '../../../storage/postgres/names';
import type { Move } from '../moves';
import { decidingLinks, fellowFileLinks } from '../tenant-links';
import type { Breach } from './constraints';
import { mentionsOf, stageMissingMentions } from './references';
import type { Staging } from './staging';
import { fromWire, idText, keysIn } from './wire';

/** A resource that the change creates has no records. */
const noRows = "(select ''::text as id, 'null'::jsonb as value where false)";

function futureOf(staging: Staging, field: Field): string {
  const move = staging.transition.moves.find((each) => each.field === field);
  return move ? staging.future(move) : noRows;
}

/** The rows `(id, value, key, n, target)`: one for each record that a record will refer to. */
function pairsOf(staging: Staging, link: Link): string {
  const { field, key } = link;
  if (isReference(link)) {
    const move = staging.transition.moves.find((each) => each.field === field);
    const mentions = move
      ? mentionsOf(staging, move, link)
      : `(select id, id as key from ${noRows} e)`;
    return `(select f.id, f.value, to_jsonb(k.key) as key, 0 as n, k.key as target
      from ${futureOf(staging, field)} f join ${mentions} k using (id))`;
  }
  return `(select f.id, f.value, k.key, k.n, target.id as target
    from ${futureOf(staging, field)} f cross join lateral ${keysIn(field, 'f.value')}
    join ${futureOf(staging, key)} target on ${fromWire(field, 'target.value')} = ${fromWire(field, 'k.key')})`;
}

/** The rows `(id, tenant)` of the records that will have a tenant. */
function tenantsOf(staging: Staging, resource: Resource): string {
  const link = resource.tenancy?.parent?.link;
  if (!link) return `(select id, id as tenant from ${futureOf(staging, resource.id)} f)`;
  return `(select pair.id, above.tenant from ${pairsOf(staging, link)} pair
    join ${tenantsOf(staging, link.target)} above on above.id = pair.target)`;
}

/** The rows `(id, tenant)` of the files that are not public: one for each tenant that will use the file. */
async function fileTenantsOf(staging: Staging, move: Move, link: Link): Promise<string> {
  const { before } = staging.transition;
  const media = before.schema.byUid(link.target.uid) ?? link.target;
  const isPublic = filterSql(before, new Policy(before, anonymous).viewer(media)?.rows ?? nothing);
  const table = staging.tableOf(move, 'public');
  if (!staging.has(table)) {
    await staging.createTable(table, '(id text collate "C" primary key)');
    const files = `select ${idText('t0.id')} from ${tableOf(before, media)} t0`;
    const insert = compile(sql`${sql.raw(`insert into ${table} ${files}`)} where ${isPublic}`);
    await staging.run(insert.sql, ...insert.parameters);
  }
  const uses = fellowFileLinks(link).map(
    (each) => `select pair.target as id, own.tenant from ${pairsOf(staging, each)} pair
      join ${tenantsOf(staging, each.owner)} own using (id)`,
  );
  return `(select distinct id, tenant from (${uses.join(' union all ')}) used
    where not exists (select from ${table} p where p.id = used.id))`;
}

/** The records whose new value for a link leads to another tenant than their own. */
export async function crossings(staging: Staging, move: Move, link: Link): Promise<Breach> {
  const deciding = new Set(decidingLinks(link).map(({ field }) => field));
  await stageMissingMentions(
    staging,
    staging.transition.moves.filter(({ field }) => deciding.has(field)),
  );
  const { holdsFiles } = traitsOf(link.target);
  const far = holdsFiles
    ? await fileTenantsOf(staging, move, link)
    : tenantsOf(staging, link.target);
  const what = holdsFiles ? 'a file that another tenant uses' : 'a record of another tenant';
  const judged = `select pair.id, pair.value, pair.key, pair.n, bool_or(far.tenant <> near.tenant) is true as crosses
    from ${pairsOf(staging, link)} pair join ${tenantsOf(staging, link.owner)} near using (id)
    left join ${far} far on far.id = pair.target group by 1, 2, 3, 4`;
  const query = `select id, value, ${literal(`${link.field.name} refers to ${what}.`)} as message,
      coalesce(jsonb_agg(key order by n) filter (where not crosses), '[]') as remainder
    from (${judged}) judged group by id, value having bool_or(crosses)`;
  return { rule: 'tenant', query };
}

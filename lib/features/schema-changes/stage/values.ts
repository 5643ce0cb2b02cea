import { literal } from '../../../storage/postgres/names';
import { sameJson } from '../../../core/json/value';
import { hasFormula } from '../../../core/schema/sources';
import { hasSameKey, hasSameTarget, keyOf, type Move } from '../moves';
import { type Inputs, settler } from './settle';
import { fillOf, type Staging } from './staging';
import { fromWire, idText, keysIn } from './wire';

/** SQL for one of a record's inputs, and the join that it needs. Null in SQL means "not given". */
interface Input {
  value: string;
  join?: string;
}

const none: Input = { value: 'null' };

const stageColumns =
  '(id text collate "C", before jsonb, after jsonb, fate text, rule text, message text)';

/** Compared as text, which most later conversions leave as it is. */
const isUnedited = "r.replacement #>> '{}' is not distinct from p.value #>> '{}'";

/** How many records have a kept value that a restore passes over, because they were edited since. */
export async function countEdited(staging: Staging, move: Move): Promise<number> {
  const removalId = staging.transition.proposal.revival?.removalId;
  if (!move.kept || !move.undoesConversion || !removalId) return 0;
  return staging.count(
    `${staging.present(move)} p join snapline.removed_values r on r.record_id = p.id
      where r.removal_id = ${literal(removalId)} and not (${isUnedited})`,
  );
}

function keptInput(staging: Staging, move: Move): Input {
  if (move.takes) {
    const values = move.takes.map(
      (field) => `nullif(${staging.presentValue(move, field)}, 'null')`,
    );
    const rows = `select ${idText()} as id, coalesce(${values.join(', ')}, 'null') as value from ${staging.records(move)}`;
    return { value: 'r.value', join: `join (${rows}) r on r.id = p.id` };
  }
  const removalId = move.recalls ?? staging.transition.proposal.revival?.removalId;
  if (!move.kept || !removalId) return none;

  return {
    value: 'r.value',
    join: `left join snapline.removed_values r on r.removal_id = ${literal(removalId)} and r.record_id = p.id ${move.undoesConversion ? `and ${isUnedited}` : ''}`,
  };
}

/** The new values of a formula's fields, as an array. A record in which one is at fault is left out. */
function operandsInput(staging: Staging, move: Move): Input {
  const staged = move.operands.filter((operand) => staging.isStaged(operand));
  const values = move.operands.map((operand) => {
    const present = staging.presentValue(operand);
    return staged.includes(operand)
      ? `coalesce(s${staged.indexOf(operand)}.after, ${present})`
      : present;
  });
  const joins = staged.map(
    (operand, at) => `left join ${staging.tableOf(operand)} s${at} on s${at}.id = ${idText()}`,
  );
  const isSound = ['true', ...staged.map((_, at) => `s${at}.rule is null`)].join(' and ');
  const rows = `select ${idText()} as id, to_jsonb(array[${values.join(', ')}]::jsonb[]) as value
    from ${staging.records(move)} ${joins.join(' ')} where ${isSound}`;
  return { value: 'g.value', join: `join (${rows}) g on g.id = p.id` };
}

function sourceInput(staging: Staging, move: Move): Input {
  if (hasFormula(move.field)) return operandsInput(staging, move);
  const { source, regenerates, keep } = move;
  if (!source || move.field.relation) return none;
  if (regenerates) {
    return { value: 'g.value', join: `join ${staging.future(source)} g on g.id = p.id` };
  }
  if (keep || staging.tallyOf(source).changed === 0) return none;
  const differs = "g.before #>> '{}' is distinct from g.after #>> '{}'";
  return {
    value: 'g.after',
    join: `left join ${staging.tableOf(source)} g on g.id = p.id and g.rule is null and ${differs}`,
  };
}

/** A link stays with its record when the key changes, or when the key's values do. */
async function keysInput(staging: Staging, move: Move): Promise<Input> {
  const { old, source } = move;
  const oldKey = old && keyOf(old);
  if (!old || !oldKey || !source || !hasSameTarget(move) || move.revived) return none;
  if (hasSameKey(move) && staging.tallyOf(source).changed === 0) return none;

  const table = staging.tableOf(move, 'keys');
  await staging.createTable(
    table,
    '(old, new)',
    `select ${fromWire(oldKey, 'o.value')}, coalesce(f.value, 'null')
      from ${staging.present(source, oldKey)} o left join ${staging.future(source)} f using (id)`,
  );
  await staging.run(`create index on ${table} (old)`);
  await staging.run(`analyze ${table}`);
  const newKey = `(select new from ${table} where old = ${fromWire(oldKey, 'k.key')})`;
  const list = `select jsonb_agg(${newKey} order by k.n) from ${keysIn(old, 'p.value')}`;
  return { value: `coalesce((${list}), '[]')` };
}

async function convertRows(staging: Staging, move: Move): Promise<void> {
  const inputs = [
    keptInput(staging, move),
    sourceInput(staging, move),
    await keysInput(staging, move),
  ];
  const query = `select p.id, p.value, ${inputs.map(({ value }) => value).join(', ')}
    from ${staging.present(move)} p ${inputs.map(({ join }) => join ?? '').join(' ')}`;
  const settle = settler(move);

  for await (const rows of staging.batches(query)) {
    const staged = rows.flatMap(([id, ...cells]) => {
      const [before, kept, source, keys] = cells.map((cell) =>
        cell ? JSON.parse(cell) : undefined,
      );
      const known: Inputs = { before, kept, source, keys };
      const outcome = settle(known);
      if ('problem' in outcome) {
        const { problem, value } = outcome;
        return [[id, value, null, null, problem.rule, problem.describe(move.field.name)]];
      }
      return sameJson(outcome.after, before) ? [] : [[id, before, outcome.after, outcome.fate]];
    });
    if (staged.length === 0) continue;
    await staging.run(
      `insert into ${staging.tableOf(move)}
        select e ->> 0, e -> 1, e -> 2, e ->> 3, e ->> 4, e ->> 5 from jsonb_array_elements($1::jsonb) e`,
      JSON.stringify(staged),
    );
  }
}

/** Fills a move's table with the records whose value changes, or does not pass the field's checks. */
export async function stageValues(staging: Staging, move: Move): Promise<void> {
  const { field, old } = move;
  const table = staging.tableOf(move);
  await staging.createTable(table, stageColumns);

  const sourceChanges = old !== null && staging.sourcesChange(move);
  if (move.rereads || move.regenerates || sourceChanges) await convertRows(staging, move);
  else if (!old && field.definition.required && [null, []].some((v) => sameJson(v, fillOf(move)))) {
    await staging.run(
      `insert into ${table} select id, 'null', 'null', null, 'required', $1 from ${staging.present(move)} p`,
      `${field.name} is required, and has no default.`,
    );
  }
  await staging.run(`alter table ${table} add primary key (id)`);
  await staging.run(`analyze ${table}`);
}

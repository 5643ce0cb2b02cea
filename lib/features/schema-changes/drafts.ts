import { type Json, own, sameJson } from '../../core/json/value';
import type { Problems } from '../../core/schema/diff';
import { applyConversion, mappedValue } from '../../core/schema/diff/conversion';
import { isLossless } from '../../core/schema/diff/convert';
import { shapeOf, withoutRules } from '../../core/schema/diff/shape';
import { hasDrafts } from '../../core/schema/drafts';
import type { Resource } from '../../core/schema/model';
import { indexedReferences } from '../../core/schema/structure/references';
import { Problem } from '../../core/schema/problem';
import { checkFieldValue } from '../../core/schema/record';
import { compileValueCheck } from '../../core/schema/value';
import {
  type Draft,
  draftColumns,
  draftFrom,
  draftsParameter,
  type Values,
} from '../../storage/postgres/drafts/store';
import { identifier, literal, objectName } from '../../storage/postgres/names';
import { handOver, handoversOf } from '../../core/schema/locales/default-language';
import type { Script } from './ddl/script';
import { hasSameKey, isActive, type Move } from './moves';
import type { Outline } from './outline';
import { problemsIn } from './stage/constraints';
import { isEmpty } from './stage/settle';
import { fillOf, type Staging } from './stage/staging';
import { keysIn } from './stage/wire';
import { recordsInWords } from './warnings';

/** What a move does to the drafts. */
export interface DraftTally {
  move: Move;
  changed: number;
  lost: number;
  problems: Problems | null;
}

const mostSamples = 20;
const relinked = new Problem(
  'relation',
  'would refer to other records; publish or discard the draft',
);

/** A draft's value goes the way of the live ones, except that it may be missing. */
function converter(move: Move): (value: Json) => Json | Problem {
  const { old, kept, keep } = move;
  const lenient = compileValueCheck(withoutRules(move.field.options), move.field.type);
  const field = keep ? { ...move.field, check: lenient } : move.field;
  const conversion = !old && kept ? { ...move.conversion, from: shapeOf(kept) } : move.conversion;
  return (value) => {
    const isRelinked = old?.relation && field.relation && !hasSameKey(move) && !isEmpty(old, value);
    const converted = isRelinked ? relinked : applyConversion(conversion, value);
    if (converted instanceof Problem) return converted;
    const checked = checkFieldValue(field, converted, true);
    return checked.problems ? (checked.problems[0] ?? relinked) : checked.value;
  };
}

function noteProblem(tally: DraftTally, { id }: Draft, value: Json, problem: Problem): void {
  const problems = (tally.problems ??= { count: 0, sample: [], values: [] });
  problems.count++;
  const message = `In a draft, ${problem.describe(tally.move.field.name)}`;
  if (problems.sample.length < mostSamples)
    problems.sample.push({ id, value, rule: problem.rule, message });
  const known = problems.values.find((each) => sameJson(each.value, value));
  if (known) known.count++;
  else if (problems.values.length < mostSamples) problems.values.push({ value, count: 1 });
}

function carrier(tally: DraftTally): (draft: Draft) => void {
  const { move } = tally;
  const { field, old, kept, conversion } = move;
  const convert = converter(move);
  const carry = (draft: Draft, values: Values): void => {
    const value = own(values, field.uid);
    if (value === undefined) return;
    // A removed field's values stay in the drafts, for a restore. A new field does not inherit them.
    const converted = old || kept ? convert(value) : relinked;
    const isShown = values !== draft.base;
    if (converted instanceof Problem && !old) Reflect.deleteProperty(values, field.uid);
    else if (converted instanceof Problem && conversion.replacement === undefined) {
      if (isShown) noteProblem(tally, draft, value, converted);
    } else {
      const after = converted instanceof Problem ? (conversion.replacement ?? null) : converted;
      values[field.uid] = after;
      if (!isShown || sameJson(after, value)) return;
      tally.changed++;
      const isMapped = (mappedValue(conversion, value) ?? null) !== null;
      if (!isMapped && !isLossless(value, after, conversion.from, conversion.to)) tally.lost++;
    }
  };
  return (draft) => {
    for (const values of [draft.changes, draft.base, draft.lastLive ?? {}]) carry(draft, values);
    if (!old && !draft.isLive) (draft.lastLive ?? draft.changes)[field.uid] ??= fillOf(move);
  };
}

async function stageResource(
  script: Script,
  staging: Staging,
  resource: Resource,
  moves: Move[],
): Promise<DraftTally[]> {
  const ofResource = `snapline.drafts where resource_uid = ${literal(resource.uid)}`;
  if ((await staging.count(ofResource)) === 0) return [];
  const tallies = moves.map((move): DraftTally => ({ move, changed: 0, lost: 0, problems: null }));
  const carriers = tallies.map(carrier);
  const handovers = handoversOf((moves[0]?.origin ?? resource).definition, resource.definition);
  const table = `pg_temp.${identifier(objectName('drafts', resource))}`;
  const columns = '(id text, changes jsonb, base jsonb, "lastLive" jsonb, mentions jsonb)';
  await staging.createTable(table, columns);
  for await (const rows of staging.batches(`select ${draftColumns} from ${ofResource}`)) {
    const drafts = rows.map(draftFrom);
    for (const draft of drafts) {
      handOver(handovers, draft.changes, !draft.isLive && !draft.lastLive);
      handOver(handovers, draft.base, false);
      if (draft.lastLive) handOver(handovers, draft.lastLive, true);
      for (const carry of carriers) carry(draft);
    }
    await staging.run(
      `insert into ${table} select * from jsonb_to_recordset($1::jsonb) d${columns}`,
      draftsParameter(resource, drafts),
    );
  }
  const [first] = moves.filter((move) => move.rereads || !move.old);
  script.add(
    'keep',
    {
      resource,
      fieldUid: (first ?? moves[0] ?? indexedReferences(resource)[0])?.field.uid ?? 'id',
    },
    `update snapline.drafts set changes = s.changes, base = s.base, last_live = s."lastLive", mentions = s.mentions
      from ${table} s where resource_uid = ${literal(resource.uid)} and record_id = s.id`,
  );
  return tallies;
}

/** Works out the drafts' new values. Drafts that are turned off follow too, since they may come back. */
export async function stageDrafts(script: Script, staging: Staging): Promise<DraftTally[]> {
  const tallies: DraftTally[] = [];
  const { before, after, moves } = staging.transition;
  for (const resource of after.schema.resources) {
    const active = moves.filter((move) => move.resource === resource && isActive(move));
    const referenceIds = (each?: Resource): string[] =>
      each ? indexedReferences(each).map(({ id }) => id) : [];
    const mentionsAnew = !sameJson(
      referenceIds(before.schema.byUid(resource.uid)),
      referenceIds(resource),
    );
    if (active.length > 0 || mentionsAnew)
      tallies.push(...(await stageResource(script, staging, resource, active)));
  }
  return tallies;
}

/** Without drafts, a link must lead to a live record. */
function linksToUnpublished(staging: Staging, { uid }: Resource): Promise<Problems | null> | null {
  const queries = staging.transition.moves
    .filter(
      ({ field }) => field.relation?.target.uid === uid && field.relation.link.key.uid === 'id',
    )
    .map((move) => {
      const message = `${move.field.name} of ${move.resource.name} refers to this record, which is unpublished. Publish or discard it first.`;
      return `select distinct d.record_id as id, k.key as value, 'relation' as rule, ${literal(message)} as message
        from ${staging.future(move)} f cross join lateral ${keysIn(move.field, 'f.value')}
        join snapline.drafts d on d.resource_uid = ${literal(uid)} and not d.is_live and d.record_id = k.key #>> '{}'`;
    });
  return queries.length > 0 ? problemsIn(staging, queries.join(' union all ')) : null;
}

export async function describeDraftsOff(outline: Outline, staging: Staging): Promise<void> {
  for (const { old, next } of staging.transition.pairs) {
    if (!old || !next || !hasDrafts(old) || hasDrafts(next)) continue;
    const count = await staging.count(`snapline.drafts where resource_uid = ${literal(old.uid)}`);
    if (count === 0) continue;
    const step = outline.stepFor({ resource: next, kind: 'changeOption', property: 'drafts' });
    step.rows = count;
    step.dropsValues = true;
    step.description += ` The drafts of ${recordsInWords(count)} are set aside, and come back when drafts are turned on again.`;
    step.problems = await linksToUnpublished(staging, next);
  }
}

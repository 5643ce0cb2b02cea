import type { Found, FoundRelated } from '../storage/adapter';
import { limitExceeded } from '../core/limits';
import type { RelatedPlan, Shape } from '../core/query/bind/plan';
import type { InnerRelated } from '../core/query/bind/inner-shape';
import { and, everything, type Filter, oneOf } from '../core/query/filter';
import { idOf, joinedFields, type Key, keysIn, type Row } from '../core/schema/model';
import { type Budget, budgetOf, meterOf, spendBytes, spendRecords } from './budget';
import type { ReadCode } from './code';
import type { Context } from './context';
import { presentInside } from './present-inside';
import { joinedPlans, selectionFor, testsOf } from './selection';
import { noteRead } from './transaction/stale-reads';
import { gatherLanguages, storedPartOf } from './present-languages';

/** A found record on its way out. It appears `copies` times, once for each parent that shares it. */
interface Outgoing {
  found: Found;
  record: Row;
  copies: number;
}

/** One answer in the making. */
interface Progress {
  budget: Budget;
  /** Each statement has its own time limit; none starts after this. */
  endsAt: number;
}

function requireTimeLeft({ limits }: Context, { endsAt }: Progress): void {
  if (performance.now() <= endsAt) return;
  throw limitExceeded(limits, 'queryTimeout', 'Populating the relations took too long.');
}

function attach(plan: RelatedPlan, outgoing: Outgoing, related: Outgoing[]): void {
  const { relation, name, shape } = plan;
  const parent = outgoing.record;
  if (!shape && relation.field) {
    const keys = related.map(({ found }) => idOf(found.row));
    parent[relation.field.name] = keys;
    // Populated records may yet replace the keys, which the ETag needs.
    outgoing.found.row[relation.field.name] = keys;
  } else if (relation.many) {
    parent[name] = related.map(({ record }) => record);
  } else if (related[0]) {
    parent[name] = related[0].record;
  } else if (!Object.hasOwn(parent, name)) {
    // Where the record would replace the key, the key stays: sending it back must not clear the link.
    parent[name] = null;
  }
}

function findRelated(
  context: Context,
  { relation, where, order, limit, offset, shape }: RelatedPlan,
  keys: Key[],
  progress: Progress,
): Promise<FoundRelated[]> | FoundRelated[] {
  requireTimeLeft(context, progress);
  if (keys.length === 0) return [];
  const selection = {
    ...(shape ? selectionFor(shape) : { fields: [relation.target.id] }),
    where,
    order,
    limit,
    offset,
    meter: meterOf(context.limits, 'populateSize'),
  };
  const most = shape ? progress.budget.records + 1 : Infinity;
  return context.adapter.findRelated(relation, keys, selection, most);
}

/** The parents that have one key. */
interface Group {
  first: Found;
  copies: number;
  related: Outgoing[];
}

function joinedTo(groups: Map<Key | undefined, Group>, join: number): FoundRelated[] {
  const found: FoundRelated[] = [];
  for (const [parent, { first }] of groups) {
    const one = first.joined?.[join];
    if (one && parent !== undefined) found.push({ parent, row: one.row, passed: one.passed });
  }
  return found;
}

/** One statement however many parents there are, or none if they came with the join at `join`. */
async function populate(
  context: Context,
  plan: RelatedPlan,
  parents: Outgoing[],
  progress: Progress,
  join: number,
): Promise<void> {
  const { relation, shape } = plan;
  const keyName = joinedFields(relation).source.name;
  const keyOf = ({ found }: Outgoing): Key | undefined => keysIn(found.row[keyName])[0];
  const groups = new Map<Key | undefined, Group>();
  for (const parent of parents) {
    const group = groups.get(keyOf(parent)) ?? { first: parent.found, copies: 0, related: [] };
    group.copies += parent.copies;
    groups.set(keyOf(parent), group);
  }

  const keys = [...groups.keys()].filter((key) => key !== undefined);
  const found =
    join < 0 ? await findRelated(context, plan, keys, progress) : joinedTo(groups, join);
  const related = found.map((each) => {
    const group = groups.get(each.parent);
    const outgoing = { found: each, record: {}, copies: group?.copies ?? 0 };
    group?.related.push(outgoing);
    return outgoing;
  });
  for (const { found, copies } of related) {
    spendBytes(context.limits, progress.budget, 'populateSize', found.row, copies);
  }
  if (shape) await fill(context, shape, related, progress);
  for (const parent of parents) attach(plan, parent, groups.get(keyOf(parent))?.related ?? []);
}

async function fetchInner(
  context: Context,
  { where, shape }: InnerRelated,
  copies: Map<Key, number>,
  progress: Progress,
): Promise<Map<Key, Row>> {
  requireTimeLeft(context, progress);
  const { limits } = context;
  const found = await context.adapter.find(shape.resource, {
    ...selectionFor(shape),
    where: and(oneOf(shape.resource.id, [...copies.keys()]), where),
    limit: progress.budget.records + 1,
    meter: meterOf(limits, 'populateSize'),
  });
  const related = found.map((each): Outgoing => ({
    found: each,
    record: {},
    copies: copies.get(idOf(each.row)) ?? 1,
  }));
  for (const each of related)
    spendBytes(limits, progress.budget, 'populateSize', each.found.row, each.copies);
  await fill(context, shape, related, progress);
  return new Map(related.map((each) => [idOf(each.found.row), each.record]));
}

async function fill(
  context: Context,
  shape: Shape,
  outgoing: Outgoing[],
  progress: Progress,
  code = context.code?.reading(context, shape.resource),
): Promise<void> {
  spendRecords(
    context.limits,
    progress.budget,
    outgoing.reduce((sum, { copies }) => sum + copies, 0),
  );
  const tests = testsOf(shape);
  const shows = (found: Found, on: Filter): boolean =>
    on === everything || found.passed[tests.indexOf(on)] === true;

  const rules = context.rules.get(shape.resource.uid);
  for (const { found, record } of outgoing) {
    for (const { field, on } of shape.fields) {
      if (!shows(found, on)) continue;
      record[field.name] = field.storage === 'children' ? [] : (found.row[field.name] ?? null);
    }
    if (shape.counts) {
      const counts = shape.counts.map(({ name, field }) => [name, found.row[field.name] ?? null]);
      record._counts = Object.fromEntries(counts);
    }
    if (context.callOptions.isCode)
      noteRead(context, shape.resource, storedPartOf(shape, found.row));
    rules?.derive?.(context, idOf(found.row), record);
  }
  const joined = outgoing[0]?.found.joined ? joinedPlans(shape) : [];
  for (const plan of shape.related) {
    const parents = outgoing.filter(({ found }) => shows(found, plan.on));
    await populate(context, plan, parents, progress, joined.indexOf(plan));
  }
  for (const inner of shape.inside ?? []) {
    await presentInside(inner, outgoing, (plan, copies) =>
      fetchInner(context, plan, copies, progress),
    );
  }
  if (shape.byLanguage)
    for (const { record } of outgoing) gatherLanguages(shape.byLanguage, record);
  if (!code) return;
  const records = await code.afterFind(
    context,
    outgoing.map(({ record }) => record),
  );
  for (const [position, each] of outgoing.entries()) each.record = records[position] ?? {};
}

/** Turns records that were fetched with `selectionFor(shape)` into what the caller gets. */
export async function present(
  context: Context,
  shape: Shape,
  found: Found[],
  code?: ReadCode,
): Promise<Row[]> {
  const outgoing = found.map((each): Outgoing => ({ found: each, record: {}, copies: 1 }));
  const { limits, budget = budgetOf(limits) } = context;
  // An answer of one call has had its meter. Calls that share a budget add up.
  if (context.budget) for (const { row } of found) spendBytes(limits, budget, 'responseSize', row);
  const progress = { budget, endsAt: performance.now() + limits.queryTimeout };
  await fill(context, shape, outgoing, progress, code);
  return outgoing.map(({ record }) => record);
}

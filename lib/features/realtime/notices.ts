import { type EventData, eventData } from '../../storage/event';
import { evaluateRules, type RuleResults } from '../../records/evaluate';
import { sameJson } from '../../core/json/value';
import type { Context } from '../../records';
import { present } from '../../records/present';
import { testsOf } from '../../records/selection';
import type { Row } from '../../core/schema/model';
import { asFoundIn } from '../../records/present-languages';
import type { StreamPlan } from './plan';
import type { EventName } from './parameters';
import type { State, Write, Writes } from './writes';

/** One event as one subscriber gets it. */
export interface Notice {
  eventId: string;
  name: EventName;
  data: EventData | Row;
}

/** A write that concerns the subscriber, without the states that they may not see. */
interface VisibleWrite extends Write {
  name: EventName;
}

function visibleWrite(
  { rows, where }: StreamPlan,
  holds: RuleResults,
  write: Write,
): VisibleWrite | null {
  const { before, after } = write;
  const isReadable = (state: State | null): boolean => !!state && holds(rows, state.facts);
  const isWanted = (state: State | null): boolean =>
    !!state && isReadable(state) && holds(where, state.facts);
  if (isWanted(after)) {
    const name = before ? 'updated' : 'created';
    return { ...write, name, before: isReadable(before) ? before : null };
  }
  return isWanted(before) ? { ...write, name: after ? 'left' : 'deleted', after: null } : null;
}

/** `changes` is worked out afresh from what is shown, so it names no hidden field. */
function dataOf(before: Row | null, after: Row | null): EventData {
  if (!before || !after) return eventData(before, after);
  const inBefore = (name: string): boolean => Object.hasOwn(before, name);
  const names = Object.keys(after);
  const changes = {
    added: names.filter((name) => !inBefore(name)),
    updated: names.filter((name) => inBefore(name) && !sameJson(before[name], after[name])),
    removed: Object.keys(before).filter((name) => !Object.hasOwn(after, name)),
  };
  return { old: before, new: after, changes };
}

/** Each state as a read of its record would have given it. */
async function show(
  context: Context,
  { shape }: StreamPlan,
  holds: RuleResults,
  states: State[],
): Promise<Map<State | null, Row>> {
  const tests = testsOf(shape);
  const found = states.map(({ values, facts }) => ({
    row: asFoundIn(shape, values),
    passed: tests.map((test) => holds(test, facts)),
  }));
  const budget = { records: Infinity, responseSize: Infinity, populateSize: Infinity };
  const records = await present({ ...context, budget }, shape, found);
  return new Map(
    states.map((state, at) => {
      const isNewer = (name: string): boolean =>
        shape.resource.fieldsByName.has(name) && !Object.hasOwn(state.values, name);
      const members = Object.entries(records[at] ?? {}).filter(([name]) => !isNewer(name));
      return [state, Object.fromEntries(members)];
    }),
  );
}

/** Applies a subscriber's rules, filters and choice of fields to each write. */
export async function noticesOf(
  context: Context,
  plan: StreamPlan,
  writes: Writes,
): Promise<Notice[]> {
  const rules = [plan.rows, plan.where, ...testsOf(plan.shape)];
  const holds = await evaluateRules(context.adapter, rules, writes.facts, writes.follow);
  const visible = writes.list
    .flatMap((write) => visibleWrite(plan, holds, write) ?? [])
    .filter(({ name }) => plan.events.includes(name));
  if (visible.length === 0) return [];

  const states = visible
    .flatMap(({ name, before, after }) => (name === 'left' ? [] : [before, after]))
    .filter((state) => state !== null);
  const shown = await show(context, plan, holds, states);
  return visible.map(({ eventId, name, before, after }) => ({
    eventId,
    name,
    data:
      name === 'left'
        ? { id: before?.values.id ?? null }
        : dataOf(shown.get(before) ?? null, shown.get(after) ?? null),
  }));
}

import type { Adapter } from '../storage/adapter';
import { own } from '../core/json/value';
import { asStored, deriveValues, reachesOut, type Surroundings } from '../core/query/derived/batch';
import { compileFilter } from '../core/query/evaluate';
import { everything, type Filter, type Kept, oneOf } from '../core/query/filter';
import { idOf, joinedFields, type Key, keysIn, type Row } from '../core/schema/model';
import { acrossStored } from './derived';

/**
 * Null is "cannot be known": the row lacks the field, or the related record is gone. It is not
 * false, because `not` would turn that into a permission.
 */
export type Verdict = boolean | null;

type Related = Extract<Filter, { kind: 'related' }>;

type ValueTest = Exclude<Extract<Filter, { field: unknown }>, Kept>;

/** Gives a condition on related records, or on a count or rollup of them, its verdict for each row. */
export type Follow = (filter: Related | Kept | ValueTest, rows: Row[]) => Promise<Verdict[]>;

export function anyOf(verdicts: Verdict[]): Verdict {
  return verdicts.includes(true) || (verdicts.includes(null) ? null : false);
}

const negated = (verdict: Verdict): Verdict => (verdict === null ? null : !verdict);

/** The row's own keys, and the records that have those keys today. */
async function followLinks(adapter: Adapter, filter: Related, rows: Row[]): Promise<Verdict[]> {
  const { field, key, target } = filter.relation.link;
  const keys = new Set(rows.flatMap((row) => keysIn(own(row, field.name))));
  const query = { where: oneOf(key, [...keys]), fields: [key], tests: [filter.where] };
  const found = await adapter.find(target, query);
  const passes = new Map(found.map(({ row, passed }) => [row[key.name], passed[0] === true]));
  return rows.map((row) => {
    const value = own(row, field.name);
    return value === undefined
      ? null
      : anyOf(keysIn(value).map((each) => passes.get(each) ?? null));
  });
}

/** The records that point at the row today. Those of a deleted row cannot be known. */
async function followInverse(adapter: Adapter, filter: Related, rows: Row[]): Promise<Verdict[]> {
  const { relation, where } = filter;
  const { source } = joinedFields(relation);
  const keyOf = (row: Row): Key | undefined => keysIn(own(row, source.name))[0];
  const keys = [...new Set(rows.flatMap((row) => keyOf(row) ?? []))];
  const selection = { where, fields: [relation.target.id], limit: 1 };
  const matching = await adapter.findRelated(relation, keys, selection, Infinity);
  const query = { where: oneOf(source, keys), fields: [source] };
  const verdicts = new Map<Key | undefined, Verdict>();
  for (const { row } of await adapter.find(relation.source, query)) verdicts.set(keyOf(row), false);
  for (const { parent } of matching) verdicts.set(parent, true);
  return rows.map((row) => verdicts.get(keyOf(row)) ?? null);
}

/** The tenants that keep the file today. */
async function followKeepers(adapter: Adapter, filter: Kept, rows: Row[]): Promise<Verdict[]> {
  const kept = new Set(await adapter.findKept(filter, rows.map(idOf)));
  return rows.map((row) => kept.has(idOf(row)));
}

const noRelations: Surroundings['across'] = async () => [];

/** A test of a derived value. */
export async function followValue(
  follow: Follow,
  across: Surroundings['across'],
  filter: ValueTest,
  rows: Row[],
): Promise<Verdict[]> {
  const { field } = filter;
  const test: Surroundings['test'] = (on) => verdictsOn(follow, on, rows);
  const matches = compileFilter({ ...filter, field: asStored(field) }, () => []);
  const values = await deriveValues({ test, across }, field, rows);
  return values.map((value) => (value === undefined ? null : matches({ [field.name]: value })));
}

/** Goes by the related records of today. */
export function followStored(adapter: Adapter): Follow {
  const follow: Follow = (filter, rows) => {
    if (filter.kind === 'kept') return followKeepers(adapter, filter, rows);
    if (filter.kind !== 'related') {
      return followValue(follow, (...asked) => acrossStored(adapter, ...asked), filter, rows);
    }
    return (filter.relation.forward ? followLinks : followInverse)(adapter, filter, rows);
  };
  return follow;
}

export async function verdictsOn(follow: Follow, filter: Filter, rows: Row[]): Promise<Verdict[]> {
  switch (filter.kind) {
    case 'and':
    case 'or': {
      const byTerm: Verdict[][] = [];
      for (const term of filter.terms) byTerm.push(await verdictsOn(follow, term, rows));
      return rows.map((_, at) => {
        const verdicts = byTerm.map((each) => each[at] ?? null);
        return filter.kind === 'or' ? anyOf(verdicts) : negated(anyOf(verdicts.map(negated)));
      });
    }
    case 'not':
      return (await verdictsOn(follow, filter.term, rows)).map(negated);
    case 'related':
    case 'kept':
      return follow(filter, rows);
    default: {
      if (reachesOut(filter.field)) return follow(filter, rows);
      if (filter.field.derived) return followValue(follow, noRelations, filter, rows);
      const matches = compileFilter(filter, () => []);
      return rows.map((row) => (Object.hasOwn(row, filter.field.name) ? matches(row) : null));
    }
  }
}

/** Tells whether a rule holds for certain on one of the rows that it was asked about. */
export type RuleResults = (rule: Filter | null, row: Row) => boolean;

/** Applies rules to rows that need not be stored any more, in a few statements for each rule. */
export async function evaluateRules(
  adapter: Adapter,
  rules: (Filter | null)[],
  rows: Row[],
  follow = followStored(adapter),
): Promise<RuleResults> {
  const passing = new Map<Filter | null, Set<Row>>();
  for (const rule of new Set(rules)) {
    if (rule === null || rule === everything) continue;
    const verdicts = await verdictsOn(follow, rule, rows);
    passing.set(rule, new Set(rows.filter((_, at) => verdicts[at])));
  }
  return (rule, row) => rule === everything || passing.get(rule)?.has(row) === true;
}

import { isPlainObject, type Json, own } from '../../../core/json/value';
import { limitExceeded, type Limits } from '../../../core/limits';
import { invalidQuery } from '../../../core/query/problem';
import { defaultMax } from '../../../records/by-filter';
import { roughSize } from '../../../records/budget';
import { storedName } from './query';
import type { Selected } from './selection';

export const defaultPageSize = 25;
const statementCost = 2_000;
const resolverCost = 100;
/** Few parents have as many children as `limits.relatedRecords` allows; `Meter` catches those. */
const expectedChildren = 10;

/** With each field once, the rule on the depth of introspection also bounds its size. */
function requireNoRepeats(fields: Selected[]): void {
  const seen = new Set<string>();
  for (const { field, children } of fields) {
    if (seen.has(field.name)) {
      const message = `Introspection takes each field once, but ${field.name} has several aliases.`;
      throw invalidQuery(field.name, 'conflict', message);
    }
    seen.add(field.name);
    requireNoRepeats(children);
  }
}

/** How many records each of a field's values is taken to hold. */
function expectedRecords({ field, args }: Selected): number {
  const { meaning } = field.extensions;
  if (typeof args.limit === 'number') return Math.max(args.limit, 0);
  if (Array.isArray(args.input)) return args.input.length;
  if (meaning?.kind === 'relation') return meaning.many ? expectedChildren : 1;
  const isList =
    meaning?.kind === 'operation' && ['list', 'page', 'aggregate'].includes(meaning.operation);
  return isList ? defaultPageSize : 1;
}

/** A write by filter pays for each record that it may touch. */
function touchedRecords({ field, args }: Selected): number {
  if (!field.args.some(({ name }) => name === 'max')) return 0;
  return typeof args.max === 'number' ? Math.max(args.max, 0) : defaultMax;
}

function costOf(selected: Selected, parents: number): number {
  const { field, children } = selected;
  if (field.name === '__schema' || field.name === '__type') {
    requireNoRepeats(children);
    return statementCost;
  }
  const kind = field.extensions.meaning?.kind;
  const own = parents + (kind === 'operation' || kind === 'relation' ? statementCost : 0);
  const records = parents * expectedRecords(selected);
  return children.reduce((sum, child) => sum + costOf(child, records), own);
}

/** Refuses an operation by what it asks for, before any statement runs. */
export function requireAffordable(roots: Selected[], limits: Limits): void {
  requireNoRepeats(roots.filter(({ field }) => field.name === '__schema'));
  const cost = roots.reduce((sum, root) => sum + costOf(root, 1) + touchedRecords(root), 0);
  if (cost <= limits.graphqlCost) return;
  const problem = `The operation costs ${cost}; select fewer fields, or give its lists a lower limit.`;
  throw limitExceeded(limits, 'graphqlCost', problem);
}

/** Holds an answer to the limits as its records are found, since aliases can repeat each of them. */
export class Meter {
  private values = 0;
  private repeatedBytes = 0;
  private inputs = 0;

  constructor(private readonly limits: Limits) {}

  /** Gives a function that forgets what was spent since, for work that runs again. */
  mark(): () => void {
    const { values, repeatedBytes, inputs } = this;
    return () => Object.assign(this, { values, repeatedBytes, inputs });
  }

  /** Pays for a nested record or a path of an input, since a document can repeat a variable. */
  spendInput(): void {
    if (++this.inputs <= this.limits.graphqlCost) return;
    throw limitExceeded(this.limits, 'graphqlCost', 'The inputs hold too many nested records.');
  }

  /** Pays for one call of a project's resolver, which may well run a statement. */
  spendCall(): void {
    this.values += resolverCost;
    this.requireRoom();
  }

  /** Pays for one record, a list of them or a page, as this field will show it. */
  spend(selected: Selected, found: Json | undefined): void {
    if (Array.isArray(found)) {
      for (const record of found) this.spend(selected, record);
      return;
    }
    if (!isPlainObject(found)) return;
    const seen = new Set<string>();
    for (const child of selected.children) {
      if (child.kind !== undefined && child.kind !== found._type) continue;
      this.values++;
      const name = storedName(selected, child);
      const value = own(found, name);
      if (seen.has(name)) this.repeatedBytes += roughSize(value ?? null);
      seen.add(name);
      this.requireRoom();
      if (child.children.length > 0) this.spend(child, value);
    }
  }

  private requireRoom(): void {
    const { limits } = this;
    if (this.values > limits.graphqlCost) {
      const problem = 'The answer would hold too many values; ask for fewer records or fields.';
      throw limitExceeded(limits, 'graphqlCost', problem);
    }
    if (this.repeatedBytes > limits.populateSize) {
      throw limitExceeded(limits, 'populateSize', 'Aliases repeat too much of the records.');
    }
  }
}

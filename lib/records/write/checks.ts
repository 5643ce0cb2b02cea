import type { Grant } from '../../core/access/grants';
import { refusal } from '../../core/access/policy';
import { sameJson } from '../../core/json/value';
import { compileFilter } from '../../core/query/evaluate';
import { and, everything, type Filter, oneOf } from '../../core/query/filter';
import { idOf, type Resource, type Row } from '../../core/schema/model';
import type { Context } from '../context';
import { evaluateRules, type RuleResults } from '../evaluate';
import { sentFields } from './body';
import type { Pending, Write } from './pending';
import { fieldsRefused } from './permit';
import { labelled } from './problems';
import type { Step } from './steps';

const hasChecks = ({ checks, keeps }: Grant): boolean =>
  checks !== everything || keeps !== undefined;

/** Whether the new row alone decides a filter. Its id and its generated fields may yet change. */
function isDecidedByRow(filter: Filter): boolean {
  if ('terms' in filter) return filter.terms.every(isDecidedByRow);
  if (filter.kind === 'not') return isDecidedByRow(filter.term);
  if (filter.kind !== 'null' && filter.kind !== 'compare' && filter.kind !== 'in') return false;
  return filter.field.uid !== 'id' && !filter.field.definition.generatedFrom;
}

function fieldsIn(filter: Filter): string[] {
  if ('terms' in filter) return filter.terms.flatMap(fieldsIn);
  if (filter.kind === 'not') return fieldsIn(filter.term);
  return [filter.kind === 'related' ? filter.relation.name : filter.field.name];
}

function checkFailed({ caller }: Context, resource: Resource, failed: Filter[]): Error {
  const names = [...new Set(failed.flatMap(fieldsIn))].map((name) => `"${name}"`);
  const about = names.length > 0 ? ` on ${names.join(', ')}` : '';
  return refusal(
    caller,
    `This record of ${resource.name} would fail a check${about} that your permission sets.`,
  );
}

/** Drops each grant that keeps a field which the caller changes, and refuses if none is left. */
function requireKept(context: Context, { resource, records }: Write): void {
  for (const [index, record] of records.entries()) {
    const { old, next, body, grants } = record;
    if (!old || next.problems.length > 0) continue;
    const changed = grants
      .flatMap(({ keeps }) => keeps ?? [])
      .filter((field) => sentFields(body).includes(field))
      .filter(({ name }) => !sameJson(old[name], next.row[name]));
    if (changed.length === 0) continue;
    record.grants = grants.filter(({ keeps }) => !keeps || !changed.includes(keeps));
    if (record.grants.length > 0) continue;
    throw labelled(fieldsRefused(context, resource, changed), index, records.length);
  }
}

/** Before a write: drops each grant with a check that the new row fails, and refuses if none is left. */
function requireComposedPass(context: Context, { resource, records }: Write): void {
  for (const [index, record] of records.entries()) {
    if (record.next.problems.length > 0) continue;
    const fails = (term: Filter): boolean =>
      isDecidedByRow(term) && !compileFilter(term, () => [])(record.next.row);
    const failures = record.grants.map(({ checks }) =>
      (checks.kind === 'and' ? checks.terms : [checks]).filter(fails),
    );
    record.grants = record.grants.filter((_, position) => failures[position]?.length === 0);
    if (record.grants.length > 0) continue;
    throw labelled(checkFailed(context, resource, failures.flat()), index, records.length);
  }
}

export const checkComposed: Step<Write> = {
  isNeeded: (_, { records }) => records.some(({ grants }) => grants.some(hasChecks)),
  needsTransaction: false,
  run(context, write) {
    requireKept(context, write);
    requireComposedPass(context, write);
  },
};

const priorOf = ({ priorChecks = everything }: Grant): Filter => priorChecks;

/** Tests the new rows against the related records as they are, so that no record vouches for itself. */
async function requirePriorPass(context: Context, { resource, records }: Write): Promise<void> {
  const rowsByCheck = new Map<Filter, Row[]>();
  for (const { grants, next } of records) {
    for (const check of grants.map(priorOf)) {
      if (!rowsByCheck.get(check)?.push(next.row)) rowsByCheck.set(check, [next.row]);
    }
  }
  const results = new Map<Filter, RuleResults>();
  for (const [check, rows] of rowsByCheck)
    results.set(check, await evaluateRules(context.adapter, [check], rows));
  for (const [index, record] of records.entries()) {
    const checks = record.grants.map(priorOf);
    const passed = checks.map((check) => results.get(check)?.(check, record.next.row));
    record.grants = record.grants.filter((_, position) => passed[position]);
    if (record.grants.length > 0) continue;
    throw labelled(checkFailed(context, resource, checks), index, records.length);
  }
}

export const checkPrior: Step<Write> = {
  isNeeded: (_, { records }) =>
    records.some(({ grants }) => grants.some((grant) => priorOf(grant) !== everything)),
  run: requirePriorPass,
};

/** Whether `checkComposed` left anything for `checkWritten` to decide. */
function needsChecking({ grants, also = everything }: Pending): boolean {
  return also !== everything || !grants.some(({ checks }) => isDecidedByRow(checks));
}

const checksOf = (records: Pending[]): Filter[] => [
  ...new Set(records.flatMap(({ grants }) => grants.map((grant) => grant.checks))),
];

/** A function gives each record a check of its own, and a statement runs each check on each row. */
const checksAtOnce = 20;

/** Tests the rows as they now stand in the transaction, so that a check can follow relations. */
async function requireWrittenPass(
  context: Context,
  write: Write,
  from: number,
  count: number,
): Promise<void> {
  const { resource } = write;
  const records = write.records.slice(from, from + count);
  const checks = checksOf(records);
  const tests = [...checks, and(...records.map(({ also = everything }) => also))];
  const where = oneOf(
    resource.id,
    records.map(({ next }) => idOf(next.row)),
  );
  const found = await context.adapter.find(resource, { where, fields: [resource.id], tests });
  const passedById = new Map(found.map(({ row, passed }) => [idOf(row), passed]));

  for (const [index, { next, grants, also = everything }] of records.entries()) {
    const passed = passedById.get(idOf(next.row)) ?? [];
    const accepted = grants.some((grant) => passed[checks.indexOf(grant.checks)]);
    if (accepted && (also === everything || passed.at(-1))) continue;
    const failed = accepted ? [also] : grants.map((grant) => grant.checks);
    throw labelled(checkFailed(context, resource, failed), from + index, write.records.length);
  }
}

export const checkWritten: Step<Write> = {
  isNeeded: (_, { records }) => records.some(needsChecking),
  async run(context, write) {
    const { records } = write;
    const count = checksOf(records).length > checksAtOnce ? checksAtOnce : records.length;
    for (let from = 0; from < records.length; from += count)
      await requireWrittenPass(context, write, from, count);
  },
};

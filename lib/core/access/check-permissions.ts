import { z } from 'zod';
import { type ErrorDetail, isSnaplineError, quote, validationFailed } from '../errors';
import { isPlainObject } from '../json/value';
import { ignoresValue, operatorNamed, operators } from '../query/operators';
import { didYouMean } from '../query/problem';
import { type Report, within } from '../schema/check/report';
import { permissionActions } from '../schema/definition';
import { type Resource, shownField } from '../schema/model';
import { issueDetails, storableJson } from '../schema/parse';
import { bindCondition, fixedOperand } from './conditions';
import {
  type Comparison,
  comparisonsIn,
  type Condition,
  deepestGroup,
  innerConditions,
  isComparison,
  type Permission,
} from './permission';
import { mostAlternatives } from './same-record';
import { targetOf } from './trail';

const path = z.string().max(700);
const comparison = z.strictObject({
  field: path,
  operator: z.string().max(40),
  value: storableJson.optional(),
  claim: z
    .string()
    .regex(/^[\x21-\x7e]{1,200}$/, 'must be the name of a claim')
    .optional(),
});

const mostComparisons = 200;
const mostCombinations = 64;

/** A condition's members choose its shape, so that an error speaks of the shape that was meant. */
function conditionList(depth: number): z.ZodType<Condition[]> {
  const inner =
    depth < deepestGroup
      ? conditionList(depth + 1)
      : z.never(`is nested too deeply: some, none and any go ${deepestGroup} deep`);
  const groups = Object.entries({
    some: z.strictObject({ field: path, some: inner }),
    none: z.strictObject({ field: path, none: inner }),
    any: z.strictObject({ any: inner }),
  });
  const condition = z.unknown().transform((given, context): Condition => {
    const group = groups.find(([name]) => isPlainObject(given) && name in given);
    const result = (group?.[1] ?? comparison).safeParse(given);
    for (const issue of result.error?.issues ?? []) context.addIssue({ ...issue });
    return result.data ?? z.NEVER;
  });
  return z.array(condition).max(50);
}

const conditions = conditionList(0).optional();

const permissionList = z
  .array(
    z.strictObject({
      role: z.string().max(100),
      action: z.enum(permissionActions),
      fields: z.array(z.string().max(100)).optional(),
      filters: conditions,
      checks: conditions,
    }),
  )
  .max(500);

export function parsePermissions(input: unknown): Permission[] {
  const result = permissionList.safeParse(input);
  if (result.success) return result.data;
  throw validationFailed(issueDetails(result.error, 'permissions'));
}

function checkComparison(resource: Resource, condition: Comparison, report: Report): void {
  const operator = operatorNamed(condition.operator);
  if (!operator) {
    const hint = didYouMean(condition.operator, operators);
    return report('operator', `Unknown operator ${quote(condition.operator)}.${hint}`);
  }
  const operands = [condition.value, condition.claim].filter((given) => given !== undefined);
  if (!ignoresValue(operator) && operands.length !== 1) {
    return report(
      'value',
      `A condition on ${quote(condition.field)} needs either a value or a claim.`,
    );
  }
  try {
    // A claim's value is not known yet, so a missing or mistyped one is not a fault here.
    const probe =
      condition.claim === undefined ? fixedOperand(resource, condition, Date.now()) : claimProbe;
    bindCondition(resource, condition, probe);
  } catch (error) {
    if (!isSnaplineError(error)) throw error;
    const aboutValue = error.message.includes(quote(claimProbe));
    if (!aboutValue) report('field', error.message);
  }
}

const claimProbe = 'the claim';

function checkCondition(resource: Resource, condition: Condition, report: Report): void {
  if (isComparison(condition)) return checkComparison(resource, condition, report);
  if ('any' in condition) {
    if (condition.any.length === 0) report('any', 'An "any" needs at least one condition.');
    return checkEach(resource, condition.any, within(report, 'any'));
  }
  const word = 'some' in condition ? 'some' : 'none';
  const target = targetOf(resource, condition.field);
  if (target) return checkEach(target, innerConditions(condition), within(report, word));
  const hint = didYouMean(condition.field, [...resource.relations.keys()]);
  report(
    'field',
    `"${word}" needs a relation, and ${resource.name} has no relation ${quote(condition.field)}.${hint}`,
  );
}

function checkEach(resource: Resource, list: Condition[], report: Report): void {
  for (const [position, condition] of list.entries())
    checkCondition(resource, condition, within(report, String(position)));
}

function checkPermission(resource: Resource, permission: Permission, report: Report): void {
  const { action, fields = [] } = permission;
  for (const name of fields.filter((each) => each !== '*' && !shownField(resource, each))) {
    const hint = didYouMean(name, [...resource.fieldsByName.keys()]);
    report('fields', `${resource.name} has no field ${quote(name)}.${hint}`);
  }
  for (const part of ['filters', 'checks'] as const) {
    const list = permission[part] ?? [];
    if (comparisonsIn(list).length > mostComparisons) {
      report(part, `The ${part} of a permission can hold ${mostComparisons} comparisons in all.`);
    } else if (mostAlternatives(resource, list) > mostCombinations) {
      report(
        part,
        `The "any" conditions through relations combine in over ${mostCombinations} ways. Put them inside one "some", or use the operator in.`,
      );
    } else checkEach(resource, list, within(report, part));
  }
  // A rule that would be ignored would leave more open than its author believes.
  if (action === 'create' && permission.filters?.length) {
    report('filters', 'A create has no stored row to filter; use checks.');
  }
  if ((action === 'read' || action === 'delete') && permission.checks?.length) {
    report('checks', `A ${action} writes no row to check; use filters.`);
  }
}

/** Everything in these permissions that does not fit the resource or the roles. */
export function permissionProblems(
  resource: Resource,
  permissions: Permission[],
  roles: string[],
): ErrorDetail[] {
  const details: ErrorDetail[] = [];
  for (const [position, permission] of permissions.entries()) {
    const report: Report = (path, message) =>
      details.push({ field: `${position}.${path}`, rule: 'permission', message });
    if (!roles.includes(permission.role)) {
      report('role', `There is no role ${quote(permission.role)}; create it at /api/_roles first.`);
    }
    checkPermission(resource, permission, report);
  }
  return details;
}

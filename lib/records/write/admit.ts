import { circularTerms } from '../../core/access/circular-checks';
import type { Grant } from '../../core/access/grants';
import { refusal } from '../../core/access/policy';
import { and, everything, type Filter } from '../../core/query/filter';
import type { Resource, Row } from '../../core/schema/model';
import { systemFieldNames } from '../../core/schema/names';
import type { Members, Question } from '../code';
import type { Context } from '../context';
import { type Admitted, isDerivedMember, readBody, requireObject } from './body';

/** A grant that also has the check of a permission function. */
function withCheck(resource: Resource, grant: Grant, check: Filter): Grant {
  if (check === everything) return grant;
  const priorChecks = and(grant.priorChecks ?? everything, circularTerms(resource, check));
  return { ...grant, checks: and(grant.checks, check), priorChecks };
}

/** The grants that stand once the permission functions have been asked about one record. */
export async function decideGrants(
  context: Context,
  resource: Resource,
  grants: Grant[],
  question: Question,
): Promise<Grant[]> {
  if (!grants.some((grant) => grant.ifAllowed)) return grants;
  const check = await context.code?.allows(context, resource, question);
  return grants.flatMap((grant) => {
    if (!grant.ifAllowed) return grant;
    return check ? withCheck(resource, grant.ifAllowed, check) : [];
  });
}

/**
 * A body as code sees it. Each field stands under its own name, and those that a write drops are
 * gone, so that a caller cannot slip a value past a hook or pass one off as the hook's.
 */
export function normalBody(
  context: Context,
  resource: Resource,
  action: 'create' | 'update',
  input: unknown,
): Omit<Admitted, 'grants'> {
  const given = requireObject(input);
  const { values, populated, strays } = readBody(context, resource, action, given);
  const isKept = (name: string): boolean => {
    if (systemFieldNames.includes(name)) return action === 'create';
    if (resource.fieldsByName.has(name) || isDerivedMember(resource, name)) return false;
    return !resource.relations.has(name) || strays.includes(name);
  };
  const members: Members = Object.fromEntries([
    ...Object.entries(given).filter(([name, value]) => value !== undefined && isKept(name)),
    ...[...values].map(([field, value]) => [field.name, value]),
  ]);
  return { members, sent: new Set(values.keys()), populated, approved: new Set() };
}

/** Asks the functions of the sent fields that nothing else allows, and adds their checks to the grants. */
export async function approveFields(
  context: Context,
  resource: Resource,
  { members, sent, approved }: Omit<Admitted, 'grants'>,
  grants: Grant[],
  record?: Row,
): Promise<Grant[]> {
  const action = record ? 'update' : 'create';
  const { policy, code } = context;
  const checks: Filter[] = [];
  for (const field of sent) {
    if (!policy.asksAbout(resource, field, action)) continue;
    const question = { action, field, record, input: members } as const;
    const check = await code?.allows(context, resource, question);
    if (!check) continue;
    approved.add(field);
    checks.push(check);
  }
  return grants.map((grant) => withCheck(resource, grant, and(...checks)));
}

/** What a caller sent to create one record, once the permission functions have allowed it. */
export async function admitCreate(
  context: Context,
  resource: Resource,
  input: unknown,
  keepTimes: boolean,
): Promise<Admitted> {
  const body = normalBody(context, resource, 'create', input);
  if (!keepTimes) {
    delete body.members.created_at;
    delete body.members.updated_at;
  }
  const question = { action: 'create', input: body.members } as const;
  const all = context.policy.grants(resource, 'create');
  const grants = await decideGrants(context, resource, all, question);
  if (grants.length === 0) {
    throw refusal(context.caller, `You may not create this record of ${resource.name}.`);
  }
  return { ...body, grants: await approveFields(context, resource, body, grants) };
}

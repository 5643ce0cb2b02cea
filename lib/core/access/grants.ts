import { own } from '../json/value';
import { and, everything, type Filter, nothing } from '../query/filter';
import { operatorNamed } from '../query/operators';
import type { Action } from '../schema/definition';
import type { Field, Resource } from '../schema/model';
import { originalOf } from '../schema/locales/translations';
import type { Caller } from './caller';
import { circularTerms } from './circular-checks';
import { bindConditions, operandOf } from './conditions';
import { memberGrants, whileMember } from './members';
import { type Condition, hasClaim, isComparison, type Permission } from './permission';
import type { Rulebook } from './rulebook';
import { conditionsFor } from './same-record';
import { hasOwnerRule, openPermissions, ownerCondition, shorthandPermissions } from './shorthand';
import { fileGrants, followingRecords, type StoredGrants } from './tenant-files';
import { withinKeyTenant } from './tenant-keys';
import { checksInEveryLanguage } from './checks-in-languages';

/** One permission as it holds for one caller. A caller may do what any one of their grants allows. */
export interface Grant {
  rows: Filter;
  checks: Filter;
  /** Those of the checks that the related records must meet before the write as well. */
  priorChecks?: Filter;
  allows(field: Field): boolean;
  /** Values that a new record gets when it leaves these fields out. */
  fills: Map<Field, unknown>;
  /** A field that an update may send, but only with the value that it has. */
  keeps?: Field;
  /** What this becomes for a write that a permission function allows. Till then it matches no row. */
  ifAllowed?: Grant;
}

function fillsOf(
  resource: Resource,
  permission: Permission,
  caller: Caller,
  now = Date.now(),
): Map<Field, unknown> {
  const fills = new Map<Field, unknown>();
  for (const check of permission.checks?.filter(isComparison) ?? []) {
    const field =
      resource.fieldsByName.get(check.field) ?? resource.relations.get(check.field)?.field;
    const value = operandOf(resource, check, caller, now);
    const fillable = field?.storage === 'column' && !field.system;
    if (fillable && operatorNamed(check.operator) === 'eq' && value !== undefined)
      fills.set(field, value);
  }
  return fills;
}

function grantOf(resource: Resource, permission: Permission, caller: Caller): Grant {
  const { fields } = permission;
  const now = Date.now();
  const named = fields && !fields.includes('*') ? new Set(fields) : null;
  const bind = (conditions: Condition[]): Filter =>
    bindConditions(resource, conditions, caller, now);
  const conditions = conditionsFor(resource, permission, 'checks');
  const checks = bind(conditions);
  const onClaims = bind(conditions.filter((each) => hasClaim(each)));
  return {
    rows: bind(conditionsFor(resource, permission, 'filters')),
    checks: checksInEveryLanguage(resource, checks),
    // Without a claim, "the order has a main item" is rightly met by the item that is written.
    priorChecks:
      circularTerms(resource, onClaims) === everything
        ? everything
        : circularTerms(resource, checks),
    allows: (field) =>
      field.system || !named || named.has(field.name) || named.has(originalOf(field).name),
    fills: fillsOf(resource, permission, caller, now),
  };
}

/** An admin may name any owner, and is the owner of a record that names none. */
function adminGrant(resource: Resource, action: Action, caller: Caller): Grant {
  const isOwner = action === 'create' && hasOwnerRule(resource) && ownerCondition(resource);
  const fills = fillsOf(
    resource,
    { role: 'admin', action, checks: isOwner ? [isOwner] : [] },
    caller,
  );
  return { rows: everything, checks: everything, allows: () => true, fills };
}

function roleGrants(
  rulebook: Rulebook,
  resource: Resource,
  action: Action,
  caller: Caller,
): Grant[] {
  const saved = rulebook
    .permissionsOf(resource)
    .filter((permission) => permission.action === action);
  const ofRole = saved.filter((permission) => permission.role === caller.role);
  if (caller.role === 'admin' && ofRole.length === 0) return [adminGrant(resource, action, caller)];

  const ofPublic = caller.role === 'public' ? [] : saved.filter(({ role }) => role === 'public');
  // The word `admin` in a shorthand must not undo a permission that narrows admins.
  const asShorthandSees = caller.role === 'admin' ? { ...caller, role: 'public' } : caller;
  const shorthand = shorthandPermissions(resource, action, asShorthandSees);
  const bound = (each: Permission): Grant => grantOf(resource, each, caller);
  return [
    ...ofRole.map(bound),
    ...whileMember(resource, action, asShorthandSees, shorthand.map(bound)),
    ...ofPublic.map(bound),
    ...memberGrants(resource, action, caller),
  ];
}

const storedIn =
  (rulebook: Rulebook): StoredGrants =>
  (resource, action, caller) =>
    narrowed(rulebook, resource, action, caller, roleGrants(rulebook, resource, action, caller));

function common(grant: Grant, bound: Grant): Grant {
  return {
    ...grant,
    rows: and(grant.rows, bound.rows),
    checks: and(grant.checks, bound.checks),
    allows: (field) => grant.allows(field) && bound.allows(field),
  };
}

/** The caller's grants for an action: their role's and the public's, cut down to their key's scope. */
export function grantsOf(
  rulebook: Rulebook,
  resource: Resource,
  action: Action,
  caller: Caller,
): Grant[] {
  if (caller.via === 'system') return [adminGrant(resource, action, caller)];
  const stored = storedIn(rulebook);
  const byRole = roleGrants(rulebook, resource, action, caller);
  return narrowed(rulebook, resource, action, caller, [
    ...followingRecords(stored, resource, action, caller, byRole),
    ...fileGrants(stored, resource, action, caller),
  ]);
}

/** The grants of a permission function: for a read, on the `rows` that it has allowed. */
export function functionGrantsOf(
  rulebook: Rulebook,
  resource: Resource,
  action: Action,
  caller: Caller,
  rows: Filter,
): Grant[] {
  const open = openPermissions(resource, action, caller).map((each) =>
    grantOf(resource, each, caller),
  );
  const reached = followingRecords(storedIn(rulebook), resource, action, caller, open);
  return narrowed(rulebook, resource, action, caller, reached).map((grant) =>
    action === 'read'
      ? { ...grant, rows: and(grant.rows, rows) }
      : { ...grant, rows: nothing, checks: nothing, ifAllowed: grant },
  );
}

function narrowed(
  rulebook: Rulebook,
  resource: Resource,
  action: Action,
  caller: Caller,
  grants: Grant[],
): Grant[] {
  if (caller.viewedBy) {
    const bounds = grantsOf(rulebook, resource, action, caller.viewedBy);
    return grants.flatMap((grant) => bounds.map((bound) => common(grant, bound)));
  }
  const scope = caller.key?.scope;
  if (!scope) return grants;

  const scoped = own(scope, resource.uid)?.[action];
  if (scoped === undefined) return [];
  const bound = withinKeyTenant(resource, action, caller, grants);
  if (scoped === '*') return bound;
  return bound.map((grant) => ({
    ...grant,
    allows: (field) =>
      grant.allows(field) &&
      (field.system || scoped.includes(field.uid) || scoped.includes(originalOf(field).uid)),
  }));
}

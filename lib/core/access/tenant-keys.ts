import { and, equals, type Filter, nothing, or } from '../query/filter';
import { traitsOf } from '../schema/built-in';
import { type Action, permissionActions } from '../schema/definition';
import type { Resource, Schema } from '../schema/model';
import { ownerFieldOf } from '../schema/owner';
import type { Caller, KeyScope, KeyTenant } from './caller';
import type { Grant } from './grants';
import { boundId, fellowMembers, ofTenants, reachedTenants, tenantsJoinedBy } from './members';
import { unusedWithinReach, usedWhere } from './tenant-files';

/** The scope of a bound key that has no permissions of its own: the tenant, its files and its people. */
export function scopeOfTenant({ resources }: Schema, { resourceUid }: KeyTenant): KeyScope {
  const all = Object.fromEntries(permissionActions.map((action) => [action, '*' as const]));
  const scope: KeyScope = {};
  for (const resource of resources) {
    const { holdsAccounts, holdsFiles } = traitsOf(resource);
    if (holdsAccounts) scope[resource.uid] = { read: '*' };
    if (holdsFiles || resource.tenancy?.tenant.resource.uid === resourceUid) {
      scope[resource.uid] = all;
    }
  }
  return scope;
}

function reachedRecords(resource: Resource, caller: Caller): Filter {
  const { tenancy } = resource;
  return tenancy ? ofTenants(resource, reachedTenants(tenancy.tenant, caller)) : nothing;
}

function reachedUsers(users: Resource, caller: Caller): Filter {
  const fellows = tenantsJoinedBy(users).map((tenant) => fellowMembers(tenant, caller));
  return or(equals(users.id, caller.userId), ...fellows);
}

function reachedFiles(media: Resource, caller: Caller): Filter {
  const owner = ownerFieldOf(media);
  const isOwn = owner ? equals(owner, caller.userId) : nothing;
  const isUsed = usedWhere(media, (link) => reachedRecords(link.owner, caller));
  return or(isUsed, and(isOwn, unusedWithinReach(media, caller)));
}

/** A new record directly under the tenant need not name it. */
function fillsOf({ tenancy }: Resource, caller: Caller, { fills }: Grant): Grant['fills'] {
  if (!tenancy?.parent || tenancy.parent.target !== tenancy.tenant.resource) return fills;
  return new Map([...fills, [tenancy.parent.link.field, boundId(tenancy.tenant, caller)]]);
}

/** Cuts grants down to the one tenant of the caller's key. */
export function withinKeyTenant(
  resource: Resource,
  action: Action,
  caller: Caller,
  grants: Grant[],
): Grant[] {
  if (!caller.key?.tenant) return grants;
  const { holdsAccounts, holdsFiles } = traitsOf(resource);
  const onlyOn = (rows: Filter): Grant[] =>
    grants.map((grant) => ({ ...grant, rows: and(grant.rows, rows) }));
  if (holdsAccounts) return action === 'read' ? onlyOn(reachedUsers(resource, caller)) : [];
  if (holdsFiles) return action === 'create' ? grants : onlyOn(reachedFiles(resource, caller));
  if (!resource.tenancy) return grants;

  const reached = reachedRecords(resource, caller);
  if (reached === nothing || (action === 'create' && !resource.tenancy.parent)) return [];
  if (action === 'read' || action === 'delete') return onlyOn(reached);
  return (action === 'create' ? grants : onlyOn(reached)).map((grant) => ({
    ...grant,
    checks: and(grant.checks, reached),
    fills: action === 'create' ? fillsOf(resource, caller, grant) : grant.fills,
  }));
}

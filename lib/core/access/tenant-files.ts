import { and, everything, type Filter, keptBy, not, nothing, or, related } from '../query/filter';
import { traitsOf } from '../schema/built-in';
import type { Action } from '../schema/definition';
import type { Link, Resource, Tenant } from '../schema/model';
import { inverseOf } from '../schema/tenants/paths';
import { anonymous, type Caller } from './caller';
import { rowsByFieldRule } from './field-rules';
import type { Grant } from './grants';
import { reachedTenants, rowsByMemberRule, tenantsJoinedBy } from './members';

/** The grants that stored rules give, without regard to what uses a file. */
export type StoredGrants = (resource: Resource, action: Action, caller: Caller) => Grant[];

/** The fields through which records of tenants use files. None unless `media` holds files. */
export function fileLinksOf(media: Resource): Link[] {
  if (!traitsOf(media).holdsFiles) return [];
  return [...media.incoming, ...media.referrers].filter(({ owner }) => owner.tenancy);
}

/** The files that some tenant's record uses, where that record matches. */
export function usedWhere(media: Resource, where: (link: Link) => Filter): Filter {
  return or(...fileLinksOf(media).map((link) => related(inverseOf(link), where(link))));
}

/** Every kind of tenant, found through the uploader: a file outlasts the field that held it. */
function keepersOf(media: Resource): Tenant[] {
  if (!traitsOf(media).holdsFiles) return [];
  const targets = new Set(media.fields.flatMap(({ relation }) => relation?.target ?? []));
  return [...targets].flatMap(tenantsJoinedBy);
}

/** The files that no tenant's record uses now, less those kept by tenants that the caller is not in. */
export function unusedWithinReach(media: Resource, caller: Caller): Filter {
  const kept = (where: (tenant: Tenant) => Filter): Filter =>
    or(...keepersOf(media).map((tenant) => keptBy(media, tenant.resource, where(tenant))));
  const joined = ({ resource }: Tenant): Filter =>
    caller.role === 'admin'
      ? everything
      : (rowsByMemberRule(resource, { member: true }, caller) ?? nothing);
  const isInside = kept((tenant) => and(joined(tenant), reachedTenants(tenant, caller)));
  return and(not(usedWhere(media, () => everything)), or(not(kept(() => everything)), isInside));
}

/** The files that anyone may read. They are shared, and no tenant takes them over. */
export function publicFiles(stored: StoredGrants, media: Resource): Filter {
  return or(...stored(media, 'read', anonymous).map(({ rows }) => rows));
}

function usedAs(
  stored: StoredGrants,
  media: Resource,
  action: 'read' | 'update',
  caller: Caller,
): Filter {
  return usedWhere(media, ({ owner, field }) => {
    if (owner.definition.exposeApi === false) return nothing;
    const grants = stored(owner, action, caller).filter((grant) => grant.allows(field));
    const byField = rowsByFieldRule(owner, field, action, caller) ?? nothing;
    return and(or(...grants.map(({ rows }) => rows)), byField);
  });
}

/** Whoever can read a file field of a tenant's record can read its files. */
export function fileGrants(
  stored: StoredGrants,
  media: Resource,
  action: Action,
  caller: Caller,
): Grant[] {
  if (action !== 'read' || caller.role === 'admin') return [];
  const rows = usedAs(stored, media, 'read', caller);
  return rows === nothing
    ? []
    : [{ rows, checks: everything, allows: () => true, fills: new Map() }];
}

/**
 * While a tenant's record uses a file, the file's own rules reach no further than that record's.
 * Afterwards they reach no further than the tenant's members.
 */
export function followingRecords(
  stored: StoredGrants,
  media: Resource,
  action: Action,
  caller: Caller,
  grants: Grant[],
): Grant[] {
  const isExempt = action === 'create' || caller.role === 'admin';
  if (isExempt || keepersOf(media).length === 0) return grants;
  const reached = or(
    publicFiles(stored, media),
    unusedWithinReach(media, caller),
    usedAs(stored, media, action === 'read' ? 'read' : 'update', caller),
  );
  return grants.map((grant) => ({ ...grant, rows: and(grant.rows, reached) }));
}

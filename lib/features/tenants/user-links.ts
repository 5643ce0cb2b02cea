import { quote } from '../../core/errors';
import { and, oneOf } from '../../core/query/filter';
import { idOf, type Key, type Link, type Resource, type Tenant } from '../../core/schema/model';
import { linkedKeys } from '../../core/schema/structure/references';
import type { Context, FeatureStep, Stored } from '../../records';
import { locate } from './locate';
import { refusal } from './refusal';

/** A resource's links to users, but for the one that makes a member. */
function userLinksOf({ fields, references, tenancy }: Resource): Link[] {
  const user = tenancy?.tenant.user;
  return fields
    .flatMap(({ relation }) => (relation?.forward ? relation.link : []))
    .concat(references)
    .filter((link) => link.target === user?.target && link !== user.link);
}

/** The links that the caller has added in this write. */
function chosenLinks({ writes, isChosen }: Stored, link: Link): { id: Key; key: Key }[] {
  const { field } = link;
  return writes.flatMap(({ old, new: row }, index) => {
    if (!row || !isChosen?.(index, field)) return [];
    const had = new Set(linkedKeys(link, old?.[field.name]));
    return linkedKeys(link, row[field.name]).flatMap((key) =>
      had.has(key) ? [] : { id: idOf(row), key },
    );
  });
}

const seatOf = (tenantId: unknown, userId: unknown): string => `${userId} ${tenantId}`;

async function seatsOf(
  { adapter }: Context,
  { members, user }: Tenant,
  tenantIds: Key[],
  userIds: Key[],
): Promise<Set<string>> {
  const [ofTenant, ofUser] = [members.link.field, user.link.field];
  const where = and(oneOf(ofTenant, tenantIds), oneOf(ofUser, userIds));
  const found = await adapter.find(members.target, { where, fields: [ofTenant, ofUser] });
  return new Set(found.map(({ row }) => seatOf(row[ofTenant.name], row[ofUser.name])));
}

async function requireMembers(
  context: Context,
  stored: Stored,
  tenant: Tenant,
  link: Link,
): Promise<void> {
  const { adapter, caller } = context;
  const { field, key: keyField, target: users } = link;
  const chosen = chosenLinks(stored, link);
  if (chosen.length === 0 || caller.userId === null) return;
  const tenants = await locate(
    context,
    stored.resource,
    chosen.map(({ id }) => id),
  );
  const found = await adapter.find(users, {
    where: oneOf(keyField, [...new Set(chosen.map(({ key }) => key))]),
    fields: [...new Set([users.id, keyField])],
  });
  const userIds = new Map(found.map(({ row }) => [row[keyField.name], idOf(row)]));
  const people = [caller.userId, ...userIds.values()];
  const seats = await seatsOf(context, tenant, [...new Set(tenants.values())], people);
  const stray = chosen.find(({ id, key }) => {
    const isSeated = (userId: unknown): boolean => seats.has(seatOf(tenants.get(id), userId));
    const isInside = caller.key?.tenant ? tenants.has(id) : isSeated(caller.userId);
    return isInside && userIds.get(key) !== caller.userId && !isSeated(userIds.get(key));
  });
  if (!stray) return;
  const message = `${field.name} refers to ${quote(stray.key)}, who is not a member of this record's tenant. Choose a member, or invite them first.`;
  throw refusal(stored, stray.id, field.name, message);
}

/** A member links a tenant's record only to users who are members of that tenant too. */
export const linkOnlyToMembers: FeatureStep = {
  isNeeded: (resource, action) =>
    resource.tenancy !== null && action !== 'delete' && userLinksOf(resource).length > 0,
  async run(context, stored) {
    const { role, key } = context.caller;
    const { resource } = stored;
    if (!resource.tenancy || (role === 'admin' && !key?.tenant)) return;
    for (const link of userLinksOf(resource)) {
      await requireMembers(context, stored, resource.tenancy.tenant, link);
    }
  },
};

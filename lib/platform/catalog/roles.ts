import { builtInRoles } from '../../core/access/permission';
import { shorthandWords } from '../../core/access/shorthand';
import type { Session } from '../database/session';
import { SnaplineError, validationFailed } from '../../core/errors';
import { sameName } from '../../core/schema/names';
import type { Role } from './catalog';
import { storePermissions } from './permissions';
import type { CatalogChange } from './store';

export async function createRole(change: CatalogChange, role: Role): Promise<void> {
  if (sameName(role.name, 'owner')) {
    const message = 'The name "owner" is a rule of its own; choose another.';
    throw validationFailed([{ field: 'name', rule: 'reserved', message }]);
  }
  const taken = (await change.read()).roles.find(({ name }) => sameName(name, role.name));
  if (taken) {
    const message = `There is already a role "${taken.name}".`;
    throw new SnaplineError('UNIQUE_VIOLATION', message, {
      details: [{ field: 'name', rule: 'unique', message }],
    });
  }
  await change.tables.role.create({ data: role });
}

export type RoleChange = Partial<Omit<Role, 'name'>>;

export function checkRoleChange(name: string, { requiresSecondFactor }: RoleChange): void {
  if (name !== 'public' || !requiresSecondFactor) return;
  const message = 'Nobody signs in as "public", so that role cannot require two-factor.';
  throw validationFailed([{ field: 'requiresSecondFactor', rule: 'role', message }]);
}

/** What is left out stays as it is. */
export async function changeRole(
  change: CatalogChange,
  name: string,
  given: RoleChange,
): Promise<Role> {
  const role = (await change.read()).roleNamed(name);
  checkRoleChange(name, given);
  const { description = role.description, requiresSecondFactor = role.requiresSecondFactor } =
    given;
  const data = { description, requiresSecondFactor };
  await change.tables.role.update({ where: { name }, data });
  return { name, ...data };
}

function inUse(role: string, reason: string): SnaplineError {
  return new SnaplineError('RECORD_IN_USE', `The role "${role}" cannot be deleted: ${reason}.`);
}

export async function requireUnheld(session: Session, role: string): Promise<void> {
  const [row] = await session.run({
    sql: 'select count(*) from snapline.users where role = $1',
    parameters: [role],
  });
  const holders = Number(row?.[0]);
  if (holders > 0)
    throw inUse(role, `${holders === 1 ? 'a user has' : `${holders} users have`} it`);
}

/** The role's permissions go with it, so that a new role of the same name starts with none. */
export async function deleteRole(change: CatalogChange, name: string): Promise<void> {
  const catalog = await change.read();
  catalog.roleNamed(name);
  if (builtInRoles.includes(name)) throw inUse(name, 'it is built in');

  // The lock keeps anyone from being given the role between the count and the delete.
  await change.session.run({
    sql: 'select from snapline.roles where name = $1 for update',
    parameters: [name],
  });
  await requireUnheld(change.session, name);
  const naming = catalog.schema.resources.find((resource) =>
    shorthandWords(resource).includes(name),
  );
  if (naming) throw inUse(name, `the access rules of ${naming.name} name it`);

  for (const [resourceUid, permissions] of catalog.permissions) {
    const kept = permissions.filter(({ role }) => role !== name);
    if (kept.length < permissions.length) await storePermissions(change, resourceUid, kept);
  }
  await change.session.run({
    sql: 'update snapline.shared_views set roles = roles - $1::text where roles ? $1::text',
    parameters: [name],
  });
  await change.tables.role.delete({ where: { name } });
}

import { sourceNames } from '../../../core/schema/sources';
import type { Caller } from '../../../core/access/caller';
import { claimsIn, conditionsOf } from '../../../core/access/permission';
import { isSnaplineError, quote, SnaplineError, validationFailed } from '../../../core/errors';
import type { Field, Resource, Row } from '../../../core/schema/model';
import type { Context } from '../../../records/context';
import { getRecord } from '../../../records/get';
import { dependenciesOf } from '../../advice/rules';
import type { AuthParts } from '../parts';
import { standingFields } from './guards';
import { toUser, type User } from './users';

/** The fields that a project has added to `users`. */
function ownFields({ fields }: Resource): Field[] {
  return fields.filter(
    ({ name, system }) => !system && !['email', ...standingFields].includes(name),
  );
}

/** The caller, with those of the project's fields that they may read. */
export async function describeCaller({ records }: AuthParts, caller: Caller): Promise<User & Row> {
  const user = toUser(caller.claims);
  const readable = await records.run(caller, async (context) => {
    const { users } = context.catalog;
    const names = ownFields(users).map(({ name }) => name);
    if (names.length === 0) return [];
    try {
      const { record } = await getRecord(context, users, user.id);
      return Object.entries(record).filter(([name]) => names.includes(name));
    } catch (error) {
      // A key's scope, or a rule, can keep even their own record from a caller.
      if (isSnaplineError(error) && [403, 404].includes(error.status)) return [];
      throw error;
    }
  });
  return { ...user, ...Object.fromEntries(readable) };
}

/**
 * The fields that registering takes. Snapline writes them with its own rights, so a relation is
 * never among them: it could link to, or change, records that a stranger may not touch.
 */
export function registerFieldsOf(users: Resource, listed: readonly string[] = []): Field[] {
  return ownFields(users).filter(({ name, relation }) => listed.includes(name) && !relation);
}

/** The fields of users that a rule reads: as a claim, in a condition, or in a function. */
function fieldsOfRules({ catalog, code }: Context): string[] {
  const saved = catalog.schema.resources.flatMap((resource) => {
    const conditions = catalog.permissionsOf(resource).flatMap(conditionsOf);
    const compared = dependenciesOf(resource, conditions).filter(
      (each) => each.resource === catalog.users,
    );
    return [...claimsIn(conditions), ...compared.map(({ field }) => field.name)];
  });
  const inCode = code?.functions.flatMap(({ claims, userFields }) => [...claims, ...userFields]);
  const names = [...saved, ...(inCode ?? [])].flatMap((path) => path.split('.', 1));
  // Whoever sets a generated field's source sets that field too.
  for (const { name, definition } of catalog.users.generated.toReversed()) {
    if (names.includes(name)) names.push(...sourceNames(definition));
  }
  return names;
}

function whyNotTaken(users: Resource, listed: readonly string[], name: string): string {
  if (!listed.includes(name)) return 'the setting auth.registerFields does not list it';
  return users.fieldsByName.has(name) ? 'it links to other records' : 'users has no such field';
}

/** Refuses a field that is not listed, and a listed one through which a stranger could gain access. */
export function requireRegisterFields({ config }: AuthParts, context: Context, values: Row): void {
  const { users } = context.catalog;
  const listed = config.auth.registerFields ?? [];
  const taken = registerFieldsOf(users, listed).map(({ name }) => name);
  const problems = Object.keys(values)
    .filter((name) => !taken.includes(name))
    .map((name) => ({
      field: name,
      rule: 'unknown',
      message: `Registering does not take ${quote(name)}: ${whyNotTaken(users, listed, name)}.`,
    }));
  if (problems.length > 0) throw validationFailed(problems);
  const relied = fieldsOfRules(context).find((name) => Object.hasOwn(values, name));
  if (relied === undefined) return;
  throw new SnaplineError(
    'FORBIDDEN',
    `Permissions depend on "${relied}" of users, so registering cannot set it.`,
  );
}

import type { Actor } from '../../core/access/caller';
import { isAdmin } from '../auth/accounts/guards';
import { and, nothing, oneOf } from '../../core/query/filter';
import type { Context } from '../../records';
import { idOf, type Key } from '../../core/schema/model';

/** The users among `ids` that the caller may read, each with its address if they may read that. */
async function readableUsers(
  { adapter, catalog, policy }: Context,
  ids: string[],
): Promise<Map<Key | undefined, string | undefined>> {
  const { users } = catalog;
  const view = await policy.view(users);
  const email = users.fieldsByName.get('email');
  const valid = ids.filter((id) => !users.id.check(id).problems);
  if (!view || !email || valid.length === 0) return new Map();
  const found = await adapter.find(users, {
    where: and(oneOf(users.id, valid), view.rows),
    fields: [users.id, email],
    tests: [view.field(email) ?? nothing],
  });
  return new Map(
    found.map(({ row, passed }) => [idOf(row), passed[0] ? String(row.email) : undefined]),
  );
}

/** Answers how to show these actors: by no more than the caller could read in `users`. */
export async function actorsShownTo(
  context: Context,
  actors: Actor[],
): Promise<(actor: Actor) => Actor> {
  if (isAdmin(context.caller)) return (actor) => actor;
  const users = await readableUsers(context, [...new Set(actors.flatMap(({ id }) => id ?? []))]);
  const { userId, key } = context.caller;
  return ({ type, id, keyId, keyName }) => ({
    ...(users.has(id) ? { type, id, email: users.get(id) } : { type }),
    // A key's name is for its owner, and for the key itself.
    ...(keyName !== undefined && (key ? key.id === keyId : userId === id) && { keyName }),
  });
}

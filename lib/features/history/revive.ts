import { system } from '../../core/access/caller';
import { Policy } from '../../core/access/policy';
import { RequestPolicy } from '../../core/access/request-policy';
import { oneOf } from '../../core/query/filter';
import { type Context, createRecords } from '../../records';
import { nextUpdatedAt } from '../../records/etag';
import { uniqueSlugs } from '../../records/write/slugs';
import type { Resource, Row } from '../../core/schema/model';
import { seatsOf, slugScopes } from '../../core/schema/slugs';

export type Body = Record<string, unknown>;

/**
 * Within a transaction: the same actor, bound by no rule. What comes back was not chosen by the
 * caller, and holds values and records that they may never have been allowed to write.
 */
export function unbound(context: Context): Context {
  const { hooks, onBehalfOf = context.caller } = context.callOptions;
  const policy = new RequestPolicy(new Policy(context.catalog, system));
  return { ...context, caller: system, policy, callOptions: { hooks, onBehalfOf } };
}

/** Leaves out the slugs that other records have taken meanwhile, so that they are numbered anew. */
async function withFreeSlugs(
  { adapter }: Context,
  resource: Resource,
  given: Body[],
): Promise<Body[]> {
  let bodies = given;
  for (const field of uniqueSlugs(resource)) {
    const { name } = field;
    const slugs = bodies.map((body) => body[name]).filter((slug) => typeof slug === 'string');
    const scopes = slugScopes(resource, field);
    const fields = [...new Set([field, ...scopes.flat()])];
    const found = await adapter.find(resource, { where: oneOf(field, slugs), fields });
    const taken = new Set(found.flatMap(({ row }) => seatsOf(scopes, row, row[name])));
    const isTaken = (body: Body): boolean =>
      seatsOf(scopes, body, body[name]).some((seat) => taken.has(seat));
    bodies = bodies.map((body) => (isTaken(body) ? { ...body, [name]: undefined } : body));
  }
  return bodies;
}

export function bodyFor(row: Row): Body {
  return { ...row, updated_at: nextUpdatedAt(row) };
}

/** Inside `deferringLinks`: creates records again as they were, and takes them out of the trash. */
export async function revive(
  context: Context,
  resource: Resource,
  bodies: Body[],
  deletedAt: number[],
): Promise<void> {
  const limits = { ...context.limits, writeRecords: Infinity, responseRecords: Infinity };
  const options = {
    keepTimes: true,
    keepSlugs: true,
    linksDeferred: true,
    restoring: true,
    plain: true,
  };
  const free = await withFreeSlugs(context, resource, bodies);
  await createRecords({ ...unbound(context), limits }, resource, free, options);
  const sql = 'delete from snapline.trash where event_seq = any($1::bigint[])';
  await context.session.run({ sql, parameters: [deletedAt] });
}

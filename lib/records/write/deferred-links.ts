import { system } from '../../core/access/caller';
import type { ErrorDetail } from '../../core/errors';
import { type Json, own } from '../../core/json/value';
import { and, oneOf } from '../../core/query/filter';
import { type Field, type Key, keysIn, type Link, type Resource } from '../../core/schema/model';
import { checkFieldValue } from '../../core/schema/record';
import { mentionsIn } from '../../core/schema/structure/references';
import { outlastsUnpublishing } from '../../storage/postgres/drafts/ids';
import { readDrafts } from '../../storage/postgres/drafts/store';
import type { Context } from '../context';
import { addFileProblems } from './files';
import { brokenLink } from './links';
import { requireNoProblems } from './problems';
import { mentionProblems } from './references';

function valueOf(field: Field, body: Record<string, unknown>): Json {
  const checked = checkFieldValue(field, own(body, field.name));
  return checked.problems ? null : checked.value;
}

async function missingKeys(
  { adapter, policy }: Context,
  link: Link,
  keys: Key[],
): Promise<Set<Key>> {
  const { target, key } = link;
  const wanted = [...new Set(keys)];
  const where = and(oneOf(key, wanted), await policy.linkable(target, key));
  const found = wanted.length > 0 ? await adapter.find(target, { where, fields: [key] }) : [];
  if (found.length === wanted.length) return new Set();
  const stored = found.map(({ row }) => row[key.name] ?? null);
  return new Set(
    wanted.filter((each) => !stored.some((one) => key.type.compare?.(one, each) === 0)),
  );
}

/** Tells the keys whose records were live and have been unpublished, and keeps those from being discarded. */
async function unpublishedAmong(
  { session }: Context,
  link: Link,
  keys: Key[],
): Promise<(key: Key) => boolean> {
  if (keys.length === 0 || !outlastsUnpublishing(link)) return () => false;
  const drafts = await readDrafts(session, link.target, keys, { lock: true });
  return (key) => Boolean(drafts.get(String(key))?.lastLive);
}

/**
 * Checks bodies that were written with `linksDeferred`, once their targets are written too.
 * The foreign keys would also refuse a broken link, but name no record.
 * `orUnpublished` is for links that come back rather than being chosen, as in an undelete. They outlast
 * the unpublishing of their targets.
 */
export async function requireLinkTargets(
  context: Context,
  resource: Resource,
  bodies: Record<string, unknown>[],
  { orUnpublished = context.caller === system } = {},
): Promise<void> {
  const problems = bodies.map((): ErrorDetail[] => []);
  for (const field of resource.fields) {
    if (!field.relation?.forward) continue;
    const { link } = field.relation;
    const keysByBody = bodies.map((body) => keysIn(valueOf(field, body)));
    const missing = await missingKeys(context, link, keysByBody.flat());
    const isExcused = await unpublishedAmong(context, link, orUnpublished ? [...missing] : []);
    for (const [position, keys] of keysByBody.entries()) {
      const key = keys.find((each) => missing.has(each) && !isExcused(each));
      if (key !== undefined) problems[position]?.push(brokenLink(field, field.relation, key));
    }
    await addFileProblems(context, field, keysByBody, problems);
  }
  for (const reference of resource.references) {
    const { field, target } = reference;
    const all = bodies.map((body) => mentionsIn(reference, valueOf(field, body)));
    const keys = orUnpublished ? all.flat().map(({ key }) => key) : [];
    const isExcused = await unpublishedAmong(context, reference, keys);
    const mentions = all.map((some) => some.filter(({ key }) => !isExcused(key)));
    const allowed = await context.policy.linkable(target, target.id);
    const found = await mentionProblems(context, reference, mentions, allowed);
    for (const [position, details] of found.entries()) problems[position]?.push(...details);
  }
  requireNoProblems(problems);
}

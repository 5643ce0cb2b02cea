import { UniqueConstraintError } from '../../storage/adapter';
import { chunkSize } from '../../storage/chunks';
import { SnaplineError } from '../../core/errors';
import { and, type Filter, mentioning, not, oneOf, related } from '../../core/query/filter';
import {
  idOf,
  isReference,
  type Key,
  keysIn,
  type Link,
  type Resource,
  type Row,
  storedFields,
} from '../../core/schema/model';
import { withoutMentions } from '../../core/schema/structure/references';
import type { Context } from '../context';
import { findAndLock } from '../transaction/state';
import { notifyWritten } from './notify';
import { storeUpdates } from './store';
import { formulaInTheWay, withKeys } from './with-keys';

/** The records that a delete takes, by id. Each row holds its id and the keys that links refer to. */
export type Doomed = Map<Resource, Map<Key, Row>>;

/** Deleting a tag never deletes a post: on a list, `cascade` removes the link as `setNull` does. */
function effectOf({ field, onDelete }: Link): Link['onDelete'] {
  return field.storage === 'links' && onDelete === 'cascade' ? 'setNull' : onDelete;
}

function keysOf(link: Link, rows: Iterable<Row>): Key[] {
  return [...rows].flatMap((row) => keysIn(row[link.key.name]));
}

function referringTo(link: Link, keys: Key[]): Filter {
  const { field, key, target } = link;
  if (isReference(link)) return mentioning(link, keys);
  // An unpublished record has no row to lead to.
  if (field.storage === 'links' && target.status) return { kind: 'in', field, values: keys };
  return field.storage === 'links' && field.relation
    ? related(field.relation, oneOf(key, keys))
    : oneOf(field, keys);
}

/** Locks the given records' cascade, level by level. A cycle ends where it meets a known record. */
export async function collectDoomed(
  context: Context,
  resource: Resource,
  rows: Row[],
): Promise<Doomed> {
  const doomed: Doomed = new Map();
  const levels = [{ resource, rows }];
  for (const level of levels) {
    const known = doomed.get(level.resource) ?? new Map<Key, Row>();
    const fresh = level.rows.filter((row) => !known.has(idOf(row)));
    if (fresh.length === 0) continue;
    for (const row of fresh) known.set(idOf(row), row);
    doomed.set(level.resource, known);

    for (const link of level.resource.incoming.filter((each) => effectOf(each) === 'cascade')) {
      const { owner } = link;
      const found = await findAndLock(context, owner, {
        where: referringTo(link, keysOf(link, fresh)),
        fields: [...new Set([owner.id, ...owner.incoming.map(({ key }) => key)])],
        lock: 'delete',
      });
      levels.push({ resource: owner, rows: found.map(({ row }) => row) });
    }
  }
  return doomed;
}

/** For each link with this effect, the surviving records that refer to a doomed one. */
export function survivors(
  doomed: Doomed,
  effect: Link['onDelete'],
): { link: Link; keys: Key[]; where: Filter }[] {
  return [...doomed].flatMap(([resource, rows]) =>
    [...resource.incoming, ...resource.referrers]
      .filter((link) => effectOf(link) === effect)
      .map((link) => {
        const keys = keysOf(link, rows.values());
        const isDoomed = oneOf(link.owner.id, [...(doomed.get(link.owner)?.keys() ?? [])]);
        return { link, keys, where: and(referringTo(link, keys), not(isDoomed)) };
      }),
  );
}

export async function requireNotInUse({ adapter, policy }: Context, doomed: Doomed): Promise<void> {
  for (const { link, where } of survivors(doomed, 'restrict')) {
    const { owner, field, target } = link;
    const [blocker] = await adapter.find(owner, { where, fields: [owner.id], limit: 1 });
    if (!blocker) continue;
    const message = (await policy.view(owner))?.field(field)
      ? `Records of ${owner.name} refer to ${target.name} through "${field.name}". Delete or change them first.`
      : 'Other records still refer to this one.';
    throw new SnaplineError('RECORD_IN_USE', message);
  }
}

/** Takes the doomed records' keys out of the records that survive them. */
export async function releaseLinks(
  context: Context,
  doomed: Doomed,
  deletionId: string,
): Promise<void> {
  for (const { link, keys, where } of survivors(doomed, 'setNull')) {
    const { owner, field } = link;
    const gone = new Set(keys);
    const released = (old: Row): Row => {
      const value = old[field.name] ?? null;
      if (isReference(link)) return withKeys(link, old, withoutMentions(link, value, gone));
      const kept = keysIn(value).filter((key) => !gone.has(key));
      return withKeys(link, old, field.storage === 'links' ? kept : null);
    };

    let rest = where;
    for (;;) {
      const query = {
        where: rest,
        fields: storedFields(owner),
        limit: chunkSize,
      };
      const found = await findAndLock(context, owner, { ...query, lock: 'update' });
      const last = found.at(-1);
      if (!last) break;
      const updates = found.map(({ row }) => ({ old: row, new: released(row), inputs: {} }));
      await storeUpdates(context, owner, updates, deletionId).catch((error: unknown) => {
        throw error instanceof UniqueConstraintError ? formulaInTheWay(error) : error;
      });
      await notifyWritten(context, owner, updates, context.code?.writing(context, owner, 'update'));
      rest = and(where, {
        kind: 'compare',
        field: owner.id,
        comparison: 'gt',
        value: idOf(last.row),
      });
    }
  }
}

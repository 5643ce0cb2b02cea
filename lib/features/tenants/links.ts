import { sameJson } from '../../core/json/value';
import { oneOf } from '../../core/query/filter';
import { idOf, type Key, keysIn, type Relation, type Resource } from '../../core/schema/model';
import { childrenOf, couldCross, inverseOf } from '../../core/schema/tenants/paths';
import { linkedKeys, relationAlong } from '../../core/schema/structure/references';
import type { Context, FeatureStep, Stored } from '../../records';
import { findAndLock } from '../../records/transaction/state';
import { keepFiles, usesFiles } from './files';
import { locate } from './locate';
import { farOf, nearOf, pairsOf } from './pairs';
import { refusal } from './refusal';

function ownRelations({ fields, references }: Resource): Relation[] {
  return fields
    .flatMap(({ relation }) => (relation?.forward ? relation : []))
    .concat(references.map(relationAlong))
    .filter((relation) => couldCross(relation.link) || usesFiles(relation));
}

/** The first of these records that is related to a record of another tenant. */
async function crossingRecord(
  context: Context,
  relation: Relation,
  ids: Key[],
): Promise<Key | undefined> {
  const pairs = await pairsOf(context, relation, ids);
  const near = await locate(context, relation.source, nearOf(pairs));
  const far = await locate(context, relation.target, farOf(pairs));
  return pairs.find(([a, b]) => near.has(a) && far.has(b) && near.get(a) !== far.get(b))?.[0];
}

/** `left` are the tenants that these records have just moved out of. */
function firstAtFault(
  context: Context,
  relation: Relation,
  ids: Key[],
  left: Key[] = [],
): Promise<Key | undefined> {
  return usesFiles(relation)
    ? keepFiles(context, relation, ids, left)
    : crossingRecord(context, relation, ids);
}

async function requireNewLinksInside(context: Context, stored: Stored): Promise<void> {
  for (const relation of ownRelations(stored.resource)) {
    const { name } = relation.link.field;
    const linking = stored.writes.flatMap(({ old, new: row }) => {
      const had = new Set(linkedKeys(relation.link, old?.[name]));
      return row && linkedKeys(relation.link, row[name]).some((key) => !had.has(key))
        ? idOf(row)
        : [];
    });
    const id = linking.length > 0 ? await firstAtFault(context, relation, linking) : undefined;
    if (id === undefined) continue;
    const what = usesFiles(relation)
      ? 'a file that belongs to another tenant'
      : 'a record of another tenant';
    throw refusal(stored, id, name, `${name} refers to ${what}.`);
  }
}

/** A relation from these records, or from any that find their tenant through them, to another tenant. */
async function crossingBelow(
  context: Context,
  resource: Resource,
  ids: Key[],
  left: Key[],
): Promise<Relation | undefined> {
  if (ids.length === 0) return undefined;
  const inverses = [...resource.incoming, ...resource.referrers].filter(couldCross).map(inverseOf);
  for (const relation of [...ownRelations(resource), ...inverses]) {
    if ((await firstAtFault(context, relation, ids, left)) !== undefined) return relation;
  }
  for (const child of childrenOf(resource)) {
    const link = child.tenancy?.parent?.link;
    const below = link ? farOf(await pairsOf(context, inverseOf(link), ids)) : [];
    const relation = await crossingBelow(context, child, below, left);
    if (relation) return relation;
  }
  return undefined;
}

async function requireMovesInside(context: Context, stored: Stored): Promise<void> {
  const { resource, writes, linksDeferred } = stored;
  const parent = resource.tenancy?.parent;
  if (!parent) return;
  const { name } = parent.link.field;
  const moved = writes.flatMap(({ old, new: row }) => {
    if (!row || row[name] === null) return [];
    return (old ? !sameJson(old[name], row[name]) : linksDeferred) ? idOf(row) : [];
  });
  if (moved.length === 0) return;
  // Waits for whoever is linking to these records or to those below them: see `locate`.
  const where = oneOf(resource.id, moved);
  await findAndLock(context, resource, { where, fields: [resource.id], lock: 'delete' });
  const formerParents = writes.flatMap(({ old, new: row }) =>
    sameJson(old?.[name], row?.[name]) ? [] : keysIn(old?.[name]),
  );
  const left = [...new Set((await locate(context, parent.target, formerParents)).values())];
  const relation = await crossingBelow(context, resource, moved, left);
  if (!relation) return;

  const { owner, field } = relation.link;
  const message = `${name} cannot be set so: "${field.name}" of ${owner.name} would then join two tenants. Remove those links first.`;
  throw refusal(stored, await culpritAmong(context, resource, moved, left), name, message);
}

/** One of `ids` is known to be at fault. */
async function culpritAmong(
  context: Context,
  resource: Resource,
  ids: Key[],
  left: Key[],
): Promise<Key | undefined> {
  if (ids.length === 1) return ids[0];
  const half = ids.slice(0, ids.length / 2);
  const isInHalf = await crossingBelow(context, resource, half, left);
  return culpritAmong(context, resource, isInHalf ? half : ids.slice(half.length), left);
}

/** No link joins records of two tenants, whoever writes. */
export const keepLinksInside: FeatureStep = {
  isNeeded: ({ tenancy }, action) => tenancy !== null && action !== 'delete',
  async run(context, stored) {
    await requireNewLinksInside(context, stored);
    await requireMovesInside(context, stored);
  },
};

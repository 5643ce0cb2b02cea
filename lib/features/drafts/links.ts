import { SnaplineError } from '../../core/errors';
import { own } from '../../core/json/value';
import { traitsOf } from '../../core/schema/built-in';
import { hasDrafts } from '../../core/schema/drafts';
import { isReference, type Key, keysIn, type Link, type Resource } from '../../core/schema/model';
import { linkedKeys, withoutMentions } from '../../core/schema/structure/references';
import type { Context, FeatureStep } from '../../records';
import {
  type Draft,
  draftColumns,
  draftFrom,
  mentionsKey,
  rowOf,
  saveDrafts,
  shownValues,
} from '../../storage/postgres/drafts/store';
import { deleteDraftOnly } from './discard';
import { refreshDraftFormulas } from './formulas';

async function lockHolders({ session }: Context, link: Link, keys: Key[]): Promise<Draft[]> {
  const parts = isReference(link) ? ['mentions'] : ['changes', 'base', 'last_live'];
  const holds = parts.map((part) => `${part} -> $2 @> any($3::jsonb[])`);
  const place = isReference(link) ? mentionsKey(link) : link.field.uid;
  const rows = await session.run({
    sql: `select ${draftColumns} from snapline.drafts
      where resource_uid = $1 and (${holds.join(' or ')}) order by record_id for update`,
    parameters: [link.owner.uid, place, keys.map((key) => JSON.stringify(key))],
  });
  return rows.map(draftFrom);
}

function withoutKeys(draft: Draft, link: Link, gone: Set<Key>): void {
  const { field, onDelete } = link;
  for (const values of [draft.changes, draft.base, draft.lastLive ?? {}]) {
    const value = own(values, field.uid) ?? null;
    const keys = linkedKeys(link, value);
    if (!keys.some((key) => gone.has(key))) continue;
    if (isReference(link)) values[field.uid] = withoutMentions(link, value, gone);
    else if (field.storage === 'links') values[field.uid] = keys.filter((key) => !gone.has(key));
    // A live record is not deleted for where its draft would have moved it.
    else if (onDelete === 'cascade' && values === draft.changes)
      Reflect.deleteProperty(values, field.uid);
    else values[field.uid] = null;
  }
}

async function release(context: Context, link: Link, keys: Key[]): Promise<void> {
  const { owner, field, target, onDelete } = link;
  const gone = new Set(keys);
  const holders = await lockHolders(context, link, keys);
  const using = holders.filter((draft) =>
    linkedKeys(link, own(shownValues(draft), field.uid)).some((key) => gone.has(key)),
  );
  // A draft has no history, so a file that was taken out of one could not be put back.
  if (using.length > 0 && (onDelete === 'restrict' || traitsOf(target).holdsFiles)) {
    const mayKnow = (await context.policy.view(owner))?.field(field);
    throw new SnaplineError(
      'RECORD_IN_USE',
      mayKnow
        ? `Drafts of ${owner.name} refer to ${target.name} through "${field.name}". Change or discard them first.`
        : 'Other records still refer to this one.',
    );
  }
  const cascades = onDelete === 'cascade' && field.storage === 'column' && !isReference(link);
  const doomed = cascades ? using.filter(({ isLive }) => !isLive) : [];
  const kept = holders.filter((draft) => !doomed.includes(draft));
  for (const draft of kept) withoutKeys(draft, link, gone);
  await saveDrafts(context.session, owner, kept);
  if (kept.length > 0)
    await refreshDraftFormulas(
      context,
      owner,
      kept.map(({ id }) => id),
    );
  const rows = doomed.map((draft) => rowOf(owner, shownValues(draft)));
  if (rows.length > 0) await deleteDraftOnly(context, owner, rows);
}

const linksFromDrafts = ({ incoming, referrers }: Resource): Link[] =>
  [...incoming, ...referrers].filter(({ owner }) => hasDrafts(owner));

/** A delete does to the links in drafts what it does to those in live records. */
export const releaseDraftLinks: FeatureStep = {
  isNeeded: (resource, action) => action === 'delete' && linksFromDrafts(resource).length > 0,
  async run(context, { resource, writes }) {
    for (const link of linksFromDrafts(resource)) {
      const keys = writes.flatMap(({ old }) => keysIn(old?.[link.key.name]));
      if (keys.length > 0) await release(context, link, keys);
    }
  },
};

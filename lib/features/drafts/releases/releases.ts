import { validate as isUuid } from 'uuid';
import type { Release, ReleaseChange, ReleaseItem, ReleaseStatus } from '../../../client/drafts';
import { draftGrantsOf } from '../../../core/access/drafts';
import { refusal } from '../../../core/access/policy';
import { quote, SnaplineError } from '../../../core/errors';
import type { Key } from '../../../core/schema/model';
import type { Context } from '../../../records';
import { validIds } from '../../../records/lookup';
import { actorsShownTo } from '../../history/actors';
import { carryOut } from '../carry-out';
import {
  addressOf,
  itemsToCarryOut,
  requireFew,
  type Standing,
  standingsOf,
  storedItems,
} from './items';
import { isLater, newRelease, rehearse, requireMayPublish } from './schedule';
import {
  deleteStored,
  saveRelease,
  selectReleases,
  type StoredItem,
  type StoredRelease,
} from './store';

type StandingOf = (item: StoredItem) => Standing;

/** Only so many of the newest are listed. */
export const mostReleases = 1_000;

export function requireDraftsSomewhere({ catalog, caller }: Context): void {
  const isAdmin = caller.role === 'admin' && !caller.key?.scope;
  const mayDraft = catalog.schema.resources.some(
    (resource) => draftGrantsOf(catalog, resource, 'update', caller).length > 0,
  );
  if (caller.via !== 'anonymous' && (isAdmin || mayDraft)) return;
  throw refusal(caller, 'Releases are for those who may work on drafts.');
}

/** A release is shown to those who are shown all of its drafts. While it has none, to its maker. */
function isShown({ caller }: Context, release: StoredRelease, standingOf: StandingOf): boolean {
  const standings = release.items.map(standingOf);
  if (standings.includes('hidden')) return false;
  const { id = null, keyId } = release.createdBy;
  const isMaker = id === caller.userId && (!caller.key?.scope || keyId === caller.key.id);
  return standings.includes('shown') || isMaker || (caller.role === 'admin' && !caller.key?.scope);
}

async function asShown(
  context: Context,
  releases: StoredRelease[],
  standingOf: StandingOf,
): Promise<Release[]> {
  const named = (item: StoredItem): Release['items'][number] => {
    const resource = context.catalog.schema.byUid(item.resource);
    // A valid id is a string or a number.
    const [id = item.id] = resource ? (validIds(resource, [item.id]) as Key[]) : [];
    const shown = { resource: resource?.name ?? item.resource, id, action: item.action };
    return standingOf(item) === 'gone' ? { ...shown, missing: true } : shown;
  };
  const actors = releases.flatMap((each) => [each.createdBy, each.publishedBy ?? each.createdBy]);
  const shownActor = await actorsShownTo(context, actors);
  return releases.map((release) => ({
    ...release,
    items: release.items.map(named),
    createdBy: shownActor(release.createdBy),
    publishedBy: release.publishedBy && shownActor(release.publishedBy),
  }));
}

function notFound(id: string): SnaplineError {
  return new SnaplineError('RECORD_NOT_FOUND', `There is no release ${quote(id)}.`);
}

async function find(context: Context, id: string, lock = ''): Promise<[StoredRelease, StandingOf]> {
  requireDraftsSomewhere(context);
  const [release] = isUuid(id)
    ? await selectReleases(context.session, `id = $1 ${lock}`, [id])
    : [];
  const standingOf = await standingsOf(context, release?.items ?? []);
  if (!release || !isShown(context, release, standingOf)) throw notFound(id);
  return [release, standingOf];
}

async function save(context: Context, release: StoredRelease): Promise<Release> {
  await saveRelease(context.session, release);
  const [shown] = await asShown(context, [release], await standingsOf(context, release.items));
  if (!shown) throw notFound(release.id);
  return shown;
}

/** Locks a release. One that is scheduled is only for those who may publish all of it. */
function withRelease<T>(
  outer: Context,
  id: string,
  work: (context: Context, release: StoredRelease) => Promise<T>,
): Promise<T> {
  return outer.transaction(async (context) => {
    const [release, standingOf] = await find(context, id, 'for update');
    const present = release.items.filter((item) => standingOf(item) !== 'gone');
    if (release.status === 'scheduled')
      await requireMayPublish(context, itemsToCarryOut(context, present));
    return work(context, release);
  });
}

function requirePending({ status }: StoredRelease): void {
  if (status !== 'published') return;
  throw new SnaplineError('DRAFT_CONFLICT', 'This release has been published. Make a new one.');
}

/** Newest first. The schedules of single records are among them, without a name. */
export async function listReleases(context: Context, status?: ReleaseStatus): Promise<Release[]> {
  requireDraftsSomewhere(context);
  const rest = `$1::text is null or status = $1 order by created_at desc, id limit ${mostReleases}`;
  const all = await selectReleases(context.session, rest, [status ?? null]);
  const items = all.flatMap((release) => release.items);
  const standingOf = await standingsOf(context, items);
  const shown = all.filter((release) => isShown(context, release, standingOf));
  return asShown(context, shown, standingOf);
}

export async function getRelease(context: Context, id: string): Promise<Release> {
  const [release, standingOf] = await find(context, id);
  const [shown] = await asShown(context, [release], standingOf);
  if (!shown) throw notFound(id);
  return shown;
}

export async function createRelease(
  context: Context,
  name: string,
  given: ReleaseItem[],
): Promise<Release> {
  requireDraftsSomewhere(context);
  return save(context, { ...newRelease(context, name), items: await storedItems(context, given) });
}

export function changeRelease(outer: Context, id: string, change: ReleaseChange): Promise<Release> {
  return withRelease(outer, id, async (context, release) => {
    requirePending(release);
    const { name = release.name, add = [], remove = [] } = change;
    const added = await storedItems(context, [...(change.items ?? []), ...add]);
    const removed = remove.map((item) => {
      const uid = context.catalog.schema.find(item.resource)?.uid ?? item.resource;
      return `${uid} ${item.id}`;
    });
    const replaced = new Set(added.map(addressOf));
    const kept = change.items ? [] : release.items.filter((each) => !replaced.has(addressOf(each)));
    const items = [...kept, ...added].filter((item) => !removed.includes(addressOf(item)));
    requireFew(context, items);
    if (release.status !== 'scheduled') return save(context, { ...release, name, items });
    await rehearse(context, itemsToCarryOut(context, items));
    return save(context, { ...release, name, items, publishedBy: context.actor });
  });
}

/** Its drafts stay. */
export function deleteRelease(outer: Context, id: string): Promise<void> {
  return withRelease(outer, id, ({ session }) => deleteStored(session, id));
}

/** At a time that is yet to come, or else now. */
export function publishRelease(outer: Context, id: string, at?: string): Promise<Release> {
  return withRelease(outer, id, async (context, release) => {
    requirePending(release);
    if (release.items.length === 0) {
      throw new SnaplineError('INVALID_BODY', 'This release is empty. Add records to it first.');
    }
    const items = itemsToCarryOut(context, release.items);
    const taken = { ...release, error: null, publishedBy: context.actor };
    if (isLater(at)) {
      await rehearse(context, items);
      return save(context, { ...taken, status: 'scheduled', at });
    }
    await carryOut(context, items);
    return save(context, { ...taken, status: 'published', at: new Date().toISOString() });
  });
}

export function unscheduleRelease(outer: Context, id: string): Promise<Release> {
  return withRelease(outer, id, async (context, release) => {
    requirePending(release);
    const open = { ...release, status: 'open', at: null, error: null, publishedBy: null } as const;
    const shown = await save(context, open);
    if (release.name === null) await deleteStored(context.session, id);
    return shown;
  });
}

import type { Release, ReleaseAction } from '../../../client/drafts';
import type { Key, Resource } from '../../../core/schema/model';
import type { Session } from '../../../platform/database/session';

export const releaseActions = ['publish', 'unpublish'] as const;
export const releaseStatuses = ['open', 'scheduled', 'published', 'failed'] as const;

export interface StoredItem {
  /** A uid. */
  resource: string;
  /** As text. */
  id: string;
  action: ReleaseAction;
}

/** A row of `snapline.releases`. */
export type StoredRelease = Omit<Release, 'items'> & { items: StoredItem[] };

/** `rest` follows `where`. */
export async function selectReleases(
  session: Session,
  rest: string,
  parameters: unknown[],
): Promise<StoredRelease[]> {
  const rows = await session.run({
    sql: `select json_build_object('id', id, 'name', name, 'status', status, 'items', items, 'at', at,
        'error', error, 'createdBy', created_by, 'publishedBy', published_by, 'createdAt', created_at)
      from snapline.releases where ${rest}`,
    parameters,
  });
  const inUtc = (time: string): string => new Date(time).toISOString();
  return rows.map(([json]) => {
    const release: StoredRelease = JSON.parse(json ?? '');
    return { ...release, at: release.at && inUtc(release.at), createdAt: inUtc(release.createdAt) };
  });
}

export async function saveRelease(session: Session, release: StoredRelease): Promise<void> {
  await session.run({
    sql: `insert into snapline.releases (id, name, status, items, at, error, created_by, published_by, created_at)
      select * from jsonb_to_record($1::jsonb) r(id uuid, name text, status text, items jsonb, at timestamptz,
        error jsonb, "createdBy" jsonb, "publishedBy" jsonb, "createdAt" timestamptz)
      on conflict (id) do update set name = excluded.name, status = excluded.status, items = excluded.items,
        at = excluded.at, error = excluded.error, published_by = excluded.published_by`,
    parameters: [JSON.stringify(release)],
  });
}

export async function deleteStored(session: Session, id: string): Promise<void> {
  await session.run({ sql: 'delete from snapline.releases where id = $1', parameters: [id] });
}

const holdsAny = `status in ('open', 'scheduled', 'failed') and items @> any($1::jsonb[])`;

function patterns({ uid }: Resource, ids: Key[], action?: ReleaseAction): string[] {
  return ids.map((id) => JSON.stringify([{ resource: uid, id: String(id), action }]));
}

/** The releases that have not gone out, and hold any of these records. */
export function releasesWith(
  session: Session,
  resource: Resource,
  ids: Key[],
  action?: ReleaseAction,
): Promise<StoredRelease[]> {
  const rest = `${holdsAny} order by at, created_at`;
  return selectReleases(session, rest, [patterns(resource, ids, action)]);
}

/** Drops the records' own schedules. Releases with a name keep them. */
export async function unschedule(
  session: Session,
  resource: Resource,
  ids: Key[],
  action?: ReleaseAction,
): Promise<void> {
  await session.run({
    sql: `delete from snapline.releases where name is null and ${holdsAny}`,
    parameters: [patterns(resource, ids, action)],
  });
}

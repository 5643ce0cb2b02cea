import type { Actor } from '../../core/access/caller';
import type { Catalog } from '../../platform/catalog/catalog';
import type { SystemTables } from '../../platform/database/database';
import type { Removal } from '../../platform/database/generated/client';
import { quote, SnaplineError } from '../../core/errors';
import { fieldTypes } from '../../core/schema/fields';
import { Problem } from '../../core/schema/problem';

/** A removal as the API lists it. */
export interface RemovalSummary {
  id: string;
  kind: string;
  /** The resource's present name, or its last. */
  resource: string;
  field: string | null;
  rows: number;
  actor: Actor;
  at: string;
  expiresAt: string;
}

type Purgeable = Pick<Removal, 'id' | 'kind' | 'resourceUid' | 'fieldUid'>;

const oldestKept = (retention: number): Date => new Date(Date.now() - retention);

export async function listRemovals(
  tables: SystemTables,
  catalog: Catalog,
  retention: number,
): Promise<RemovalSummary[]> {
  const rows = await tables.removal.findMany({
    where: { createdAt: { gt: oldestKept(retention) } },
    omit: { snapshot: true },
    orderBy: [{ createdAt: 'desc' }, { fieldName: 'asc' }],
  });
  return rows.map((row) => {
    const resource = catalog.schema.byUid(row.resourceUid);
    const field = resource?.fields.find(({ uid }) => uid === row.fieldUid);
    return {
      id: row.id,
      kind: row.kind,
      resource: resource?.name ?? row.resourceName,
      field: field?.name ?? row.fieldName,
      rows: row.rows,
      // It was stored from an `Actor`.
      actor: row.actor as unknown as Actor,
      at: row.createdAt.toISOString(),
      expiresAt: new Date(row.createdAt.getTime() + retention).toISOString(),
    };
  });
}

export async function findRemoval(
  tables: SystemTables,
  id: string,
  retention: number,
): Promise<Removal> {
  const isId = !(fieldTypes.uuid.parse(id, { type: 'uuid' }) instanceof Problem);
  const where = { id, createdAt: { gt: oldestKept(retention) } };
  const removal = isId ? await tables.removal.findUnique({ where }) : null;
  if (removal) return removal;
  throw new SnaplineError(
    'RECORD_NOT_FOUND',
    `There is no removal ${quote(id)}. It may have been restored or purged, or have expired.`,
  );
}

/** A resource's history goes with it, since nothing could reach that any more. */
export async function purge(
  tables: SystemTables,
  { id, kind, resourceUid, fieldUid }: Purgeable,
): Promise<void> {
  const { count } = await tables.removal.deleteMany({ where: { id } });
  if (count > 0 && kind === 'field') {
    // Unless a field has that uid again.
    await tables.$executeRaw`update snapline.drafts d
      set changes = changes - ${fieldUid}::text, base = base - ${fieldUid}::text, last_live = last_live - ${fieldUid}::text
      where resource_uid = ${resourceUid} and not exists (select from snapline.resources r
        where r.uid = d.resource_uid and r.definition::jsonb -> 'fields' @> ${JSON.stringify([{ uid: fieldUid }])}::jsonb)`;
  }
  if (count === 0 || kind !== 'resource') return;
  await tables.draft.deleteMany({ where: { resourceUid } });
  await tables.removal.deleteMany({ where: { resourceUid } });
  await tables.event.deleteMany({ where: { resourceUid } });
  await tables.resourceVersion.deleteMany({ where: { resourceUid } });
}

export function findExpired(tables: SystemTables, retention: number): Promise<Purgeable[]> {
  return tables.removal.findMany({
    where: { createdAt: { lte: oldestKept(retention) } },
    select: { id: true, kind: true, resourceUid: true, fieldUid: true },
  });
}

/** Within a catalog change: deletes what has been kept for over `retention` milliseconds. */
export async function purgeExpired(tables: SystemTables, retention: number): Promise<void> {
  for (const removal of await findExpired(tables, retention)) await purge(tables, removal);
}

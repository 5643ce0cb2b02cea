import { anonymous } from '../../core/access/caller';
import { Policy } from '../../core/access/policy';
import { fileLinksOf } from '../../core/access/tenant-files';
import { and, equals, type Filter, keptBy, not, nothing, oneOf } from '../../core/query/filter';
import { traitsOf } from '../../core/schema/built-in';
import {
  type Field,
  idOf,
  type Key,
  type Relation,
  type Resource,
  type Row,
} from '../../core/schema/model';
import { linkedKeys, relationAlong } from '../../core/schema/structure/references';
import { inverseOf } from '../../core/schema/tenants/paths';
import type { Context } from '../../records';
import { findAndLock } from '../../records/transaction/state';
import { locate } from './locate';
import { farOf, nearOf, pairsOf } from './pairs';

export const usesFiles = ({ target }: Relation): boolean => traitsOf(target).holdsFiles;

/** By file, the ids of some tenants, as text. */
type TenantsByFile = Map<Key, Set<string>>;

function add(byFile: TenantsByFile, file: Key, tenant: unknown): void {
  byFile.set(file, (byFile.get(file) ?? new Set<string>()).add(String(tenant)));
}

/** Those of these files that are not public. Writes that use one of them take turns. */
async function lockPrivate(context: Context, media: Resource, files: Key[]): Promise<Key[]> {
  const isPublic = new Policy(context.catalog, anonymous).viewer(media)?.rows ?? nothing;
  const fields = [media.id];
  const found = await context.adapter.find(media, {
    where: and(oneOf(media.id, files), not(isPublic)),
    fields,
  });
  const ids = found.map(({ row }) => idOf(row));
  if (ids.length > 0)
    await findAndLock(context, media, { where: oneOf(media.id, ids), fields, lock: 'update' });
  return ids;
}

/** The tenants whose records use these files now. */
async function usersOf(context: Context, relation: Relation, files: Key[]): Promise<TenantsByFile> {
  const byFile: TenantsByFile = new Map();
  for (const link of files.length > 0 ? fileLinksOf(relation.target) : []) {
    if (link.owner.tenancy?.tenant !== relation.source.tenancy?.tenant) continue;
    const uses = await pairsOf(context, inverseOf(link), files);
    const tenants = await locate(context, link.owner, farOf(uses));
    for (const [file, record] of uses)
      if (tenants.has(record)) add(byFile, file, tenants.get(record));
  }
  return byFile;
}

/** The tenants whose records have ever used these files. */
async function keepersOf({ session }: Context, uid: string, files: Key[]): Promise<TenantsByFile> {
  const byFile: TenantsByFile = new Map();
  const rows = await session.run({
    sql: 'select file_id, tenant_id from snapline.tenant_files where resource_uid = $1 and file_id = any($2::uuid[])',
    parameters: [uid, files],
  });
  for (const [file, tenant] of rows) add(byFile, String(file), tenant);
  return byFile;
}

/**
 * Notes that the files of these records are their tenants', which take them over from the tenants that
 * the records have `left`. If a private file is another tenant's, answers its record and notes nothing.
 */
export async function keepFiles(
  context: Context,
  relation: Relation,
  ids: Key[],
  left: Key[],
): Promise<Key | undefined> {
  const { source, target: media } = relation;
  const uid = source.tenancy?.tenant.resource.uid;
  const pairs = await pairsOf(context, relation, ids);
  if (uid === undefined || pairs.length === 0) return undefined;
  const locked = new Set(await lockPrivate(context, media, farOf(pairs)));
  const near = await locate(context, source, nearOf(pairs));
  const uses = pairs.flatMap(([id, file]) =>
    near.has(id) ? { id, file, tenant: String(near.get(id)) } : [],
  );
  const files = [...new Set(uses.map(({ file }) => file))].filter((file) => locked.has(file));
  const users = await usersOf(context, relation, files);
  const keepers = await keepersOf(context, uid, files);
  const former = left.map(String);
  const fault = uses.find(({ file, tenant }) => {
    const kept = keepers.get(file);
    const isOthers = kept && ![tenant, ...former].some((each) => kept.has(each));
    return isOthers || (users.get(file)?.size ?? 0) > 1;
  });
  if (fault) return fault.id;

  if (former.length > 0) {
    await context.session.run({
      sql: 'delete from snapline.tenant_files where resource_uid = $1 and file_id = any($2::uuid[]) and tenant_id = any($3::text[])',
      parameters: [uid, files, former],
    });
  }
  await context.session.run({
    sql: `insert into snapline.tenant_files (resource_uid, file_id, tenant_id)
      select $1, * from unnest($2::uuid[], $3::text[]) order by 2, 3 on conflict do nothing`,
    parameters: [uid, uses.map(({ file }) => file), uses.map(({ tenant }) => tenant)],
  });
  return undefined;
}

/** The files in these fields of a record's earlier version that its tenant still keeps. */
export async function formerFiles(
  context: Context,
  resource: Resource,
  id: Key,
  version: Row,
  fields: Field[],
): Promise<Map<Resource, Filter> | undefined> {
  const tenants = resource.tenancy?.tenant.resource;
  const holding = [
    ...fields.flatMap(({ relation }) => relation ?? []),
    ...resource.references.map(relationAlong),
  ].filter((relation) => usesFiles(relation) && fields.includes(relation.link.field));
  const media = holding[0]?.target;
  if (!tenants || !media) return undefined;
  const tenant = (await locate(context, resource, [id])).get(id);
  if (tenant === undefined) return undefined;
  const files = holding.flatMap(({ link }) => linkedKeys(link, version[link.field.name]));
  const isKept = keptBy(media, tenants, equals(tenants.id, tenant));
  return new Map([[media, and(oneOf(media.id, files), isKept)]]);
}

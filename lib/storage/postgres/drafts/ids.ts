import { hasDrafts } from '../../../core/schema/drafts';
import type { Link, Resource } from '../../../core/schema/model';
import { columnType } from '../columns';
import { identifier, literal, objectName, type Placements, tableOf } from '../names';

/*
 * A resource with drafts has a second table, of the ids of all its records, live or not. Foreign keys
 * refer to that one. So an unpublished record can leave its own table while every link to it stands.
 */

export function idsTableOf(resource: Resource): string {
  return `snapline.${identifier(objectName('record_ids', resource))}`;
}

/** A link by another field than the id refers to the live row, which then cannot be unpublished. */
export function outlastsUnpublishing({ target, key }: Link): boolean {
  return hasDrafts(target) && key === target.id;
}

const triggers = { snapline_add_id: 'before insert', snapline_remove_id: 'after delete' };

/** Also takes up the drafts that were kept while the resource had drafts turned off. */
export function createIdsTable(placements: Placements, resource: Resource): string[] {
  const [table, ids] = [tableOf(placements, resource), idsTableOf(resource)];
  const uid = literal(resource.uid);
  const isLive = `exists (select from ${table} t where t.id::text = record_id)`;
  return [
    `delete from snapline.drafts where resource_uid = ${uid} and is_live and not ${isLive}`,
    `update snapline.drafts set is_live = true, last_live = null, base = '{}', changes = (coalesce(last_live, '{}') || changes) - 'id' - 'created_at'
      where resource_uid = ${uid} and not is_live and ${isLive}`,
    `create table ${ids} (id ${columnType(resource.id)} constraint ${identifier(objectName('known', resource))} primary key)`,
    `insert into ${ids} select id from ${table} union all
      select record_id::${resource.id.type.column} from snapline.drafts where resource_uid = ${uid} and not is_live`,
    ...Object.entries(triggers).map(
      ([name, when]) =>
        `create trigger ${name} ${when} on ${table} for each row execute function snapline.keep_record_ids(${uid})`,
    ),
  ];
}

export function dropIdsTable(placements: Placements, resource: Resource): string[] {
  const table = tableOf(placements, resource);
  return [
    ...Object.keys(triggers).map((name) => `drop trigger if exists ${name} on ${table}`),
    `drop table ${idsTableOf(resource)}`,
  ];
}

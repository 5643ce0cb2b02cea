import type { Field, Link, Resource } from '../../core/schema/model';
import type { EventType } from '../event';
import {
  columnOf,
  joinTableOf,
  listLinks,
  literal,
  type Placements,
  sequenceOf,
  tableOf,
} from './names';

/**
 * Each write is one statement whose text depends only on the resource. `$1` is a JSON array of
 * event data, from which both the rows and their events are made, `$2` is the actor, and `$3`
 * the id of the deletion that they belong to, or null. Only checked names and uids enter the text.
 */

/** Fails the statement if the definition has changed. It runs once the table's lock is held. */
export function guard(placements: Placements, resource: Resource): string {
  const { revision } = placements.placementOf(resource);
  return `(select snapline.require_revision(${literal(resource.uid)}, ${revision}))`;
}

function valueOf(field: Field, record = 'input.new'): string {
  const name = literal(field.name);
  if (field.type.structured) return `nullif(${record} -> ${name}, 'null')`;
  return `(${record} ->> ${name})::${field.type.column}`;
}

function input(placements: Placements, resource: Resource, id: string): string {
  return `input as materialized (
    select n, ${id} as id, nullif(event.old, 'null') as old, nullif(event.new, 'null') as new, event.changes
    from rows from (jsonb_to_recordset($1::jsonb) as (old jsonb, new jsonb, changes jsonb))
      with ordinality as event(old, new, changes, n)
    where ${guard(placements, resource)})`;
}

/** Readers work out `changes` from what they may see. Only an update's is stored, for finding edited fields. */
function journal(resource: Resource, type: EventType, record = 'input.new'): string {
  const changes = type === 'updated' ? 'input.changes' : "'{}'::jsonb";
  return `insert into snapline.events (resource_uid, resource_version, record_id, type, actor, old, new, changes, deletion_id)
    select ${literal(resource.uid)}, ${resource.definition.version}, input.id::text, '${type}', $2::jsonb,
      input.old, ${record}, ${changes}, $3::uuid
    from input`;
}

function insertLinks(placements: Placements, link: Link, position: number): string {
  const keys = `jsonb_array_elements_text(input.new -> ${literal(link.field.name)})`;
  return `links${position} as (
    insert into ${joinTableOf(placements, link)} (source_id, target_id, position)
    select input.id, item.key::${link.field.type.column}, item.n
    from input, ${keys} with ordinality item(key, n))`;
}

/** Links that stay are not written again, which would lock their targets against a delete. */
function replaceLinks(placements: Placements, link: Link, position: number): string {
  const table = joinTableOf(placements, link);
  const keys = `jsonb_array_elements_text(input.new -> ${literal(link.field.name)})`;
  const wanted = `wanted${position}`;
  return `${wanted} as (
    select input.id, item.key::${link.field.type.column} as key, item.n
    from input, ${keys} with ordinality item(key, n)),
  unlinked${position} as (
    delete from ${table} l using input where l.source_id = input.id
      and not exists (select from ${wanted} w where w.id = l.source_id and w.key = l.target_id)),
  links${position} as (
    insert into ${table} as l (source_id, target_id, position) select * from ${wanted}
    on conflict (source_id, target_id) do update set position = excluded.position
    where l.position <> excluded.position)`;
}

function newId(placements: Placements, resource: Resource): string {
  const given = valueOf(resource.id, 'event.new');
  if (resource.definition.idType !== 'integer') return given;
  return `coalesce(${given}, nextval(${literal(sequenceOf(placements, resource))}))`;
}

/** What follows `input` in a statement that creates records. */
function creation(placements: Placements, resource: Resource): string {
  const columns = resource.fields.filter((field) => field.storage === 'column');
  const values = columns.map((field) => (field === resource.id ? 'input.id' : valueOf(field)));
  const withId = "input.new || jsonb_build_object('id', input.id)";
  const record =
    resource.definition.idType === 'integer'
      ? `case when input.new ->> 'id' is null then ${withId} else input.new end`
      : 'input.new';
  const parts = [
    `written as (insert into ${tableOf(placements, resource)} (${columns.map(columnOf).join(', ')})
      select ${values.join(', ')} from input)`,
    ...listLinks(resource).map((link, position) => insertLinks(placements, link, position)),
    `journal as (${journal(resource, 'created', record)})`,
  ];
  return parts.join(', ');
}

export function insertSql(placements: Placements, resource: Resource): string {
  const events = input(placements, resource, newId(placements, resource));
  return `with ${events}, ${creation(placements, resource)} select input.id from input order by n`;
}

/** An insert whose `$1` is the bare rows. */
export function loadSql(placements: Placements, resource: Resource): string {
  const events = `input as materialized (
    select ${newId(placements, resource)} as id, null::jsonb as old, event.new
    from jsonb_array_elements($1::jsonb) as event(new)
    where ${guard(placements, resource)})`;
  return `with ${events}, ${creation(placements, resource)} select`;
}

/** Sets `fields` alone. */
export function updateSql(placements: Placements, resource: Resource, fields: Field[]): string {
  const columns = fields.filter((field) => field.storage === 'column');
  const assignments = columns.map((field) => `${columnOf(field)} = ${valueOf(field)}`);
  const links = listLinks(resource).filter((link) => fields.includes(link.field));
  const parts = [
    input(placements, resource, valueOf(resource.id, 'event.old')),
    `written as (update ${tableOf(placements, resource)} t0 set ${assignments.join(', ')}
      from input where t0.id = input.id)`,
    ...links.map((link, position) => replaceLinks(placements, link, position)),
  ];
  return `with ${parts.join(', ')} ${journal(resource, 'updated')}`;
}

export function eventsSql(placements: Placements, resource: Resource, type: EventType): string {
  const record = type === 'created' ? 'event.new' : 'event.old';
  const events = input(placements, resource, valueOf(resource.id, record));
  const append = journal(resource, type);
  if (type !== 'deleted' || !resource.definition.softDelete) return `with ${events} ${append}`;
  return `with ${events}, journal as (${append} returning seq, resource_uid, deletion_id)
    insert into snapline.trash (event_seq, resource_uid, deletion_id) select * from journal`;
}

/** `$1` is an array of ids. */
export function deleteSql(placements: Placements, resource: Resource): string {
  return `delete from ${tableOf(placements, resource)}
    where id = any($1::${resource.id.type.column}[]) and ${guard(placements, resource)}`;
}

/** Moves the counter past `$1`, an id that a caller supplied. */
export function passIdSql(placements: Placements, resource: Resource): string {
  const sequence = sequenceOf(placements, resource);
  const name = literal(sequence);
  return `select setval(${name}, greatest($1::bigint, nextval(${name}))) from ${sequence}
    where $1::bigint >= last_value + is_called::int`;
}

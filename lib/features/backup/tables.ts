import type pg from 'pg';
import { identifier } from '../../storage/postgres/names';
import { isResourceTable } from '../../platform/database/grants';
import type { Column, Table } from './manifest';

/**
 * Everything here reads PostgreSQL's own catalog, not Snapline's definitions, so that it works on a
 * database of any release and the archive does not depend on the code that restores it.
 */

export interface TableName {
  schema: string;
  name: string;
}

export const systemSchema = 'snapline';

export const qualifiedName = ({ schema, name }: TableName): string =>
  `${identifier(schema)}.${identifier(name)}`;

export async function exists(client: pg.Client, table: TableName): Promise<boolean> {
  const { rows } = await client.query('select to_regclass($1) as found', [qualifiedName(table)]);
  return rows[0].found !== null;
}

export function isInstalled(client: pg.Client): Promise<boolean> {
  return exists(client, { schema: systemSchema, name: 'resources' });
}

/** The system tables, and those of resources and their lists, whose primary keys carry the uid. */
export async function ownTables(client: pg.Client): Promise<TableName[]> {
  const { rows } = await client.query<TableName>(
    `select n.nspname as schema, c.relname as name
     from pg_class c join pg_namespace n on n.oid = c.relnamespace
     where c.relkind = 'r' and (n.nspname = $1 or ${(await isInstalled(client)) ? isResourceTable : 'false'})
     order by n.nspname = $1 desc, 1, 2`,
    [systemSchema],
  );
  return rows;
}

/** A column added by hand keeps its values, but not a type or a default that the target may lack. */
const columnsSql = `
  select a.attname as name, a.attnotnull as "notNull",
    case when t.typnamespace <> 'pg_catalog'::regnamespace then 'text'
      else format_type(a.atttypid, a.atttypmod) ||
        case when l.collname = 'und-x-icu' then ' collate "und-x-icu"' else '' end
    end as type,
    (select pg_get_expr(d.adbin, d.adrelid) from pg_attrdef d
      where d.adrelid = a.attrelid and d.adnum = a.attnum and not exists (
        select from pg_depend p
        where p.classid = 'pg_attrdef'::regclass and p.objid = d.oid and p.refobjid <> a.attrelid)
    ) as default,
    (select json_build_object('sequence', c.relname, 'max', s.seqmax::text)
      from pg_sequence s join pg_class c on c.oid = s.seqrelid
      where a.attidentity <> '' and c.oid = pg_get_serial_sequence($1, a.attname)::regclass
    ) as identity,
    pg_get_serial_sequence($1, a.attname) as sequence
  from pg_attribute a
  join pg_type t on t.oid = a.atttypid
  left join pg_collation l on l.oid = a.attcollation
  where a.attrelid = $1::text::regclass and a.attnum > 0 and not a.attisdropped and a.attgenerated = ''
  order by a.attnum`;

const constraintsSql = `
  select conname as name, contype = 'f' as "isForeignKey", pg_get_constraintdef(oid) as sql
  from pg_constraint where conrelid = $1::regclass and contype in ('p', 'u', 'c', 'f') order by 1`;

const indexesSql = `
  select c.relname as name, pg_get_indexdef(c.oid) as sql
  from pg_index i join pg_class c on c.oid = i.indexrelid
  where i.indrelid = $1::regclass and i.indisvalid and not exists (
    select from pg_constraint k where k.conindid = c.oid and k.contype in ('p', 'u'))
  order by 1`;

const triggersSql = `
  select pg_get_triggerdef(oid) as sql from pg_trigger
  where tgrelid = $1::regclass and tgfoid = to_regproc('snapline.keep_record_ids') order by tgname`;

export async function describeTable(client: pg.Client, table: TableName): Promise<Table> {
  const name = [qualifiedName(table)];
  const found = await client.query<Column & { sequence: string | null }>(columnsSql, name);
  const columns: Column[] = [];
  for (const { sequence, ...column } of found.rows) {
    const sql = `select last_value::text as last, is_called as used from ${sequence}`;
    const state = sequence ? await client.query<NonNullable<Column['counter']>>(sql) : null;
    columns.push({ ...column, counter: state?.rows[0] ?? null });
  }
  const constraints = await client.query<Table['constraints'][number]>(constraintsSql, name);
  const indexes = await client.query<Table['indexes'][number]>(indexesSql, name);
  const triggers = (await client.query<{ sql: string }>(triggersSql, name)).rows.map(
    ({ sql }) => sql,
  );
  return {
    ...table,
    columns,
    constraints: constraints.rows,
    indexes: indexes.rows,
    ...(triggers.length > 0 && { triggers }),
  };
}

/** Names come out qualified, values in a form that any server reads back, and nothing times out. */
export async function useNeutralSettings(client: pg.Client): Promise<void> {
  await client.query(`
    set local search_path = pg_catalog;
    set local datestyle = 'ISO, YMD';
    set local intervalstyle = postgres;
    set local timezone = 'UTC';
    set local extra_float_digits = 3;
    set local row_security = off;
    set local statement_timeout = 0;
    set local idle_in_transaction_session_timeout = 0`);
}

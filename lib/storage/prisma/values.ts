import { type Json, own } from '../../core/json/value';
import { fieldTypeOf } from '../../core/schema/fields';
import { type Field, keysIn, type Resource, type Row } from '../../core/schema/model';
import { toPrisma, wireValue } from './columns';
import { joinKey, splitKey } from './joined';
import type { Arguments, Mappings } from './mapping';
import type { SchemaField } from './schema';

/** What `created_at` or `updated_at` shows for a record that has no such time. */
export const noTime = new Date(0).toISOString();

function fromPrisma(field: Field, column: SchemaField, value: unknown): Json {
  if (typeof value === 'bigint' && field.type.numeric && !field.type.exact) return Number(value);
  if (Array.isArray(value)) return value.map((item) => fromPrisma(field, column, item));
  if (!(value instanceof Date)) return wireValue(column, value);
  const time = value.toISOString();
  return fieldTypeOf(field.options.items ?? field.options).fromTime?.(time) ?? time;
}

export function selectOf(mappings: Mappings, resource: Resource, fields: Field[]): Arguments {
  const select: Arguments = {};
  for (const field of [resource.id, ...fields]) {
    const target = field.storage === 'links' && field.relation?.target;
    const keys = target ? selectOf(mappings, target, []) : null;
    const orderBy = Object.keys(keys ?? {}).map((key) => ({ [key]: 'asc' }));
    for (const { name } of mappings.sourcesOf(resource, field)) {
      select[name] = keys ? { select: keys, orderBy } : true;
    }
  }
  return select;
}

function valueOf(mappings: Mappings, resource: Resource, field: Field, found: Arguments): Json {
  const parts = mappings.partsOf(resource, field);
  if (parts) {
    const isUnset = !field.system && parts.some(({ name }) => found[name] === null);
    return isUnset ? null : joinKey(parts, found);
  }
  const column = mappings.columnOf(resource, field);
  const value = (column && own(found, column.name)) ?? null;
  if (!column || value === null) return field.system ? noTime : null;
  const target = field.storage === 'links' && field.relation?.target;
  if (!target || !Array.isArray(value)) return fromPrisma(field, column, value);
  return value.map((each: Arguments) => valueOf(mappings, target, target.id, each));
}

export function rowOf(
  mappings: Mappings,
  resource: Resource,
  fields: Field[],
  found: Arguments,
): Row {
  return Object.fromEntries(
    fields.map((field) => [field.name, valueOf(mappings, resource, field, found)]),
  );
}

/** The key columns of the records with these ids, for `where`, `connect` or `set`. */
export function targetsOf(mappings: Mappings, target: Resource, value: Json): Arguments[] {
  const parts = mappings.partsOf(target, target.id);
  const column = mappings.columnOf(target, target.id);
  return keysIn(value)
    .map((key) => (column ? { [column.name]: toPrisma(column, key) } : splitKey(parts ?? [], key)))
    .filter((columns) => columns !== null);
}

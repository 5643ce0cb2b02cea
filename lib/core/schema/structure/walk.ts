import { isPlainObject, type Json, own } from '../../json/value';
import type { Field, Kind, Row, Structure } from '../model';
import { pathOf } from './layout';

/** One object within a value. */
export interface Item {
  kind: Kind;
  members: Row;
  /** Its place in the list, or nothing for a single object. */
  position: number | '';
}

export function kindOf({ tagged, kinds }: Structure, item: unknown): Kind | undefined {
  if (!isPlainObject(item)) return undefined;
  return tagged ? kinds.find(({ name }) => name === item._type) : kinds[0];
}

/** The objects that a value holds directly. */
export function itemsOf(structure: Structure, value: Json | undefined): Item[] {
  const list = Array.isArray(value) ? value : [value];
  return list.flatMap((item, position): Item[] => {
    const kind = kindOf(structure, item);
    // Only an object has a kind.
    return kind ? [{ kind, members: item as Row, position: structure.list ? position : '' }] : [];
  });
}

/** A field and all the fields inside it. */
export function fieldsWithin(field: Field): Field[] {
  const inner = field.structure?.kinds.flatMap(({ fields }) => fields) ?? [];
  return [field, ...inner.flatMap(fieldsWithin)];
}

/** Visits a field's value and every value inside it, but for nulls. */
export function visitValues(
  field: Field,
  value: Json | undefined,
  visit: (field: Field, value: Json, path: string) => void,
  path = field.name,
): void {
  if (value === null || value === undefined) return;
  visit(field, value, path);
  for (const { kind, members, position } of field.structure
    ? itemsOf(field.structure, value)
    : []) {
    for (const inner of kind.fields) {
      visitValues(inner, own(members, inner.name), visit, pathOf(path, position, inner.name));
    }
  }
}

/** A copy of a value in which `change` has had its say on each part, the innermost first. */
export function mapValues(
  field: Field,
  value: Json,
  change: (field: Field, value: Json, path: string) => Json,
  path = field.name,
): Json {
  const { structure } = field;
  if (!structure) return change(field, value, path);
  const mapItem = (item: Json, position: number | '' = ''): Json => {
    const kind = kindOf(structure, item);
    if (!kind) return item;
    // Only an object has a kind.
    const members = { ...(item as Row) };
    for (const inner of kind.fields) {
      const before = own(members, inner.name);
      const after = mapValues(inner, before ?? null, change, pathOf(path, position, inner.name));
      if (before !== undefined || after !== null) members[inner.name] = after;
    }
    return members;
  };
  return change(field, Array.isArray(value) ? value.map(mapItem) : mapItem(value), path);
}

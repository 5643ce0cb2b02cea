import { isPlainObject, type Json, own } from '../../json/value';
import type { ValueOptions } from '../../schema/definition';
import type { FieldType } from '../../schema/fields/field-type';
import type { Field } from '../../schema/model';
import { derivedField } from './derived';

/** The value at `keys` inside a JSON field. With a type, values of any other type are null. */
export function pathValue(of: Field, keys: string[], options: ValueOptions = anyJson): Field {
  const suffix = `.${keys.join('.')}${options === anyJson ? '' : `:${options.type}`}`;
  const identity = { name: of.name + suffix, uid: of.uid + suffix, options };
  return derivedField({ kind: 'path', keys, of }, identity);
}

const anyJson: ValueOptions = { type: 'json' };

/** What JSON calls the values of a type. Null for a type that takes any JSON. */
export function jsonKindOf(type: FieldType): 'array' | 'boolean' | 'number' | 'string' | null {
  if (type.structured) return type.list ? 'array' : null;
  if (type.flag) return 'boolean';
  return type.numeric && !type.exact ? 'number' : 'string';
}

/**
 * A path's value once for each type that has an order. At most one of them is not null. Sorts and
 * indexes use them in this order, because the order of `jsonb` depends on the database's locale.
 */
export function scalarsAt(of: Field, keys: string[]): [Field, Field, Field] {
  return [
    pathValue(of, keys, { type: 'boolean' }),
    pathValue(of, keys, { type: 'number' }),
    pathValue(of, keys, { type: 'text' }),
  ];
}

/** As in PostgreSQL, a number chooses an item of a list, and a negative one counts from the end. */
function step(value: Json, key: string): Json {
  if (Array.isArray(value)) {
    return /^[ \t-\r]*[+-]?\d+$/.test(key) ? (value.at(Number(key)) ?? null) : null;
  }
  return isPlainObject(value) ? (own(value, key) ?? null) : null;
}

export function valueAt(document: Json, keys: string[], type: FieldType): Json {
  const value = keys.reduce(step, document);
  const kind = jsonKindOf(type);
  return kind === null || (Array.isArray(value) ? 'array' : typeof value) === kind ? value : null;
}

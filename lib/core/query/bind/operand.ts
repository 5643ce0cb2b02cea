import { quote } from '../../errors';
import type { Json } from '../../json/value';
import type { ValueOptions } from '../../schema/definition';
import { fieldTypes } from '../../schema/fields';
import type { FieldType } from '../../schema/fields/field-type';
import type { Field } from '../../schema/model';
import { Problem } from '../../schema/problem';
import { invalidQuery } from '../problem';

export const orNull = (value: unknown): unknown => (value === '$isnull' ? null : value);

function typed(type: FieldType, options: ValueOptions, value: unknown, name: string): Json {
  const isText = typeof value === 'string';
  const parsed =
    isText && type.parseText ? type.parseText(value, options) : type.parse(value, options);
  // A list's items are not checked by its type, and must at least be storable.
  const result =
    type.list && !(parsed instanceof Problem) ? fieldTypes.json.parse(parsed, options) : parsed;
  if (!(result instanceof Problem)) return result;
  throw invalidQuery(name, 'type', `${name} ${result.message}, not ${quote(value)}.`);
}

/** A filter's value, in the field's type. The field's rules do not apply to it. */
export function operand(field: Field, value: unknown, name: string): Json {
  return value === null ? null : typed(field.type, field.options, value, name);
}

export function textOperand(value: unknown, name: string): string {
  const text = typeof value === 'number' ? String(value) : value;
  return String(typed(fieldTypes.string, { type: 'string' }, text, name));
}

/** The items that a value may stand for. Without an item type, `5` in a URL is `5` or `"5"`. */
export function itemOperands(field: Field, value: unknown, name: string): Json[] {
  const items = field.options.items ?? { type: 'json' };
  const type = fieldTypes[items.type];
  if (type.schemaless && orNull(value) === null) return [null];
  const item = typed(type, items, value, name);
  const ambiguous = type.schemaless && typeof value === 'string' && item !== value;
  return ambiguous ? [item, textOperand(value, name)] : [item];
}

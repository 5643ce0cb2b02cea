import { parseJson } from '../../json/parse';
import { type Json, sameJson } from '../../json/value';
import { fieldTypeOf, fieldTypes } from '../fields';
import type { FieldType } from '../fields/field-type';
import { Problem } from '../problem';
import { covers, toBlocks, toObject } from './convert-structure';
import { holdsObjects, type Shape } from './shape';

const anyJson: Shape = { type: 'json' };
const deepestJson = 64;

const isText = (shape: Shape): boolean => fieldTypeOf(shape).freeText === true;

/** The object or array that a text spells, if it does. */
function structureIn(text: string): Json | undefined {
  if (!/^\s*[[{]/.test(text)) return undefined;
  try {
    const value = fieldTypes.json.parse(parseJson(text, deepestJson), anyJson);
    return value instanceof Problem ? undefined : value;
  } catch {
    return undefined;
  }
}

function toList(value: Json, from: Shape, to: Shape): Json | Problem {
  if (value === '') return [];
  const spelled = typeof value === 'string' && isText(from) ? structureIn(value) : undefined;
  const list = [value, spelled].find(Array.isArray);
  if (to.kinds) return toBlocks(list ?? [spelled ?? value], from, to, convertValue);
  const itemShape = list ? (from.items ?? (from.kinds ? from : anyJson)) : from;
  const converted: Json[] = [];
  for (const [position, item] of (list ?? [value]).entries()) {
    const each = to.items ? convertValue(item, itemShape, to.items) : item;
    if (each instanceof Problem) {
      if (holdsObjects(to)) return each.within(String(position));
      return new Problem(each.rule, `item ${position + 1} ${each.message}`);
    }
    converted.push(each);
  }
  return converted;
}

/** Such a list can be had again from its item alone. Any other becomes text as JSON. */
function isOneText([item, ...rest]: Json[]): boolean {
  return typeof item === 'string' && rest.length === 0 && item !== '' && !structureIn(item);
}

function fromList(items: Json[], from: Shape, to: Shape): Json | Problem {
  if (items.length > 1) return new Problem('single', `holds ${items.length} values, not one`);
  return convertValue(items[0] ?? null, from.items ?? (from.kinds ? from : anyJson), to);
}

/** The text from which the new type reads the value. */
function spell(value: Json, from: FieldType, to: FieldType): string {
  if (typeof value === 'object') return JSON.stringify(value);
  if (typeof value === 'boolean' && !to.textual) return value ? '1' : '0';
  if (from !== to && from.fromTime && to.fromTime) return to.fromTime(String(value));
  return to.textFrom?.(value, from) ?? from.textFor?.(value, to) ?? String(value);
}

/** A value in another type, read by that type's own parser. Blank text is no value. */
export function convertValue(value: Json, from: Shape, to: Shape): Json | Problem {
  if (value === null) return null;
  const type = fieldTypeOf(to);
  if (type.list) return toList(value, from, to);
  if (type.schemaless) {
    return typeof value === 'string' && isText(from) ? (structureIn(value) ?? value) : value;
  }
  const takesAnyText = isText(to) && !to.key;
  if (Array.isArray(value) && (from.key || !takesAnyText || isOneText(value))) {
    return fromList(value, from, to);
  }

  if (to.kinds) {
    const spelled = typeof value === 'string' && isText(from) ? structureIn(value) : undefined;
    return value === '' ? null : toObject(spelled ?? value, from, to, convertValue);
  }

  const text = spell(value, fieldTypeOf(from), type);
  if (takesAnyText) return text;
  const exact = type.textual ? type.parse(text, to) : null;
  if (exact !== null && !(exact instanceof Problem) && text !== '') return exact;
  const trimmed = text.trim();
  if (trimmed === '') return null;
  return type.parseText ? type.parseText(trimmed, to) : type.parse(trimmed, to);
}

/** Whether the old value can be had again from the new one. */
export function isLossless(before: Json, after: Json, from: Shape, to: Shape): boolean {
  if (before === null || sameJson(before, after)) return true;
  if (from.key && sameJson(before, [])) return true;

  const back = convertValue(after, to, from);
  if (!holdsObjects(to)) return sameJson(back, before);
  const asJson = (value: Json | Problem): unknown =>
    typeof value === 'string' ? (structureIn(value) ?? value) : value;
  return before === '' || covers(asJson(back), asJson(before));
}

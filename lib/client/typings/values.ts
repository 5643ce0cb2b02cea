import type { ValueOptions } from '../../core/schema/definition';
import { fieldTypeOf } from '../../core/schema/fields';
import { takesRanges } from '../../core/schema/fields/field-type';
import type { TypeScriptWriter } from '../../core/schema/fields/formats';
import type { Field, Resource } from '../../core/schema/model';
import { objectType, pathFilters } from './structures';

type Direction = TypeScriptWriter['direction'];

export const unionOf = (words: string[]): string =>
  words.map((word) => JSON.stringify(word)).join(' | ') || 'never';

function listOf(item: string, direction: Direction): string {
  const list = /^[\w.]+$/.test(item) ? `${item}[]` : `(${item})[]`;
  return direction === 'in' ? `readonly ${list}` : list;
}

export function valueType(options: ValueOptions, direction: Direction): string {
  return fieldTypeOf(options).typescript(options, {
    direction,
    typeOf: (inner) => valueType(inner, direction),
    listOf: (item) => listOf(item, direction),
    unionOf,
  });
}

export function itemType({ options: { items }, structure }: Field): string {
  if (!structure) return valueType(items ?? { type: 'json' }, 'in');
  return objectType(structure, { direction: 'in', typeOf: (inner) => fieldType(inner, 'in') });
}

/** The type of a field's value when it has one. A relation's `options` are those of its key. */
export function fieldType(
  { options, storage, structure }: Field,
  direction: Direction,
  populates?: readonly Resource[],
): string {
  if (structure) {
    const typeOf = (inner: Field): string => fieldType(inner, direction, populates);
    const item = objectType(structure, { direction, typeOf, populates });
    return structure.list ? listOf(item, direction) : item;
  }
  const type = valueType(options, direction);
  return storage === 'column' ? type : listOf(type, direction);
}

/** The operators are those that lib/core/query/bind/comparison.ts lets the field's type take. */
export function filterType(field: Field): string {
  const { options, storage, type, structure } = field;
  if (structure) {
    const members = pathFilters(field, '', filterType).join(' ');
    return `Api.${structure.list ? 'ItemsFilter' : 'ObjectFilter'}<{ ${members} }>`;
  }
  const value = valueType(options, 'in');
  if (storage !== 'column') return `Api.KeysFilter<${value}>`;
  if (type.list) return `Api.ListFilter<${itemType(field)}>`;
  if (type.structured) return 'Api.JsonFilter';
  if (type.textual) return `Api.TextFilter<${value}>`;
  return `Api.${takesRanges(type) ? 'RangeFilter' : 'ValueFilter'}<${value}>`;
}

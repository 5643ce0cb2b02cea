import type { Json } from '../../json/value';
import { Problem, wrongType } from '../problem';
import type { FieldType } from './field-type';
import { jsonValues } from './json';

/** The list itself. lib/core/schema/structure checks each item against the fields of its kind. */
export const blocks: FieldType<Record<string, Json>[]> = {
  ...jsonValues,
  parse: (input) => (Array.isArray(input) ? jsonValues.parse(input) : wrongType('an array')),
  parseText(text, options) {
    const value = jsonValues.parseText(text);
    return value instanceof Problem ? value : blocks.parse(value, options);
  },
  list: true,
  position: 16,
  holds: 'blocks',
  rules: [],
  itemRefusal: 'cannot hold blocks; use a blocks field, which is a list itself',
  graphql: () => ({ listOf: { type: 'json' } }),
  jsonSchema: () => ({ type: 'array', items: { type: 'object' } }),
};

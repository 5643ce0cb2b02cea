import { isPlainObject, type Json } from '../../json/value';
import { Problem, wrongType } from '../problem';
import type { FieldType } from './field-type';
import { jsonValues } from './json';

/** The object itself. lib/core/schema/structure checks its members, which are fields of their own. */
export const object: FieldType<Record<string, Json>> = {
  ...jsonValues,
  parse: (input) => (isPlainObject(input) ? jsonValues.parse(input) : wrongType('an object')),
  parseText(text, options) {
    const value = jsonValues.parseText(text);
    return value instanceof Problem ? value : object.parse(value, options);
  },
  position: 15,
  holds: 'fields',
  rules: [],
  jsonSchema: () => ({ type: 'object' }),
};

import type { Json } from '../../json/value';
import { fieldTypes } from '../../schema/fields';
import type { Field } from '../../schema/model';
import { Problem } from '../../schema/problem';
import type { DerivedOf } from '../derived/derived';
import { pathValue, scalarsAt } from '../derived/json-path';
import { and, equals, type Filter, oneOf, or } from '../filter';
import { invalidQuery } from '../problem';
import { bindComparison, type Subject } from './comparison';
import { operand, orNull, textOperand } from './operand';

/** What text from a URL says if it is JSON, as `5` and `true` are. Otherwise, the text itself. */
export function jsonIn(text: string): Json {
  const parsed = fieldTypes.json.parseText?.(text, { type: 'json' });
  return parsed === undefined || parsed instanceof Problem ? text : parsed;
}

/** The values that an operand may stand for, the likeliest first. A URL's `5` is `5` or `"5"`. */
function readings({ field, name }: Subject, value: unknown, isExact: boolean): Json[] {
  if (typeof value !== 'string') return [operand(field, value, name)];
  const text = textOperand(value, name);
  return isExact ? [text] : [...new Set([jsonIn(text), text])];
}

/** Tests a value inside JSON, which may have any type. The operand's type chooses which to test. */
export function bindPathTest(subject: Subject, path: DerivedOf<'path'>, isExact: boolean): Filter {
  const { field, operator, value, name } = subject;
  const [flag, number, text] = scalarsAt(path.of, path.keys);
  // An index on the path holds these three in this order, so a test must rule out the earlier ones.
  const asNumber = (test: Filter): Filter => and(equals(flag, null), test);
  const asText = (test: Filter): Filter => asNumber(and(equals(number, null), test));

  switch (operator) {
    case 'is_null':
    case 'is_not_null':
    case 'exists':
      return bindComparison(subject);
    case 'eq':
    case 'in': {
      const given = operator === 'in' && Array.isArray(value) ? value : [value];
      const values = given.flatMap((item) => readings(subject, item, isExact));
      const among = (typed: Field, kind: string): Filter =>
        oneOf(
          typed,
          values.filter((item) => item !== null && typeof item === kind),
        );
      return or(
        among(flag, 'boolean'),
        asNumber(among(number, 'number')),
        asText(among(text, 'string')),
        among(field, 'object'),
        ...(values.includes(null) ? [equals(field, null)] : []),
      );
    }
    case 'gt':
    case 'gte':
    case 'lt':
    case 'lte': {
      const bound = readings(subject, value, isExact).find(
        (each) => typeof each === 'number' || typeof each === 'string',
      );
      if (bound === undefined) {
        throw invalidQuery(name, 'type', `${operator} on ${name} needs a number or text.`);
      }
      const [typed, guarded] = typeof bound === 'number' ? [number, asNumber] : [text, asText];
      return guarded(bindComparison({ ...subject, field: typed, value: bound }));
    }
    case 'contains': {
      const list = pathValue(path.of, path.keys, { type: 'array' });
      const items = readings(subject, orNull(value), isExact).map((item): Filter => ({
        kind: 'has',
        field: list,
        value: item,
      }));
      if (typeof orNull(value) !== 'string') return or(...items);
      return or(bindComparison({ ...subject, field: text }), ...items);
    }
    default:
      return bindComparison({ ...subject, field: text });
  }
}

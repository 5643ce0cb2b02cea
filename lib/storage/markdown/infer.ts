import type { FieldInput, FieldTypeName, ValueOptions } from '../../core/schema/definition';
import { fieldTypes } from '../../core/schema/fields';
import { Problem } from '../../core/schema/problem';
import { asIsoDate } from './dates';

const longestLine = 200;
const narrowestFirst = ['boolean', 'number', 'date', 'datetime'] as const;

const isSingle = (value: unknown): boolean => typeof value !== 'object';

function typeOfSingles(values: unknown[]): FieldTypeName {
  // A time at midnight also passes as a date, but its key is one that holds times.
  const fits = (type: FieldTypeName, value: unknown): boolean =>
    !(fieldTypes[type].parse(value, { type }) instanceof Problem) &&
    (fieldTypes[type].fromTime?.(String(value)) ?? String(value)) === String(value);
  // Templates leave `date: ""` behind, which says nothing about the type.
  const dates = values.filter((value) => value !== '').map(asIsoDate);
  const narrow = narrowestFirst.find((type) => {
    const given = fieldTypes[type].fromTime ? dates : values;
    return given.length > 0 && given.every((value) => fits(type, value));
  });
  if (narrow) return narrow;
  const isLong = (value: unknown): boolean =>
    typeof value === 'string' && (value.length > longestLine || value.includes('\n'));
  return values.some(isLong) ? 'text' : 'string';
}

function optionsOf(values: unknown[]): ValueOptions {
  if (values.every(isSingle)) return { type: typeOfSingles(values) };
  // `tags: news` beside `tags: [a, b]` is a list of one.
  const items = values.flat();
  if (items.every(isSingle)) return { type: 'array', items: { type: typeOfSingles(items) } };
  return { type: values.every(Array.isArray) ? 'array' : 'json' };
}

/** The narrowest field that holds all the values which documents have under one key. */
export function inferField(values: unknown[]): Omit<FieldInput, 'name'> {
  return optionsOf(values.filter((value) => value !== null));
}

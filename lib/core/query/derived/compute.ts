import { addDecimals, plainDecimal } from '../../json/decimal';
import type { Json } from '../../json/value';
import type { Field } from '../../schema/model';
import { searchWords } from '../search';
import { partOf } from './date-parts';
import type { DerivedOf } from './derived';
import { valueAt } from './json-path';

/** The decimal places of an average of decimals. */
export const averagePlaces = 16;

/** Rounds half away from zero, as PostgreSQL does, and drops zeros at the end. */
function averageOf(sum: string, count: number): string {
  const [whole = '', fraction = ''] = sum.replace('-', '').split('.');
  const places = averagePlaces + 1;
  const scaled = BigInt(whole + fraction.padEnd(places, '0').slice(0, places));
  const rounded = (scaled / BigInt(count) + 5n) / 10n;
  const text = plainDecimal(`${sum.startsWith('-') ? '-' : ''}${rounded}e-${averagePlaces}`);
  return (text ?? sum).replace(/\.?0*$/, '');
}

/** Of numbers or decimals, none of which is null. */
export function exactSum(values: Json[]): string {
  return values.map((value) => plainDecimal(String(value)) ?? '0').reduce(addDecimals, '0');
}

/**
 * A rollup of the related records' values. Numbers are added as the decimals that they print as, so
 * the result does not depend on their order, and a cursor finds the same value again.
 */
export function rollUp(
  { function: fn, of }: Pick<DerivedOf<'rollup'>, 'function' | 'of'>,
  all: Json[],
): Json {
  const values = all.filter((value) => value !== null);
  if (fn === 'count') return values.length;
  if (fn !== 'sum' && values.length === 0) return null;
  if (fn === 'min' || fn === 'max') {
    const sign = fn === 'min' ? 1 : -1;
    return values.reduce((best, each) =>
      sign * (of.type.compare?.(each, best) ?? 0) < 0 ? each : best,
    );
  }
  const sum = exactSum(values);
  if (of.type.exact) return fn === 'sum' ? sum : averageOf(sum, values.length);
  const finite = Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, Number(sum)));
  return fn === 'sum' ? finite : finite / values.length;
}

/** The value of a relation, from those of its matching records. */
export function combine(derived: DerivedOf<'related' | 'rollup'>, values: Json[]): Json {
  return derived.kind === 'rollup' ? rollUp(derived, values) : (values[0] ?? null);
}

/** A word counts once where it starts a word, twice where it is one, and more in a short text. */
function relevanceOf({ words, weight }: DerivedOf<'relevance'>, text: string): number {
  const found = searchWords(text);
  const hits = words.reduce(
    (sum, word) =>
      sum + Number(found.some((each) => each.startsWith(word))) + Number(found.includes(word)),
    0,
  );
  return hits * weight * (100 + Math.floor(100 / Math.max(found.length, 1)));
}

/** The kinds that are made from one other value of the same record. */
export type Conversion = DerivedOf<'path' | 'part' | 'relevance'>;

export function convert(field: Field, derived: Conversion, value: Json): Json {
  if (value === null) return null;
  switch (derived.kind) {
    case 'path':
      return valueAt(value, derived.keys, field.type);
    case 'part':
      return partOf(value, derived.part, derived.zone);
    case 'relevance':
      return relevanceOf(derived, String(value));
  }
}

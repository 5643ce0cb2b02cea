import { addDecimals } from '../json/decimal';
import type { Json } from '../json/value';
import type { Figure } from './plan';

const placesOf = (decimal: string): number => decimal.split('.')[1]?.length ?? 0;

/** One of `decimals`, with as many places as any of them has, since `1.5` and `1.50` are equal. */
export function mostPlaces(decimal: string, decimals: string[]): string {
  const places = decimals.reduce((most, each) => Math.max(most, placesOf(each)), 0);
  return addDecimals(decimal, places > 0 ? `0.${'0'.repeat(places)}` : '0');
}

/** A figure as it goes out. A sum of numbers is a number, unless it is too large to be a safe one. */
export function shownFigure({ function: asked, field, column }: Figure, value: Json): Json {
  if (asked !== 'sum' || field.type.exact) return value;
  const number = Number(value);
  if (Math.abs(number) <= Number.MAX_SAFE_INTEGER) return number;
  return column.type.canonical?.(String(value)) ?? value;
}

import type { Field } from '../../core/schema/model';
import { columnOf } from './names';

/** Below this, a number of ten-thousandths has at most 15 digits, all of which a double keeps. */
const smallBelow = '1e11';

/**
 * Doubles add up to a total that depends on their order, so each counts as the decimal that a list
 * shows. Going through text is slow. So values add up as whole ten-thousandths, and only one that
 * has more digits than those goes through text, to add what is missing.
 */
export function sumSql({ type }: Field, value: string, isKnownSmall: boolean): string {
  if (!type.approximate) return `coalesce(sum(${value}), 0)`;
  const bySize = (small: string, large: string): string =>
    isKnownSmall
      ? small
      : `case when abs(${value}) < ${smallBelow} then ${small} else ${large} end`;
  const scaled = bySize(`(${value} * 10000)::bigint`, '0');
  const hasMore = bySize(`${value} <> round(${value} * 10000) / 10000`, 'true');
  const missing = `sum(${value}::text::numeric - ${scaled} * 0.0001) filter (where ${hasMore})`;
  return `(coalesce(sum(${scaled}), 0) * 0.0001 + coalesce(${missing}, 0))`;
}

/** Whether a field holds doubles, of which an index gives the least and the greatest at once. */
export function hasIndexedRange({ type, derived, definition }: Field): boolean {
  return (
    type.approximate === true && !derived && definition.sortable === true && !definition.localized
  );
}

export function allSmallSql(table: string, fields: Field[]): string {
  const tests = [...new Set(fields.map(columnOf))].map(
    (column) => `min(${column}) > -${smallBelow} and max(${column}) < ${smallBelow}`,
  );
  return `(select coalesce(${tests.join(' and ')}, false) from ${table})`;
}

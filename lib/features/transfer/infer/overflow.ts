import type { FieldInput } from '../../../core/schema/definition';
import { longestInRow, pointerBytes } from '../../../storage/postgres/row-size';

/** The columns that do not fit in a row of PostgreSQL share one object field. */
export const overflowName = 'more_columns';

/** How many bytes of its row a value takes. */
export function bytesInRow(value: unknown): number {
  if (value === null || value === undefined) return 0;
  if (typeof value === 'boolean') return 1;
  if (typeof value === 'number') return 8;
  if (typeof value !== 'string') return longestInRow;
  if (/^\d{4}-\d\d-\d\d(T|$)/.test(value)) return 8;
  const bytes = Buffer.byteLength(value) + 1;
  return bytes > longestInRow ? pointerBytes : bytes;
}

/** The bytes that a row's values take, with the gaps that put numbers at multiples of eight. */
export function bytesOfRow(values: unknown[]): number {
  return values.reduce<number>(
    (sum, value) => (typeof value === 'number' ? Math.ceil(sum / 8) * 8 : sum) + bytesInRow(value),
    0,
  );
}

export function overflowMembers({ name, fields = [] }: FieldInput): FieldInput[] {
  return name.startsWith(overflowName) ? fields : [];
}

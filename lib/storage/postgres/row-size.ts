import type { Field, Resource } from '../../core/schema/model';

/**
 * A row of PostgreSQL holds 8,160 bytes, and this is what is left beside its header, its id and its
 * times. A long value moves out of the row, but leaves a pointer, and a short one cannot move.
 */
export const roomInRow = 8_020;
export const longestInRow = 24;
export const pointerBytes = 18;

/** No row of fewer columns can be too wide. */
export const fewestTooMany = Math.floor(roomInRow / longestInRow);

export const wideRowAdvice =
  `PostgreSQL has room for about 8,000 bytes in a row, and each filled text field takes up to ${longestInRow}. ` +
  'Put some of the fields inside an object field, which counts as one.';

const fixedSize = /^(boolean|date|double precision|bigint|timestamp)/;

/** Whether a record with a value in every field can be too wide for its row. */
export function canOverflow({ fields }: Resource): boolean {
  const bytesOf = ({ type }: Field): number => (fixedSize.test(type.column) ? 8 : longestInRow);
  const columns = fields.filter(({ storage, system }) => storage === 'column' && !system);
  return columns.reduce((sum, field) => sum + bytesOf(field), 0) > roomInRow;
}

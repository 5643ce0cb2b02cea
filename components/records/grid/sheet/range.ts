import type { CellPosition } from '../cell-focus';

/** A rectangle of field cells. Both ends of each side are in it. */
export interface Range {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

export function rangeBetween(a: CellPosition, b: CellPosition): Range {
  return {
    top: Math.min(a.row, b.row),
    bottom: Math.max(a.row, b.row),
    left: Math.max(0, Math.min(a.column, b.column)),
    right: Math.max(0, a.column, b.column),
  };
}

/** Repeats what was copied over a range that holds it a whole number of times, as Excel does. */
export function tiled<Cell>(table: Cell[][], { top, bottom, left, right }: Range): Cell[][] {
  const times = (room: number, size: number): number => (room % size === 0 ? room / size : 1);
  const repeat = <Item>(items: Item[], room: number): Item[] =>
    Array.from({ length: times(room, items.length) }, () => items).flat();
  return repeat(
    table.map((cells) => repeat(cells, right - left + 1)),
    bottom - top + 1,
  );
}

import { type DOMAttributes, useRef, useState } from 'react';
import type { Key } from '@/lib/core/schema/model';
import { type CellPosition, positionOf } from '../cell-focus';
import { type Range, rangeBetween } from './range';

export interface RangeSelection {
  range: Range | null;
  /** Where the range ends, which is what `Shift` and an arrow move. */
  end: CellPosition | null;
  select(start: CellPosition | null, end?: CellPosition): void;
  extend(end: CellPosition): void;
  /** For the table. */
  handlers: Pick<DOMAttributes<HTMLElement>, 'onFocus' | 'onMouseDown' | 'onMouseOver'>;
}

interface Corner {
  row: Key | undefined;
  column: string | undefined;
}

export function cellAround(target: EventTarget): CellPosition | null {
  const cell = target instanceof Element && target.closest('td[data-position]');
  return cell ? positionOf(cell) : null;
}

/** The corners hold on to their records and fields, so a range follows them when rows move. */
export function useRange(ids: Key[], uids: string[]): RangeSelection {
  const [corners, setCorners] = useState<[Corner, Corner] | null>(null);
  const isDragging = useRef(false);
  const cornerAt = ({ row, column }: CellPosition): Corner => ({
    row: ids[row],
    column: uids[Math.max(0, column)],
  });
  const [start = null, end = null] = (corners ?? []).map((corner) => {
    const row = ids.findIndex((id) => id === corner.row);
    const column = uids.findIndex((uid) => uid === corner.column);
    return row < 0 || column < 0 ? null : { row, column };
  });
  const select: RangeSelection['select'] = (from, to) =>
    setCorners(from && [cornerAt(from), cornerAt(to ?? from)]);
  const extend = (to: CellPosition): void => select(start ?? to, to);

  return {
    range: start && rangeBetween(start, end ?? start),
    end: end ?? start,
    select,
    extend,
    handlers: {
      onFocus({ target, currentTarget }) {
        // An editor's events reach here through its portal.
        if (!currentTarget.contains(target)) return;
        const cell = cellAround(target);
        // The focus comes back to a range's first cell after a dialog.
        if (!cell || cell.row !== start?.row || cell.column !== start.column) select(cell);
      },
      onMouseDown(event) {
        const cell = event.button === 0 ? cellAround(event.target) : null;
        isDragging.current = cell !== null;
        if (!cell) return;
        if (!event.shiftKey || !start) return select(cell);
        event.preventDefault();
        extend(cell);
      },
      onMouseOver({ target, buttons }) {
        isDragging.current &&= buttons === 1;
        const cell = isDragging.current && cellAround(target);
        if (cell) extend(cell);
      },
    },
  };
}

import { clsx } from 'clsx';
import { Maximize2, Pencil } from 'lucide-react';
import { memo, type MouseEvent, type ReactNode, useState } from 'react';
import { idOf, type Resource, type Row } from '@/lib/core/schema/model';
import type { Column } from '../columns/use-visible-columns';
import { fieldLabel, recordLabel, shortId } from '../../data/labels';
import { Checkbox } from '../../ui/inputs';
import { StatusBadge } from '../releases/status';
import { idColumn, type CellPosition, positionKey, selectColumn } from './cell-focus';
import { frozenCell } from './cells';
import { isNumeric } from './column-header';
import { GridCell } from '../list/grid-cell';

export const cell = 'h-9 border-b bg-inherit px-3';
const cellPadding = 24;

/** What a row asks of its table. It stays the same object, so that rows are not drawn again. */
export interface RowActions {
  open(row: Row): void;
  select(row: Row, on: boolean, asRange: boolean): void;
  edit(position: CellPosition): void;
}

interface FieldCellProps extends CellPosition {
  record: Row;
  of: Column;
  inRange: boolean;
  onEdit?(position: CellPosition): void;
}

function FieldCell({ record, of, inRange, row, column, onEdit }: FieldCellProps): ReactNode {
  const { field, width } = of;
  const frozen = frozenCell(of, column);
  const [pointed, setPointed] = useState(false);
  const numeric = isNumeric(field);
  const edit = (event: MouseEvent): void => {
    event.stopPropagation();
    onEdit?.({ row, column });
  };
  return (
    <td
      data-position={positionKey({ row, column })}
      data-selected={inRange || undefined}
      tabIndex={-1}
      style={frozen.style}
      className={clsx(
        cell,
        frozen.className,
        'cursor-cell -outline-offset-2 outline-accent-ink select-none focus:outline-2',
        'data-selected:bg-accent-soft',
        of.frozen && 'md:scroll-ml-[-100vw]',
        pointed && 'relative',
        numeric && 'text-right',
        field.system && 'text-muted',
      )}
      onPointerEnter={(event) => setPointed(event.pointerType === 'mouse')}
      onPointerLeave={() => setPointed(false)}
    >
      {/* A number is cut short only by a chosen width: its last digits would be guessed at. */}
      <div
        dir="auto"
        className={clsx(width ? 'truncate' : !numeric && 'max-w-68 truncate')}
        style={{ width: width && width - cellPadding }}
      >
        <GridCell row={record} field={field} />
      </div>
      {pointed && onEdit && (
        <button
          tabIndex={-1}
          aria-label={`Edit ${fieldLabel(field)} here`}
          title="Edit here (Enter)"
          className={clsx(
            'absolute top-1.5 grid size-6 place-items-center rounded-md',
            'border bg-raised text-muted hover:text-ink',
            numeric ? 'left-1' : 'right-1',
          )}
          onClick={edit}
        >
          <Pencil className="size-3" />
        </button>
      )}
    </td>
  );
}

interface RecordRowProps {
  resource: Resource;
  record: Row;
  row: number;
  columns: Column[];
  /** By column. */
  editable: boolean[];
  href: string;
  selected: boolean;
  opened: boolean;
  /** The column of the cell that has the focus, which is drawn even when out of sight. */
  activeColumn: number | null;
  /** The first and the last column of the selected range, if the row is in it. */
  rangeLeft?: number;
  rangeRight?: number;
  showsId: boolean;
  actions: RowActions;
}

function fieldCells({
  record,
  row,
  columns,
  editable,
  activeColumn,
  rangeLeft = 0,
  rangeRight = -1,
  actions,
}: RecordRowProps): ReactNode[] {
  const cells: ReactNode[] = [];
  let skipped = 0;
  for (const [column, of] of columns.entries()) {
    if (!of.inSight && column !== activeColumn) {
      skipped++;
      continue;
    }
    if (skipped > 0)
      cells.push(<td key={`gap ${column}`} colSpan={skipped} className="border-b" />);
    skipped = 0;
    const onEdit = editable[column] ? actions.edit : undefined;
    const inRange = column >= rangeLeft && column <= rangeRight;
    cells.push(<FieldCell key={of.field.uid} {...{ record, of, row, column, inRange, onEdit }} />);
  }
  return [...cells, <td key="the rest" colSpan={skipped + 1} className="border-b" />];
}

export const RecordRow = memo(function RecordRow(props: RecordRowProps) {
  const { resource, record, row, actions } = props;
  const id = idOf(record);
  const label = recordLabel(resource, record);
  // Tab enters the grid at its first row and then leaves it; the arrow keys do the rest.
  const tabIndex = row === 0 ? 0 : -1;

  const open = (event: MouseEvent): void => {
    const within = (selector: string): boolean =>
      event.target instanceof Element && event.target.closest(selector) !== null;
    const wantsNewTab = event.metaKey || event.ctrlKey || event.shiftKey;
    // The mouse selects cells. On a phone or a touch screen, the whole row opens its record.
    const isTap = 'pointerType' in event.nativeEvent && event.nativeEvent.pointerType === 'touch';
    if (wantsNewTab || !(isTap || matchMedia('(width < 40rem)').matches || within('[data-opens]')))
      return;
    event.preventDefault();
    actions.open(record);
  };

  return (
    <tr
      className={clsx(
        'group/row',
        props.selected || props.opened ? 'bg-accent-soft' : 'bg-surface hover:bg-hover',
      )}
      onClick={open}
    >
      <td
        className="left-0 z-1 w-10 min-w-10 border-b bg-inherit p-0 md:sticky"
        onClick={(event) => event.stopPropagation()}
      >
        <label className="flex h-8 items-center pl-3 md:pl-4">
          <Checkbox
            aria-label={`Select ${label}`}
            data-position={positionKey({ row, column: selectColumn })}
            tabIndex={tabIndex}
            checked={props.selected}
            onClick={(event) => actions.select(record, !props.selected, event.shiftKey)}
            onChange={() => undefined}
          />
        </label>
      </td>
      <td data-opens className={clsx(cell, 'left-10 z-1 cursor-pointer border-r md:sticky')}>
        <div className="flex items-center justify-between gap-3">
          <a
            href={props.href}
            aria-label={`Open ${label}`}
            title={String(id)}
            data-position={positionKey({ row, column: idColumn })}
            tabIndex={tabIndex}
            className="flex max-w-52 flex-1 items-center justify-between gap-2 rounded-xs font-mono text-xs text-muted"
          >
            {props.showsId && <span className="truncate">{shortId(id)}</span>}
            <Maximize2
              className={clsx(
                'size-3.5 group-hover/row:text-accent-ink',
                props.showsId && 'opacity-0 group-hover/row:opacity-100',
              )}
            />
          </a>
          <StatusBadge row={record} />
        </div>
      </td>
      {fieldCells(props)}
    </tr>
  );
});

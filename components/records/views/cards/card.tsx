import { useDraggable } from '@dnd-kit/core';
import { clsx } from 'clsx';
import { type KeyboardEvent, type ReactNode, use, useId } from 'react';
import { own } from '@/lib/core/json/value';
import { type Field, idOf, type Row } from '@/lib/core/schema/model';
import { fieldLabel, recordLabel } from '../../../data/labels';
import { GridCell } from '../../list/grid-cell';
import { type Direction, directionOf, focusNeighbour } from './card-keys';
import { DragAreaContext } from './drag-area';
import type { CardSource } from './source';

export const cardLook = 'rounded-lg border bg-raised shadow-xs';

function isSet(row: Row, { name }: Field): boolean {
  const value = own(row, name) ?? null;
  return value !== null && value !== '' && !(Array.isArray(value) && value.length === 0);
}

export function CardValues({ row, fields }: { row: Row; fields: Field[] }): ReactNode {
  const shown = fields.filter((field) => isSet(row, field));
  if (shown.length === 0) return null;
  return (
    <dl className="mt-1.5 grid grid-cols-[fit-content(40%)_minmax(0,1fr)] items-center gap-x-3 gap-y-1 text-xs">
      {shown.map((field) => (
        <div key={field.uid} className="contents">
          <dt className="truncate leading-5 text-muted">{fieldLabel(field)}</dt>
          <dd className="truncate">
            <GridCell row={row} field={field} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

interface CardProps {
  source: CardSource;
  row: Row;
  /** One line, for a day of the calendar. */
  compact?: boolean;
  cover?: ReactNode;
  /** Before a compact card's name. */
  prefix?: string;
  /** Beside its name. */
  action?: ReactNode;
  /** Shift and an arrow key. */
  onStep?(direction: Direction): void;
}

export function Card({
  source,
  row,
  compact,
  cover,
  prefix,
  action,
  onStep,
}: CardProps): ReactNode {
  const area = use(DragAreaContext);
  const id = idOf(row);
  const { setNodeRef, listeners, isDragging } = useDraggable({
    id: useId(),
    data: { row, compact },
    disabled: !area?.mayMove,
  });

  const onKeyDown = (event: KeyboardEvent<HTMLElement>): void => {
    const direction = directionOf(event);
    if (!direction) return;
    event.preventDefault();
    if (!event.shiftKey) return focusNeighbour(event.currentTarget, '[data-card]', direction);
    if (area?.mayMove) onStep?.(direction);
  };
  const name = (
    <button
      ref={(button) => area?.offerFocus(id, button)}
      data-card
      dir="auto"
      aria-describedby={area?.mayMove ? area.hintId : undefined}
      className={clsx(
        'min-w-0 flex-1 text-start outline-none after:absolute after:inset-0 after:rounded-[inherit]',
        compact ? 'truncate' : 'line-clamp-2 font-medium wrap-anywhere',
      )}
      onClick={() => source.open(row)}
      onKeyDown={onKeyDown}
    >
      {prefix && <span className="text-muted tabular-nums">{prefix} </span>}
      {recordLabel(source.resource, row)}
    </button>
  );
  return (
    <li
      ref={setNodeRef}
      {...listeners}
      className={clsx(
        'group/card relative shrink-0 touch-manipulation select-none',
        'outline-accent-ink has-[[data-card]:focus-visible]:outline-2',
        compact
          ? 'flex h-6 rounded border-l-2 border-l-accent bg-accent-soft px-1.5 text-xs hover:brightness-97'
          : [cardLook, 'hover:border-edge'],
        isDragging && 'opacity-40',
      )}
    >
      {cover}
      {compact ? (
        name
      ) : (
        <div className="px-3 py-2.5">
          <div className="flex items-start gap-1">
            {name}
            {action}
          </div>
          <CardValues row={row} fields={source.fields} />
        </div>
      )}
    </li>
  );
}

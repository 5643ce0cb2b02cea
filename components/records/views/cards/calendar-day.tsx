import { useDroppable } from '@dnd-kit/core';
import { clsx } from 'clsx';
import { Plus, X } from 'lucide-react';
import type { KeyboardEvent, ReactNode } from 'react';
import type { Where } from '@/lib/client';
import { hasTimeOfDay } from '@/lib/core/query/derived/date-parts';
import { type Field, idOf, isNullable, type Row } from '@/lib/core/schema/model';
import { IconButton } from '../../../ui/button';
import { counted, formatCount } from '../../../ui/wording';
import { whereOf } from '../../filters/condition';
import { dayOf, formatDay, onDay, today, withinDays } from '../days';
import { columnWhere } from './board-column';
import { Card } from './card';
import { type Direction, directionOf, focusNeighbour } from './card-keys';
import { MoreCards } from './more-cards';
import { type CardSource, useCards } from './source';
import type { Moves } from './use-moves';

const cardsInDay = 3;
const clock = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' });

export function daysWhere(field: Field, first: string, last = first): Where | undefined {
  return whereOf({ match: 'all', conditions: withinDays(field, field.name, first, last) });
}

export const dayName = (day: string | null): string =>
  day === null ? 'No date' : formatDay(day, { dateStyle: 'long' });

interface DayProps {
  source: CardSource;
  field: Field;
  moves: Moves;
  onStep(row: Row, direction: Direction): void;
}

function AddButton(props: DayProps & { day: string; className?: string }): ReactNode {
  const { source, field, day, className } = props;
  if (!source.create || field.system) return null;
  return (
    <IconButton
      icon={Plus}
      label={`New record on ${dayName(day)}`}
      tabIndex={className ? -1 : undefined}
      className={className}
      onClick={() => source.create?.({ [field.name]: onDay(field, day) })}
    />
  );
}

interface DayCellProps extends DayProps {
  day: string;
  inMonth: boolean;
  /** Its records among those that the month's one request brought. */
  rows: Row[];
  /** That request brought all the month's records. */
  isComplete: boolean;
  count: number;
  isOpen: boolean;
  /** The one day that Tab stops at. */
  isTabStop: boolean;
  onOpen(): void;
}

export function DayCell(props: DayCellProps): ReactNode {
  const { source, field, moves, day, isComplete, isOpen, onOpen } = props;
  const isShort = !isComplete && props.rows.length < Math.min(props.count, cardsInDay);
  const own = useCards(source, daysWhere(field, day), { pageSize: cardsInDay, enabled: isShort });
  const all = moves.arrange(
    (isShort && own.data) || props.rows,
    (value) => dayOf(field, value) === day,
  );
  const rows = all.slice(0, cardsInDay);
  const count = isComplete ? all.length : Math.max(props.count, rows.length);
  const { setNodeRef, isOver } = useDroppable({ id: day, data: { place: day } });

  const onKeyDown = (event: KeyboardEvent<HTMLElement>): void => {
    const direction = directionOf(event);
    if (!direction) return;
    event.preventDefault();
    focusNeighbour(event.currentTarget, '[data-day]', direction);
  };
  return (
    <td
      ref={setNodeRef}
      className={clsx(
        'group/day relative h-14 border-t p-1 align-top not-first:border-l md:h-32',
        isOver ? 'bg-accent-soft' : !props.inMonth && 'bg-canvas',
        (isOpen || isOver) && 'inset-ring inset-ring-accent',
      )}
    >
      <div className="flex items-center justify-between max-md:flex-col">
        <button
          data-day={day}
          tabIndex={props.isTabStop ? 0 : -1}
          aria-label={`${dayName(day)}, ${counted(count, 'record')}`}
          aria-pressed={isOpen}
          aria-current={day === today() ? 'date' : undefined}
          className={clsx(
            'size-6 rounded-full text-xs tabular-nums max-md:after:absolute max-md:after:inset-0',
            day === today()
              ? 'bg-accent font-semibold text-white'
              : ['hover:bg-fill', !props.inMonth && 'text-muted'],
          )}
          onClick={onOpen}
          onKeyDown={onKeyDown}
        >
          {Number(day.slice(8))}
        </button>
        {count > 0 && (
          <span
            aria-hidden
            className="rounded-full bg-accent-soft px-1.5 text-xs text-accent-ink md:hidden"
          >
            {count > 99 ? '99+' : count}
          </span>
        )}
        <AddButton
          {...props}
          className="size-6! opacity-0 group-hover/day:opacity-100 max-md:hidden"
        />
      </div>
      <ul className="mt-0.5 flex flex-col gap-0.5 empty:hidden max-md:hidden">
        {rows.map((row) => (
          <Card
            key={idOf(row)}
            compact
            source={source}
            row={row}
            prefix={hasTimeOfDay(field) ? clock.format(new Date(String(moves.valueOf(row)))) : ''}
            onStep={(direction) => props.onStep(row, direction)}
          />
        ))}
      </ul>
      {count > rows.length && (
        <button
          tabIndex={-1}
          className="h-6 rounded px-1.5 text-xs text-muted hover:text-ink max-md:hidden"
          onClick={onOpen}
        >
          {formatCount(count - rows.length)} more
        </button>
      )}
    </td>
  );
}

/** All the records of one day, or those without a date. */
export function DayPanel(props: DayProps & { day: string | null; onClose(): void }): ReactNode {
  const { source, field, moves, day } = props;
  const list = useCards(source, day === null ? columnWhere(field, null) : daysWhere(field, day));
  const rows = moves.arrange(list.data ?? [], (value) => dayOf(field, value) === day);
  const { setNodeRef, isOver } = useDroppable({
    id: 'panel',
    data: { place: day },
    disabled: day === null && !isNullable(field),
  });
  return (
    <section
      ref={setNodeRef}
      aria-label={dayName(day)}
      className={clsx(
        'flex shrink-0 flex-col border-t lg:w-76 lg:border-l',
        isOver ? 'bg-accent-soft' : 'bg-canvas',
      )}
    >
      <div className="flex h-11 shrink-0 items-center pr-2 pl-3">
        <h2 className="mr-auto truncate font-semibold">{dayName(day)}</h2>
        {day !== null && <AddButton {...props} day={day} />}
        <IconButton icon={X} label="Close the day" onClick={props.onClose} />
      </div>
      <div className="relative flex min-h-0 flex-col gap-2 px-2 pt-0.5 pb-2 lg:overflow-y-auto">
        <ul className="flex flex-col gap-2 empty:hidden">
          {rows.map((row) => (
            <Card
              key={idOf(row)}
              source={source}
              row={row}
              onStep={(direction) => props.onStep(row, direction)}
            />
          ))}
        </ul>
        {list.isSuccess && rows.length === 0 && (
          <p className="py-6 text-center text-xs text-muted">No records</p>
        )}
        <MoreCards list={list} />
      </div>
    </section>
  );
}

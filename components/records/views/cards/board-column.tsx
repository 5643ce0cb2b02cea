import { useDroppable } from '@dnd-kit/core';
import { clsx } from 'clsx';
import { ArrowRight, ArrowRightLeft, Plus, Sigma } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Where } from '@/lib/client';
import { type Field, idOf, isNullable, type Key, type Row } from '@/lib/core/schema/model';
import { recordLabel } from '../../../data/labels';
import { shapeOf } from '../../../fields/base/controls';
import { ValueCell } from '../../../fields/value';
import { IconButton } from '../../../ui/button';
import { Menu, MenuItem } from '../../../ui/menu';
import { formatCount } from '../../../ui/wording';
import { Card } from './card';
import { MoreCards } from './more-cards';
import { type CardSource, useCards } from './source';
import type { Moves } from './use-moves';

export interface Column {
  value: Key | null;
  label: string;
}

export function columnWhere({ name }: Field, value: Key | null): Where {
  return { [name]: value === null ? { $not_exists: true } : { $in: [value] } };
}

interface BoardColumnProps {
  source: CardSource;
  field: Field;
  column: Column;
  /** All that a card can be moved to, in their order. */
  columns: Column[];
  /** Undefined until they are known. */
  totals: { count: number; sum: string | null } | undefined;
  moves: Moves;
  onMove(row: Row, to: Column): void;
}

export function BoardColumn(props: BoardColumnProps): ReactNode {
  const { source, field, column, columns, totals, moves, onMove } = props;
  const { value, label } = column;
  const { create } = source;
  const list = useCards(source, columnWhere(field, value));
  const rows = moves.arrange(list.data ?? [], (each) => each === value);
  const takesCards = value !== null || isNullable(field);
  const { setNodeRef, isOver } = useDroppable({
    id: JSON.stringify(value),
    data: { place: value },
    disabled: !takesCards,
  });

  const step = (row: Row, by: number): void => {
    const next = columns[columns.indexOf(column) + by];
    if (next && by !== 0) onMove(row, next);
  };
  const moveMenu = (row: Row): ReactNode => (
    <Menu
      handsOnFocus
      trigger={
        <IconButton
          icon={ArrowRightLeft}
          label={`Move ${recordLabel(source.resource, row)}`}
          className={clsx(
            'relative -my-1 -mr-2 *:size-3.5 group-focus-within/card:opacity-100',
            'group-hover/card:opacity-100 aria-expanded:opacity-100 pointer-fine:opacity-0',
          )}
        />
      }
    >
      {columns.map((each) => (
        <MenuItem
          key={JSON.stringify(each.value)}
          icon={ArrowRight}
          checked={each === column}
          onSelect={() => onMove(row, each)}
        >
          {each.label}
        </MenuItem>
      ))}
    </Menu>
  );

  return (
    <div
      ref={setNodeRef}
      role="group"
      aria-label={label}
      className={clsx(
        'flex w-[82vw] shrink-0 snap-center flex-col rounded-xl transition-colors sm:w-70',
        isOver ? 'bg-accent-soft inset-ring inset-ring-accent/50' : 'bg-canvas',
      )}
    >
      <div className="flex h-11 shrink-0 items-center gap-2 pr-2 pl-3">
        <h2 dir="auto" className="min-w-0 truncate font-semibold">
          {field.relation || value === null ? (
            label
          ) : (
            <ValueCell shape={shapeOf(field)} value={value} />
          )}
        </h2>
        <span className="text-xs text-muted tabular-nums">
          {totals && formatCount(totals.count)}
        </span>
        <span className="ml-auto flex shrink-0 items-center gap-0.5 text-xs font-medium text-muted tabular-nums">
          {totals?.sum && (
            <>
              <Sigma aria-label="Total" role="img" className="size-3" />
              {totals.sum}
            </>
          )}
        </span>
        {create && takesCards && (
          <IconButton
            icon={Plus}
            label={`New record in ${label}`}
            onClick={() => create({ [field.name]: value })}
          />
        )}
      </div>
      <div className="relative flex min-h-0 flex-col gap-2 overflow-y-auto px-2 pt-0.5 pb-2">
        <ul className="flex flex-col gap-2 empty:hidden">
          {rows.map((row) => (
            <Card
              key={idOf(row)}
              source={source}
              row={row}
              action={moves.mayMove && moveMenu(row)}
              onStep={({ x }) => step(row, x)}
            />
          ))}
        </ul>
        {list.isSuccess && rows.length === 0 && (
          <p className="rounded-lg border border-dashed border-edge py-6 text-center text-xs text-muted">
            No records
          </p>
        )}
        <MoreCards list={list} />
      </div>
    </div>
  );
}

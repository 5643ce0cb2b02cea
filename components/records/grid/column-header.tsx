import { clsx } from 'clsx';
import { ArrowDown, ArrowUp, KeyRound } from 'lucide-react';
import { createElement, type CSSProperties, type ReactNode } from 'react';
import { type Field, isSortable } from '@/lib/core/schema/model';
import { ResizeHandle } from '../columns/resize-handle';
import { useRightsOn } from '../../data/abilities';
import { fieldLabel } from '../../data/labels';
import { controlsOf } from '../../fields';
import { nextSort, parseSort } from '../list/sort';
import { headingSort } from './sort-paths';

export function isNumeric(field: Field): boolean {
  return !field.system && controlsOf(field.definition.type).numeric === true;
}

interface ColumnHeaderProps {
  field: Field;
  sort: string;
  className: string;
  style?: CSSProperties;
  width?: number;
  onSort(sort: string): void;
  onResize?(width: number | null): void;
}

export function ColumnHeader(props: ColumnHeaderProps): ReactNode {
  const { field, sort, className, width, onSort, onResize } = props;
  const terms = parseSort(sort);
  const usual = headingSort(field, useRightsOn());
  const term = terms.find(({ path }) => path === usual || path === field.name);
  const step = term ? Number(term.descending) : -1;
  const icon = field.uid === 'id' ? KeyRound : controlsOf(field.definition.type).icon;
  const layout = clsx(
    'flex h-8 w-full items-center gap-1.5 px-3',
    isNumeric(field) && 'justify-end',
  );
  const content = (
    <>
      {createElement([ArrowUp, ArrowDown][step] ?? icon, {
        className: clsx('size-3.5', step >= 0 && 'text-accent-ink'),
      })}
      <span
        className={clsx(
          'truncate first-letter:uppercase',
          !width && 'max-w-56',
          step >= 0 && 'text-ink',
        )}
      >
        {fieldLabel(field)}
      </span>
    </>
  );
  return (
    <th
      scope="col"
      aria-sort={(['ascending', 'descending'] as const)[step]}
      className={className}
      style={props.style}
    >
      {isSortable(field) ? (
        <button
          className={clsx(layout, '-outline-offset-2 hover:bg-fill hover:text-ink')}
          style={{ width }}
          title="Click to sort. Hold Shift to add to the sort"
          onClick={({ shiftKey }) => onSort(nextSort(sort, term?.path ?? usual, shiftKey))}
        >
          {content}
        </button>
      ) : (
        <span className={layout} style={{ width }} title="This field is not sortable">
          {content}
        </span>
      )}
      {onResize && <ResizeHandle onResize={onResize} />}
    </th>
  );
}

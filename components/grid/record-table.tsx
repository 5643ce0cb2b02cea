import { clsx } from 'clsx';
import type { KeyboardEvent, MouseEvent, ReactNode } from 'react';
import { idOf, type Key, type Resource, type Row } from '@/lib/schema/model';
import { recordLabel, resourceLabel, shortId } from '../data/labels';
import { Checkbox } from '../ui/inputs';
import { Skeleton } from '../ui/states';
import { ColumnHeader, isNumeric } from './column-header';
import { GridCell } from './grid-cell';
import type { ViewControls } from './use-view';

const head = 'sticky top-0 z-10 border-y bg-canvas p-0 text-xs font-medium text-muted';
const cell = 'h-9 border-b bg-inherit px-3';
const pinned = { select: 'left-0 w-10 min-w-10 md:sticky', id: 'left-10 border-r md:sticky' };
const skeletonRows = Array.from({ length: 12 }, (_, position) => position);

interface RecordTableProps extends ViewControls {
  resource: Resource;
  /** Absent while the first page loads. */
  rows: Row[] | undefined;
  selected: Key[];
  onSelect(ids: Key[]): void;
}

/** Up and down move between the rows' links, or between their checkboxes. */
function moveFocus(event: KeyboardEvent): void {
  if (!(event.target instanceof HTMLElement) || !/^Arrow(Up|Down)$/.test(event.key)) return;
  const row = event.target.closest('tr');
  const next = event.key === 'ArrowUp' ? row?.previousElementSibling : row?.nextElementSibling;
  event.preventDefault();
  next?.querySelector<HTMLElement>(event.target.tagName)?.focus();
}

function RecordRow(props: RecordTableProps & { row: Row; first: boolean }): ReactNode {
  const { resource, row, selected, onSelect } = props;
  const id = idOf(row);
  const isSelected = selected.includes(id);
  const label = recordLabel(resource, row);
  // Tab enters the grid at its first row and then leaves it; the arrow keys do the rest.
  const tabIndex = props.first ? 0 : -1;

  const open = (event: MouseEvent): void => {
    const isLink = event.target instanceof Element && event.target.closest('a') !== null;
    const wantsNewTab = event.metaKey || event.ctrlKey || event.shiftKey;
    const isCopying = !isLink && getSelection()?.isCollapsed === false;
    if (wantsNewTab || isCopying) return;
    event.preventDefault();
    event.currentTarget.querySelector('a')?.focus({ preventScroll: true });
    props.go({ record: String(id) });
  };

  return (
    <tr
      className={clsx(
        'cursor-pointer *:*:scroll-mt-12',
        isSelected || props.view.record === String(id)
          ? 'bg-accent-soft'
          : 'bg-surface hover:bg-hover has-focus-visible:bg-hover',
      )}
      onClick={open}
    >
      <td
        className={clsx('border-b bg-inherit p-0', pinned.select)}
        onClick={(event) => event.stopPropagation()}
      >
        <label className="flex h-8 items-center pl-3 md:pl-4">
          <Checkbox
            aria-label={`Select ${label}`}
            tabIndex={tabIndex}
            className="scroll-mt-12"
            checked={isSelected}
            onChange={(on) => onSelect(on ? [...selected, id] : selected.filter((i) => i !== id))}
          />
        </label>
      </td>
      <td className={clsx(cell, pinned.id)}>
        <a
          href={props.hrefOf({ record: String(id) })}
          aria-label={`Open ${label}`}
          title={String(id)}
          tabIndex={tabIndex}
          className="block max-w-48 truncate rounded-xs font-mono text-xs text-muted"
        >
          {shortId(id)}
        </a>
      </td>
      {resource.fields.slice(1).map((field) => (
        <td
          key={field.uid}
          className={clsx(cell, isNumeric(field) && 'text-right', field.system && 'text-muted')}
        >
          {/* A number is never cut short: its last digits would be guessed at. */}
          <div className={clsx(!isNumeric(field) && 'max-w-68 truncate')}>
            <GridCell row={row} field={field} />
          </div>
        </td>
      ))}
      <td className="border-b" />
    </tr>
  );
}

export function RecordTable(props: RecordTableProps): ReactNode {
  const { resource, rows, selected, view, go, onSelect } = props;
  const allSelected = selected.length > 0 && selected.length === rows?.length;
  return (
    <table
      aria-label={resourceLabel(resource)}
      className="min-w-full border-separate border-spacing-0 text-left whitespace-nowrap"
    >
      <thead>
        <tr>
          <th scope="col" className={clsx(head, 'z-20 pl-3 md:pl-4', 'w-10 min-w-10 md:left-0')}>
            <Checkbox
              aria-label="Select all on this page"
              ref={(box) => {
                if (box) box.indeterminate = selected.length > 0 && !allSelected;
              }}
              disabled={!rows?.length}
              checked={allSelected}
              onChange={(on) => onSelect(on ? (rows ?? []).map(idOf) : [])}
            />
          </th>
          {resource.fields.map((field) => (
            <ColumnHeader
              key={field.uid}
              field={field}
              sort={view.sort}
              className={clsx(head, field === resource.id && 'z-20 border-r md:left-10')}
              onSort={(sort) => go({ sort, page: 1 })}
            />
          ))}
          <td className={clsx(head, 'w-full')} />
        </tr>
      </thead>
      <tbody onKeyDown={moveFocus}>
        {rows?.map((row, position) => (
          <RecordRow key={idOf(row)} {...props} row={row} first={position === 0} />
        ))}
        {!rows &&
          skeletonRows.map((position) => (
            <tr key={position} aria-hidden>
              <td className={cell} />
              {resource.fields.map((field) => (
                <td key={field.uid} className={cell}>
                  <Skeleton className="w-full" />
                </td>
              ))}
              <td className={cell} />
            </tr>
          ))}
      </tbody>
    </table>
  );
}

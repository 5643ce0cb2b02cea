import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { Field, Resource } from '@/lib/core/schema/model';
import type { Column } from '../columns/use-visible-columns';
import { Checkbox } from '../../ui/inputs';
import { frozenCell } from './cells';
import { ColumnHeader } from './column-header';

const head = 'sticky top-0 z-10 border-y bg-canvas p-0 text-xs font-medium text-muted';
const idHead = clsx(head, 'z-20 border-r md:left-10');

interface TableHeadProps {
  resource: Resource;
  columns: Column[];
  showsIds: boolean;
  sort: string;
  rowCount: number;
  selectedCount: number;
  onSelectAll(on: boolean): void;
  onSort(sort: string): void;
  onResize(field: Field, width: number | null): void;
}

export function TableHead(props: TableHeadProps): ReactNode {
  const { resource, columns, sort, rowCount, selectedCount, onSort } = props;
  const allSelected = selectedCount > 0 && selectedCount === rowCount;
  return (
    <thead className="group/head">
      <tr>
        <th scope="col" className={clsx(head, 'z-20 w-10 min-w-10 pl-3 md:left-0 md:pl-4')}>
          <Checkbox
            aria-label="Select all on this page"
            ref={(box) => {
              if (box) box.indeterminate = selectedCount > 0 && !allSelected;
            }}
            disabled={rowCount === 0}
            checked={allSelected}
            onChange={props.onSelectAll}
          />
        </th>
        {props.showsIds ? (
          <ColumnHeader field={resource.id} sort={sort} className={idHead} onSort={onSort} />
        ) : (
          <th scope="col" className={idHead}>
            <span className="sr-only">Record</span>
          </th>
        )}
        {columns.map((of, column) => {
          const { field, width, frozen } = of;
          const { className, style } = frozenCell(of, column);
          return (
            <ColumnHeader
              key={field.uid}
              {...{ field, width, sort, onSort, style }}
              className={clsx(head, className, frozen && 'z-20!')}
              onResize={(next) => props.onResize(field, next)}
            />
          );
        })}
        <td className={clsx(head, 'w-full')} />
      </tr>
    </thead>
  );
}

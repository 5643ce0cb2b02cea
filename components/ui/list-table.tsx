import { clsx } from 'clsx';
import { ChevronLeft, ChevronRight, Ellipsis } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from './button';
import { Menu } from './menu';
import { formatCount } from './wording';

export interface ListColumn<Item> {
  heading: string;
  /** For a column of buttons, whose heading only a screen reader needs. */
  unheaded?: boolean;
  className?: string;
  cell(item: Item): ReactNode;
}

interface ListTableProps<Item> {
  label: string;
  columns: ListColumn<Item>[];
  items: Item[];
  keyOf(item: Item): string;
}

/** A short list in a frame. Records have the grid. */
export function ListTable<Item>({ label, columns, items, keyOf }: ListTableProps<Item>): ReactNode {
  return (
    <div tabIndex={0} className="relative overflow-x-auto rounded-lg border">
      <table aria-label={label} className="w-full text-left">
        <thead className="border-b bg-canvas text-xs whitespace-nowrap text-muted">
          <tr>
            {columns.map(({ heading, unheaded, className }, position) => (
              <th key={position} scope="col" className={clsx('h-8 px-3 font-medium', className)}>
                <span className={clsx(unheaded && 'sr-only')}>{heading}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody className="divide-y">
          {items.map((item) => (
            <tr key={keyOf(item)}>
              {columns.map(({ className, cell }, position) => (
                <td key={position} className={clsx('px-3 py-2', className)}>
                  {cell(item)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function RowMenu({ name, children }: { name: string; children: ReactNode }): ReactNode {
  const trigger = (
    <IconButton icon={Ellipsis} label={`Actions for ${name}`} className="align-middle" />
  );
  return (
    <Menu handsOnFocus trigger={trigger}>
      {children}
    </Menu>
  );
}

interface ListPagerProps {
  page: number;
  pageSize: number;
  total: number;
  onPage(page: number): void;
}

export function ListPager({ page, pageSize, total, onPage }: ListPagerProps): ReactNode {
  if (page === 1 && total <= pageSize) return null;
  const pages = Math.ceil(total / pageSize);
  return (
    <div className="flex items-center justify-end gap-1 text-muted tabular-nums">
      <IconButton
        icon={ChevronLeft}
        label="Previous page"
        disabled={page === 1}
        onClick={() => onPage(page - 1)}
      />
      {formatCount(page)} of {formatCount(pages)}
      <IconButton
        icon={ChevronRight}
        label="Next page"
        disabled={page >= pages}
        onClick={() => onPage(page + 1)}
      />
    </div>
  );
}

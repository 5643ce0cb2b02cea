import { ChevronLeft, ChevronRight, ChevronsLeft, ChevronsRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { idOf, type Row } from '@/lib/core/schema/model';
import { IconButton } from '../../ui/button';
import { Select } from '../../ui/inputs';
import { counted, formatCount } from '../../ui/wording';
import { type Anchor, type GridPage, isDeep } from './paging';
import type { ViewControls } from './use-view';
import { pageSizes, type View } from './view';

const sizeChoices = pageSizes.map((size) => ({ value: String(size), label: `${size} per page` }));

function lastPageOf(total: number, pageSize: number): number {
  return Math.max(1, Math.ceil(total / pageSize));
}

export function toLastPage(total: number, pageSize: number): Pick<View, 'page' | 'from'> {
  const page = lastPageOf(total, pageSize);
  const from: Anchor = { side: 'end', size: total - (page - 1) * pageSize };
  return { page, from: isDeep(page, pageSize) ? from : null };
}

interface PagerProps extends ViewControls {
  total: number | null;
  /** Stands in for a total that is not known. */
  note?: string;
  /** The page; null while it loads. With it, paging needs neither the total nor deep offsets. */
  shown?: GridPage | null;
  /** What is paged, if not records. */
  noun?: string;
}

export function Pager({ total, note, shown, noun, view, go }: PagerProps): ReactNode {
  const { page, pageSize } = view;
  const lastPage = total === null ? null : lastPageOf(total, pageSize);
  const hasNext = shown ? shown.hasNext : lastPage !== null && page < lastPage;

  const beside = (to: number, side: 'after' | 'before', row?: Row): Partial<View> | false => {
    if (!isDeep(to, pageSize)) return { page: to };
    // A quick second click waits for the page that its anchor is on.
    return shown !== null && { page: to, from: row ? { side, id: String(idOf(row)) } : null };
  };
  const step = (label: string, icon: typeof ChevronLeft, to: Partial<View> | false): ReactNode => (
    <IconButton
      icon={icon}
      label={label}
      aria-disabled={!to}
      onClick={to ? () => go(to) : undefined}
    />
  );

  return (
    <footer className="flex h-11 shrink-0 items-center gap-3 border-t px-3 text-muted tabular-nums md:px-4">
      <p role="status" className="mr-auto truncate">
        {total === null ? note : counted(total, noun ?? 'record')}
        {noun && total !== null && note && `, ${note}`}
      </p>
      <Select
        aria-label="Records per page"
        className="hidden *:border-transparent sm:block"
        value={String(pageSize)}
        choices={sizeChoices}
        onChange={(size) => go({ pageSize: Number(size), page: 1 })}
      />
      <nav aria-label="Pages" className="flex items-center">
        {step('First page', ChevronsLeft, page > 1 && { page: 1 })}
        {step('Previous page', ChevronLeft, page > 1 && beside(page - 1, 'before', shown?.rows[0]))}
        <span className="px-2 whitespace-nowrap">
          Page {formatCount(page)}
          {lastPage !== null && ` of ${formatCount(lastPage)}`}
        </span>
        {step('Next page', ChevronRight, hasNext && beside(page + 1, 'after', shown?.rows.at(-1)))}
        {step(
          'Last page',
          ChevronsRight,
          total !== null && page !== lastPage && toLastPage(total, pageSize),
        )}
      </nav>
    </footer>
  );
}

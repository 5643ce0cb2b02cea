import { ChevronLeft, ChevronRight, ChevronsLeft, ChevronsRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '../ui/button';
import { Select } from '../ui/inputs';
import { counted, formatCount } from '../ui/wording';
import type { ViewControls } from './use-view';
import { pageSizes } from './view';

const sizeChoices = pageSizes.map((size) => ({ value: String(size), label: `${size} per page` }));

export function lastPageOf(total: number, pageSize: number): number {
  return Math.max(1, Math.ceil(total / pageSize));
}

export function Pager({ total, view, go }: ViewControls & { total: number | null }): ReactNode {
  const { page, pageSize } = view;
  const lastPage = total === null ? page : lastPageOf(total, pageSize);
  const step = (label: string, icon: typeof ChevronLeft, to: number): ReactNode => {
    const leadsNowhere = to === page || to < 1 || to > lastPage;
    return (
      <IconButton
        icon={icon}
        label={label}
        aria-disabled={leadsNowhere}
        onClick={leadsNowhere ? undefined : () => go({ page: to })}
      />
    );
  };

  return (
    <footer className="flex h-11 shrink-0 items-center gap-3 border-t px-3 text-muted tabular-nums md:px-4">
      <p role="status" className="mr-auto truncate">
        {total !== null && counted(total, 'record')}
      </p>
      <Select
        aria-label="Records per page"
        className="hidden *:border-transparent sm:block"
        value={String(pageSize)}
        choices={sizeChoices}
        onChange={(size) => go({ pageSize: Number(size), page: 1 })}
      />
      <nav aria-label="Pages" className="flex items-center">
        {step('First page', ChevronsLeft, 1)}
        {step('Previous page', ChevronLeft, page - 1)}
        <span className="px-2 whitespace-nowrap">
          Page {formatCount(page)}
          {total !== null && ` of ${formatCount(lastPage)}`}
        </span>
        {step('Next page', ChevronRight, page + 1)}
        {step('Last page', ChevronsRight, lastPage)}
      </nav>
    </footer>
  );
}

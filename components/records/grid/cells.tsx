import { clsx } from 'clsx';
import type { CSSProperties, ReactNode } from 'react';
import type { Column } from '../columns/use-visible-columns';

/** A cell that stands under both the checkbox and the id. */
export const leadingCell = 'left-0 z-1 border-r border-b bg-inherit px-3 md:sticky md:px-4';

/** Keeps a frozen column's cell in sight. A phone has no room for that. */
export function frozenCell(
  { frozen }: Column,
  column: number,
): { className?: string; style?: CSSProperties } {
  if (!frozen) return {};
  return {
    className: clsx('md:sticky md:left-(--left) md:z-1', frozen === 'last' && 'border-r'),
    // React's type has no custom properties.
    style: { '--left': `var(--frozen-${column})` } as CSSProperties,
  };
}

/** A row for buttons and messages, which stay in sight as the grid scrolls sideways. */
export function SpanningRow(props: { columns: Column[]; children: ReactNode }): ReactNode {
  return (
    <tr>
      <td colSpan={props.columns.length + 3} className="border-b p-0">
        <div className="sticky left-0 flex min-h-9 w-fit max-w-[calc(100vw-1rem)] flex-wrap items-center gap-1 px-1.5 py-1 whitespace-normal md:px-2.5">
          {props.children}
        </div>
      </td>
    </tr>
  );
}

import { type RefObject, useLayoutEffect } from 'react';
import type { Column } from './use-visible-columns';

/** The checkbox and the id. */
const leadingColumns = 2;

/** Measures where each frozen column starts, since content decides the widths before it. */
export function useFrozenOffsets(scroller: RefObject<HTMLElement | null>, columns: Column[]): void {
  useLayoutEffect(() => {
    const element = scroller.current;
    const count = leadingColumns + columns.filter(({ frozen }) => frozen).length;
    if (!element) return;
    const headings = [...element.querySelectorAll('thead th')].slice(0, count);
    const observer = new ResizeObserver(() => {
      let left = 0;
      for (const [at, heading] of headings.entries()) {
        if (at >= leadingColumns)
          element.style.setProperty(`--frozen-${at - leadingColumns}`, `${left}px`);
        left += heading.getBoundingClientRect().width;
      }
      element.style.setProperty('--frozen-width', `${left}px`);
    });
    for (const heading of headings) observer.observe(heading);
    return () => observer.disconnect();
  }, [scroller, columns]);
}

import { type RefObject, useEffect, useMemo, useState } from 'react';
import { own } from '@/lib/core/json/value';
import type { Field } from '@/lib/core/schema/model';
import type { Layout } from './layout';

/** With more columns than this, all get a width, and only those in sight get cells. */
const mostDrawnWhole = 30;
const evenWidth = 168;
/** The window moves in steps, and reaches further than any screen's edge by at least one. */
const step = 600;

export interface Column {
  field: Field;
  /** Absent where the content decides. */
  width?: number;
  inSight: boolean;
  frozen?: 'inner' | 'last';
}

export function useVisibleColumns(
  scroller: RefObject<HTMLElement | null>,
  fields: Field[],
  { widths, frozen }: Layout,
): Column[] {
  const isWide = fields.length > mostDrawnWhole;
  const [left, setLeft] = useState(0);
  const [span, setSpan] = useState(() => innerWidth);

  useEffect(() => {
    const element = scroller.current;
    if (!element || !isWide) return;
    const measure = (): void => {
      setLeft(Math.floor(element.scrollLeft / step) * step);
      setSpan(element.clientWidth);
    };
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    element.addEventListener('scroll', measure, { passive: true });
    return () => {
      observer.disconnect();
      element.removeEventListener('scroll', measure);
    };
  }, [scroller, isWide]);

  return useMemo(() => {
    const columns: Column[] = [];
    let start = 0;
    for (const [at, field] of fields.entries()) {
      const width = own(widths, field.uid) ?? (isWide ? evenWidth : undefined);
      const end = start + (width ?? 0);
      columns.push({
        field,
        width,
        frozen: at < frozen ? (at === frozen - 1 ? 'last' : 'inner') : undefined,
        inSight: !isWide || at < frozen || (end > left - step && start < left + span + step),
      });
      start = end;
    }
    return columns;
  }, [fields, widths, frozen, isWide, left, span]);
}

import { clsx } from 'clsx';
import { ChartColumn, List } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Widget } from '@/lib/core/views/shapes';
import { IconButton } from '../ui/button';
import type { Days } from './range';
import { WidgetBody } from './widget-body';
import { widthOf } from './widget-choices';

const spans = {
  1: '',
  2: 'col-span-2',
  3: 'col-span-2 lg:col-span-3',
  4: 'col-span-2 lg:col-span-4',
};

interface WidgetCardProps {
  widget: Widget;
  days: Days;
  /** Its menu. */
  children?: ReactNode;
}

export function WidgetCard({ widget, days, children }: WidgetCardProps): ReactNode {
  const [asList, setAsList] = useState(false);
  const { title, type } = widget;
  const ignoresRange = days.some(Boolean) && !widget.dateField;
  return (
    <div
      role="group"
      aria-label={title}
      className={clsx(
        'min-w-0 rounded-xl border bg-raised px-4 pt-2 pb-3 shadow-xs',
        spans[widthOf(widget)],
        type !== 'figure' && 'max-lg:col-span-2',
      )}
    >
      <div className="-mr-2 flex min-h-9 items-center gap-1">
        <h2
          dir="auto"
          className={clsx('mr-auto line-clamp-2 font-medium', type === 'figure' && 'text-muted')}
        >
          {title}
          {ignoresRange && <span className="text-xs font-normal text-muted"> · all time</span>}
        </h2>
        {(type === 'bar' || type === 'line') && (
          <IconButton
            icon={asList ? ChartColumn : List}
            label={asList ? 'Show as a chart' : 'Show as a list'}
            onClick={() => setAsList(!asList)}
          />
        )}
        {children}
      </div>
      <WidgetBody {...{ widget, days }} asList={asList && (type === 'bar' || type === 'line')} />
    </div>
  );
}

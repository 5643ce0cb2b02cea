import type { ReactNode } from 'react';
import type { AggregateFunction } from '@/lib/core/aggregate/request';
import { own } from '@/lib/core/json/value';
import type { Field } from '@/lib/core/schema/model';
import { shapeOf } from '../../../fields/base/controls';
import { ValueCell } from '../../../fields/value';
import { formatCount } from '../../../ui/wording';
import { figureLabels, type Figures } from './totals';

const averageFormat = new Intl.NumberFormat('en', { maximumFractionDigits: 2, useGrouping: false });

interface FigureProps {
  field: Field;
  figure: AggregateFunction;
  /** Absent while they are worked out. */
  figures: Figures | undefined;
}

function valueOf({ field, figure, figures }: FigureProps): ReactNode {
  const value = own(figures?.[figure] ?? {}, field.name);
  if (value === undefined) return '…';
  if (figure === 'countDistinct') return formatCount(Number(value));
  if (figure !== 'avg' || value === null || field.options.format?.style === 'percent')
    return <ValueCell shape={shapeOf(field)} value={value} />;
  // A decimal comes as text, which keeps all its digits.
  const rounded = averageFormat.format(value as Intl.StringNumericLiteral);
  return <ValueCell shape={shapeOf(field)} value={field.type.exact ? rounded : Number(rounded)} />;
}

export function Figure(props: FigureProps): ReactNode {
  return (
    <span className="inline-flex max-w-68 items-baseline gap-1.5">
      <span className="text-xs font-normal text-muted">{figureLabels[props.figure]}</span>{' '}
      <span className="truncate font-medium text-ink tabular-nums">{valueOf(props)}</span>
    </span>
  );
}

import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { Row } from '@/lib/core/schema/model';
import { recordLabel } from '../../../data/labels';
import { CardValues } from './card';
import type { CardSource } from './source';

/** What follows the pointer during a drag. */
export function CardPreview(props: { source: CardSource; row: Row; compact: boolean }): ReactNode {
  const { source, row, compact } = props;
  return (
    <div
      aria-hidden
      className={clsx(
        'rotate-1 border border-edge bg-raised shadow-float',
        compact ? 'rounded px-1.5 text-xs leading-6' : 'rounded-lg px-3 py-2.5',
      )}
    >
      <p className="truncate font-medium">{recordLabel(source.resource, row)}</p>
      {!compact && <CardValues row={row} fields={source.fields} />}
    </div>
  );
}

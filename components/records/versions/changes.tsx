import type { ReactNode } from 'react';
import { own } from '@/lib/core/json/value';
import type { Resource, Row } from '@/lib/core/schema/model';
import { fieldLabel } from '../../data/labels';
import { shapeOf } from '../../fields/base/controls';
import { ValueCell } from '../../fields/value';
import { Difference } from './difference';

interface ChangesProps {
  resource: Resource;
  names: string[];
  /** Without it, the values are shown and not compared. */
  before?: Row | null;
  after: Row;
}

export function Changes({ resource, names, before, after }: ChangesProps): ReactNode {
  const fields = resource.fields.filter((field) => !field.system && names.includes(field.name));
  return (
    <dl className="grid grid-cols-[6.5rem_1fr] gap-x-3 gap-y-1.5 empty:hidden sm:grid-cols-[8rem_1fr]">
      {fields.map((field) => {
        const [shape, value] = [shapeOf(field), own(after, field.name) ?? null];
        return (
          <div key={field.uid} className="contents">
            <dt className="truncate text-muted">{fieldLabel(field)}</dt>
            <dd dir="auto" className={before ? 'min-w-0' : 'truncate'}>
              {before ? (
                <Difference shape={shape} before={own(before, field.name) ?? null} after={value} />
              ) : (
                <ValueCell shape={shape} value={value} />
              )}
            </dd>
          </div>
        );
      })}
    </dl>
  );
}

import type { ReactNode } from 'react';
import { mostFrozen } from '@/lib/core/views/shapes';
import { CheckRow, Select } from '../../ui/inputs';
import { counted } from '../../ui/wording';
import type { Layout } from './layout';

const frozenChoices = Array.from({ length: mostFrozen + 1 }, (_, count) => ({
  value: String(count),
  label: count === 0 ? 'Freeze no columns' : `Freeze ${counted(count, 'column')}`,
}));

/** The settings that only a grid's columns have. */
export function ColumnOptions(props: {
  layout: Layout;
  onChange(layout: Layout): void;
}): ReactNode {
  const { layout, onChange } = props;
  const others = layout.hidden.filter((uid) => uid !== 'id');
  return (
    <div className="flex flex-col gap-2 border-t px-3 py-2">
      <CheckRow
        label="Show ids"
        checked={!layout.hidden.includes('id')}
        onChange={(on) => onChange({ ...layout, hidden: on ? others : [...others, 'id'] })}
      />
      <Select
        aria-label="Frozen columns"
        className="max-md:hidden"
        value={String(layout.frozen)}
        choices={frozenChoices}
        onChange={(count) => onChange({ ...layout, frozen: Number(count) })}
      />
    </div>
  );
}

import { CalendarDays, LayoutGrid, type LucideIcon, SquareKanban, Table2 } from 'lucide-react';
import { hasDateParts } from '@/lib/core/query/derived/date-parts';
import { type Field, type Resource, shownField, shownFields } from '@/lib/core/schema/model';
import { makesColumns, makesCover } from '@/lib/core/views/fields';
import type { ViewKind } from '@/lib/core/views/shapes';
import type { Rights } from '../../data/abilities';
import { isExposed } from '../../data/records';
import type { View } from '../list/view';

interface Kind {
  label: string;
  icon: LucideIcon;
  /** The field that arranges its cards. */
  by?: { label: string; fits(field: Field): boolean };
}

export const kinds: Record<ViewKind, Kind> = {
  grid: { label: 'Grid', icon: Table2 },
  board: { label: 'Board', icon: SquareKanban, by: { label: 'Columns by', fits: makesColumns } },
  calendar: { label: 'Calendar', icon: CalendarDays, by: { label: 'Date', fits: hasDateParts } },
  gallery: { label: 'Gallery', icon: LayoutGrid, by: { label: 'Cover', fits: makesCover } },
};

type RightsOn = (resource: Resource) => Rights;

/** The fields that the viewer may read, a relation only if they may read its records too. */
export function usableFields(resource: Resource, rightsOn: RightsOn): Field[] {
  return shownFields(resource).filter((field) => {
    const target = field.relation?.target;
    const isOpen = !target || (isExposed(target) && rightsOn(target).may('read'));
    return isOpen && rightsOn(resource).mayRead(field);
  });
}

/** Best first: a resource's own values, then its relations, then the times that every record has. */
export function arrangingFields(resource: Resource, kind: ViewKind, rightsOn: RightsOn): Field[] {
  const rank = ({ system, relation }: Field): number => (system ? 2 : relation ? 1 : 0);
  return usableFields(resource, rightsOn)
    .filter((field) => kinds[kind].by?.fits(field))
    .toSorted((a, b) => rank(a) - rank(b));
}

/** The one that the view names, or else the best. */
export function arrangingField(
  resource: Resource,
  { kind, by }: View,
  rightsOn: RightsOn,
): Field | undefined {
  const fields = arrangingFields(resource, kind, rightsOn);
  return fields.find((field) => field === shownField(resource, by)) ?? fields[0];
}

import { clsx } from 'clsx';
import { ChevronDown, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { fieldLabel } from '../../../data/labels';
import { Button } from '../../../ui/button';
import { counted, formatCount } from '../../../ui/wording';
import type { Column } from '../../columns/use-visible-columns';
import type { ViewControls } from '../../list/use-view';
import { frozenCell } from '../cells';
import { isNumeric } from '../column-header';
import { GridCell } from '../../list/grid-cell';
import { Figure } from './figure';
import type { Totals } from './totals';
import type { Group } from './use-groups';

function labelOf({ field, value, name, rows }: Group): ReactNode {
  if (value === null) return <span className="text-muted">No {fieldLabel(field)}</span>;
  // A row has all that the related record's display template needs.
  if (field.relation && rows?.[0]) return <GridCell row={rows[0]} field={field} />;
  return name === null ? <GridCell row={{ [field.name]: value }} field={field} /> : String(name);
}

/** A group's value and count, and its subtotal in each column that has a total. */
export function GroupHeading(props: {
  group: Group;
  columns: Column[];
  totals: Totals;
}): ReactNode {
  const { group, columns, totals } = props;
  const firstFigure = columns.findIndex(({ field }) => totals.has(field.name));
  const spanned = firstFigure < 0 ? columns.length : firstFigure;
  const Icon = group.isOpen ? ChevronDown : ChevronRight;
  return (
    <tr className="bg-canvas">
      <th scope="rowgroup" colSpan={spanned + 2} className="border-b p-0 font-medium">
        <button
          aria-expanded={group.isOpen}
          className="sticky left-0 z-2 flex h-9 items-center gap-2 bg-canvas px-3 -outline-offset-2 md:px-4"
          onClick={group.toggle}
        >
          <Icon className="text-muted" />
          <span dir="auto" className="max-w-68 truncate">
            {labelOf(group)}
          </span>{' '}
          <span className="text-xs font-normal text-muted tabular-nums">
            {counted(group.count, 'record')}
          </span>
        </button>
      </th>
      {columns.slice(spanned).map((of, at) => {
        const { field } = of;
        const { className, style } = frozenCell(of, spanned + at);
        const figure = totals.get(field.name);
        return (
          <td
            key={field.uid}
            className={clsx(
              'border-b bg-inherit px-3',
              isNumeric(field) && 'text-right',
              className,
            )}
            style={style}
          >
            {figure && <Figure field={field} figure={figure} figures={group.figures} />}
          </td>
        );
      })}
      <td className="border-b" />
    </tr>
  );
}

/** The ways to the rows that a group does not show. */
export function GroupEnd({
  group,
  view,
  go,
}: { group: Group } & Pick<ViewControls, 'view' | 'go'>): ReactNode {
  const { field, value, rows, error } = group;
  if (error)
    return (
      <p role="alert" className="px-2 text-danger-ink">
        {error.message}
      </p>
    );
  if (!rows) return <p className="px-2 text-muted">Loading…</p>;
  if (rows.length >= group.count) return null;
  const narrow = (): void => {
    const { conditions, match } = view;
    const others = match === 'any' && conditions.length > 1 ? [{ conditions, match }] : conditions;
    const only = {
      path: field.name,
      operator: value === null ? 'is_null' : 'eq',
      value: value ?? true,
    } as const;
    go({ conditions: [...others, only], match: 'all', by: '', page: 1 });
  };
  return (
    <>
      {group.showMore && (
        <Button small tone="quiet" onClick={group.showMore}>
          Show more
        </Button>
      )}
      <Button small tone="quiet" onClick={narrow}>
        List all {formatCount(group.count)}
      </Button>
    </>
  );
}

import type { UseQueryResult } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { ChevronDown, Minus, Sigma } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Field } from '@/lib/core/schema/model';
import { Menu, MenuItem } from '../../../ui/menu';
import type { Column } from '../../columns/use-visible-columns';
import { frozenCell } from '../cells';
import { isNumeric } from '../column-header';
import { Figure } from './figure';
import { figureLabels, type Figures, figuresFor, type Totals } from './totals';

const foot = 'sticky bottom-0 h-9 border-b bg-canvas p-0 shadow-[0_-1px_var(--color-line)]';

interface TotalsRowProps {
  columns: Column[];
  totals: Totals;
  answer: UseQueryResult<Figures>;
  onChoose(field: Field, figure: string): void;
}

function TotalMenu({
  field,
  totals,
  answer,
  onChoose,
}: TotalsRowProps & { field: Field }): ReactNode {
  const chosen = totals.get(field.name);
  const trigger = (
    <button
      aria-label={chosen ? undefined : 'Choose a total'}
      className={clsx(
        'flex h-9 w-full items-center gap-1 px-3 text-muted -outline-offset-2 hover:bg-fill',
        isNumeric(field) && 'justify-end',
      )}
    >
      {!chosen && <ChevronDown className="size-3.5 opacity-60" />}
      {chosen && answer.error && <span title={answer.error.message}>Could not be worked out</span>}
      {chosen && !answer.error && <Figure field={field} figure={chosen} figures={answer.data} />}
    </button>
  );
  return (
    <Menu trigger={trigger}>
      <MenuItem icon={Minus} checked={!chosen} onSelect={() => onChoose(field, 'none')}>
        None
      </MenuItem>
      {figuresFor(field).map((figure) => (
        <MenuItem
          key={figure}
          icon={Sigma}
          checked={figure === chosen}
          onSelect={() => onChoose(field, figure)}
        >
          {figureLabels[figure]}
        </MenuItem>
      ))}
    </Menu>
  );
}

/** A figure under each column, for all the records that match. */
export function TotalsRow(props: TotalsRowProps): ReactNode {
  return (
    <tr>
      <th
        scope="row"
        colSpan={2}
        className={clsx(foot, 'z-4 border-r pl-3 text-xs font-medium text-muted md:left-0 md:pl-4')}
      >
        Total
      </th>
      {props.columns.map((of, column) => {
        const { className, style } = frozenCell(of, column);
        return (
          <td
            key={of.field.uid}
            className={clsx(foot, className, of.frozen ? 'z-3!' : 'z-2')}
            style={style}
          >
            {of.inSight && figuresFor(of.field).length > 0 && (
              <TotalMenu {...props} field={of.field} />
            )}
          </td>
        );
      })}
      <td className={clsx(foot, 'z-2')} />
    </tr>
  );
}

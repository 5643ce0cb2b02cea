import { Columns3 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Field } from '@/lib/core/schema/model';
import { fieldLabel } from '../../data/labels';
import { Badge } from '../../ui/badge';
import { Button } from '../../ui/button';
import { Checkbox, Input } from '../../ui/inputs';
import { MoveButtons } from '../../ui/list-order';
import { Popover } from '../../ui/popover';
import { defaultLayout, inOrder, type Layout } from './layout';

const mostWithoutFinder = 12;

interface ColumnMenuProps {
  label?: string;
  /** All that could be columns. */
  fields: Field[];
  layout: Layout;
  onChange(layout: Layout): void;
  /** Further settings, under the list. */
  children?: ReactNode;
}

function ColumnList({ fields, layout, onChange, children }: ColumnMenuProps): ReactNode {
  const [wanted, setWanted] = useState('');
  const ordered = inOrder(fields, layout);
  const uids = ordered.map(({ uid }) => uid);
  const found = ordered.filter((field) =>
    fieldLabel(field).toLowerCase().includes(wanted.toLowerCase()),
  );
  const show = (which: Field[], on: boolean): void => {
    const others = layout.hidden.filter((uid) => !which.some((field) => field.uid === uid));
    onChange({ ...layout, hidden: on ? others : [...others, ...which.map(({ uid }) => uid)] });
  };

  return (
    <>
      {fields.length > mostWithoutFinder && (
        <div className="px-2 pt-2">
          <Input
            aria-label="Find a column"
            placeholder="Find a column"
            value={wanted}
            onChange={(event) => setWanted(event.target.value)}
          />
        </div>
      )}
      <ul className="max-h-96 overflow-y-auto p-1">
        {found.map((field) => (
          <li key={field.uid} className="group flex h-8 items-center rounded-md hover:bg-hover">
            <label className="flex h-full min-w-0 flex-1 cursor-pointer items-center gap-2 px-2">
              <Checkbox
                checked={!layout.hidden.includes(field.uid)}
                onChange={(on) => show([field], on)}
              />
              <span className="truncate">{fieldLabel(field)}</span>
            </label>
            {wanted === '' && (
              <span className="flex group-hover:opacity-100 focus-within:opacity-100 pointer-fine:opacity-0">
                <MoveButtons
                  name={fieldLabel(field)}
                  items={uids}
                  position={uids.indexOf(field.uid)}
                  onChange={(order) => onChange({ ...layout, order })}
                />
              </span>
            )}
          </li>
        ))}
        {found.length === 0 && <li className="px-2 py-1.5 text-muted">No column matches.</li>}
      </ul>
      {children}
      <div className="flex border-t p-1">
        <Button small tone="quiet" onClick={() => show(found, true)}>
          Show all
        </Button>
        <Button small tone="quiet" onClick={() => show(found, false)}>
          Hide all
        </Button>
        <Button small tone="quiet" className="ml-auto" onClick={() => onChange(defaultLayout)}>
          Reset
        </Button>
      </div>
    </>
  );
}

export function ColumnMenu(props: ColumnMenuProps): ReactNode {
  const { label = 'Columns' } = props;
  const [open, setOpen] = useState(false);
  const hidden = props.fields.filter(({ uid }) => props.layout.hidden.includes(uid)).length;
  const trigger = (
    <Button tone="quiet" icon={Columns3} className="max-lg:px-2">
      <span className="max-lg:sr-only">{label}</span> {hidden > 0 && <Badge>{hidden} hidden</Badge>}
    </Button>
  );
  return (
    <Popover label={label} open={open} onOpenChange={setOpen} trigger={trigger} className="w-68">
      <ColumnList {...props} />
    </Popover>
  );
}

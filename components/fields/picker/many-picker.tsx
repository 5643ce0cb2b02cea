import { clsx } from 'clsx';
import { Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Key } from '@/lib/core/schema/model';
import { Button } from '../../ui/button';
import { DragHandle, draggableItem } from '../../ui/drag-handle';
import { ListOrder } from '../../ui/list-order';
import { Popover } from '../../ui/popover';
import { formatCount } from '../../ui/wording';
import { CandidateList } from './candidate-list';
import type { PickerProps } from './one-picker';
import { useNewTarget } from './use-new-target';
import { useTargetLabels } from './use-targets';

const shownAtOnce = 50;

interface ManyPickerProps extends PickerProps {
  ordered?: boolean;
  onChange(keys: Key[]): void;
}

export function ManyPicker(props: ManyPickerProps): ReactNode {
  const { label, target, keys, links, onChange } = props;
  const [open, setOpen] = useState(false);
  const [limit, setLimit] = useState(shownAtOnce);
  const shown = keys.slice(0, limit);
  const labelOf = useTargetLabels(target, shown);
  const toggle = (key: Key): void =>
    onChange(keys.includes(key) ? keys.filter((other) => other !== key) : [...keys, key]);
  const newTarget = useNewTarget(props, () => setOpen(false), toggle);

  // The button stands above the list, so that its popover stays still while the list grows.
  return (
    <div {...links} role="group" className="flex flex-col items-start gap-1.5">
      <Popover
        label={`Choose ${label}`}
        open={open}
        onOpenChange={setOpen}
        onClosed={newTarget.onListClosed}
        trigger={<Button icon={Plus}>Choose records</Button>}
        className="w-88"
      >
        <CandidateList target={target} chosen={keys} onPick={toggle} onCreate={newTarget.start} />
      </Popover>
      {newTarget.panel}
      <ol className="w-full divide-y rounded-md border empty:hidden">
        {shown.map((key, position) => (
          <li
            key={key}
            data-draggable
            className={clsx(
              draggableItem,
              'flex h-8 items-center pr-0.5',
              props.ordered ? 'pl-0.5' : 'pl-2.5',
            )}
          >
            {props.ordered && (
              <DragHandle
                name={labelOf(key)}
                items={keys}
                position={position}
                onChange={onChange}
              />
            )}
            <span dir="auto" className="flex-1 truncate">
              {labelOf(key)}
            </span>
            <ListOrder
              name={labelOf(key)}
              items={keys}
              position={position}
              unordered={!props.ordered}
              onChange={onChange}
            />
          </li>
        ))}
      </ol>
      {keys.length > limit && (
        <Button small tone="quiet" onClick={() => setLimit(limit + shownAtOnce)}>
          Show more of the {formatCount(keys.length)}
        </Button>
      )}
    </div>
  );
}

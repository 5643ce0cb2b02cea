import { clsx } from 'clsx';
import { ArrowUpRight, ChevronsUpDown, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Key } from '@/lib/core/schema/model';
import type { RelationTarget } from '../base/controls';
import { paths } from '../../data/paths';
import { IconButton } from '../../ui/button';
import type { InputLinks } from '../../ui/form-row';
import { Popover } from '../../ui/popover';
import { CandidateList } from './candidate-list';
import { useNewTarget } from './use-new-target';
import { useTargetLabels } from './use-targets';

export interface PickerProps {
  label: string;
  target: RelationTarget;
  keys: Key[];
  links: InputLinks;
  /** A target can be created in place, by someone who may create one. */
  allowsCreate?: boolean;
}

interface OnePickerProps extends PickerProps {
  clearable: boolean;
  onChange(key: Key | null): void;
}

export function OnePicker(props: OnePickerProps): ReactNode {
  const { label, target, keys, links, onChange } = props;
  const [open, setOpen] = useState(false);
  const labelOf = useTargetLabels(target, keys);
  const newTarget = useNewTarget(props, () => setOpen(false), onChange);
  const [key] = keys;
  const showsClear = props.clearable && key !== undefined;

  const showsLink = props.allowsCreate && key !== undefined && target.key === target.resource.id;
  const trigger = (
    <button {...links} type="button" role="combobox" className="control flex items-center gap-2">
      <span
        dir="auto"
        className={clsx('truncate', key === undefined && 'text-muted', showsClear && 'mr-7')}
      >
        {key === undefined ? 'Choose…' : labelOf(key)}
      </span>
      <ChevronsUpDown className="ml-auto size-3.5 text-muted" />
    </button>
  );
  return (
    <div className="flex items-center gap-1">
      <div className="relative min-w-0 flex-1">
        <Popover
          label={`Choose ${label}`}
          open={open}
          onOpenChange={setOpen}
          onClosed={newTarget.onListClosed}
          trigger={trigger}
          className="w-(--radix-popover-trigger-width) min-w-80"
        >
          <CandidateList
            target={target}
            chosen={keys}
            onCreate={newTarget.start}
            onPick={(picked) => {
              onChange(picked);
              setOpen(false);
            }}
          />
        </Popover>
        {newTarget.panel}
        {showsClear && (
          <IconButton
            icon={X}
            label={`Clear ${label}`}
            className="absolute top-0.5 right-7"
            onClick={() => onChange(null)}
          />
        )}
      </div>
      {showsLink && (
        <a
          href={paths.record(target.resource.name, key)}
          target="_blank"
          aria-label="Show the related record in a new tab"
          title="Show the related record in a new tab"
          className="grid size-7 place-items-center rounded-md text-muted hover:bg-fill hover:text-ink"
        >
          <ArrowUpRight />
        </a>
      )}
    </div>
  );
}

import { clsx } from 'clsx';
import { ChevronRight, Copy, X } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import { sameJson } from '@/lib/core/json/value';
import type { Kind } from '@/lib/core/schema/model';
import { IconButton } from '../../ui/button';
import { DragHandle, draggableItem } from '../../ui/drag-handle';
import type { InnerProblems } from '../base/controls';
import { type ItemDraft, type LookUp, memberValue } from './draft';
import { kindLabel, summaryOf } from './labels';
import { Members } from './members';
import type { ChangeItems } from './use-items';

export interface ItemActions {
  change: ChangeItems;
  setOpen(key: string, isOpen: boolean): void;
  duplicate(item: ItemDraft): void;
  remove(item: ItemDraft): void;
}

interface ItemCardProps {
  kind: Kind;
  item: ItemDraft;
  position: number;
  count: number;
  isOpen: boolean;
  isFull: boolean;
  problems: InnerProblems;
  lookUp: LookUp;
  actions: ItemActions;
}

function Card(props: ItemCardProps): ReactNode {
  const { kind, item, position, count, isOpen, problems, lookUp, actions } = props;
  const name = `${kindLabel(kind)} ${position + 1}`;
  const hasProblems = Object.keys(problems).length > 0;
  return (
    <li data-draggable data-item={item.key} className={draggableItem}>
      <div role="group" aria-label={name}>
        <div className="flex items-center p-1">
          <DragHandle
            name={name}
            items={Array.from({ length: count }, (_, at) => at)}
            position={position}
            onChange={(order) => actions.change((items) => order.flatMap((at) => items[at] ?? []))}
          />
          <button
            type="button"
            aria-expanded={isOpen}
            className="flex h-7 min-w-0 flex-1 items-center gap-1.5 rounded-md px-1 text-left hover:bg-fill"
            onClick={() => actions.setOpen(item.key, !isOpen)}
          >
            <ChevronRight className={clsx('shrink-0 text-muted', isOpen && 'rotate-90')} />
            <span className="text-xs text-muted tabular-nums">{position + 1}</span>
            <span
              className={clsx(
                'max-w-2/3 shrink-0 truncate font-medium',
                hasProblems && 'text-danger-ink',
              )}
            >
              {kindLabel(kind)}
            </span>
            <span dir="auto" className="truncate text-muted">
              {summaryOf(kind, (field) => memberValue(item, field, lookUp))}
            </span>
          </button>
          <IconButton
            icon={Copy}
            label={`Duplicate ${name}`}
            disabled={props.isFull}
            onClick={() => actions.duplicate(item)}
          />
          <IconButton icon={X} label={`Remove ${name}`} onClick={() => actions.remove(item)} />
        </div>
        {isOpen && (
          <div className="border-t p-3">
            <Members
              kind={kind}
              item={item}
              problems={problems}
              lookUp={lookUp}
              onChange={(change) =>
                actions.change((items) =>
                  items.map((each) => (each.key === item.key ? change(each) : each)),
                )
              }
            />
          </div>
        )}
      </div>
    </li>
  );
}

/** Drafts and problems are made anew for each keystroke, so they are compared by value. */
export const ItemCard = memo(
  Card,
  (a, b) =>
    (['kind', 'position', 'count', 'isOpen', 'isFull', 'actions'] as const).every(
      (name) => a[name] === b[name],
    ) &&
    sameJson(a.item, b.item) &&
    sameJson(a.problems, b.problems),
);

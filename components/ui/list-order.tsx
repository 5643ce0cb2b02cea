import { ArrowDown, ArrowUp, X } from 'lucide-react';
import type { MouseEvent, ReactNode } from 'react';
import { IconButton } from './button';

interface ListOrderProps<Item> {
  /** Names the item in each button's label. */
  name: string;
  items: Item[];
  position: number;
  /** Leaves out the arrows, for a list whose order means nothing. */
  unordered?: boolean;
  permanent?: boolean;
  onChange(items: Item[]): void;
}

/** The buttons that move one item of a list up or down, or remove it. */
export function ListOrder<Item>(props: ListOrderProps<Item>): ReactNode {
  const { name, items, position, onChange } = props;
  const others = items.toSpliced(position, 1);

  const move = (event: MouseEvent<HTMLElement>, to: number): void => {
    if (to < 0 || to >= items.length) return;
    onChange(others.toSpliced(to, 0, ...items.slice(position, position + 1)));
    // A node that React moves loses the focus.
    const button = event.currentTarget;
    requestAnimationFrame(() => button.focus());
  };

  return (
    <span className="flex shrink-0">
      {!props.unordered && (
        <>
          <IconButton
            icon={ArrowUp}
            label={`Move ${name} up`}
            aria-disabled={position === 0}
            onClick={(event) => move(event, position - 1)}
          />
          <IconButton
            icon={ArrowDown}
            label={`Move ${name} down`}
            aria-disabled={position === items.length - 1}
            onClick={(event) => move(event, position + 1)}
          />
        </>
      )}
      <IconButton
        icon={X}
        label={`Remove ${name}`}
        disabled={props.permanent}
        onClick={() => onChange(others)}
      />
    </span>
  );
}

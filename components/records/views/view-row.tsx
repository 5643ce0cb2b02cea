import { clsx } from 'clsx';
import { Check, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';

interface ViewRowProps {
  name: string;
  icon: LucideIcon;
  note?: string;
  current: boolean;
  onOpen(): void;
  /** Its buttons. */
  children?: ReactNode;
}

export function ViewRow(props: ViewRowProps): ReactNode {
  const Icon = props.current ? Check : props.icon;
  return (
    <li className="group flex items-center rounded-md hover:bg-hover">
      <button
        aria-current={props.current}
        className="flex h-8 min-w-0 flex-1 items-center gap-2 rounded-md px-2 -outline-offset-2"
        onClick={props.onOpen}
      >
        <Icon className={props.current ? 'text-accent-ink' : 'text-muted'} />
        <span dir="auto" className="truncate">
          {props.name}
        </span>
      </button>
      {props.note && <span className="px-2 text-xs text-muted">{props.note}</span>}
      <span
        className={clsx(
          'flex group-focus-within:opacity-100',
          'group-hover:opacity-100 pointer-fine:opacity-0',
        )}
      >
        {props.children}
      </span>
    </li>
  );
}

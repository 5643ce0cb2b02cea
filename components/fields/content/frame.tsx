import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { InputLinks } from '../../ui/form-row';

/** The attributes that make an editable element, which no label can name by `for`, a named input. */
export function editableAttributes(links: InputLinks): Record<string, string> {
  const given = Object.entries(links).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [name, String(value)]));
}

interface FrameProps {
  links: InputLinks;
  tools?: ReactNode;
  children: ReactNode;
}

/** Makes an editor and its tools look like one input. */
export function Frame({ links, tools, children }: FrameProps): ReactNode {
  return (
    <div
      className={clsx(
        'min-w-0 overflow-hidden rounded-md border bg-surface -outline-offset-1',
        'has-[:is(textarea,[contenteditable]):focus]:outline-2',
        links['aria-invalid']
          ? 'border-danger-ink outline-danger-ink'
          : 'border-edge outline-accent-ink',
      )}
    >
      {tools && <div className="flex flex-wrap items-center border-b bg-canvas p-1">{tools}</div>}
      {children}
    </div>
  );
}

export function ModeButton(props: {
  on: boolean;
  disabled?: boolean;
  onClick(): void;
  children: ReactNode;
}): ReactNode {
  return (
    <button
      type="button"
      aria-pressed={props.on}
      disabled={props.disabled}
      className={clsx(
        'h-7 rounded-md px-2 text-xs font-medium text-muted hover:text-ink',
        'aria-pressed:bg-fill aria-pressed:text-ink',
      )}
      onClick={props.onClick}
    >
      {props.children}
    </button>
  );
}

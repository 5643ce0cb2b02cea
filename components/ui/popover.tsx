import { clsx } from 'clsx';
import { Popover as Primitive } from 'radix-ui';
import type { ReactNode } from 'react';

export const floating = 'z-40 animate-appear rounded-lg border bg-raised shadow-float outline-none';

interface PopoverProps {
  label: string;
  open: boolean;
  onOpenChange(open: boolean): void;
  /** It has gone, and is giving the focus back to its trigger. */
  onClosed?(): void;
  trigger: ReactNode;
  className?: string;
  children: ReactNode;
}

export function Popover(props: PopoverProps): ReactNode {
  return (
    // Only a modal popover scrolls by wheel when it opens from within a dialog.
    <Primitive.Root modal open={props.open} onOpenChange={props.onOpenChange}>
      <Primitive.Trigger asChild>{props.trigger}</Primitive.Trigger>
      <Primitive.Portal>
        <Primitive.Content
          aria-label={props.label}
          align="start"
          sideOffset={6}
          collisionPadding={8}
          onCloseAutoFocus={props.onClosed}
          className={clsx(
            floating,
            'flex max-h-(--radix-popover-content-available-height) max-w-[calc(100vw-1rem)] flex-col',
            props.className,
          )}
        >
          {props.children}
        </Primitive.Content>
      </Primitive.Portal>
    </Primitive.Root>
  );
}

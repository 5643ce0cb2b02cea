import { clsx } from 'clsx';
import { Check, type LucideIcon } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import type { ReactNode } from 'react';
import { floating } from './popover';

interface MenuProps {
  trigger: ReactNode;
  /** Its items move the focus themselves, and it must not return to the trigger. */
  handsOnFocus?: boolean;
  children: ReactNode;
}

export function Menu({ trigger, handsOnFocus, children }: MenuProps): ReactNode {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>{trigger}</DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content
          align="start"
          sideOffset={6}
          collisionPadding={8}
          onCloseAutoFocus={(event) => {
            if (handsOnFocus && document.activeElement !== document.body) event.preventDefault();
          }}
          className={clsx(
            floating,
            'max-h-(--radix-dropdown-menu-content-available-height) min-w-52 overflow-y-auto p-1',
          )}
        >
          {children}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}

interface MenuItemProps {
  icon: LucideIcon;
  /** Makes the item one of a set of choices. */
  checked?: boolean;
  onSelect(): void;
  children: ReactNode;
}

export function MenuItem({ icon: Icon, checked, onSelect, children }: MenuItemProps): ReactNode {
  return (
    <DropdownMenu.Item
      role={checked === undefined ? 'menuitem' : 'menuitemradio'}
      aria-checked={checked}
      className={clsx(
        'flex h-8 cursor-pointer items-center gap-2 rounded-md px-2',
        'outline-none data-highlighted:bg-fill',
      )}
      onSelect={onSelect}
    >
      <Icon className="text-muted" />
      {children}
      {checked && <Check className="ml-auto" />}
    </DropdownMenu.Item>
  );
}

export function MenuSeparator(): ReactNode {
  return <DropdownMenu.Separator className="-mx-1 my-1 border-t" />;
}

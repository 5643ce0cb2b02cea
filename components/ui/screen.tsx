import { clsx } from 'clsx';
import { Menu } from 'lucide-react';
import Link from 'next/link';
import { createContext, createElement, type ReactNode, use, useState } from 'react';
import { IconButton } from './button';
import { Modal, ModalTitle } from './dialog';

/** The navigation that a header opens on a narrow screen. The shell supplies it. */
export const MenuContext = createContext<(props: { onNavigate(): void }) => ReactNode>(() => null);

interface ScreenHeaderProps {
  title: string;
  detail?: string;
  /** The screen that this one lies within. */
  parent?: { href: string; label: string };
  /** The screen's actions. */
  children?: ReactNode;
}

export function ScreenHeader({ title, detail, parent, children }: ScreenHeaderProps): ReactNode {
  const menu = use(MenuContext);
  const [menuOpen, setMenuOpen] = useState(false);
  const closeMenu = (): void => setMenuOpen(false);
  return (
    <header
      className={clsx(
        'flex min-h-13 shrink-0 items-center gap-2 border-b px-3 py-2 md:px-4',
        // A choice of three or more needs a line of its own on a narrow screen.
        'max-lg:has-[label:nth-child(3)]:flex-wrap',
      )}
    >
      <title>{`${title} · Snapline`}</title>
      <span className="flex md:hidden">
        <IconButton icon={Menu} label="Open the menu" onClick={() => setMenuOpen(true)} />
      </span>
      {parent && (
        <span className="flex max-w-1/4 shrink-0 gap-2 text-muted max-sm:hidden">
          <Link href={parent.href} prefetch={false} className="truncate hover:underline">
            {parent.label}
          </Link>
          <span aria-hidden className="text-edge">
            /
          </span>
        </span>
      )}
      <h1 dir="auto" className="truncate text-[0.9375rem] font-semibold">
        {title}
      </h1>
      <p className="ml-1 hidden min-w-0 flex-1 truncate text-muted lg:block">{detail}</p>
      <div className="ml-auto flex items-center gap-2 max-sm:has-[label:nth-child(3)]:flex-wrap">
        {children}
      </div>
      {menuOpen && (
        <Modal placement="left" onClose={closeMenu}>
          <ModalTitle className="sr-only">Menu</ModalTitle>
          {createElement(menu, { onNavigate: closeMenu })}
        </Modal>
      )}
    </header>
  );
}

/** A scrolling column, for screens that are read rather than scanned. */
export function ScreenBody({ wide, children }: { wide?: boolean; children: ReactNode }): ReactNode {
  return (
    <div className="relative flex-1 overflow-y-auto">
      <div
        className={clsx(
          'mx-auto flex flex-col gap-8 px-4 py-6 md:p-8',
          wide ? 'max-w-7xl' : 'max-w-4xl',
        )}
      >
        {children}
      </div>
    </div>
  );
}

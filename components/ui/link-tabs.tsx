import { clsx } from 'clsx';
import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';

interface LinkTabsProps {
  label: string;
  tabs: { href: string; label: string }[];
}

/** The screens of one area, each with its own address. */
export function LinkTabs({ label, tabs }: LinkTabsProps): ReactNode {
  const pathname = usePathname().toLowerCase();
  return (
    <nav aria-label={label} className="flex shrink-0 gap-5 overflow-x-auto border-b px-3 md:px-4">
      {tabs.map((tab) => (
        <Link
          key={tab.href}
          href={tab.href}
          prefetch={false}
          aria-current={pathname === tab.href.toLowerCase() ? 'page' : undefined}
          className={clsx(
            'flex h-10 items-center border-b-2 border-transparent pt-0.5 font-medium',
            'whitespace-nowrap text-muted -outline-offset-2 hover:text-ink',
            'aria-[current]:border-accent aria-[current]:text-ink',
          )}
        >
          {tab.label}
        </Link>
      ))}
    </nav>
  );
}

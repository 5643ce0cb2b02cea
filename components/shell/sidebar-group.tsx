import { clsx } from 'clsx';
import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { useStoredDraft } from '../data/stored-draft';

interface SidebarGroupProps {
  name: string;
  count: number;
  /** It shows what it holds even if the user has folded it, as during a search. */
  staysOpen: boolean;
  children: ReactNode;
}

/** The browser remembers which groups each user has folded. */
export function SidebarGroup({ name, count, staysOpen, children }: SidebarGroupProps): ReactNode {
  const folded = useStoredDraft<true>(`folded.${name}`);
  const isOpen = staysOpen || !folded.value;
  return (
    <div role="group" aria-label={name} className="mb-1.5">
      <button
        aria-expanded={isOpen}
        className={clsx(
          'flex h-7 w-full items-center gap-2 rounded-md px-2 text-xs font-medium',
          'text-muted -outline-offset-2 hover:bg-fill',
        )}
        onClick={() => folded.set(folded.value ? null : true)}
      >
        <ChevronRight className={clsx(isOpen && 'rotate-90')} />
        <span dir="auto" className="truncate">
          {name}
        </span>
        {!isOpen && <span className="ml-auto font-normal tabular-nums">{count}</span>}
      </button>
      {isOpen && children}
    </div>
  );
}

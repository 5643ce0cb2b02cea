import { House, Images, type LucideIcon, Plus, Table2, Upload, Users } from 'lucide-react';
import Link from 'next/link';
import { useParams, usePathname } from 'next/navigation';
import { type ReactNode, useState } from 'react';
import type { Resource } from '@/lib/schema/model';
import { byLabel, resourceLabel } from '../data/labels';
import { useSchema } from '../data/schema';
import { useIsAdmin } from '../session/session-gate';
import { Input } from '../ui/inputs';
import { Logo } from '../ui/logo';
import { AccountMenu } from './account-menu';
import { paths } from './paths';

const mostWithoutFinder = 12;

export function resourceIcon(resource: Resource): LucideIcon {
  if (resource.uid === 'media') return Images;
  return resource.uid === 'users' ? Users : Table2;
}

interface Entry {
  href: string;
  icon: LucideIcon;
  label: string;
  current?: boolean;
}

function Entries({ entries, onNavigate }: { entries: Entry[]; onNavigate?(): void }): ReactNode {
  const pathname = usePathname();
  return (
    <ul className="space-y-px">
      {entries.map(({ href, icon: Icon, label, current = pathname === href }) => (
        <li key={href}>
          <Link
            href={href}
            prefetch={false}
            aria-current={current ? 'page' : undefined}
            className="flex h-8 items-center gap-2 rounded-md px-2 -outline-offset-2 hover:bg-fill aria-[current]:bg-fill aria-[current]:font-medium"
            onClick={onNavigate}
          >
            <Icon className={current ? 'text-accent-ink' : 'text-muted'} />
            <span className="truncate">{label}</span>
          </Link>
        </li>
      ))}
    </ul>
  );
}

export function Sidebar({ onNavigate }: { onNavigate?(): void }): ReactNode {
  const schema = useSchema();
  const isAdmin = useIsAdmin();
  const open = schema.find(useParams<{ resource?: string }>().resource ?? '');
  const [wanted, setWanted] = useState('');

  const resources = byLabel(schema.resources)
    .filter((resource) => resourceLabel(resource).toLowerCase().includes(wanted.toLowerCase()))
    .map((resource) => ({
      href: resource.uid === 'media' ? paths.media : paths.records(resource.name),
      icon: resourceIcon(resource),
      label: resourceLabel(resource),
      current: resource === open || undefined,
    }));
  const screens = [
    { href: paths.home, icon: House, label: 'Home' },
    { href: paths.newResource, icon: Plus, label: 'New resource' },
    { href: paths.import, icon: Upload, label: 'Import' },
  ];

  return (
    <>
      <div className="flex h-13 shrink-0 items-center px-4">
        <Logo />
      </div>
      <nav aria-label="Console" className="flex min-h-0 flex-1 flex-col">
        <div className="px-2">
          <Entries entries={isAdmin ? screens : screens.slice(0, 1)} onNavigate={onNavigate} />
          <p className="mt-5 mb-1.5 px-2 text-xs font-medium text-muted">Resources</p>
          {schema.resources.length > mostWithoutFinder && (
            <Input
              aria-label="Find a resource"
              placeholder="Find a resource"
              className="mb-1.5"
              value={wanted}
              onChange={(event) => setWanted(event.target.value)}
            />
          )}
        </div>
        <div className="flex-1 overflow-y-auto px-2 pb-2">
          <Entries entries={resources} onNavigate={onNavigate} />
          {resources.length === 0 && <p className="px-2 py-1 text-muted">No resource matches.</p>}
        </div>
      </nav>
      <div className="flex h-11 shrink-0 items-center border-t px-2">
        <AccountMenu />
      </div>
    </>
  );
}

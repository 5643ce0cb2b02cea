import { clsx } from 'clsx';
import {
  House,
  KeyRound,
  LayoutDashboard,
  Languages,
  type LucideIcon,
  Network,
  Plus,
  Rocket,
  Search,
  Shield,
  Upload,
  Webhook,
} from 'lucide-react';
import Link from 'next/link';
import { useParams, usePathname } from 'next/navigation';
import { type ReactNode, useState } from 'react';
import type { Resource } from '@/lib/core/schema/model';
import { useRightsOn } from '../data/abilities';
import { resourceLabel } from '../data/labels';
import { useSchema } from '../data/schema';
import { usePaletteOpener } from './palette/palette-provider';
import { useIsAdmin } from '../data/session';
import { Input } from '../ui/inputs';
import { Logo } from '../ui/logo';
import { AccountMenu } from './account-menu';
import { paths } from '../data/paths';
import { resourceIcon } from '../data/resource-icon';
import { resourceGroups } from './resource-groups';
import { SidebarGroup } from './sidebar-group';
import { useSharedLinks } from '../records/views/use-shared-links';

const mostWithoutFinder = 20;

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
            className={clsx(
              'flex h-8 items-center gap-2 rounded-md px-2 -outline-offset-2 hover:bg-fill',
              'aria-[current]:bg-fill aria-[current]:font-medium',
            )}
            onClick={onNavigate}
          >
            <Icon className={current ? 'text-accent-ink' : 'text-muted'} />
            <span dir="auto" className="truncate">
              {label}
            </span>
          </Link>
        </li>
      ))}
    </ul>
  );
}

function PaletteButton({ onNavigate }: { onNavigate?(): void }): ReactNode {
  const openPalette = usePaletteOpener();
  return (
    <button
      aria-keyshortcuts="Control+K Meta+K"
      className={clsx(
        'mb-2 flex h-8 w-full items-center gap-2 rounded-md border',
        'bg-surface px-1.75 text-muted hover:border-edge',
      )}
      onClick={() => {
        onNavigate?.();
        openPalette();
      }}
    >
      <Search />
      Jump to…
      <kbd aria-hidden className="ml-auto font-sans text-xs max-md:hidden">
        {navigator.userAgent.includes('Mac') ? '⌘K' : 'Ctrl K'}
      </kbd>
    </button>
  );
}

export function Sidebar({ onNavigate }: { onNavigate?(): void }): ReactNode {
  const schema = useSchema();
  const isAdmin = useIsAdmin();
  const open = schema.find(useParams<{ resource?: string }>().resource ?? '');
  const pathname = usePathname();
  const shared = useSharedLinks();
  const [wanted, setWanted] = useState('');

  const groups = resourceGroups(schema.resources, wanted);
  const entryOf = (resource: Resource): Entry => ({
    href: paths.resource(resource),
    icon: resourceIcon(resource),
    label: resourceLabel(resource),
    current: resource === open || undefined,
  });
  const rightsOn = useRightsOn();
  const releases = schema.resources.some((resource) => rightsOn(resource).drafts)
    ? [{ href: paths.releases, icon: Rocket, label: 'Releases' }]
    : [];
  const screens = [
    { href: paths.home, icon: House, label: 'Home' },
    { href: paths.newResource, icon: Plus, label: 'New resource' },
    { href: paths.import, icon: Upload, label: 'Import' },
    { href: paths.dashboards, icon: LayoutDashboard, label: 'Dashboards' },
  ];
  const areas = [
    { href: paths.schema, icon: Network, label: 'Schema' },
    { href: paths.languages, icon: Languages, label: 'Languages' },
    { href: paths.access, icon: Shield, label: 'Access' },
    { href: paths.keys, icon: KeyRound, label: 'API keys' },
    { href: paths.webhooks, icon: Webhook, label: 'Webhooks' },
  ].map((area) => ({ ...area, current: pathname.startsWith(area.href) }));

  return (
    <>
      <div className="flex h-13 shrink-0 items-center px-4">
        <Logo />
      </div>
      <nav aria-label="Console" className="flex min-h-0 flex-1 flex-col">
        <div className="px-2">
          <PaletteButton onNavigate={onNavigate} />
          <Entries
            entries={[...(isAdmin ? screens : screens.slice(0, 1)), ...releases]}
            onNavigate={onNavigate}
          />
          {shared.length > 0 && (
            <>
              <p className="mt-5 mb-1.5 px-2 text-xs font-medium text-muted">Views</p>
              <div className="max-h-[25dvh] overflow-y-auto">
                <Entries entries={shared} onNavigate={onNavigate} />
              </div>
            </>
          )}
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
          {groups.map(({ name, resources }) => {
            const entries = (
              <Entries key="" entries={resources.map(entryOf)} onNavigate={onNavigate} />
            );
            if (groups.length === 1 && !name) return entries;
            return (
              <SidebarGroup
                key={name}
                name={name || 'Other'}
                count={resources.length}
                staysOpen={wanted !== ''}
              >
                {entries}
              </SidebarGroup>
            );
          })}
          {groups.length === 0 && <p className="px-2 py-1 text-muted">No resource matches.</p>}
        </div>
        {isAdmin && (
          <div className="border-t p-2">
            <Entries entries={areas} onNavigate={onNavigate} />
          </div>
        )}
      </nav>
      <div className="flex h-11 shrink-0 items-center border-t px-2">
        <AccountMenu onNavigate={onNavigate} />
      </div>
    </>
  );
}

'use client';

import { LayoutDashboard, Plus } from 'lucide-react';
import Link from 'next/link';
import { useRouter } from 'next/navigation';
import { type ReactNode, useState } from 'react';
import type { DashboardInput } from '@/lib/core/views/shapes';
import { client } from '../data/client';
import { paths } from '../data/paths';
import { useIsAdmin } from '../data/session';
import { useDashboards, useSharedReload } from '../data/shared-views';
import { Button } from '../ui/button';
import { Loaded } from '../ui/loaded';
import { ScreenBody, ScreenHeader } from '../ui/screen';
import { EmptyState } from '../ui/states';
import { counted, listed } from '../ui/wording';
import { DashboardDialog } from './dashboard-dialog';

function audience(roles: string[]): string {
  if (roles.includes('public')) return 'Shared with everyone';
  return roles.length > 0 ? `Shared with ${listed(roles)}` : 'For admins only';
}

export function DashboardsScreen(): ReactNode {
  const isAdmin = useIsAdmin();
  const router = useRouter();
  const reload = useSharedReload();
  const [isCreating, setCreating] = useState(false);
  const create = async (settings: DashboardInput): Promise<void> => {
    const { id } = await client.dashboards.create(settings);
    await reload();
    router.push(paths.dashboard(id));
  };
  return (
    <>
      <ScreenHeader title="Dashboards">
        {isAdmin && (
          <Button tone="primary" icon={Plus} onClick={() => setCreating(true)}>
            New dashboard
          </Button>
        )}
      </ScreenHeader>
      <Loaded query={useDashboards()} what="The dashboards">
        {(dashboards) =>
          dashboards.length === 0 ? (
            <EmptyState
              icon={LayoutDashboard}
              title="No dashboards yet"
              text="A dashboard shows figures, charts and lists of your records on one page."
            >
              {isAdmin && <Button onClick={() => setCreating(true)}>Make the first one</Button>}
            </EmptyState>
          ) : (
            <ScreenBody>
              <ul className="grid gap-3 sm:grid-cols-2">
                {dashboards.map(({ id, name, widgets, roles }) => (
                  <li key={id} className="min-w-0">
                    <Link
                      href={paths.dashboard(id)}
                      prefetch={false}
                      className="block rounded-lg border p-4 hover:bg-hover"
                    >
                      <span className="flex items-center gap-2 font-semibold">
                        <LayoutDashboard className="text-accent-ink" />
                        <span className="truncate">{name}</span>
                      </span>{' '}
                      <span className="mt-1 block text-muted">
                        {counted(widgets.length, 'widget')}
                        {isAdmin && ` · ${audience(roles)}`}
                      </span>
                    </Link>
                  </li>
                ))}
              </ul>
            </ScreenBody>
          )
        }
      </Loaded>
      {isCreating && (
        <DashboardDialog dashboard={null} save={create} onClose={() => setCreating(false)} />
      )}
    </>
  );
}

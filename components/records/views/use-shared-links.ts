import { LayoutDashboard, type LucideIcon } from 'lucide-react';
import { usePathname, useSearchParams } from 'next/navigation';
import { paths } from '../../data/paths';
import { useDashboards, useSharedViews } from '../../data/shared-views';
import { kinds } from './kinds';
import { hrefOfShared } from './shared';

interface SharedLink {
  href: string;
  icon: LucideIcon;
  label: string;
  current: boolean;
}

/** The dashboards, and the shared views that stand in the sidebar. */
export function useSharedLinks(): SharedLink[] {
  const pathname = usePathname();
  const open = useSearchParams().get('view');
  const { data: dashboards = [] } = useDashboards();
  const { data: views = [] } = useSharedViews();
  return [
    ...dashboards.map(({ id, name }) => ({
      href: paths.dashboard(id),
      icon: LayoutDashboard,
      label: name,
      current: pathname === paths.dashboard(id),
    })),
    ...views
      .filter(({ sidebar, problem }) => sidebar && !problem)
      .map((view) => ({
        href: hrefOfShared(view),
        icon: kinds[view.kind].icon,
        label: view.name,
        current: open === view.id,
      })),
  ];
}

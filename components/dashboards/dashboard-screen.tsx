'use client';

import { useMutation } from '@tanstack/react-query';
import {
  ArrowLeft,
  ArrowRight,
  ChartColumn,
  Copy,
  Ellipsis,
  Pencil,
  Plus,
  RotateCw,
  SearchX,
  Settings2,
  Trash2,
} from 'lucide-react';
import { useParams, useRouter } from 'next/navigation';
import { type ReactNode, useState } from 'react';
import type { Dashboard, Widget } from '@/lib/core/views/shapes';
import { client } from '../data/client';
import { byLabel } from '../data/labels';
import { paths } from '../data/paths';
import { isExposed, useRecordsReload } from '../data/records';
import { useSchema } from '../data/schema';
import { useIsAdmin } from '../data/session';
import { useDashboards, useSharedReload } from '../data/shared-views';
import { Button, ButtonLink, IconButton } from '../ui/button';
import { Loaded } from '../ui/loaded';
import { Menu, MenuItem, MenuSeparator } from '../ui/menu';
import { ErrorNotice } from '../ui/notice';
import { ScreenHeader } from '../ui/screen';
import { EmptyState } from '../ui/states';
import { useToast } from '../ui/toast';
import { DashboardDialog } from './dashboard-dialog';
import { RangePicker, useRange } from './range-picker';
import { WidgetCard } from './widget-card';
import { WidgetDialog } from './widget-dialog';

const parent = { href: paths.dashboards, label: 'Dashboards' };

/** Dialogs work on the dashboard as it was when they opened, so the server can tell of a conflict. */
type Editing = { from: Dashboard; what: 'settings' | 'new' | number };

function OpenDashboard({ dashboard }: { dashboard: Dashboard }): ReactNode {
  const { id, name, widgets } = dashboard;
  const isAdmin = useIsAdmin();
  const router = useRouter();
  const toast = useToast();
  const reload = useSharedReload();
  const reloadRecords = useRecordsReload();
  const chosen = useRange(dashboard.range);
  const [first, ...others] = byLabel(useSchema().resources.filter(isExposed));
  const [editing, setEditing] = useState<Editing | null>(null);
  const edit = (what: Editing['what']): void => setEditing({ from: dashboard, what });

  const save = async (
    from: Dashboard,
    change: Partial<Dashboard>,
    message: string,
  ): Promise<void> => {
    const { revision } = await client.dashboards
      .replace(id, { ...from, ...change })
      .finally(reload);
    toast(message, () => client.dashboards.replace(id, { ...from, revision }).finally(reload));
  };
  const action = useMutation({ mutationFn: (work: () => Promise<void>) => work() });
  const arrange = (next: Widget[], message: string): void =>
    action.mutate(() => save(dashboard, { widgets: next }, message));
  const remove = async (): Promise<void> => {
    await client.dashboards.delete(id);
    router.push(paths.dashboards);
    await reload();
    toast(`Deleted ${name}`, () => client.dashboards.create(dashboard).then(reload));
  };

  const menuOf = (widget: Widget, position: number): ReactNode => {
    const { title } = widget;
    const rest = widgets.toSpliced(position, 1);
    const moveBy = (step: number) => () =>
      arrange(rest.toSpliced(position + step, 0, widget), `Moved ${title}`);
    return (
      <Menu handsOnFocus trigger={<IconButton icon={Ellipsis} label={`Options of ${title}`} />}>
        <MenuItem icon={Pencil} onSelect={() => edit(position)}>
          Edit
        </MenuItem>
        <MenuItem
          icon={Copy}
          onSelect={() => arrange(widgets.toSpliced(position, 0, widget), `Duplicated ${title}`)}
        >
          Duplicate
        </MenuItem>
        {position > 0 && (
          <MenuItem icon={ArrowLeft} onSelect={moveBy(-1)}>
            Move earlier
          </MenuItem>
        )}
        {position < rest.length && (
          <MenuItem icon={ArrowRight} onSelect={moveBy(1)}>
            Move later
          </MenuItem>
        )}
        <MenuSeparator />
        <MenuItem icon={Trash2} onSelect={() => arrange(rest, `Removed ${title}`)}>
          Remove
        </MenuItem>
      </Menu>
    );
  };

  function dialogOf({ from, what }: Editing): ReactNode {
    const onClose = (): void => setEditing(null);
    if (what === 'settings') {
      return (
        <DashboardDialog
          dashboard={from}
          save={(settings) => save(from, settings, `Saved ${settings.name}`)}
          onClose={onClose}
        />
      );
    }
    if (!first) return null;
    // A new widget is likely to be about the same records as the last one.
    const latest = others.find((each) => each.name === widgets.at(-1)?.resource);
    return (
      <WidgetDialog
        widget={what === 'new' ? null : (from.widgets[what] ?? null)}
        resources={
          latest ? [latest, first, ...others.filter((each) => each !== latest)] : [first, ...others]
        }
        days={chosen.days}
        save={(widget) =>
          what === 'new'
            ? save(dashboard, { widgets: [...widgets, widget] }, `Added ${widget.title}`)
            : save(from, { widgets: from.widgets.with(what, widget) }, `Saved ${widget.title}`)
        }
        onClose={onClose}
      />
    );
  }

  return (
    <>
      <ScreenHeader title={name} parent={parent}>
        {isAdmin && (
          <>
            <Menu
              handsOnFocus
              trigger={<IconButton icon={Ellipsis} label="Options of the dashboard" />}
            >
              <MenuItem icon={Settings2} onSelect={() => edit('settings')}>
                Name and sharing
              </MenuItem>
              <MenuItem icon={Trash2} onSelect={() => action.mutate(remove)}>
                Delete
              </MenuItem>
            </Menu>
            <Button tone="primary" icon={Plus} onClick={() => edit('new')}>
              Add widget
            </Button>
          </>
        )}
      </ScreenHeader>
      {widgets.length === 0 ? (
        <EmptyState
          icon={ChartColumn}
          title="Nothing here yet"
          text="Add a figure, a chart or a list of records."
        >
          <Button onClick={() => edit('new')}>Add the first widget</Button>
          <ErrorNotice error={action.error} />
        </EmptyState>
      ) : (
        <div className="relative flex-1 overflow-y-auto bg-canvas">
          <div className="mx-auto flex max-w-360 flex-col gap-3 p-3 md:gap-4 md:p-5">
            <div className="flex items-start justify-between gap-2">
              <RangePicker {...chosen} />
              <IconButton icon={RotateCw} label="Refresh" onClick={reloadRecords} />
            </div>
            <ErrorNotice error={action.error} />
            <div className="grid grid-cols-2 gap-3 md:gap-4 lg:grid-cols-4">
              {widgets.map((widget, position) => (
                <WidgetCard key={position} widget={widget} days={chosen.days}>
                  {isAdmin && menuOf(widget, position)}
                </WidgetCard>
              ))}
            </div>
          </div>
        </div>
      )}
      {editing && dialogOf(editing)}
    </>
  );
}

export function DashboardScreen(): ReactNode {
  const { id } = useParams<{ id: string }>();
  const dashboards = useDashboards();
  const dashboard = dashboards.data?.find((each) => each.id === id);
  if (dashboard) return <OpenDashboard key={id} dashboard={dashboard} />;
  return (
    <>
      <ScreenHeader title="Dashboard" parent={parent} />
      <Loaded query={dashboards} what="The dashboard">
        {() => (
          <EmptyState
            icon={SearchX}
            title="There is no such dashboard"
            text="It may have been deleted, or not be shared with you."
          >
            <ButtonLink href={paths.dashboards}>See all dashboards</ButtonLink>
          </EmptyState>
        )}
      </Loaded>
    </>
  );
}

import { useMutation } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { Bookmark, Pencil, Save, Trash2, TriangleAlert, Users } from 'lucide-react';
import { type ReactNode, use, useState } from 'react';
import type { SavedView } from '@/lib/client/views';
import { sameJson } from '@/lib/core/json/value';
import type { Resource } from '@/lib/core/schema/model';
import type { SharedView, SharedViewInput } from '@/lib/core/views/shapes';
import { client } from '../../data/client';
import { useIsAdmin } from '../../data/session';
import { useSharedReload, useSharedViews } from '../../data/shared-views';
import { Button, IconButton } from '../../ui/button';
import { ErrorNotice } from '../../ui/notice';
import { Popover } from '../../ui/popover';
import { useToast } from '../../ui/toast';
import { defaultLayout, type Layout } from '../columns/layout';
import { SavedLayoutContext } from '../columns/use-layout';
import { useView } from '../list/use-view';
import { defaultView, noSavedView, type View } from '../list/view';
import { kinds } from './kinds';
import { NameForm } from './name-form';
import { readSettings, settingsOf } from './settings';
import { ShareDialog } from './share-dialog';
import { layoutOfShared, sharedOf, viewOfShared } from './shared';
import { useSavedViews } from './use-saved-views';
import { ViewRow } from './view-row';

interface ViewMenuProps {
  resource: Resource;
  view: View;
  layout: Layout;
  onOpen(view: View, layout: Layout): void;
}

export function ViewMenu({ resource, view, layout, onOpen }: ViewMenuProps): ReactNode {
  const [open, setOpen] = useState(false);
  const [renaming, setRenaming] = useState<string | null>(null);
  const [sharing, setSharing] = useState<SharedViewInput | null>(null);
  const { go } = useView();
  const toast = useToast();
  const isAdmin = useIsAdmin();
  const lent = use(SavedLayoutContext);
  const own = useSavedViews(resource);
  const reloadShared = useSharedReload();
  const shared = (useSharedViews().data ?? []).filter((each) => each.resource === resource.name);

  const settings = settingsOf(resource, view, layout);
  const shown = sharedOf(resource, view, layout);
  const showsOwn = ({ settings: stored }: SavedView): boolean => {
    const read = readSettings(resource, stored);
    return sameJson(settingsOf(resource, read.view, read.layout), settings);
  };
  const currentShared = shared.find(({ id }) => id === view.saved);
  const currentOwn = currentShared ? undefined : own.data?.find(showsOwn);
  const current = currentShared ?? currentOwn;
  const isEdited =
    currentShared &&
    JSON.stringify(shown) !==
      JSON.stringify(
        sharedOf(resource, viewOfShared(currentShared), layoutOfShared(resource, currentShared)),
      );

  const toggle = (next: boolean): void => {
    setOpen(next);
    setRenaming(null);
  };
  /** A saved view has its own columns, so the viewer's stay as they are. */
  const choose = (chosen: View, columns: Layout): void => {
    lent?.[1](columns);
    go(chosen);
    toggle(false);
  };
  const reload = (): Promise<unknown> => Promise.all([own.refetch(), reloadShared()]);
  const finish = async (message: string, undo?: () => Promise<unknown>): Promise<void> => {
    await reload();
    toggle(false);
    toast(message, undo && (() => undo().then(reload)));
  };
  const change = useMutation({
    mutationFn: (work: () => Promise<void>) => work(),
    onError: reload,
  });
  const overwrite = async (old: SavedView): Promise<void> => {
    await client.views.update(old.id, { settings });
    await finish(`Updated ${old.name}`, () =>
      client.views.update(old.id, { settings: old.settings }),
    );
  };
  const remove = async (old: SavedView): Promise<void> => {
    await client.views.delete(old.id);
    await finish(`Deleted ${old.name}`, () => client.views.create(resource.name, old));
  };
  const rename = async ({ id }: SavedView, name: string): Promise<void> => {
    await client.views.update(id, { name });
    await finish(`Renamed to ${name}`);
  };
  const create = async (name: string): Promise<void> => {
    await client.views.create(resource.name, { name, settings });
    await finish(`Saved ${name}`);
  };
  const overwriteShared = async (old: SharedView): Promise<void> => {
    const { revision } = await client.sharedViews.replace(old.id, { ...old, ...shown });
    await finish(`Updated ${old.name}`, () =>
      client.sharedViews.replace(old.id, { ...old, revision }),
    );
  };
  const removeShared = async (old: SharedView): Promise<void> => {
    await client.sharedViews.delete(old.id);
    await finish(`Deleted ${old.name}`, () => client.sharedViews.create(old));
  };
  const share = async (given: SharedViewInput): Promise<void> => {
    const { sharedViews } = client;
    const saved = await (given.id
      ? sharedViews.replace(given.id, given)
      : sharedViews.create(given));
    await finish(`Shared ${saved.name}`);
    if (!given.id) go({ saved: saved.id }, 'replace');
  };
  const startSharing = (given: SharedViewInput): void => {
    toggle(false);
    setSharing(given);
  };

  const sharedRow = (each: SharedView): ReactNode => (
    <ViewRow
      key={each.id}
      name={each.name}
      icon={each.problem ? TriangleAlert : kinds[each.kind].icon}
      note={each.problem ? 'Broken' : each.default ? 'Default' : undefined}
      current={each === current}
      onOpen={() => choose(viewOfShared(each), layoutOfShared(resource, each))}
    >
      {isAdmin && (
        <>
          <IconButton
            icon={Save}
            label={`Save what is shown as ${each.name}`}
            onClick={() => change.mutate(() => overwriteShared(each))}
          />
          <IconButton
            icon={Users}
            label={`Change the sharing of ${each.name}`}
            onClick={() => startSharing(each)}
          />
          <IconButton
            icon={Trash2}
            label={`Delete ${each.name}`}
            onClick={() => change.mutate(() => removeShared(each))}
          />
        </>
      )}
    </ViewRow>
  );
  const ownRow = (each: SavedView): ReactNode => {
    const read = readSettings(resource, each.settings);
    return each.id === renaming ? (
      <li key={each.id} className="p-1">
        <NameForm
          label="New name"
          action="Rename"
          name={each.name}
          save={(name) => rename(each, name)}
        />
      </li>
    ) : (
      <ViewRow
        key={each.id}
        name={each.name}
        icon={kinds[read.view.kind].icon}
        note={shared.length > 0 ? 'Private' : undefined}
        current={each === current}
        onOpen={() => choose({ ...read.view, saved: each.id }, read.layout)}
      >
        <IconButton
          icon={Save}
          label={`Save what is shown as ${each.name}`}
          onClick={() => change.mutate(() => overwrite(each))}
        />
        <IconButton
          icon={Pencil}
          label={`Rename ${each.name}`}
          onClick={() => setRenaming(each.id)}
        />
        <IconButton
          icon={Trash2}
          label={`Delete ${each.name}`}
          onClick={() => change.mutate(() => remove(each))}
        />
      </ViewRow>
    );
  };

  const trigger = (
    <Button
      tone="quiet"
      icon={Bookmark}
      className={clsx('max-lg:px-2', current && '*:text-accent-ink')}
    >
      <span className="max-w-40 truncate max-lg:sr-only">
        {current?.name ?? 'Views'}
        {isEdited && ' (edited)'}
      </span>
    </Button>
  );
  const everything = {
    ...defaultView,
    saved: shared.some((each) => each.default) ? noSavedView : '',
  };
  return (
    <>
      <Popover
        label="Saved views"
        open={open}
        onOpenChange={toggle}
        trigger={trigger}
        className="w-88"
      >
        <ul className="overflow-y-auto p-1">
          <ViewRow
            name="All records"
            icon={kinds.grid.icon}
            current={
              !current && sameJson(settings, settingsOf(resource, defaultView, defaultLayout))
            }
            onOpen={() => {
              onOpen(everything, defaultLayout);
              toggle(false);
            }}
          />
          {shared.map(sharedRow)}
          {own.data?.map(ownRow)}
        </ul>
        <div className="flex flex-col gap-2 border-t p-2.5">
          <ErrorNotice error={own.error ?? change.error} />
          <NameForm label="Name this view" action="Save view" save={create} />
          <p className="text-xs text-muted">
            It keeps the filter, search, sort and columns, for you alone.
          </p>
          {isAdmin && (
            <Button
              icon={Users}
              onClick={() => startSharing({ ...shown, name: currentOwn?.name ?? '' })}
            >
              Share with others…
            </Button>
          )}
        </div>
      </Popover>
      {sharing && <ShareDialog view={sharing} save={share} onClose={() => setSharing(null)} />}
    </>
  );
}

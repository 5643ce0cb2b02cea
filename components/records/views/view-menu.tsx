import { useMutation, useQuery } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { Bookmark, Check, Pencil, Save, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { SavedView } from '@/lib/client/views';
import { sameJson } from '@/lib/core/json/value';
import type { Resource } from '@/lib/core/schema/model';
import { defaultLayout, type Layout } from '../columns/layout';
import { client } from '../../data/client';
import { defaultView, type View } from '../list/view';
import { useUser } from '../../data/session';
import { Button, IconButton } from '../../ui/button';
import { ErrorNotice } from '../../ui/notice';
import { Popover } from '../../ui/popover';
import { useToast } from '../../ui/toast';
import { NameForm } from './name-form';
import { readSettings, settingsOf } from './settings';

function Choice(props: { name: string; current: boolean; onClick(): void }): ReactNode {
  return (
    <button
      aria-current={props.current}
      className="flex h-8 min-w-0 flex-1 items-center gap-2 rounded-md px-2 -outline-offset-2"
      onClick={props.onClick}
    >
      <Check className={clsx('text-accent-ink', !props.current && 'invisible')} />
      <span dir="auto" className="truncate">
        {props.name}
      </span>
    </button>
  );
}

interface ViewMenuProps {
  resource: Resource;
  view: View;
  layout: Layout;
  onOpen(view: View, layout: Layout): void;
}

export function ViewMenu({ resource, view, layout, onOpen }: ViewMenuProps): ReactNode {
  const [open, setOpen] = useState(false);
  const [renaming, setRenaming] = useState<string | null>(null);
  const toast = useToast();
  const saved = useQuery({
    queryKey: ['views', useUser().id, resource.uid],
    queryFn: ({ signal }) => client.views.list(resource.name, { signal }),
  });
  const settings = settingsOf(resource, view, layout);
  const current = saved.data?.find((each) => sameJson(each.settings, settings));

  const toggle = (next: boolean): void => {
    setOpen(next);
    setRenaming(null);
  };
  const choose = (chosen: { view: View; layout: Layout }): void => {
    onOpen(chosen.view, chosen.layout);
    toggle(false);
  };
  const finish = async (message: string, undo?: () => Promise<unknown>): Promise<void> => {
    await saved.refetch();
    toggle(false);
    toast(message, undo && (() => undo().then(() => saved.refetch())));
  };
  const change = useMutation({ mutationFn: (work: () => Promise<void>) => work() });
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

  const trigger = (
    <Button
      tone="quiet"
      icon={Bookmark}
      className={clsx('max-lg:px-2', current && '*:text-accent-ink')}
    >
      <span className="max-w-40 truncate max-lg:sr-only">{current?.name ?? 'Views'}</span>
    </Button>
  );
  const row = 'group flex items-center rounded-md hover:bg-hover';
  return (
    <Popover
      label="Saved views"
      open={open}
      onOpenChange={toggle}
      trigger={trigger}
      className="w-80"
    >
      <ul className="overflow-y-auto p-1">
        <li className={row}>
          <Choice
            name="All records"
            current={sameJson(settings, settingsOf(resource, defaultView, defaultLayout))}
            onClick={() => choose({ view: defaultView, layout: defaultLayout })}
          />
        </li>
        {saved.data?.map((each) =>
          each.id === renaming ? (
            <li key={each.id} className="p-1">
              <NameForm
                label="New name"
                action="Rename"
                name={each.name}
                save={(name) => rename(each, name)}
              />
            </li>
          ) : (
            <li key={each.id} className={row}>
              <Choice
                name={each.name}
                current={each === current}
                onClick={() => choose(readSettings(resource, each.settings))}
              />
              <span
                className={clsx(
                  'flex group-focus-within:opacity-100',
                  'group-hover:opacity-100 pointer-fine:opacity-0',
                )}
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
              </span>
            </li>
          ),
        )}
      </ul>
      <div className="flex flex-col gap-2 border-t p-2.5">
        <ErrorNotice error={saved.error ?? change.error} />
        <NameForm label="Name this view" action="Save view" save={create} />
        <p className="text-xs text-muted">
          It keeps the filter, search, sort and columns, for you alone.
        </p>
      </div>
    </Popover>
  );
}

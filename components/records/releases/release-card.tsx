import { useMutation } from '@tanstack/react-query';
import { CalendarClock, CalendarX, ChevronDown, ChevronRight, Pencil, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Release, ReleaseItem } from '@/lib/client';
import { useRightsOn } from '../../data/abilities';
import { client } from '../../data/client';
import { actorLabel } from '../../data/labels';
import { useSchema } from '../../data/schema';
import { useWriteToast } from '../../data/undo';
import { formatTime } from '../../fields/local-time';
import { Button, IconButton } from '../../ui/button';
import { ConfirmDialog } from '../../ui/dialog';
import { FormDialog } from '../../ui/form-dialog';
import { FormRow } from '../../ui/form-row';
import { Input } from '../../ui/inputs';
import { RowMenu } from '../../ui/list-table';
import { MenuItem } from '../../ui/menu';
import { ErrorNotice, Notice } from '../../ui/notice';
import { counted } from '../../ui/wording';
import { itemsPerRead, ReleaseItems } from './release-items';
import { ScheduleDialog } from './schedule-dialog';

function summaryOf({ status, at, items, createdBy, publishedBy }: Release): string {
  const [when, who] = [at && formatTime(at), actorLabel(publishedBy ?? createdBy)];
  const state = {
    open: `Made by ${who}`,
    scheduled: `Scheduled for ${when} by ${who}`,
    published: `Published on ${when} by ${who}`,
    failed: 'Failed',
  };
  return `${counted(items.length, 'record')} · ${state[status]}`;
}

export function ReleaseCard(props: { release: Release; startsOpen: boolean }): ReactNode {
  const { release } = props;
  const { id, status, items } = release;
  const title = release.name ?? 'A single record';
  const [isOpen, setOpen] = useState(props.startsOpen);
  const [dialog, setDialog] = useState<'publish' | 'schedule' | 'rename' | 'delete' | null>(null);
  const [name, setName] = useState(title);
  const { resources } = useSchema();
  const rightsOn = useRightsOn();
  const written = useWriteToast();
  const change = useMutation({
    mutationFn: ({ call }: { done: string; call(): Promise<unknown> }) => call(),
    onSuccess(_, { done }) {
      written(done);
      setDialog(null);
    },
  });
  const run = (done: string, call: () => Promise<unknown>): void => change.mutate({ done, call });
  const show = (next: typeof dialog): void => {
    change.reset();
    setDialog(next);
  };
  const shared = { busy: change.isPending, error: change.error, onClose: () => show(null) };
  const remove = (item: ReleaseItem): void =>
    run('Removed from the release', () => client.releases.update(id, { remove: [item] }));

  const groups = resources.flatMap((resource) => {
    const own = items.filter((item) => item.resource === resource.name);
    return Array.from({ length: Math.ceil(own.length / itemsPerRead) }, (_, part) => ({
      key: `${resource.uid} ${part}`,
      resource,
      own: own.slice(part * itemsPerRead, (part + 1) * itemsPerRead),
    }));
  });
  const isPending = status !== 'published';
  const mayPublish =
    isPending &&
    items.length > 0 &&
    groups.every(({ resource }) => rightsOn(resource).may('update'));

  return (
    <section aria-label={title} className="rounded-lg border">
      <div className="flex items-center gap-2 p-2">
        <IconButton
          icon={isOpen ? ChevronDown : ChevronRight}
          label={`Records of ${title}`}
          aria-expanded={isOpen}
          onClick={() => setOpen(!isOpen)}
        />
        <div className="min-w-0 flex-1">
          <h3 dir="auto" className="truncate text-left font-semibold">
            {title}
          </h3>
          <p className="text-xs wrap-anywhere text-muted">{summaryOf(release)}</p>
        </div>
        {mayPublish && <Button onClick={() => show('publish')}>Publish now</Button>}
        <RowMenu name={title}>
          {mayPublish && (
            <MenuItem icon={CalendarClock} onSelect={() => show('schedule')}>
              Schedule…
            </MenuItem>
          )}
          {mayPublish && status === 'scheduled' && (
            <MenuItem
              icon={CalendarX}
              onSelect={() => run('Cancelled the schedule', () => client.releases.unschedule(id))}
            >
              Cancel the schedule
            </MenuItem>
          )}
          {isPending && release.name && (
            <MenuItem icon={Pencil} onSelect={() => show('rename')}>
              Rename…
            </MenuItem>
          )}
          <MenuItem icon={Trash2} onSelect={() => show('delete')}>
            Delete…
          </MenuItem>
        </RowMenu>
      </div>
      <div className="flex flex-col gap-2 px-2 pb-2 empty:hidden">
        {release.error && (
          <Notice tone="danger" title="Nothing was published">
            {release.error.message}
          </Notice>
        )}
        {!dialog && <ErrorNotice error={change.error} />}
      </div>
      {isOpen && (
        <ul className="divide-y border-t empty:hidden">
          {groups.map(({ key, resource, own }) => (
            <ReleaseItems
              key={key}
              resource={resource}
              items={own}
              onRemove={isPending && release.name ? remove : undefined}
            />
          ))}
        </ul>
      )}
      {dialog === 'publish' && (
        <ConfirmDialog
          {...shared}
          title={`Publish ${title}?`}
          confirm="Publish"
          tone="primary"
          onConfirm={() => run(`Published ${title}`, () => client.releases.publish(id))}
        >
          <p className="text-muted">If one of its records cannot be published, none is.</p>
        </ConfirmDialog>
      )}
      {dialog === 'schedule' && (
        <ScheduleDialog
          {...shared}
          title={`Schedule ${title}`}
          at={status === 'scheduled' ? release.at : null}
          onSchedule={(at) => run(`Scheduled ${title}`, () => client.releases.publish(id, { at }))}
        />
      )}
      {dialog === 'rename' && (
        <FormDialog
          {...shared}
          title="Rename the release"
          action="Rename"
          changed={false}
          onSubmit={() => run('Renamed the release', () => client.releases.update(id, { name }))}
        >
          <FormRow label="Name">
            {(links) => <Input {...links} value={name} onChange={(e) => setName(e.target.value)} />}
          </FormRow>
        </FormDialog>
      )}
      {dialog === 'delete' && (
        <ConfirmDialog
          {...shared}
          title={`Delete ${title}?`}
          confirm="Delete"
          onConfirm={() => run(`Deleted ${title}`, () => client.releases.delete(id))}
        >
          <p className="text-muted">Its records and their drafts stay as they are.</p>
        </ConfirmDialog>
      )}
    </section>
  );
}

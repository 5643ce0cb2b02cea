import { CalendarClock, Ellipsis, EyeOff, Rocket, Undo2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { ReleaseAction } from '@/lib/client/drafts';
import { idOf, type Key } from '@/lib/core/schema/model';
import { useRights } from '../../../data/abilities';
import { client } from '../../../data/client';
import { formatTime } from '../../../fields/local-time';
import { Button, IconButton } from '../../../ui/button';
import { ConfirmDialog } from '../../../ui/dialog';
import { Menu, MenuItem, MenuSeparator } from '../../../ui/menu';
import { AddToReleaseDialog } from '../../releases/add-dialog';
import { ScheduleDialog } from '../../releases/schedule-dialog';
import { statusOf } from '../../releases/status';
import type { Editing } from '../editing';

type Asking = { schedule: ReleaseAction } | { release: Key } | 'unpublish' | 'discard' | null;

const done = { publish: 'Published', unpublish: 'Unpublished' };

/** What can be done with a draft besides saving it. All but discarding save the form first. */
export function PublishActions({ resource, form, draft, save }: Editing): ReactNode {
  const [asking, setAsking] = useState<Asking>(null);
  const rights = useRights(resource);
  const drafts = client.drafts(resource.name);
  const status = statusOf(form.base?.data) ?? 'draft';
  const mayPublish = form.base
    ? draft?.mayPublish === true
    : rights.may('create') && rights.may('update');
  const hasNews = status !== 'published' || form.dirty;
  const close = (): void => setAsking(null);

  const carryOut = (action: ReleaseAction, at?: string): void => {
    close();
    void save({
      done: at ? `Scheduled for ${formatTime(at)}:` : done[action],
      failed: at ? 'Not scheduled' : `Not ${done[action].toLowerCase()}`,
      call: ({ data, etag }) => drafts[action](idOf(data), { at, ifMatch: etag }),
    });
  };
  const discard = (): void => {
    close();
    form.discard();
    void save({
      done: 'Discarded the draft of',
      failed: 'Not discarded',
      async call({ data, etag }) {
        await drafts.discard(idOf(data), { ifMatch: etag });
        return drafts.get(idOf(data));
      },
    });
  };
  const addToRelease = async (): Promise<void> => {
    const saved = await save();
    if (saved) setAsking({ release: idOf(saved) });
  };

  return (
    <>
      {mayPublish && (
        <Button tone="primary" disabled={!hasNews} onClick={() => carryOut('publish')}>
          Publish
        </Button>
      )}
      <Menu
        handsOnFocus
        trigger={
          <IconButton icon={Ellipsis} label="More about publishing" className="self-center" />
        }
      >
        {mayPublish && hasNews && (
          <MenuItem icon={CalendarClock} onSelect={() => setAsking({ schedule: 'publish' })}>
            Schedule…
          </MenuItem>
        )}
        <MenuItem icon={Rocket} onSelect={() => void addToRelease()}>
          Add to release…
        </MenuItem>
        {mayPublish && status !== 'draft' && (
          <>
            <MenuSeparator />
            <MenuItem icon={EyeOff} onSelect={() => setAsking('unpublish')}>
              Unpublish…
            </MenuItem>
            <MenuItem icon={CalendarClock} onSelect={() => setAsking({ schedule: 'unpublish' })}>
              Schedule unpublishing…
            </MenuItem>
          </>
        )}
        {status === 'changed' && (
          <MenuItem icon={Undo2} onSelect={() => setAsking('discard')}>
            Discard draft…
          </MenuItem>
        )}
      </Menu>
      {asking === 'unpublish' && (
        <ConfirmDialog
          title="Unpublish this record?"
          confirm="Unpublish"
          onConfirm={() => carryOut('unpublish')}
          onClose={close}
        >
          <p className="text-muted">It stays as a draft, and links to it are kept.</p>
        </ConfirmDialog>
      )}
      {asking === 'discard' && (
        <ConfirmDialog
          title="Discard the draft?"
          confirm="Discard"
          onConfirm={discard}
          onClose={close}
        >
          <p className="text-muted">The published version stays. This cannot be undone.</p>
        </ConfirmDialog>
      )}
      {typeof asking === 'object' && asking && 'schedule' in asking && (
        <ScheduleDialog
          title={asking.schedule === 'publish' ? 'Schedule publishing' : 'Schedule unpublishing'}
          at={
            draft?.schedule.find(({ action, release }) => action === asking.schedule && !release)
              ?.at
          }
          busy={false}
          onSchedule={(at) => carryOut(asking.schedule, at)}
          onClose={close}
        />
      )}
      {typeof asking === 'object' && asking && 'release' in asking && (
        <AddToReleaseDialog resource={resource} ids={[asking.release]} onClose={close} />
      )}
    </>
  );
}

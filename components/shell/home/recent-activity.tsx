import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { Pencil, Plus, Trash2 } from 'lucide-react';
import Link from 'next/link';
import { type ReactNode, useState } from 'react';
import type { ActivityEntry } from '@/lib/client';
import { idOf, type Resource } from '@/lib/core/schema/model';
import { client } from '../../data/client';
import { actorLabel, recordLabel, resourceLabel } from '../../data/labels';
import { useSchema } from '../../data/schema';
import { paths } from '../../data/paths';
import { Button } from '../../ui/button';
import { Loaded } from '../../ui/loaded';
import { RelativeTime } from '../../ui/relative-time';
import { Section } from '../../ui/section';
import { counted } from '../../ui/wording';
import { UndoButton } from './undo-button';

const entriesShown = 10;
const mostEntries = 100;
const icons = { created: Plus, updated: Pencil, deleted: Trash2 };

function Entry({ entry, resource }: { entry: ActivityEntry; resource: Resource }): ReactNode {
  const { type, count, record } = entry;
  const Icon = icons[type];
  const many = `${entry.countIsPartial ? 'at least ' : ''}${counted(count, 'record')}`;
  const opensRecord = count === 1 && type !== 'deleted';
  const what = count === 1 ? recordLabel(resource, record) : many;
  const summary = `${actorLabel(entry.actor)} ${type} ${what} in ${resourceLabel(resource)}`;
  return (
    <li className="flex hover:bg-canvas">
      <Link
        href={
          opensRecord ? paths.record(resource.name, idOf(record)) : paths.records(resource.name)
        }
        prefetch={false}
        className="flex min-w-0 flex-1 gap-2.5 px-3 py-2 text-muted -outline-offset-2"
      >
        <Icon className="mt-0.75 size-3.5" />
        <span className="line-clamp-3 flex-1 wrap-anywhere">
          {actorLabel(entry.actor)} {type}{' '}
          <span className="font-medium text-ink">
            <bdi>{what}</bdi>
          </span>{' '}
          in <span className="text-ink">{resourceLabel(resource)}</span>
        </span>
        <span className="text-xs/5">
          <RelativeTime moment={entry.at} />
        </span>
      </Link>
      <UndoButton entry={entry} summary={summary} />
    </li>
  );
}

export function RecentActivity(): ReactNode {
  const schema = useSchema();
  const [limit, setLimit] = useState(entriesShown);
  const activity = useQuery({
    queryKey: ['activity', 'recent', limit],
    placeholderData: keepPreviousData,
    queryFn: ({ signal }) => client.activity.recent(limit, { signal }),
    refetchInterval: 30_000,
  });
  return (
    <Section title="Recent activity">
      <Loaded query={activity} what="The activity">
        {(entries) =>
          entries.length === 0 ? (
            <p className="text-muted">Changes to records show up here.</p>
          ) : (
            <ol aria-label="Recent activity" className="divide-y overflow-hidden rounded-lg border">
              {entries.map((entry) => {
                const resource = schema.find(entry.resource);
                return resource && <Entry key={entry.id} entry={entry} resource={resource} />;
              })}
            </ol>
          )
        }
      </Loaded>
      {activity.data?.length === entriesShown && (
        <Button
          small
          tone="quiet"
          className="self-start"
          busy={activity.isPlaceholderData}
          onClick={() => setLimit(mostEntries)}
        >
          Show older
        </Button>
      )}
    </Section>
  );
}

import { useQuery } from '@tanstack/react-query';
import { Pencil, Plus, Trash2 } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import type { ActivityEntry } from '@/lib/client';
import { idOf, type Resource } from '@/lib/core/schema/model';
import { client } from '../../data/client';
import { actorLabel, recordLabel, resourceLabel } from '../../data/labels';
import { useSchema } from '../../data/schema';
import { paths } from '../../data/paths';
import { Loaded } from '../../ui/loaded';
import { RelativeTime } from '../../ui/relative-time';
import { Section } from '../../ui/section';
import { counted } from '../../ui/wording';

const entriesShown = 10;
const icons = { created: Plus, updated: Pencil, deleted: Trash2 };

function Entry({ entry, resource }: { entry: ActivityEntry; resource: Resource }): ReactNode {
  const { type, count, record } = entry;
  const Icon = icons[type];
  const many = `${entry.countIsPartial ? 'at least ' : ''}${counted(count, 'record')}`;
  const opensRecord = count === 1 && type !== 'deleted';
  return (
    <li>
      <Link
        href={
          opensRecord ? paths.record(resource.name, idOf(record)) : paths.records(resource.name)
        }
        prefetch={false}
        className="flex gap-2.5 px-3 py-2 text-muted -outline-offset-2 hover:bg-canvas"
      >
        <Icon className="mt-0.75 size-3.5" />
        <span className="line-clamp-3 flex-1 wrap-anywhere">
          {actorLabel(entry.actor)} {type}{' '}
          <span className="font-medium text-ink">
            {count === 1 ? <bdi>{recordLabel(resource, record)}</bdi> : many}
          </span>{' '}
          in <span className="text-ink">{resourceLabel(resource)}</span>
        </span>
        <span className="text-xs/5">
          <RelativeTime moment={entry.at} />
        </span>
      </Link>
    </li>
  );
}

export function RecentActivity(): ReactNode {
  const schema = useSchema();
  const activity = useQuery({
    queryKey: ['activity', 'recent'],
    queryFn: ({ signal }) => client.activity.recent(entriesShown, { signal }),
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
    </Section>
  );
}

'use client';

import { type LucideIcon, Plus, Upload } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import type { Resource } from '@/lib/schema/model';
import { builtInResources } from '@/lib/schema/names';
import { byLabel, resourceLabel } from '../data/labels';
import { isExposed, useRecordCount } from '../data/records';
import { useSchema } from '../data/schema';
import { useIsAdmin } from '../session/session-gate';
import { paths } from '../shell/paths';
import { ScreenBody, ScreenHeader } from '../shell/screen';
import { resourceIcon } from '../shell/sidebar';
import { ButtonLink } from '../ui/button';
import { Skeleton } from '../ui/states';
import { counted, formatCount } from '../ui/wording';

const card = 'flex h-full flex-col rounded-lg border p-4 hover:border-edge hover:bg-canvas';

function ResourceCard(props: { resource: Resource; icon: LucideIcon }): ReactNode {
  const { resource, icon: Icon } = props;
  const { data: count, isLoading } = useRecordCount(resource);
  const reason = isExposed(resource) ? 'Could not be counted' : 'Hidden from the API';
  const standIn = isLoading ? <Skeleton className="w-16 self-center" /> : reason;
  return (
    <Link href={paths.records(resource.name)} prefetch={false} className={card}>
      <span className="flex items-center gap-2 font-medium">
        <Icon className="text-muted" />
        <span className="truncate">{resourceLabel(resource)}</span>
      </span>
      <span className="mt-3 flex h-7 items-baseline gap-1.5 text-muted">
        {count !== undefined && (
          <>
            <span className="text-xl font-semibold text-ink tabular-nums">
              {formatCount(count)}
            </span>{' '}
            {count === 1 ? 'record' : 'records'}
          </>
        )}
        {count === undefined && standIn}
      </span>
      <span className="truncate text-xs text-muted">
        {counted(resource.definition.fields.length, 'field')}
      </span>
    </Link>
  );
}

const firstSteps = [
  {
    href: paths.newResource,
    icon: Plus,
    title: 'Define a resource',
    text: 'Name it and add its fields. Its table and its API exist as soon as you save.',
  },
  {
    href: paths.import,
    icon: Upload,
    title: 'Import a JSON file',
    text: 'Bring the data that you have. Types, keys and relations are worked out for you.',
  },
];

function Welcome(): ReactNode {
  return (
    <section>
      <h2 className="text-xl font-semibold tracking-tight">Welcome to Snapline</h2>
      <p className="mt-1 text-muted">
        A resource is a PostgreSQL table, a secured API and a place in this console. Start with one.
      </p>
      <div className="mt-5 grid gap-3 sm:grid-cols-2">
        {firstSteps.map(({ href, icon: Icon, title, text }) => (
          <Link key={href} href={href} className={card}>
            <span className="mb-3 w-fit rounded-lg bg-accent-soft p-2 text-accent-ink">
              <Icon />
            </span>
            <span className="font-semibold">{title}</span>
            <span className="mt-0.5 text-muted">{text}</span>
          </Link>
        ))}
      </div>
    </section>
  );
}

export function HomeScreen(): ReactNode {
  const { resources } = useSchema();
  const isAdmin = useIsAdmin();
  const isFirstRun = resources.every((resource) => builtInResources.includes(resource.uid));
  return (
    <>
      <ScreenHeader title="Home">
        {isAdmin && (
          <ButtonLink href={paths.newResource} tone="primary" icon={Plus}>
            New resource
          </ButtonLink>
        )}
      </ScreenHeader>
      <ScreenBody>
        {isAdmin && isFirstRun && <Welcome />}
        <section>
          <h2 className="mb-3 font-semibold">Resources</h2>
          <ul className="grid grid-cols-2 gap-3 lg:grid-cols-4">
            {byLabel(resources).map((resource) => (
              <li key={resource.uid}>
                <ResourceCard resource={resource} icon={resourceIcon(resource)} />
              </li>
            ))}
          </ul>
        </section>
      </ScreenBody>
    </>
  );
}

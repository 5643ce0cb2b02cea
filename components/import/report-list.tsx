import { ChevronRight, Table2 } from 'lucide-react';
import Link from 'next/link';
import { createElement, type ReactNode } from 'react';
import type { ImportedResource } from '@/lib/client';
import type { Definition } from '@/lib/schema/definition';
import { controlsOf } from '../fields';
import { paths } from '../shell/paths';
import { Badge } from '../ui/badge';
import { counted, formatCount } from '../ui/wording';

const line = 'flex h-10 items-center gap-2 px-3 -outline-offset-2 hover:bg-hover';

function Count({ imported, updated }: ImportedResource): ReactNode {
  return (
    <span className="ml-auto shrink-0 text-muted tabular-nums">
      {counted(imported, 'record')}
      {updated ? `, ${formatCount(updated)} of them there already` : ''}
    </span>
  );
}

function Fields({ fields }: Definition): ReactNode {
  return (
    <ul className="grid gap-x-8 gap-y-1.5 border-t bg-canvas py-3 pr-3 pl-9 sm:grid-cols-2">
      {fields.map(({ uid, name, type, relations }) => (
        <li key={uid} className="flex min-w-0 items-center gap-2">
          {createElement(controlsOf(type).icon, { className: 'size-3.5 text-muted' })}
          <span className="truncate">{name}</span>{' '}
          <span className="truncate text-xs text-muted">
            {relations ? `→ ${relations.resource}` : controlsOf(type).label}
          </span>
        </li>
      ))}
    </ul>
  );
}

/** A dry run's resources open to show their fields. Imported ones link to their records. */
export function ReportList({ resources }: { resources: ImportedResource[] }): ReactNode {
  return (
    <ul className="divide-y overflow-hidden rounded-lg border">
      {resources.map((resource) => (
        <li key={resource.name}>
          {resource.definition ? (
            <details className="group">
              <summary className={line}>
                <ChevronRight className="text-muted transition-transform group-open:rotate-90" />
                <span className="truncate font-medium">{resource.name}</span>{' '}
                <Badge tone={resource.exists ? 'plain' : 'accent'}>
                  {resource.exists ? 'Exists' : 'New'}
                </Badge>{' '}
                <Count {...resource} />
              </summary>
              <Fields {...resource.definition} />
            </details>
          ) : (
            <Link href={paths.records(resource.name)} prefetch={false} className={line}>
              <Table2 className="text-muted" />
              <span className="truncate font-medium">{resource.name}</span> <Count {...resource} />
              <ChevronRight className="text-muted" />
            </Link>
          )}
        </li>
      ))}
    </ul>
  );
}

import { ChevronRight } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { type Json, own } from '@/lib/json/value';
import type { Link as RelationLink, Resource, Row } from '@/lib/schema/model';
import { fieldLabel, resourceLabel } from '../data/labels';
import { isExposed, useRecordCount } from '../data/records';
import { shapeOf } from '../fields/controls';
import { ValueCell } from '../fields/value';
import { type Condition, whereOf } from '../filters/condition';
import { defaultView, writeView } from '../grid/view';
import { paths } from '../shell/paths';
import { formatCount } from '../ui/wording';

function Referrers({ link, value }: { link: RelationLink; value: Json }): ReactNode {
  const path = link.field.name;
  const condition: Condition =
    link.field.storage === 'links'
      ? { path, operator: 'in', value: [value] }
      : { path, operator: 'eq', value };
  const view = { ...defaultView, conditions: [condition] };
  const { data: count } = useRecordCount(link.owner, whereOf(view));
  return (
    <Link
      href={paths.records(link.owner.name) + writeView(view)}
      prefetch={false}
      className="flex h-8 items-center gap-1.5 px-2.5 -outline-offset-2 hover:bg-hover"
    >
      <span className="truncate">{resourceLabel(link.owner)}</span>{' '}
      <span className="truncate text-muted">through {fieldLabel(link.field)}</span>{' '}
      <span className="ml-auto tabular-nums">{count !== undefined && formatCount(count)}</span>
      <ChevronRight className="size-3.5 text-muted" />
    </Link>
  );
}

/** What a record has besides its fields: the records that point to it, its id and its times. */
export function RecordFacts({ resource, row }: { resource: Resource; row: Row }): ReactNode {
  const valueOf = (name: string): Json => own(row, name) ?? null;
  const links = resource.incoming.filter(
    (link) => isExposed(link.owner) && valueOf(link.key.name) !== null,
  );
  return (
    <div className="mt-2 flex flex-col gap-5 border-t pt-5">
      {links.length > 0 && (
        <section>
          <h3 className="mb-1.5 font-medium">Referred to by</h3>
          <ul className="divide-y overflow-hidden rounded-md border">
            {links.map((link) => (
              <li key={`${link.owner.uid}.${link.field.uid}`}>
                <Referrers link={link} value={valueOf(link.key.name)} />
              </li>
            ))}
          </ul>
        </section>
      )}
      <dl className="grid grid-cols-[auto_1fr] gap-x-6 gap-y-1.5 text-xs">
        {resource.fields
          .filter((field) => field.system)
          .map((field) => (
            <div key={field.uid} className="contents">
              <dt className="text-muted">{field.name}</dt>
              <dd className="wrap-anywhere select-all">
                <ValueCell shape={shapeOf(field)} value={valueOf(field.name)} />
              </dd>
            </div>
          ))}
      </dl>
    </div>
  );
}

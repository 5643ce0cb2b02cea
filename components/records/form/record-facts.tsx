import type { ReactNode } from 'react';
import { type Json, own } from '@/lib/core/json/value';
import type { Resource, Row } from '@/lib/core/schema/model';
import { useRightsOn } from '../../data/abilities';
import { fieldLabel } from '../../data/labels';
import { shapeOf } from '../../fields/base/controls';
import { ValueCell } from '../../fields/value';
import { Referrers } from './referrers';

/** What a record has besides its fields: its rollups, the records that point to it, its id and its times. */
export function RecordFacts({ resource, row }: { resource: Resource; row: Row }): ReactNode {
  const valueOf = (name: string): Json => own(row, name) ?? null;
  const rightsOn = useRightsOn();
  const links = resource.incoming.filter(
    (link) => rightsOn(link.owner).mayRead(link.field) && valueOf(link.key.name) !== null,
  );
  const rollups = [...resource.rollups.values()].filter(({ name }) => Object.hasOwn(row, name));
  return (
    <div className="mt-2 flex flex-col gap-5 border-t pt-5">
      {rollups.length > 0 && (
        <section>
          <h3 className="mb-1.5 font-medium">From related records</h3>
          <dl className="divide-y rounded-md border">
            {rollups.map((field) => (
              <div key={field.uid} className="flex justify-between gap-6 px-2.5 py-1.5">
                <dt className="text-muted">{fieldLabel(field)}</dt>
                <dd className="min-w-0">
                  <ValueCell shape={shapeOf(field)} value={valueOf(field.name)} />
                </dd>
              </div>
            ))}
          </dl>
        </section>
      )}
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

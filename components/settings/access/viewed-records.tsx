import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { type ReactNode, useState } from 'react';
import { type ClientOptions, createClient } from '@/lib/client';
import { own } from '@/lib/core/json/value';
import { type Field, idOf, type Resource, type Row } from '@/lib/core/schema/model';
import { fieldLabel, labelFields, resourceLabel, shortId } from '../../data/labels';
import { useSchema } from '../../data/schema';
import { controlsOf } from '../../fields';
import { GridCell, relatedPerRow } from '../../records/list/grid-cell';
import { type ListColumn, ListPager, ListTable } from '../../ui/list-table';
import { Loaded } from '../../ui/loaded';
import { counted, listed } from '../../ui/wording';

const pageSize = 10;

function columnFor(field: Field): ListColumn<Row> {
  const cell = (row: Row): ReactNode => {
    if (field.uid === 'id')
      return <span className="font-mono text-xs text-muted">{shortId(idOf(row))}</span>;
    if (own(row, field.name) === undefined)
      return <span className="text-muted italic">Hidden</span>;
    return <GridCell row={row} field={field} />;
  };
  const isNumeric = !field.system && controlsOf(field.definition.type).numeric;
  return {
    heading: fieldLabel(field),
    className: clsx('max-w-64 truncate', isNumeric && 'text-right'),
    cell,
  };
}

interface ViewedRecordsProps {
  viewAs: ClientOptions['viewAs'];
  /** As the viewed caller knows it. */
  resource: Resource;
}

/** The server's own answer to the viewed caller's request for a list. */
export function ViewedRecords({ viewAs, resource }: ViewedRecordsProps): ReactNode {
  const [page, setPage] = useState(1);
  const whole = useSchema().byUid(resource.uid)?.fields ?? [];
  const hidden = whole.filter(({ name }) => !resource.fieldsByName.has(name)).map(fieldLabel);
  const related = resource.fields.flatMap(({ relation }) => {
    if (!relation) return [];
    const { name, target, many } = relation;
    return [
      [
        name,
        { fields: labelFields(target, target.id), limit: many ? relatedPerRow : undefined },
      ] as const,
    ];
  });
  const query = { page, pageSize, populate: Object.fromEntries(related) };
  const list = useQuery({
    queryKey: ['view-as', viewAs, resource.uid, page],
    queryFn: ({ signal }) =>
      createClient({ viewAs }).records(resource.name).list(query, { signal }),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  return (
    <section className="flex min-w-0 flex-col gap-3">
      <Loaded query={list} what="The records">
        {({ data, meta }) => (
          <>
            <div>
              <h2 className="font-semibold">
                They get {counted(meta.total ?? 0, 'record')} of {resourceLabel(resource)}
              </h2>
              {hidden.length > 0 && (
                <p className="text-muted">Hidden from them: {listed(hidden)}.</p>
              )}
            </div>
            {data.length > 0 && (
              <ListTable
                label="Their records"
                columns={resource.fields.map(columnFor)}
                items={data}
                keyOf={(row) => String(idOf(row))}
              />
            )}
            <ListPager page={page} pageSize={pageSize} total={meta.total ?? 0} onPage={setPage} />
          </>
        )}
      </Loaded>
    </section>
  );
}

import type { ReactNode } from 'react';
import type { Json } from '@/lib/core/json/value';
import { idOf, type Resource, type Row } from '@/lib/core/schema/model';
import { recordLabel } from '../../data/labels';
import { isExposed, useRecordList } from '../../data/records';
import { NotSet } from '../../fields/base/not-set';
import { type ListColumn, ListTable } from '../../ui/list-table';
import { Loaded } from '../../ui/loaded';

const previewed = 5;

/** Every digit, and no grouping: this is what the API will send. */
export function PreviewValue({ value }: { value: Json }): ReactNode {
  if (value === null) return <NotSet />;
  return <span className="block max-w-64 truncate tabular-nums">{String(value)}</span>;
}

const Empty = (): ReactNode => (
  <p className="text-muted">A preview appears here once the resource has records.</p>
);

function Rows({
  resource,
  columns,
}: {
  resource: Resource;
  columns: ListColumn<Row>[];
}): ReactNode {
  const page = useRecordList(resource, { pageSize: previewed });
  const label: ListColumn<Row> = {
    heading: 'Record',
    className: 'max-w-48 truncate text-muted',
    cell: (row) => recordLabel(resource, row),
  };
  return (
    <Loaded query={page} what="The records">
      {({ data }) =>
        data.length === 0 ? (
          <Empty />
        ) : (
          <div className="rounded-lg bg-surface">
            <ListTable
              label="Preview"
              columns={[label, ...columns]}
              items={data}
              keyOf={(row) => String(idOf(row))}
            />
          </div>
        )
      }
    </Loaded>
  );
}

/** A computed field's value for the first few records. A new resource has none. */
export function RecordPreview({
  resource,
  columns,
}: {
  resource: Resource | undefined;
  columns: ListColumn<Row>[];
}): ReactNode {
  if (!resource) return <Empty />;
  if (isExposed(resource)) return <Rows resource={resource} columns={columns} />;
  return (
    <p className="text-muted">There is no preview, since the API does not serve these records.</p>
  );
}

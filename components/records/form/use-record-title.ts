import { useQuery } from '@tanstack/react-query';
import { idOf, type Resource, type Row } from '@/lib/core/schema/model';
import { useWorkingClient } from '../../data/drafts';
import { labelFields, recordLabel } from '../../data/labels';
import { keyOf } from '../../data/records';

/** A form holds only the keys of related records, so a title that names their fields is looked up. */
export function useRecordTitle(resource: Resource, row: Row | undefined): string | undefined {
  const records = useWorkingClient(resource);
  const fields = labelFields(resource, resource.id);
  const query = { where: { id: { $eq: row && idOf(row) } }, fields, count: false };
  const { data: named } = useQuery({
    queryKey: keyOf(resource, 'title', row?.id),
    enabled: row !== undefined && fields.some((name) => name.includes('.')),
    queryFn: ({ signal }) => records.list(query, { signal }),
  });
  return row && recordLabel(resource, named?.data[0] ?? row);
}

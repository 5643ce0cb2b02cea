import { X } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import type { Release, ReleaseItem } from '@/lib/client';
import { statusName } from '@/lib/core/schema/drafts';
import { idOf, type Resource } from '@/lib/core/schema/model';
import { labelFields, recordLabel, resourceLabel, shortId } from '../../data/labels';
import { paths } from '../../data/paths';
import { useRecordList } from '../../data/records';
import { IconButton } from '../../ui/button';
import { StatusBadge } from './status';

/** As many ids as an address has room for. */
export const itemsPerRead = 100;

interface ReleaseItemsProps {
  resource: Resource;
  items: Release['items'];
  /** Absent once the release is published. */
  onRemove?(item: ReleaseItem): void;
}

/** The items of a release that belong to one resource. */
export function ReleaseItems({ resource, items, onRemove }: ReleaseItemsProps): ReactNode {
  const { data: page } = useRecordList(resource, {
    where: { id: { $in: items.map(({ id }) => id) } },
    fields: [...labelFields(resource, resource.id), statusName],
    pageSize: itemsPerRead,
    count: false,
  });
  return items.map(({ missing, ...item }) => {
    const row = page?.data.find((each) => String(idOf(each)) === String(item.id));
    const label = row ? recordLabel(resource, row) : `#${shortId(item.id)}`;
    return (
      <li key={item.id} className="flex h-10 items-center gap-2 pr-2 pl-3">
        <span className="w-18 shrink-0 text-muted">
          {item.action === 'publish' ? 'Publish' : 'Unpublish'}
        </span>
        <Link
          dir="auto"
          href={paths.recordPage(resource.name, item.id)}
          prefetch={false}
          className="link truncate"
        >
          {label}
        </Link>
        <span className="shrink-0 text-muted max-sm:hidden">{resourceLabel(resource)}</span>
        <span className="ml-auto flex shrink-0">
          {missing ? <span className="text-danger-ink">Deleted</span> : <StatusBadge row={row} />}
        </span>
        {onRemove && (
          <IconButton icon={X} label={`Remove ${label}`} onClick={() => onRemove(item)} />
        )}
      </li>
    );
  });
}

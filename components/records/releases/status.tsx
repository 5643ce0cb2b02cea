import type { ReactNode } from 'react';
import type { Status } from '@/lib/client';
import { statuses, statusName } from '@/lib/core/schema/drafts';
import type { Row } from '@/lib/core/schema/model';
import { Badge } from '../../ui/badge';
import { Select } from '../../ui/inputs';

const looks = {
  draft: { label: 'Draft', tone: 'plain' },
  changed: { label: 'Changed', tone: 'warning' },
  published: { label: 'Published', tone: 'success' },
} as const;

export const asStatus = (value: unknown): Status | undefined =>
  statuses.find((status) => status === value);

/** Undefined unless the record was read with its drafts. */
export const statusOf = (row?: Row): Status | undefined => asStatus(row?.[statusName]);

export function StatusBadge({ row }: { row?: Row }): ReactNode {
  const status = statusOf(row);
  return status && <Badge tone={looks[status].tone}>{looks[status].label}</Badge>;
}

export function StatusFilter(props: { value?: Status; onChange(value?: Status): void }): ReactNode {
  return (
    <Select
      aria-label="Status"
      value={props.value ?? ''}
      choices={[
        { value: '', label: 'Any status' },
        ...statuses.map((value) => ({ value, label: looks[value].label })),
      ]}
      onChange={(value) => props.onChange(asStatus(value))}
    />
  );
}

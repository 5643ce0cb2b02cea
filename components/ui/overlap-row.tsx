import type { ReactNode } from 'react';
import { FormRow } from './form-row';
import { Select } from './inputs';

const hour = 3_600_000;
export const usualOverlap = 24 * hour;

const overlaps = [
  { value: '0', label: 'At once' },
  { value: String(hour), label: 'In an hour' },
  { value: String(usualOverlap), label: 'In a day' },
  { value: String(7 * 24 * hour), label: 'In a week' },
];

interface OverlapRowProps {
  /** In milliseconds. */
  overlap: number;
  onChange(overlap: number): void;
}

/** Asks how long a rotated secret goes on working. */
export function OverlapRow({ overlap, onChange }: OverlapRowProps): ReactNode {
  return (
    <FormRow label="The old secret stops working" hint="If it has leaked, choose at once.">
      {(links) => (
        <Select
          {...links}
          value={String(overlap)}
          choices={overlaps}
          onChange={(chosen) => onChange(Number(chosen))}
        />
      )}
    </FormRow>
  );
}

import { ArrowDown, ArrowUp, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { type Resource, shownField } from '@/lib/core/schema/model';
import { fieldLabel } from '../../data/labels';
import { Button } from '../../ui/button';

interface SortChipProps {
  resource: Resource;
  sort: string;
  onClear(): void;
}

/** Names the order, because its column may be scrolled out of sight. */
export function SortChip({ resource, sort, onClear }: SortChipProps): ReactNode {
  const field = shownField(resource, sort.replace(/^-/, ''));
  if (!field) return null;
  return (
    <Button
      tone="quiet"
      icon={sort.startsWith('-') ? ArrowDown : ArrowUp}
      aria-label={`Stop sorting by ${fieldLabel(field)}`}
      className="max-sm:hidden"
      onClick={onClear}
    >
      <span className="max-w-40 truncate">{fieldLabel(field)}</span>
      <X className="size-3.5" />
    </Button>
  );
}

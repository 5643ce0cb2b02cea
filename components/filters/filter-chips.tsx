import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Resource } from '@/lib/schema/model';
import { ValueCell } from '../fields/value';
import { Button, IconButton } from '../ui/button';
import type { Condition, Filters } from './condition';
import { operandOf, subjectAt } from './subject';

interface ChipProps {
  resource: Resource;
  condition: Condition;
  onEdit(): void;
  onRemove(): void;
}

function Chip({ resource, condition, onEdit, onRemove }: ChipProps): ReactNode {
  const { path, operator, value } = condition;
  const subject = subjectAt(resource, path);
  const operand = subject && operandOf(subject, operator);
  const label = subject?.label ?? path;
  const wording = subject?.operators.find((known) => known.operator === operator)?.label;
  return (
    <span className="flex h-7 min-w-0 items-center rounded-md border">
      <button className="flex h-full min-w-0 items-center gap-1.5 rounded-md pl-2" onClick={onEdit}>
        <span className="truncate font-medium">{label}</span>{' '}
        <span className="shrink-0 text-muted">{wording ?? operator}</span>{' '}
        {operand && (
          <span className="max-w-72 truncate">
            <ValueCell shape={operand} value={value} />
          </span>
        )}
      </button>
      <IconButton icon={X} label={`Remove the filter on ${label}`} onClick={onRemove} />
    </span>
  );
}

interface FilterChipsProps {
  resource: Resource;
  filters: Filters;
  onEdit(): void;
  onChange(filters: Filters): void;
}

export function FilterChips({ resource, filters, onEdit, onChange }: FilterChipsProps): ReactNode {
  const { conditions, match } = filters;
  if (conditions.length === 0) return null;
  return (
    <ul aria-label="Filters" className="flex flex-wrap items-center gap-1.5 px-3 pb-2 md:px-4">
      {conditions.map((condition, position) => (
        <li key={position} className="flex min-w-0 items-center gap-1.5">
          {position > 0 && match === 'any' && <span className="text-xs text-muted">or</span>}
          <Chip
            resource={resource}
            condition={condition}
            onEdit={onEdit}
            onRemove={() => onChange({ match, conditions: conditions.toSpliced(position, 1) })}
          />
        </li>
      ))}
      <li>
        <Button small tone="quiet" onClick={() => onChange({ match: 'all', conditions: [] })}>
          Clear
        </Button>
      </li>
    </ul>
  );
}

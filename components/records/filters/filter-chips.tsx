import { X } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import type { Resource } from '@/lib/core/schema/model';
import { ValueCell } from '../../fields/value';
import { Button, IconButton } from '../../ui/button';
import { listed } from '../../ui/wording';
import { type Condition, conditionsIn, type Filters, isGroup, type Term } from './condition';
import { operandOf, subjectAt } from './subject';

function Words({ resource, condition }: { resource: Resource; condition: Condition }): ReactNode {
  const { path, operator, value } = condition;
  const subject = subjectAt(resource, path);
  const operand = subject && operandOf(subject, operator);
  const wording = subject?.operators.find((known) => known.operator === operator)?.label;
  return (
    <span className="flex min-w-0 items-center gap-1.5">
      <span className="truncate font-medium">{subject?.label ?? path}</span>{' '}
      <span className="shrink-0 text-muted">{wording ?? operator}</span>{' '}
      {operand && (
        <span dir="auto" className="max-w-72 truncate">
          <ValueCell shape={operand} value={value} />
        </span>
      )}
    </span>
  );
}

function Sentence({ resource, term }: { resource: Resource; term: Term }): ReactNode {
  if (!isGroup(term)) return <Words resource={resource} condition={term} />;
  return term.conditions.map((inner, position) => (
    <Fragment key={position}>
      {position > 0 && (
        <span className="text-xs font-medium text-accent-ink">
          {term.match === 'any' ? ' or ' : ' and '}
        </span>
      )}
      {isGroup(inner) && '('}
      <Sentence resource={resource} term={inner} />
      {isGroup(inner) && ')'}
    </Fragment>
  ));
}

interface ChipProps {
  resource: Resource;
  term: Term;
  onEdit(): void;
  onRemove(): void;
}

function Chip({ resource, term, onEdit, onRemove }: ChipProps): ReactNode {
  const labels = conditionsIn(term).map(({ path }) => subjectAt(resource, path)?.label ?? path);
  return (
    <span className="flex min-w-0 items-center rounded-md border">
      <button
        type="button"
        className="flex min-h-7 min-w-0 flex-wrap items-center gap-x-1.5 rounded-md py-0.5 pl-2"
        onClick={onEdit}
      >
        <Sentence resource={resource} term={term} />
      </button>
      <IconButton
        icon={X}
        label={`Remove the filter on ${listed([...new Set(labels)])}`}
        onClick={onRemove}
      />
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
      {conditions.map((term, position) => (
        <li key={position} className="flex min-w-0 items-center gap-1.5">
          {position > 0 && match === 'any' && <span className="text-xs text-muted">or</span>}
          <Chip
            resource={resource}
            term={term}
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

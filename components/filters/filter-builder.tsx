import { ListFilter, Plus } from 'lucide-react';
import { type ReactNode, type SyntheticEvent, useState } from 'react';
import { displayFieldOf } from '@/lib/schema/display';
import type { Resource } from '@/lib/schema/model';
import { Badge } from '../ui/badge';
import { Button } from '../ui/button';
import { Segments } from '../ui/inputs';
import { Popover } from '../ui/popover';
import type { Filters } from './condition';
import { type ConditionDraft, draftCondition, readCondition } from './condition-draft';
import { ConditionRow } from './condition-row';

const matches = [
  { value: 'all', label: 'All' },
  { value: 'any', label: 'Any' },
] as const;

interface FilterBuilderProps {
  resource: Resource;
  filters: Filters;
  open: boolean;
  onOpenChange(open: boolean): void;
  onApply(filters: Filters): void;
}

interface Unapplied {
  /** The applied filters that these edits started from. */
  from: string;
  match: Filters['match'];
  rows: ConditionDraft[];
}

export function FilterBuilder(props: FilterBuilderProps): ReactNode {
  const { resource, filters, open, onOpenChange } = props;
  const blankRow = (): ConditionDraft =>
    draftCondition(resource, { path: displayFieldOf(resource).name });
  const applied = filters.conditions.map((condition) => draftCondition(resource, condition));
  const start: Unapplied = {
    from: JSON.stringify(filters),
    match: filters.match,
    rows: applied.length > 0 ? applied : [blankRow()],
  };

  // Held outside the popover, so that a stray click closes it without losing the edits.
  const [edits, setEdits] = useState<Unapplied | null>(null);
  const current = edits?.from === start.from ? edits : start;
  const { rows, match } = current;
  const setRows = (next: ConditionDraft[]): void => setEdits({ ...current, rows: next });

  const apply = (event: SyntheticEvent): void => {
    event.preventDefault();
    const read = rows.map((row) => readCondition(resource, row));
    const conditions = read.filter((result) => typeof result !== 'string');
    if (conditions.length < rows.length) {
      const problems = read.map((result) => (typeof result === 'string' ? result : undefined));
      setRows(rows.map((row, position) => ({ ...row, problem: problems[position] })));
      return;
    }
    setEdits(null);
    props.onApply({ conditions, match });
    onOpenChange(false);
  };

  const trigger = (
    <Button icon={ListFilter}>
      Filter {applied.length > 0 && <Badge tone="accent">{applied.length}</Badge>}
    </Button>
  );
  return (
    <Popover
      label="Filter"
      open={open}
      onOpenChange={onOpenChange}
      trigger={trigger}
      className="w-176"
    >
      <form noValidate className="flex min-h-0 flex-col" onSubmit={apply}>
        <div className="flex flex-col gap-3 overflow-y-auto p-3 sm:gap-2">
          {rows.map((row, position) => (
            <ConditionRow
              key={position}
              resource={resource}
              name={`Condition ${position + 1}`}
              condition={row}
              onChange={(changed) => setRows(rows.with(position, changed))}
              onRemove={() => setRows(rows.toSpliced(position, 1))}
            />
          ))}
          {rows.length === 0 && <p className="text-muted">No conditions: every record is shown.</p>}
        </div>
        <div className="flex flex-wrap items-center gap-2 border-t p-3">
          <Button icon={Plus} onClick={() => setRows([...rows, blankRow()])}>
            Add condition
          </Button>
          {rows.length > 1 && (
            <>
              <span className="ml-2 hidden text-muted sm:inline">Match</span>
              <Segments
                aria-label="Conditions to match"
                value={match}
                choices={matches}
                onChange={(next) => setEdits({ ...current, match: next })}
              />
            </>
          )}
          <Button type="submit" tone="primary" className="ml-auto">
            Apply
          </Button>
        </div>
      </form>
    </Popover>
  );
}

import { ListPlus, Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Resource } from '@/lib/core/schema/model';
import { Button, IconButton } from '../../ui/button';
import { Segments } from '../../ui/inputs';
import { deepestGroup } from './condition';
import { ConditionRow } from './condition-row';
import { blankCondition, type GroupDraft } from './group-draft';

const matches = [
  { value: 'all', label: 'All' },
  { value: 'any', label: 'Any' },
] as const;

interface GroupEditorProps {
  resource: Resource;
  group: GroupDraft;
  withRollups?: boolean;
  /** The positions that lead to this group, from 1. The outermost has none. */
  trail: number[];
  onChange(group: GroupDraft): void;
  onRemove?(): void;
}

export function GroupEditor(props: GroupEditorProps): ReactNode {
  const { resource, group, trail, onChange, onRemove } = props;
  const { match, rows } = group;
  const name = `Group ${trail.join('.')}`;
  const setRows = (next: GroupDraft['rows']): void =>
    next.length === 0 && onRemove ? onRemove() : onChange({ match, rows: next });
  // A group with its parent's kind of match would mean nothing.
  const addGroup = (): void =>
    setRows([
      ...rows,
      { match: match === 'all' ? 'any' : 'all', rows: [blankCondition(resource)] },
    ]);

  return (
    <div
      role={onRemove && 'group'}
      aria-label={onRemove && name}
      className={`flex flex-col gap-3 sm:gap-2 ${onRemove ? 'rounded-lg border bg-canvas p-2' : ''}`}
    >
      {(rows.length > 1 || onRemove) && (
        <div className="flex items-center gap-2 text-muted">
          Match
          <Segments
            aria-label={onRemove ? `Conditions to match in ${name}` : 'Conditions to match'}
            value={match}
            choices={matches}
            onChange={(next) => onChange({ rows, match: next })}
          />
          of these
          {onRemove && (
            <IconButton icon={X} label={`Remove ${name}`} className="ml-auto" onClick={onRemove} />
          )}
        </div>
      )}
      {rows.map((row, position) => {
        const inner = [...trail, position + 1];
        const shared = {
          resource,
          withRollups: props.withRollups,
          onChange: (changed: typeof row) => setRows(rows.with(position, changed)),
          onRemove: () => setRows(rows.toSpliced(position, 1)),
        };
        return 'rows' in row ? (
          <GroupEditor key={position} {...shared} group={row} trail={inner} />
        ) : (
          <ConditionRow
            key={position}
            {...shared}
            name={`Condition ${inner.join('.')}`}
            condition={row}
          />
        );
      })}
      {rows.length === 0 && <p className="text-muted">No conditions: every record is shown.</p>}
      <div className="flex gap-1">
        <Button
          small
          tone="quiet"
          icon={Plus}
          onClick={() => setRows([...rows, blankCondition(resource)])}
        >
          Add condition
        </Button>
        {trail.length < deepestGroup && (
          <Button small tone="quiet" icon={ListPlus} onClick={addGroup}>
            Add group
          </Button>
        )}
      </div>
    </div>
  );
}

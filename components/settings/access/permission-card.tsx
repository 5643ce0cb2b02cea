import { Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { PermissionAction } from '@/lib/core/schema/definition';
import { Button } from '../../ui/button';
import { FieldChecklist } from './field-checklist';
import type { PermissionDraft } from './rule-draft';
import { RuleList } from './rule-list';
import type { Cell } from './effective-access';

const parts = [
  {
    name: 'filters',
    noun: 'condition',
    actions: ['read', 'update', 'delete', 'draft'],
    whole: 'Every record',
    limited: 'Only records where all of these hold',
  },
  {
    name: 'checks',
    noun: 'check',
    actions: ['create', 'update', 'draft'],
    whole: 'Any values may be written',
    limited: 'Once written, all of these must hold',
  },
] satisfies {
  name: 'filters' | 'checks';
  actions: PermissionAction[];
  [wording: string]: unknown;
}[];

interface PermissionCardProps {
  cell: Cell;
  name: string;
  draft: PermissionDraft;
  /** Says what unfinished rules lack. */
  checking: boolean;
  onChange(draft: PermissionDraft): void;
  onRemove(): void;
}

export function PermissionCard(props: PermissionCardProps): ReactNode {
  const { cell, name, draft, checking, onChange } = props;
  const { resource, action } = cell;
  return (
    <div role="group" aria-label={name} className="divide-y rounded-lg border">
      <div className="flex items-center justify-between rounded-t-lg bg-canvas py-1 pr-1 pl-3">
        <h3 className="font-semibold">{name}</h3>
        <Button small tone="quietDanger" icon={Trash2} onClick={props.onRemove}>
          Remove
        </Button>
      </div>
      {parts
        .filter((part) => part.actions.some((each) => each === action))
        .map(({ name: part, noun, whole, limited }) => (
          <div key={part} className="p-3">
            <RuleList
              resource={resource}
              noun={noun}
              rules={draft[part]}
              checking={checking}
              onChange={(rules) => onChange({ ...draft, [part]: rules })}
            >
              <p>{draft[part].length > 0 ? limited : whole}</p>
            </RuleList>
          </div>
        ))}
      {action !== 'delete' && (
        <div className="p-3">
          <FieldChecklist
            resource={resource}
            names={draft.fields}
            onChange={(fields) => onChange({ ...draft, fields })}
          />
        </div>
      )}
    </div>
  );
}

import { Link2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { keysIn } from '@/lib/core/schema/model';
import { ManyPicker } from './picker/many-picker';
import { OnePicker } from './picker/one-picker';
import { useTargetLabels } from './picker/use-targets';
import { Badges } from '../ui/badge';
import {
  type CellProps,
  type EditorProps,
  type FieldControls,
  type FilterOperator,
  presence,
  type Shape,
  type RelationTarget,
} from './base/controls';

export const namesInCell = 3;

function targetOf({ target, label }: Shape): RelationTarget {
  if (!target) throw new Error(`The relation ${label} has no target.`);
  return target;
}

/** Looks its names up. The grid has them from `populate`, and draws its own cells. */
function Cell({ shape, value }: CellProps): ReactNode {
  const keys = keysIn(value);
  const shown = keys.slice(0, namesInCell);
  const labelOf = useTargetLabels(targetOf(shape), shown);
  const more = keys.length > shown.length ? `+${keys.length - shown.length}` : '';
  return <Badges tone="record" labels={shown.map(labelOf)} more={more} />;
}

function Editor({ shape, draft, links, onChange }: EditorProps): ReactNode {
  const target = targetOf(shape);
  const shared = {
    target,
    links,
    label: shape.label,
    allowsCreate: !shape.inFilter,
    keys: keysIn(draft),
  };
  if (target.many) {
    return (
      <ManyPicker {...shared} ordered={target.ordered && !shape.inFilter} onChange={onChange} />
    );
  }
  return <OnePicker {...shared} clearable={shape.nullable} onChange={onChange} />;
}

function several(shape: Shape): Shape {
  return { ...shape, target: { ...targetOf(shape), many: true } };
}

const toOne: FilterOperator[] = [
  { operator: 'eq', label: 'is' },
  { operator: 'neq', label: 'is not' },
  { operator: 'in', label: 'is any of', operand: several },
  { operator: 'nin', label: 'is none of', operand: several },
  ...presence,
];

const toMany: FilterOperator[] = [
  { operator: 'in', label: 'has any of' },
  { operator: 'nin', label: 'has none of' },
  { operator: 'not_exists', label: 'is empty' },
  { operator: 'exists', label: 'is not empty' },
];

export const relation: FieldControls = {
  label: 'Relation',
  hint: 'A link to other records',
  icon: Link2,
  defaults: { sortable: false, searchable: false },
  Cell,
  Editor,
  toDraft: (value, shape) => (shape.target?.many ? keysIn(value) : value),
  fromDraft: (draft) => draft,
  operators: (shape) => (shape.target?.many ? toMany : toOne),
};

import { CircleDot } from 'lucide-react';
import type { ReactNode } from 'react';
import { enumChoice, enumChoices } from '../data/value-text';
import { Badges } from '../ui/badge';
import { Select } from '../ui/inputs';
import {
  type CellProps,
  type EditorProps,
  equality,
  type FieldControls,
  membership,
  presence,
  textDraft,
} from './base/controls';

function Cell({ shape, value }: CellProps): ReactNode {
  const { label, color } = enumChoice(shape.options, String(value));
  return <Badges labels={[label]} tone={color} more="" />;
}

function Editor({ shape, draft, links, onChange }: EditorProps): ReactNode {
  const values = enumChoices(shape.options);
  const choices = shape.nullable ? [{ value: '', label: 'Not set' }, ...values] : values;
  return <Select {...links} value={textDraft(draft)} choices={choices} onChange={onChange} />;
}

export const enumeration: FieldControls = {
  label: 'Enum',
  hint: 'One of a fixed set of values',
  icon: CircleDot,
  defaults: { searchable: false },
  Cell,
  Editor,
  toDraft: textDraft,
  fromDraft: (draft) => draft || null,
  operators: () => [...equality, ...membership, ...presence],
};

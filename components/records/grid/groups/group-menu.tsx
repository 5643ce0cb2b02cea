import { ListTree, Minus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Field } from '@/lib/core/schema/model';
import { fieldLabel } from '../../../data/labels';
import { controlsOf } from '../../../fields';
import { Button } from '../../../ui/button';
import { Menu, MenuItem } from '../../../ui/menu';

interface GroupMenuProps {
  fields: Field[];
  chosen: Field | undefined;
  onChange(name: string): void;
}

export function GroupMenu({ fields, chosen, onChange }: GroupMenuProps): ReactNode {
  if (fields.length === 0) return null;
  const trigger = (
    <Button
      tone="quiet"
      icon={ListTree}
      className={chosen ? 'px-2! text-accent-ink!' : 'px-2!'}
      title={chosen && `Grouped by ${fieldLabel(chosen)}`}
    >
      <span className="max-xl:sr-only">{chosen ? 'Grouped' : 'Group'}</span>
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      <MenuItem icon={Minus} checked={!chosen} onSelect={() => onChange('')}>
        No groups
      </MenuItem>
      {fields.map((field) => (
        <MenuItem
          key={field.uid}
          icon={controlsOf(field.definition.type).icon}
          checked={field === chosen}
          onSelect={() => onChange(field.name)}
        >
          {fieldLabel(field)}
        </MenuItem>
      ))}
    </Menu>
  );
}

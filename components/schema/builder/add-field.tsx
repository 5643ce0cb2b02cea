import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { FieldTypeName } from '@/lib/core/schema/definition';
import { fieldTypeNames } from '@/lib/core/schema/fields';
import { controlsOf } from '../../fields';
import { Button } from '../../ui/button';
import { Menu, MenuItem } from '../../ui/menu';

/** Takes the user to the name of a field or a kind of block, once React has drawn it. */
export function focusCard(uid: string): void {
  requestAnimationFrame(() => {
    const card = document.querySelector(`[data-field="${uid}"]`);
    card?.scrollIntoView({ block: 'nearest' });
    card?.querySelector('input')?.focus();
  });
}

interface AddFieldProps {
  label: string;
  onAdd(type: FieldTypeName): void;
  /** More items, after the types. */
  children?: ReactNode;
}

export function AddField(props: AddFieldProps): ReactNode {
  return (
    <Menu
      handsOnFocus
      trigger={
        <Button icon={Plus} className="self-start">
          {props.label}
        </Button>
      }
    >
      {fieldTypeNames.map((type) => (
        <MenuItem key={type} icon={controlsOf(type).icon} onSelect={() => props.onAdd(type)}>
          <span className="w-24">{controlsOf(type).label}</span>{' '}
          <span className="text-xs text-muted">{controlsOf(type).hint}</span>
        </MenuItem>
      ))}
      {props.children}
    </Menu>
  );
}

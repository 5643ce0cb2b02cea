import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import { traitsOf } from '@/lib/core/schema/built-in';
import type { Resource } from '@/lib/core/schema/model';
import { type ViewKind, viewKinds } from '@/lib/core/views/shapes';
import { Button } from '../../ui/button';
import { Menu, MenuItem } from '../../ui/menu';
import { useView } from '../list/use-view';
import { kinds } from './kinds';

/** Each kind has a screen of its own, whose menu takes over the focus from the one that was used. */
let chosenKind: ViewKind | null = null;

function choose(kind: ViewKind | null): void {
  chosenKind = kind;
}

export function KindMenu({ resource }: { resource: Resource }): ReactNode {
  const { view, go } = useView();
  if (traitsOf(resource).holdsFiles) return null;
  const { label, icon } = kinds[view.kind];
  const takeFocus = (button: HTMLButtonElement | null): void => {
    if (!button || chosenKind !== view.kind) return;
    choose(null);
    button.focus();
  };
  const trigger = (
    <Button ref={takeFocus} icon={icon} aria-label={`Show as: ${label}`} className="px-2!">
      <span className="max-sm:hidden">{label}</span>
      <ChevronDown className="size-3.5 text-muted max-sm:hidden" />
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      {viewKinds.map((kind) => (
        <MenuItem
          key={kind}
          icon={kinds[kind].icon}
          checked={kind === view.kind}
          onSelect={() => {
            if (kind === view.kind) return;
            choose(kind);
            go({ kind, by: '', sum: '', month: '', saved: '', page: 1 });
          }}
        >
          {kinds[kind].label}
        </MenuItem>
      ))}
    </Menu>
  );
}

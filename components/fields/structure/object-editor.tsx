import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Kind } from '@/lib/core/schema/model';
import { Button } from '../../ui/button';
import type { EditorProps } from '../base/controls';
import { itemsIn, type LookUp, newItem } from './draft';
import { Members } from './members';
import { useChangeItems } from './use-items';

export function ObjectEditor(props: EditorProps & { kind: Kind; lookUp: LookUp }): ReactNode {
  const { kind, lookUp, shape, links, problems = {}, onChange } = props;
  const change = useChangeItems(props);
  const [item] = itemsIn(props.draft);
  // One button in both states, so that it keeps the focus.
  return (
    <div {...links} role="group" className="flex flex-col gap-1.5">
      {(!item || shape.nullable) && (
        <Button
          small={item !== undefined}
          tone={item ? 'quiet' : 'plain'}
          icon={item ? X : Plus}
          className={item ? 'order-last self-start' : 'self-start'}
          onClick={() => onChange(item ? null : [newItem(kind)])}
        >
          {item ? 'Remove' : 'Add'} {shape.label}
        </Button>
      )}
      {item && (
        <div className="rounded-lg border p-3">
          <Members
            {...{ kind, item, problems, lookUp }}
            onChange={(changeItem) => change((items) => items.map(changeItem))}
          />
        </div>
      )}
    </div>
  );
}

import { createElement, type ReactNode } from 'react';
import { own } from '@/lib/core/json/value';
import { itemsOf } from '@/lib/core/schema/structure/walk';
import { Badges } from '../../ui/badge';
import { type CellProps, type FieldControls, presence } from '../base/controls';
import { json } from '../json';
import { fromItems, type LookUp, toItems } from './draft';
import { kindLabel, summaryOf } from './labels';
import { ListEditor } from './list-editor';
import { ObjectEditor } from './object-editor';

const itemsInCell = 3;

function Cell(props: CellProps): ReactNode {
  const { structure } = props.shape;
  if (!structure) return createElement(json.Cell, props);
  const items = itemsOf(structure, props.value);
  if (items.length === 0) return <span className="text-muted italic">empty</span>;
  const labels = items.slice(0, itemsInCell).map(({ kind, members, position }) => {
    if (structure.tagged) return kindLabel(kind);
    const summary = summaryOf(kind, ({ name }) => own(members, name));
    if (summary || structure.list) return summary || `Item ${Number(position) + 1}`;
    const set = kind.fields.filter(({ name }) => (own(members, name) ?? null) !== null);
    return `${set.length} of ${kind.fields.length} set`;
  });
  const more = items.length - labels.length;
  return structure.list ? <Badges labels={labels} more={more > 0 ? `+${more}` : ''} /> : labels[0];
}

/** What objects, lists of them and blocks have in common. */
export function structureControls(lookUp: LookUp): Omit<FieldControls, 'label' | 'hint' | 'icon'> {
  return {
    needsForm: true,
    Cell,
    Editor(props) {
      const { structure } = props.shape;
      const kind = structure?.kinds[0];
      if (!structure || !kind) return null;
      if (structure.list) return <ListEditor {...props} structure={structure} lookUp={lookUp} />;
      return <ObjectEditor {...props} kind={kind} lookUp={lookUp} />;
    },
    toDraft: toItems,
    fromDraft: (draft, shape) => fromItems(draft, shape, lookUp),
    operators: () => presence.toReversed(),
  };
}

import { ChevronsDownUp, ChevronsUpDown, Plus, SquareStack, Undo2 } from 'lucide-react';
import { type ReactNode, useMemo, useRef, useState } from 'react';
import type { Kind, Structure } from '@/lib/core/schema/model';
import { newUid } from '@/lib/core/schema/names';
import { mostItems } from '@/lib/core/schema/structure/layout';
import { Button } from '../../ui/button';
import { focusFirstInput } from '../../ui/form-row';
import { Menu, MenuItem } from '../../ui/menu';
import type { EditorProps } from '../base/controls';
import { type ItemDraft, itemsIn, kindFor, type LookUp, newItem } from './draft';
import { type ItemActions, ItemCard } from './item-card';
import { kindLabel } from './labels';
import { problemsUnder } from './problems';
import { useChangeItems } from './use-items';

/** A longer list starts folded. A folded item has no editors, which is what keeps it quick. */
const mostOpenAtFirst = 5;

function AddButton(props: { kinds: Kind[]; isFull: boolean; onAdd(kind: Kind): void }): ReactNode {
  const { kinds, isFull, onAdd } = props;
  const [only] = kinds;
  if (only && kinds.length === 1) {
    return (
      <Button icon={Plus} disabled={isFull} onClick={() => onAdd(only)}>
        Add {only.name ? kindLabel(only) : 'item'}
      </Button>
    );
  }
  return (
    <Menu
      handsOnFocus
      trigger={
        <Button icon={Plus} disabled={isFull}>
          Add block
        </Button>
      }
    >
      {kinds.map((kind) => (
        <MenuItem key={kind.uid} icon={SquareStack} onSelect={() => onAdd(kind)}>
          {kindLabel(kind)}
          {kind.description && (
            <span className="max-w-56 truncate text-xs text-muted">{kind.description}</span>
          )}
        </MenuItem>
      ))}
    </Menu>
  );
}

interface ListEditorProps extends EditorProps {
  structure: Structure;
  lookUp: LookUp;
}

/** Blocks, or a list of objects. */
export function ListEditor(props: ListEditorProps): ReactNode {
  const { structure, lookUp, shape, links, problems } = props;
  const group = useRef<HTMLDivElement>(null);
  const items = itemsIn(props.draft);
  const keys = items.map(({ key }) => key);
  const change = useChangeItems(props);
  const [opened, setOpened] = useState(new Set(keys.length > mostOpenAtFirst ? [] : keys));
  const [removed, setRemoved] = useState<{ item: ItemDraft; position: number }[]>([]);

  // An item stays open once its problem is mended, for someone is typing in it.
  const faulty = new Set(Object.keys(problems ?? {}).map((path) => keys[parseInt(path)]));
  const hiding = keys.filter((key) => faulty.has(key) && !opened.has(key));
  if (hiding.length > 0) setOpened(new Set([...opened, ...hiding]));

  const actions = useMemo(() => {
    const setOpen: ItemActions['setOpen'] = (key, isOpen) =>
      setOpened((now) => new Set(isOpen ? [...now, key] : [...now].filter((each) => each !== key)));
    const insert = (item: ItemDraft, place: (all: ItemDraft[]) => number): void => {
      change((all) => all.toSpliced(place(all), 0, item));
      setOpen(item.key, true);
      requestAnimationFrame(() => {
        const card = group.current?.querySelector<HTMLElement>(`[data-item="${item.key}"]`);
        card?.scrollIntoView({ block: 'nearest' });
        // `focusFirstInput` would take the card's own buttons for inputs of the form's row.
        focusFirstInput(card?.querySelector('[data-form-row]') ?? null);
      });
    };
    const placeOf = (item: ItemDraft, all: ItemDraft[]): number =>
      all.findIndex(({ key }) => key === item.key);
    const duplicate: ItemActions['duplicate'] = (item) =>
      insert({ ...item, key: newUid() }, (all) => placeOf(item, all) + 1);
    const remove: ItemActions['remove'] = (item) =>
      change((all) => {
        setRemoved((earlier) => [...earlier, { item, position: placeOf(item, all) }]);
        requestAnimationFrame(() =>
          group.current
            ?.querySelector<HTMLElement>(':scope > div > [data-undo]')
            ?.focus({ preventScroll: true }),
        );
        return all.filter(({ key }) => key !== item.key);
      });
    return { change, setOpen, insert, duplicate, remove };
  }, [change, setOpened, setRemoved]);

  const isFull = items.length >= (shape.options.maxItems ?? mostItems);
  const anyOpen = keys.some((key) => opened.has(key));
  const last = removed.findLast(({ item }) => !keys.includes(item.key));
  return (
    <div {...links} ref={group} role="group" className="flex flex-col gap-1.5">
      <ul className="divide-y rounded-lg border empty:hidden">
        {items.map((item, position) => {
          const kind = kindFor(structure, item);
          return (
            kind && (
              <ItemCard
                key={item.key}
                {...{ kind, item, position, isFull, lookUp, actions }}
                count={items.length}
                isOpen={opened.has(item.key)}
                problems={faulty.has(item.key) ? problemsUnder(problems, String(position)) : {}}
              />
            )
          );
        })}
      </ul>
      <div className="flex flex-wrap items-center gap-1.5">
        <AddButton
          kinds={structure.kinds}
          isFull={isFull}
          onAdd={(kind) => actions.insert(newItem(kind), (all) => all.length)}
        />
        {last && (
          <Button
            data-undo
            tone="quiet"
            icon={Undo2}
            onClick={() => {
              setRemoved(removed.filter((each) => each !== last));
              actions.insert(last.item, () => last.position);
            }}
          >
            Undo removal
          </Button>
        )}
        {items.length > 1 && (
          <Button
            tone="quiet"
            className="ml-auto"
            icon={anyOpen ? ChevronsDownUp : ChevronsUpDown}
            onClick={() => setOpened(new Set(anyOpen ? [] : keys))}
          >
            {anyOpen ? 'Fold all' : 'Unfold all'}
          </Button>
        )}
      </div>
    </div>
  );
}

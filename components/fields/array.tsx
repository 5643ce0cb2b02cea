import { Brackets, Plus } from 'lucide-react';
import { type ReactNode, useRef } from 'react';
import type { Json } from '@/lib/core/json/value';
import type { FieldTypeName } from '@/lib/core/schema/definition';
import { Problem } from '@/lib/core/schema/problem';
import { enumChoice, enumChoices, valueText } from '../data/value-text';
import { Badge } from '../ui/badge';
import { Button } from '../ui/button';
import { CheckRow } from '../ui/inputs';
import { ListOrder } from '../ui/list-order';
import {
  type CellProps,
  type EditorProps,
  type FieldControls,
  presence,
  type Shape,
} from './base/controls';
import { NotSet } from './base/not-set';
import { json } from './json';
import { structureControls } from './structure';

const itemsInCell = 3;

interface OfItems {
  /** The controls of the items' type. */
  controls: FieldControls;
}

const itemsIn = (value: Json): Json[] => (Array.isArray(value) ? value : []);

/** The items of an array that names no item type can be anything, and are edited as JSON. */
function itemShape({ label, options, inFilter }: Shape): Shape {
  return { label, options: options.items ?? { type: 'json' }, nullable: false, inFilter };
}

function Cell({ shape, value, controls }: CellProps & OfItems): ReactNode {
  const items = itemsIn(value);
  if (items.length === 0) return <span className="text-muted italic">empty</span>;
  return (
    <span className="flex items-center gap-1">
      {items.slice(0, itemsInCell).map((item, position) => (
        <Badge key={position} tone={enumChoice(itemShape(shape).options, String(item)).color}>
          {typeof item === 'string' && !controls.reformatsText ? (
            valueText(item, itemShape(shape).options)
          ) : item === null ? (
            <NotSet />
          ) : (
            <controls.Cell shape={itemShape(shape)} value={item} />
          )}
        </Badge>
      ))}
      {items.length > itemsInCell && (
        <span className="text-xs text-muted">+{items.length - itemsInCell}</span>
      )}
    </span>
  );
}

function ChoiceSet({ shape, draft, links, onChange }: EditorProps): ReactNode {
  const chosen = itemsIn(draft);
  return (
    <div {...links} role="group" className="flex flex-wrap gap-x-4 gap-y-1 py-1.5">
      {enumChoices(itemShape(shape).options).map(({ value, label }) => (
        <CheckRow
          key={value}
          label={label}
          checked={chosen.includes(value)}
          onChange={(on) => onChange(on ? [...chosen, value] : chosen.filter((v) => v !== value))}
        />
      ))}
    </div>
  );
}

function ItemList({ shape, draft, links, onChange, controls }: EditorProps & OfItems): ReactNode {
  const group = useRef<HTMLDivElement>(null);
  const items = itemsIn(draft);
  const item = itemShape(shape);
  const add = (): void => {
    onChange([...items, controls.toDraft(null, item)]);
    requestAnimationFrame(() => {
      const row = group.current?.children[items.length];
      row?.querySelector<HTMLElement>('input, textarea, select')?.focus();
    });
  };
  return (
    <div {...links} ref={group} role="group" className="flex flex-col gap-1.5">
      {items.map((itemDraft, position) => {
        const name = `${shape.label} item ${position + 1}`;
        return (
          <div key={position} className="flex items-center gap-1">
            <div className="min-w-0 flex-1">
              <controls.Editor
                shape={{ ...item, label: name }}
                draft={itemDraft}
                links={{ 'aria-label': name }}
                onChange={(changed) => onChange(items.with(position, changed))}
              />
            </div>
            <ListOrder
              name={name}
              items={items}
              position={position}
              unordered={shape.inFilter}
              onChange={onChange}
            />
          </div>
        );
      })}
      <Button icon={Plus} className="self-start" onClick={add}>
        Add item
      </Button>
    </div>
  );
}

function Editor({ controls, ...props }: EditorProps & OfItems): ReactNode {
  const { items, uniqueItems } = props.shape.options;
  if (!items) return <json.Editor {...props} />;
  return items.enumValues?.length && uniqueItems ? (
    <ChoiceSet {...props} />
  ) : (
    <ItemList {...props} controls={controls} />
  );
}

function readItems(draft: Json, shape: Shape, controls: FieldControls): unknown {
  if (draft === null) return null;
  // A blank row stays the empty string, which only a list of text takes.
  const values = itemsIn(draft).map((item) => controls.fromDraft(item, itemShape(shape)) ?? item);
  for (const [position, value] of values.entries()) {
    if (value instanceof Problem) {
      return new Problem(value.rule, `item ${position + 1} ${value.message}`);
    }
  }
  return values;
}

function operandOf(shape: Shape): Shape {
  return shape.options.items ? itemShape(shape) : { ...shape, options: { type: 'string' } };
}

/** Items can be of any other type, so the index passes in its way to find their controls. */
export function arrayControls(controlsOf: (type: FieldTypeName) => FieldControls): FieldControls {
  const ofItems = (shape: Shape): FieldControls => controlsOf(itemShape(shape).options.type);
  const objects = structureControls(controlsOf);
  return {
    label: 'Array',
    hint: 'An ordered list of values',
    icon: Brackets,
    wholeText: (value) => JSON.stringify(value).replaceAll('","', '", "'),
    Cell: (props) =>
      props.shape.structure ? (
        <objects.Cell {...props} />
      ) : (
        <Cell {...props} controls={ofItems(props.shape)} />
      ),
    Editor: (props) =>
      props.shape.structure ? (
        <objects.Editor {...props} />
      ) : (
        <Editor {...props} controls={ofItems(props.shape)} />
      ),
    toDraft(value, shape) {
      if (shape.structure) return objects.toDraft(value, shape);
      if (!shape.options.items) return json.toDraft(value, shape);
      if (value === null) return null;
      return itemsIn(value).map((item) => ofItems(shape).toDraft(item, itemShape(shape)));
    },
    fromDraft(draft, shape) {
      if (shape.structure) return objects.fromDraft(draft, shape);
      return shape.options.items
        ? readItems(draft, shape, ofItems(shape))
        : json.fromDraft(draft, shape);
    },
    operators: (shape) =>
      shape.structure
        ? objects.operators(shape)
        : [
            { operator: 'contains', label: 'includes', operand: operandOf },
            { operator: 'not_contains', label: 'does not include', operand: operandOf },
            ...presence,
          ],
  };
}

import { createElement, type ReactNode } from 'react';
import { type Json, own } from '@/lib/core/json/value';
import { keysIn, type Structure } from '@/lib/core/schema/model';
import { itemsOf } from '@/lib/core/schema/structure/walk';
import { fieldLabel } from '../data/labels';
import { useTargetLabels } from './picker/use-targets';
import { Badge } from '../ui/badge';
import type { InputLinks } from '../ui/form-row';
import { contentOf } from './content';
import { type CellProps, type Shape, shapeOf, type RelationTarget } from './base/controls';
import { controlsOf } from '.';
import { kindLabel } from './structure/labels';
import { ValueCell } from './value';

const mostNames = 100;

/** A value as text, for the types that a cell may cut short. */
export function wholeText({ options, structure }: Shape, value: Json): string | null {
  if (structure || value === null || value === '') return null;
  return controlsOf(options.type).wholeText?.(value) ?? null;
}

function Names({ target, value }: { target: RelationTarget; value: Json }): ReactNode {
  const keys = keysIn(value);
  const shown = keys.slice(0, mostNames);
  const labelOf = useTargetLabels(target, shown);
  return (
    <span className="flex flex-wrap gap-1">
      {shown.map((key) => (
        <Badge key={key} tone="record">
          {labelOf(key)}
        </Badge>
      ))}
      {keys.length > shown.length && `+${keys.length - shown.length}`}
    </span>
  );
}

function Objects({ structure, value }: { structure: Structure; value: Json }): ReactNode {
  return itemsOf(structure, value).map(({ kind, members, position }) => (
    <div key={position} className="py-0.5">
      {position !== '' && <p className="font-medium">{`${kindLabel(kind)} ${position + 1}`}</p>}
      <dl className="flex flex-col gap-0.5 border-l-2 pl-2 empty:hidden">
        {kind.fields.map((field) => (
          <div key={field.uid} className="flex flex-wrap gap-x-2">
            <dt className="text-muted">{fieldLabel(field)}</dt>
            <dd className="min-w-0">
              <WholeValue shape={shapeOf(field)} value={own(members, field.name) ?? null} />
            </dd>
          </div>
        ))}
      </dl>
    </div>
  ));
}

/** For comparing values, where the difference may lie in what a cell cuts. */
export function WholeValue({ shape, value }: CellProps): ReactNode {
  if (shape.structure && itemsOf(shape.structure, value).length > 0)
    return <Objects structure={shape.structure} value={value} />;
  if (shape.target?.many && keysIn(value).length > 0)
    return <Names target={shape.target} value={value} />;
  const text = wholeText(shape, value);
  if (text === null) return <ValueCell shape={shape} value={value} />;
  return (
    <span dir="auto" className="paragraphs">
      {text}
    </span>
  );
}

export function ReadOnlyValue({
  shape,
  value,
  links,
}: CellProps & { links: InputLinks }): ReactNode {
  const Reader = value !== null && contentOf(shape)?.Reader;
  return (
    <div {...links} role="group" className="min-h-8 rounded-md border bg-canvas px-2.5 py-1.25">
      {createElement(Reader || WholeValue, { shape, value })}
    </div>
  );
}

import { Hash } from 'lucide-react';
import type { Json } from '@/lib/core/json/value';
import { fieldTypes } from '@/lib/core/schema/fields';
import { editableNumber, formatNumber, readNumber } from '../data/numbers';
import {
  equality,
  type FieldControls,
  membership,
  presence,
  type Shape,
  trimmedOrNull,
} from './base/controls';
import { LineEditor } from './base/text-input';

/** The draft in the API's spelling, or null if it is empty. */
export function numberIn(draft: Json, { options }: Shape): string | null {
  const text = trimmedOrNull(draft);
  return text && readNumber(text, options.format);
}

export const number: FieldControls = {
  label: 'Number',
  hint: 'A count or a measure',
  icon: Hash,
  numeric: true,
  typed: true,
  Cell: ({ shape, value }) => (
    <span className="tabular-nums">{formatNumber(String(value), shape.options.format)}</span>
  ),
  // An input of type number would round long numbers, and change with the mouse wheel.
  Editor: (props) => <LineEditor {...props} className="tabular-nums" />,
  toDraft: (value, { options }) =>
    value === null ? '' : editableNumber(String(value), options.format),
  fromDraft(draft, shape) {
    const text = numberIn(draft, shape);
    return text && fieldTypes.number.parseText?.(text, shape.options);
  },
  operators: () => [
    ...equality,
    { operator: 'gt', label: 'is more than' },
    { operator: 'gte', label: 'is at least' },
    { operator: 'lt', label: 'is less than' },
    { operator: 'lte', label: 'is at most' },
    ...membership,
    ...presence,
  ],
};

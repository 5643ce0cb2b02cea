import type { Json } from '@/lib/core/json/value';
import type { Field } from '@/lib/core/schema/model';
import { valueText as formatted } from '../../data/value-text';

const plainNumber = new Intl.NumberFormat(undefined, { maximumFractionDigits: 2 });

/** A value or a figure of a field as text, for where no cell can be drawn. */
export function valueText(field: Field | null, value: Json): string {
  if (value === null) return 'Not set';
  if (field?.type.flag) return value ? 'Yes' : 'No';
  // A decimal comes as text, which keeps all its digits.
  if (!field || (field.type.numeric && !field.options.format))
    return plainNumber.format(value as Intl.StringNumericLiteral);
  return formatted(value, field.options.items ?? field.options);
}

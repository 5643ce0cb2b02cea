import type { Json } from '@/lib/core/json/value';
import type { ValueOptions } from '@/lib/core/schema/definition';
import { fieldTypeOf } from '@/lib/core/schema/fields';
import type { EnumColor } from '@/lib/core/schema/presentation';
import { formatNumber } from './numbers';

export interface EnumChoice {
  value: string;
  label: string;
  color?: EnumColor;
}

export function enumChoice({ enumOptions }: ValueOptions, value: string): EnumChoice {
  const { label = value, color } = enumOptions?.find((each) => each.value === value) ?? {};
  return { value, label, color };
}

/** An enum's values in their order, each with its label and colour. */
export function enumChoices(options: ValueOptions): EnumChoice[] {
  return (options.enumValues ?? []).map((value) => enumChoice(options, value));
}

/** A value as people read it, where only text will do: in a record's name, or on a chart. */
export function valueText(value: Json, options: ValueOptions): string {
  if (value === null) return '';
  if (typeof value === 'object') return JSON.stringify(value);
  if (typeof value === 'boolean') return String(value);
  if (fieldTypeOf(options).numeric) return formatNumber(value, options.format);
  return enumChoice(options, String(value)).label;
}

/** What says how to show and enter a value, without the rules on what may be stored. */
export function withoutRules(options: ValueOptions): ValueOptions {
  const { type, enumValues, enumOptions, format, items } = options;
  return { type, enumValues, enumOptions, format, items: items && withoutRules(items) };
}

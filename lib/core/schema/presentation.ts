import { z } from 'zod';
import { sameJson } from '../json/value';
import type { Report } from './check/report';
import type { FieldInput, ValueOptions } from './definition';
import { fieldTypeOf } from './fields';

/* Options that say how things are shown to people. None changes what is stored or sent. */

export const enumColors = [
  'gray',
  'red',
  'orange',
  'yellow',
  'green',
  'teal',
  'blue',
  'purple',
  'pink',
] as const;
export type EnumColor = (typeof enumColors)[number];

/** How one of an enum's values is shown. */
export interface EnumOption {
  value: string;
  label?: string;
  color?: EnumColor;
}

export const numberStyles = ['number', 'currency', 'percent'] as const;

export interface NumberFormat {
  /** A percentage is stored as a fraction: 0.25 is shown as 25%. */
  style: (typeof numberStyles)[number];
  /** An ISO 4217 code, such as `EUR`. */
  currency?: string;
  decimals?: number;
}

/** A resource's place in the console's sidebar. */
export interface SidebarOptions {
  group?: string;
  icon?: string;
  /** Lower numbers come first, and resources without one last. */
  order?: number;
}

type Text = (longest: number) => z.ZodString;

export const numberFormatShape: z.ZodType<NumberFormat> = z.strictObject({
  style: z.enum(numberStyles),
  currency: z
    .string()
    .regex(/^[A-Z]{3}$/, 'must be a code of three capital letters, such as EUR')
    .optional(),
  decimals: z.int().min(0).max(20).optional(),
});

export function enumOptionsShape(text: Text): z.ZodType<EnumOption[]> {
  const option = z.strictObject({
    value: text(200),
    label: text(200).min(1).optional(),
    color: z.enum(enumColors).optional(),
  });
  return z.array(option).max(1_000);
}

export function sidebarShape(text: Text): z.ZodType<SidebarOptions> {
  return z.strictObject({
    group: text(100).min(1).optional(),
    icon: text(50).min(1).optional(),
    order: z.number().optional(),
  });
}

type Presented = ValueOptions & Pick<FieldInput, 'inline' | 'relations'>;

const hasParent = ({ relations }: Presented): boolean => relations?.type === 'many-to-one';

export function checkPresentation(options: Presented, report: Report): void {
  const { format, enumOptions = [], enumValues = [] } = options;
  if (format && !fieldTypeOf(options).numeric) {
    report('format', 'has a format, which only a number or a decimal takes');
  } else if (format && (format.style === 'currency') !== (format.currency !== undefined)) {
    report('format.currency', 'needs the style "currency" and a currency together, or neither');
  }
  if (options.inline && !hasParent(options)) {
    report('inline', 'is inline, which only a many-to-one relation can be');
  }
  const values = enumOptions.map(({ value }) => value);
  const stray = values.find((value) => !enumValues.includes(value));
  if (stray !== undefined) {
    report('enumOptions', `has enumOptions for "${stray}", which is not one of its enumValues`);
  } else if (new Set(values).size < values.length) {
    report('enumOptions', 'lists a value twice in its enumOptions');
  }
}

/** A label or a format that a change has left as it was goes with its value or its type. */
export function followPresentation<Options extends Presented>(
  now: Options,
  old: Presented | undefined,
): Options {
  const followed = { ...now };
  if (now.format && sameJson(now.format, old?.format) && !fieldTypeOf(now).numeric) {
    delete followed.format;
  }
  if (now.enumOptions && sameJson(now.enumOptions, old?.enumOptions)) {
    followed.enumOptions = now.enumOptions.filter(({ value }) => now.enumValues?.includes(value));
    if (followed.enumOptions.length === 0) delete followed.enumOptions;
  }
  if (now.inline && old?.inline && !hasParent(now)) delete followed.inline;
  if (now.items) followed.items = followPresentation(now.items, old?.items);
  return followed;
}

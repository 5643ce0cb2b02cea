import { quote } from '../errors';
import type { Field } from '../schema/model';
import { invalidQuery } from './problem';

/** In milliseconds. A day is always 24 hours, since times are in UTC. */
export const timeUnits = { s: 1_000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };
export type TimeUnit = keyof typeof timeUnits;

/** `$now-7d` is -7 of `d`. */
export interface RelativeTime {
  amount: number;
  unit: TimeUnit;
}

/** Keeps the result within the years that a time can have. */
const furthest = 1_000 * 365 * timeUnits.d;

/** Whether a value, or an item of it, is meant as a relative time if its field holds times. */
export function mentionsNow(value: unknown): boolean {
  return [value].flat().some((item) => typeof item === 'string' && item.includes('$now'));
}

export function parseRelativeTime(value: unknown): RelativeTime | null {
  const match = typeof value === 'string' && /^\$now(?:([+-]\d+)([smhdw]))?$/.exec(value);
  if (!match) return null;
  // The pattern admits only these units.
  const time = { amount: Number(match[1] ?? 0), unit: (match[2] ?? 'd') as TimeUnit };
  return Math.abs(time.amount) * timeUnits[time.unit] <= furthest ? time : null;
}

export function formatRelativeTime({ amount, unit }: RelativeTime): string {
  return amount === 0 ? '$now' : `$now${amount > 0 ? '+' : ''}${amount}${unit}`;
}

/** For a field of any other type, `$now` is ordinary text. */
export function takesRelativeTime({ type, storage }: Field): boolean {
  return type.fromTime !== undefined && storage === 'column';
}

/** An operand with its relative times worked out. For a `date`, that is the day in UTC. */
export function resolveTimes(
  field: Field,
  value: unknown,
  now: number | (() => number),
  name: string,
): unknown {
  if (!takesRelativeTime(field) || !mentionsNow(value)) return value;
  if (Array.isArray(value)) return value.map((item) => resolveTimes(field, item, now, name));
  // A plus sign typed in a query string arrives as a space.
  const time = parseRelativeTime(String(value).replace(/^\$now (?=\d)/, '$$now+'));
  if (!time) {
    const message = `${name} cannot be compared with ${quote(value)}. Write $now, or add up to 1,000 years in s, m, h, d or w, as in $now-7d.`;
    throw invalidQuery(name, 'type', message);
  }
  const start = typeof now === 'number' ? now : now();
  return field.type.fromTime?.(new Date(start + time.amount * timeUnits[time.unit]).toISOString());
}

import type { Json } from '@/lib/core/json/value';
import { dayLength, hasTimeOfDay } from '@/lib/core/query/derived/date-parts';
import type { Field } from '@/lib/core/schema/model';
import { toLocalText } from '../../fields/local-time';
import type { Condition } from '../filters/condition';

/** A day is text such as `2025-01-31`, and a month `2025-01`. Both are those of the viewer's zone. */

const atUtc = (day: string): Date => new Date(`${day}T00:00:00Z`);

export const today = (): string => toLocalText(new Date().toISOString()).slice(0, 10);

export function addDays(day: string, count: number): string {
  return new Date(atUtc(day).getTime() + count * dayLength).toISOString().slice(0, 10);
}

export function addMonths(month: string, count: number): string {
  const first = atUtc(`${month}-01`);
  first.setUTCMonth(first.getUTCMonth() + count);
  return first.toISOString().slice(0, 7);
}

export function isDay(text: string): boolean {
  return /^[1-8]\d{3}-\d\d-\d\d$/.test(text) && atUtc(text).toJSON()?.startsWith(text) === true;
}

export function formatDay(day: string, options: Intl.DateTimeFormatOptions): string {
  return atUtc(day).toLocaleDateString(undefined, { ...options, timeZone: 'UTC' });
}

/** The whole weeks that a month touches. `firstDay` is 1 for Monday and 7 for Sunday. */
export function weeksOf(month: string, firstDay: number): string[][] {
  const first = `${month}-01`;
  const weeks: string[][] = [];
  let start = addDays(first, -((atUtc(first).getUTCDay() - firstDay + 7) % 7));
  for (; start.slice(0, 7) <= month; start = addDays(start, 7)) {
    weeks.push(Array.from({ length: 7 }, (_, offset) => addDays(start, offset)));
  }
  return weeks;
}

export function dayOf(field: Field, value: Json): string | null {
  if (value === null) return null;
  return (hasTimeOfDay(field) ? toLocalText(String(value)) : String(value)).slice(0, 10);
}

/** The value on another day. A time keeps its place on the clock, also across summer time. */
export function onDay(field: Field, day: string, old: Json = null, clock = 'T09:00'): string {
  if (!hasTimeOfDay(field)) return day;
  return new Date(day + (old === null ? clock : toLocalText(String(old)).slice(10))).toISOString();
}

/** From the start of one day to the end of another. Either may be left open. */
export function withinDays(field: Field, path: string, first: string, last: string): Condition[] {
  const start = (day: string): string => onDay(field, day, null, 'T00:00');
  const conditions: Condition[] = [];
  if (first) conditions.push({ path, operator: 'gte', value: start(first) });
  if (last) conditions.push({ path, operator: 'lt', value: start(addDays(last, 1)) });
  return conditions;
}

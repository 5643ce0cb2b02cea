import {
  type DatePart,
  datePartNamed,
  hasDateParts,
  periods,
} from '@/lib/core/query/derived/date-parts';
import type { Field, Resource } from '@/lib/core/schema/model';
import { fieldAt } from '@/lib/core/views/names';
import { addDays, formatDay } from '../records/views/days';
import type { Days } from './range';

export const mostPeriods = 400;

export interface Timeline {
  field: Field;
  path: string;
  part: DatePart;
}

/** Null unless the path is a part of a date, such as `placed_on.month`. */
export function timelineOf(resource: Resource, groupBy: string): Timeline | null {
  const dot = groupBy.lastIndexOf('.');
  const part = datePartNamed(groupBy.slice(dot + 1));
  const path = groupBy.slice(0, dot);
  const field = dot > 0 && fieldAt(resource, path);
  return part && field && hasDateParts(field) ? { field, path, part } : null;
}

const firstDay = (part: DatePart, name: string): string =>
  new Date(periods[part].startOf(name)).toISOString().slice(0, 10);

const periodOn = (part: DatePart, day: string): string =>
  periods[part].nameOf(new Date(`${day}T00:00:00Z`));

export function daysOfPeriod(part: DatePart, name: string): Days {
  const first = firstDay(part, name);
  const next = periodOn(part, addDays(first, periods[part].days));
  return [first, addDays(firstDay(part, next), -1)];
}

/** Every period from one to another, or the latest of them if they are too many to draw. */
export function periodsBetween(part: DatePart, first: string, last: string): string[] {
  const names = [last];
  for (let name = last; name > first && names.length < mostPeriods; names.push(name)) {
    name = periodOn(part, addDays(firstDay(part, name), -1));
  }
  return names.reverse();
}

export function periodLabel(part: DatePart, name: string): string {
  if (part === 'year') return name;
  if (part === 'quarter') return `${name.slice(5)} ${name.slice(0, 4)}`;
  const options: Intl.DateTimeFormatOptions =
    part === 'month' ? { month: 'short', year: 'numeric' } : { dateStyle: 'medium' };
  return formatDay(firstDay(part, name), options);
}

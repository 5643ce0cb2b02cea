import { wrongType } from '../problem';
import { compareNatively, type FieldType } from './field-type';

/** A date, perhaps as the midnight in UTC that `JSON.stringify` makes of one. */
const dateText = /^(\d{4}-\d{2}-\d{2})(?:T00:00(?::00(?:\.0+)?)?Z?)?$/;

/** `Date` turns 30 February into 2 March, so the day is compared after a round trip. */
export function isCalendarDay(day: string): boolean {
  const time = Date.parse(day);
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(day) && day >= '0001';
}

export const date: FieldType = {
  column: 'date',
  parse(input) {
    const day = typeof input === 'string' ? dateText.exec(input)?.[1] : undefined;
    return day && isCalendarDay(day) ? day : wrongType('a date such as 2026-03-01');
  },
  compare: compareNatively,
  rules: [],
};

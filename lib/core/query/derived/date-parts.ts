import { quote } from '../../errors';
import type { Json } from '../../json/value';
import { isCalendarDay } from '../../schema/fields/date';
import { compareNatively, type FieldType } from '../../schema/fields/field-type';
import { textValues } from '../../schema/fields/string';
import type { Field } from '../../schema/model';
import { wrongType } from '../../schema/problem';
import { invalidQuery } from '../problem';
import { derivedField } from './derived';

export const dateParts = ['day', 'week', 'month', 'quarter', 'year'] as const;
export type DatePart = (typeof dateParts)[number];

export function datePartNamed(name: string | undefined): DatePart | undefined {
  return dateParts.find((part) => part === name);
}

export function hasDateParts({ type }: Pick<Field, 'type'>): boolean {
  return type.fromTime !== undefined;
}

/** A date is the same day in every zone. */
export function hasTimeOfDay({ type }: Field): boolean {
  return type.fromTime?.('2000-01-01T00:00:00.000Z').includes('T') === true;
}

export const dayLength = 86_400_000;
const offsetText = /^([+-])(0\d|1[0-5]):([0-5]\d)$/;

/** In minutes east of UTC. Null for a zone that has a name. */
export function fixedOffset(zone: string): number | null {
  if (zone === 'UTC') return 0;
  const [, sign, hours, minutes] = offsetText.exec(zone) ?? [];
  return sign ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) : null;
}

const formats = new Map<string, Intl.DateTimeFormat>();

function formatFor(zone: string): Intl.DateTimeFormat {
  const key = zone.toLowerCase();
  const format =
    formats.get(key) ??
    new Intl.DateTimeFormat('en', { timeZone: zone, timeZoneName: 'longOffset' });
  formats.set(key, format);
  return format;
}

/** Abbreviations are refused: to PostgreSQL `CET` has no summer time, and to JavaScript it has. */
export function parseZone(name: string, value: unknown): string {
  // A plus sign typed in a query string arrives as a space.
  const zone = typeof value === 'string' ? value.replace(/ (?=\d)/, '+') : '';
  if (/^(utc|z)$/i.test(zone)) return 'UTC';
  if (offsetText.test(zone)) return zone;
  try {
    if (/^[a-z]+(\/[\w+-]+){1,2}$/i.test(zone) && formatFor(zone)) return zone;
  } catch {
    // Refused below.
  }
  const message = `${name} takes a time zone such as Europe/Berlin, UTC or +02:00, not ${quote(value)}.`;
  throw invalidQuery(name, 'type', message);
}

function offsetAt(time: number, zone: string): number {
  const fixed = fixedOffset(zone);
  if (fixed !== null) return fixed * 60_000;
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT([+\u2212-])(\d+):(\d+)(?::(\d+))?/.exec(formatFor(zone).format(time)) ?? [];
  const size = (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * 1000;
  return sign === '+' ? size : -size;
}

const padded = (number: number, length: number): string => String(number).padStart(length, '0');
const yearOf = (date: Date): string => padded(date.getUTCFullYear(), 4);
const monthOf = (date: Date): string => `${yearOf(date)}-${padded(date.getUTCMonth() + 1, 2)}`;
const midnight = (day: string): number => Date.parse(`${day}T00:00:00Z`);
const sinceMonday = (time: number): number => (new Date(time).getUTCDay() + 6) % 7;

/** An ISO week begins on Monday, and belongs to the year of its Thursday. */
function weekOf(date: Date): string {
  const thursday = new Date(date.getTime() + (3 - sinceMonday(date.getTime())) * dayLength);
  const newYear = new Date(thursday);
  newYear.setUTCMonth(0, 1);
  const week = Math.floor((thursday.getTime() - newYear.getTime()) / (7 * dayLength)) + 1;
  return `${yearOf(thursday)}-W${padded(week, 2)}`;
}

function mondayOf(week: string): number {
  const inFirstWeek = midnight(`${week.slice(0, 4)}-01-04`);
  return inFirstWeek + ((Number(week.slice(6)) - 1) * 7 - sinceMonday(inFirstWeek)) * dayLength;
}

interface Period {
  example: string;
  /** For PostgreSQL's `to_char`. */
  pattern: string;
  /** The most days that it can have. */
  days: number;
  nameOf(date: Date): string;
  /** Its first midnight in UTC. Anything, for text that names no period. */
  startOf(name: string): number;
}

export const periods: Record<DatePart, Period> = {
  day: {
    example: '2025-01-31',
    pattern: 'YYYY-MM-DD',
    days: 1,
    nameOf: (date) => `${monthOf(date)}-${padded(date.getUTCDate(), 2)}`,
    startOf: midnight,
  },
  week: { example: '2025-W05', pattern: 'IYYY-"W"IW', days: 7, nameOf: weekOf, startOf: mondayOf },
  month: {
    example: '2025-01',
    pattern: 'YYYY-MM',
    days: 31,
    nameOf: monthOf,
    startOf: (name) => midnight(`${name}-01`),
  },
  quarter: {
    example: '2025-Q1',
    pattern: 'YYYY-"Q"Q',
    days: 92,
    nameOf: (date) => `${yearOf(date)}-Q${Math.floor(date.getUTCMonth() / 3) + 1}`,
    startOf: (name) => midnight(`${name.slice(0, 4)}-${padded(Number(name[6]) * 3 - 2, 2)}-01`),
  },
  year: {
    example: '2025',
    pattern: 'YYYY',
    days: 366,
    nameOf: yearOf,
    startOf: (name) => midnight(`${name}-01-01`),
  },
};

/** The period of a stored date or time. */
export function partOf(value: Json, part: DatePart, zone: string): string {
  const text = String(value);
  if (!text.includes('T')) return periods[part].nameOf(new Date(midnight(text)));
  const time = Date.parse(text);
  return periods[part].nameOf(new Date(time + offsetAt(time, zone)));
}

function periodType(part: DatePart, zone: string): FieldType {
  const { example, nameOf, startOf } = periods[part];
  return {
    ...textValues,
    collation: 'C',
    textual: false,
    compare: compareNatively,
    fromTime: (time) => partOf(time, part, zone),
    parse(input) {
      const text = typeof input === 'number' ? String(input) : input;
      const isPeriod =
        typeof text === 'string' &&
        isCalendarDay(`${text.slice(0, 4)}-01-01`) &&
        nameOf(new Date(startOf(text))) === text;
      return isPeriod ? text : wrongType(`a ${part} such as ${example}`);
    },
  };
}

/** `at.month`: text such as `2025-01`. */
export function partValue(of: Field, part: DatePart, zone = 'UTC'): Field {
  return derivedField(
    { kind: 'part', part, zone, of },
    {
      name: `${of.name}.${part}`,
      uid: `${of.uid}.${part}@${zone}`,
      options: { type: 'string' },
      type: periodType(part, zone),
    },
  );
}

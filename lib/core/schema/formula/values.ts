import type { Json } from '../../json/value';
import type { FieldType } from '../fields/field-type';
import { compareText } from '../fields/string';
import { Fraction, Overflow } from './fraction';

/** What a part of a formula gives. Only the word `null` is of the kind `nothing`. */
export type Kind = 'numeric' | 'textual' | 'logical' | 'day' | 'time' | 'nothing';

/** A day or a time is a JavaScript number: milliseconds since 1970, a day's being midnight in UTC. */
export type Value = Fraction | string | boolean | number | null;

export const kindInWords: Record<Kind, string> = {
  numeric: 'a number',
  textual: 'text',
  logical: 'true or false',
  day: 'a date',
  time: 'a time',
  nothing: 'null',
};

export const longestText = 1_000_000;

const someTime = '2000-01-01T12:00:00.000Z';

/** Null for a type whose values a formula can neither read nor give. */
export function kindOf(type: FieldType): Kind | null {
  if (type.numeric) return 'numeric';
  if (type.flag) return 'logical';
  if (type.fromTime) return type.fromTime(someTime) === someTime ? 'time' : 'day';
  return type.compare && !type.structured && !type.list ? 'textual' : null;
}

/** The kind that values of both kinds can be taken as, if there is one. */
export function commonKind(a: Kind, b: Kind): Kind | null {
  if (a === b || b === 'nothing') return a;
  if (a === 'nothing') return b;
  return [a, b].every((kind) => kind === 'day' || kind === 'time') ? 'time' : null;
}

export function valueOf(stored: Json, kind: Kind): Value {
  if (stored === null) return null;
  if (kind === 'numeric') return Fraction.parse(String(stored));
  if (kind === 'logical') return stored === true;
  if (kind === 'textual') return String(stored);
  const time = Date.parse(String(stored));
  return Number.isNaN(time) ? null : time;
}

const [firstTime, lastTime] = [Date.parse('0001-01-01'), Date.parse('9999-12-31T23:59:59.999Z')];

export function checkedTime(time: number): number {
  if (time >= firstTime && time <= lastTime) return time;
  throw new Overflow();
}

export function requireLength(length: number): void {
  if (length > longestText) throw new Overflow();
}

/** As the API spells the value. Null is empty. */
export function textOf(value: Value, kind: Kind): string {
  if (typeof value !== 'number') return value === null ? '' : String(value);
  const time = new Date(value).toISOString();
  return kind === 'day' ? time.slice(0, 10) : time;
}

/** Orders two values of one kind. */
export function compareValues(a: NonNullable<Value>, b: NonNullable<Value>): number {
  if (a instanceof Fraction && b instanceof Fraction) return a.compare(b);
  if (typeof a === 'string' && typeof b === 'string') return compareText(a, b);
  return Number(a) - Number(b);
}

import { isDay } from '../schema/fields/date';
import { offsetOf } from './zones';

export type DateOrder = 'dmy' | 'mdy';

/** A cell's date under each order, in ISO 8601. `03/04/2026` has two, and `25/04/2026` has one. */
export interface DateReadings extends Record<DateOrder, string | null> {
  hasTime: boolean;
  hasShortYear: boolean;
  /** A zone that is not given as ISO 8601 has it, such as `EST`. */
  zone?: string;
}

const monthNames =
  'january february march april may june july august september october november december'.split(
    ' ',
  );

const dateLike = /^[a-z\d][\w\s.,:/+-]*$/i;
const isoText =
  /^(\d{4})-(\d\d)-(\d\d)([T ](?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?(?:Z|[+-][01]\d(?::?[0-5]\d)?)?)?$/;
const timeAtEnd =
  /(?:T|,?\s+)(\d\d?):([0-5]\d)(?::([0-5]\d)([.,]\d+)?)?\s*([ap]\.?m\.?)?\s*(?:Z|UTC|GMT)?([+-][01]\d(?::?[0-5]\d)?)?$/i;
const weekday = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/i;
const yearFirst = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/;
const yearLast = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/;
const dayThenName = /^(\d\d?)(?:st|nd|rd|th|\.)?[-\s]([a-z]{3,9})\.?,?[-\s](\d{4}|\d\d)$/i;
const nameThenDay = /^([a-z]{3,9})\.?\s(\d\d?)(?:st|nd|rd|th)?,?\s(\d{4})$/i;

const padded = (value: string | number): string => String(value).padStart(2, '0');

function isoDay(year = '', month: string | number = '', day = ''): string | null {
  const full = year.length > 2 ? year : `${Number(year) < 69 ? 20 : 19}${year}`;
  if (!isDay(Number(full), Number(month), Number(day))) return null;
  return `${full}-${padded(month)}-${padded(day)}`;
}

const monthNamed = (name = ''): number =>
  monthNames.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;

function readDay(text: string): Record<DateOrder, string | null> | null {
  const either = (day: string | null) => ({ dmy: day, mdy: day });
  let match: RegExpExecArray | null;
  if ((match = yearFirst.exec(text))) return either(isoDay(match[1], match[3], match[4]));
  if ((match = dayThenName.exec(text)))
    return either(isoDay(match[3], monthNamed(match[2]), match[1]));
  if ((match = nameThenDay.exec(text)))
    return either(isoDay(match[3], monthNamed(match[1]), match[2]));
  if (!(match = yearLast.exec(text))) return null;
  const [, first, separator, second, year = ''] = match;
  // `1.2.10` is a version and `10-11-12` a code.
  if (year.length === 2 && separator !== '/' && !/^\d\d\.\d\d\./.test(text)) return null;
  const dmy = isoDay(year, second, first);
  // No country writes the month first with dots.
  return separator === '.' ? either(dmy) : { dmy, mdy: isoDay(year, first, second) };
}

function isoTime(match: RegExpExecArray): string | null {
  const [, hours, minutes, seconds = '00', fraction = '', half, offset = 'Z'] = match;
  let hour = Number(hours);
  if (hour > (half ? 12 : 23)) return null;
  if (half) hour = (hour % 12) + (/p/i.test(half) ? 12 : 0);
  return `T${padded(hour)}:${minutes}:${seconds}${fraction.replace(',', '.')}${offset}`;
}

function readPlainDate(text: string): DateReadings | null {
  if (text.length < 6 || text.length > 60 || !dateLike.test(text)) return null;
  const iso = isoText.exec(text);
  if (iso) {
    if (!isDay(Number(iso[1]), Number(iso[2]), Number(iso[3]))) return null;
    return { dmy: text, mdy: text, hasTime: iso[4] !== undefined, hasShortYear: false };
  }
  if (!/\d\d/.test(text)) return null;
  const clock = text.includes(':') ? timeAtEnd.exec(text) : null;
  const time = clock ? isoTime(clock) : '';
  const dayText = text.slice(0, clock?.index).replace(weekday, '');
  const day = readDay(dayText);
  if (time === null || !day || (day.dmy ?? day.mdy) === null) return null;
  return {
    dmy: day.dmy && day.dmy + time,
    mdy: day.mdy && day.mdy + time,
    hasTime: time !== '',
    hasShortYear: !/\d{4}/.test(dayText),
  };
}

const zoneAtEnd =
  /^(.*:\d\d(?:[.,]\d+)?(?:\s?[AaPp][Mm])?)\s?(?:\[?([A-Z][a-z]+(?:\/[A-Za-z_-]+){1,2})\]?|((?:GMT|UTC)[+-]\d\d?(?::?\d\d)?)(?: \([^()]*\))?|\b([A-Z]{3,4}))$/;
/** `Wed Mar 25 14:30:00 EST 2026`, as the Unix `date` command and Java write it. */
const yearAfterZone = /^(\w{3} \w{3}) +(\d\d?) ([\d:]{8}) ([A-Z]{3,4}|[+-]\d{4}) (\d{4})$/;

function readZonedDate(text: string): DateReadings | null {
  const unix = yearAfterZone.exec(text);
  const parts = unix ? null : zoneAtEnd.exec(text);
  const zone = unix?.[4] ?? parts?.[2] ?? parts?.[3] ?? parts?.[4];
  const local = unix ? `${unix[1]} ${unix[2]} ${unix[5]} ${unix[3]}` : parts?.[1];
  const date = zone && local ? readPlainDate(local) : null;
  if (!zone || !date) return null;
  const inZone = (iso: string | null): string | null => {
    // An offset beside the zone's name is the more exact of the two.
    if (iso === null || /:\d\d(\.\d+)?[+-][\d:]+$/.test(iso)) return iso;
    const time = iso.replace(' ', 'T').replace(/Z$/, '');
    const offset = /^(UTC|GMT)$/.test(zone) ? 'Z' : offsetOf(zone, time);
    return offset && time + offset;
  };
  const [dmy, mdy] = [inZone(date.dmy), inZone(date.mdy)];
  return (dmy ?? mdy) === null ? null : { ...date, dmy, mdy, zone };
}

/** Null when the text is no date. */
export function readDate(text: string): DateReadings | null {
  const plain = readPlainDate(text);
  return plain ?? (text.length < 100 && text.includes(':') ? readZonedDate(text) : null);
}

/** The same date a century earlier, if it is still to come. */
export function inThePast(iso: string): string {
  const isToCome = iso.slice(0, 10) > new Date().toISOString();
  return isToCome ? `${Number(iso.slice(0, 4)) - 100}${iso.slice(4)}` : iso;
}

import { quote } from '../../errors';
import { datetime } from '../fields/datetime';
import { Fraction, type Rounding } from './fraction';
import { type Operation, requireKind, sharedKind, strict } from './operation';
import { join, negation } from './operators';
import { FormulaError } from './syntax';
import { checkedTime, compareValues, requireLength, textOf, type Value } from './values';

const dayLength = 86_400_000;

const choice: Operation = {
  count: [2, 3],
  bind([condition, ...branches], label) {
    requireKind(condition, 'logical', label);
    return {
      kind: sharedKind(branches, label),
      run: (row) => branches[condition.run(row) === true ? 0 : 1]?.run(row) ?? null,
    };
  },
};

/** Keeps one of the operands that are not null. */
function picking(
  prefers: (next: NonNullable<Value>, kept: NonNullable<Value>) => boolean,
): Operation {
  return {
    count: [2, Infinity],
    bind: (operands, label) => ({
      kind: sharedKind(operands, label),
      run: (row) =>
        operands.reduce<Value>((kept, operand) => {
          const next = operand.run(row);
          return kept === null || (next !== null && prefers(next, kept)) ? next : kept;
        }, null),
    }),
  };
}

const rounding = (how: Rounding): Operation =>
  strict(
    ['numeric', 'numeric'],
    'numeric',
    (value, places?: Fraction) => value.rounded(places?.toInteger() ?? 0, how),
    1,
  );

/** A character is one or two UTF-16 units, so twice the count is enough to look at. */
function endOf(text: string, count: Fraction, side: 'left' | 'right'): string {
  const length = Math.min(count.toInteger(), text.length);
  if (length <= 0) return '';
  if (side === 'left') return [...text.slice(0, 2 * length)].slice(0, length).join('');
  return [...text.slice(-2 * length)].slice(-length).join('');
}

function replaced(text: string, old: string, next: string): string {
  if (old === '') return text;
  const parts = text.split(old);
  requireLength(text.length + (parts.length - 1) * (next.length - old.length));
  return parts.join(next);
}

const asText: Operation = {
  count: [1, 1],
  bind: ([operand]) => ({
    kind: 'textual',
    run(row) {
      const value = operand.run(row);
      return value === null ? null : textOf(value, operand.kind);
    },
  }),
};

const startOfDay = (time: number): number => Math.floor(time / dayLength) * dayLength;

function dayIn(text: string): number | null {
  const time = datetime.parse(text, { type: 'datetime' });
  return typeof time === 'string' ? startOfDay(Date.parse(time)) : null;
}

const asDay: Operation = {
  count: [1, 1],
  bind(operands, label) {
    const [{ kind, node }] = operands;
    if (kind !== 'textual') return strict(['time'], 'day', startOfDay).bind(operands, label);
    if (node.is === 'constant' && dayIn(String(node.value)) === null) {
      throw new FormulaError(`${quote(node.value)} is not a date such as "2026-03-01"`, node.at);
    }
    return strict(['textual'], 'day', dayIn).bind(operands, label);
  },
};

/** 31 January and a month is the last day of February. */
function addMonths(time: number, months: number): number {
  const date = new Date(time);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months);
  if (date.getUTCDate() !== day) date.setUTCDate(0);
  return date.getTime();
}

function monthsBetween(from: number, to: number): number {
  if (to < from) return -monthsBetween(to, from);
  const [a, b] = [new Date(from), new Date(to)];
  const months = (b.getUTCFullYear() - a.getUTCFullYear()) * 12 + b.getUTCMonth() - a.getUTCMonth();
  return addMonths(from, months) > to ? months - 1 : months;
}

const between = (count: (from: number, to: number) => number): Operation =>
  strict(['time', 'time'], 'numeric', (from, to) => Fraction.whole(Math.trunc(count(from, to))));

const unitsBetween = (length: number): Operation => between((from, to) => (to - from) / length);

const adding = (add: (time: number, count: number) => number): Operation =>
  strict(['time', 'numeric'], 'same', (time, count) => checkedTime(add(time, count.toInteger())));

const partOf = (part: (date: Date) => number): Operation =>
  strict(['time'], 'numeric', (time) => Fraction.whole(part(new Date(time))));

const onText = (change: (text: string) => string): Operation =>
  strict(['textual'], 'textual', change);

const testing = (holds: (text: string, part: string) => boolean): Operation =>
  strict(['textual', 'textual'], 'logical', holds);

/** By how each is written, which errors and the console show. */
const bySignature: Record<string, Operation> = {
  'if(condition, then, otherwise)': choice,
  'not(condition)': negation,
  'coalesce(a, b, ...)': picking(() => false),
  'min(a, b, ...)': picking((next, kept) => compareValues(next, kept) < 0),
  'max(a, b, ...)': picking((next, kept) => compareValues(next, kept) > 0),

  'round(number, places)': rounding('nearest'),
  'floor(number, places)': rounding('down'),
  'ceil(number, places)': rounding('up'),
  'trunc(number, places)': rounding('towardZero'),
  'abs(number)': strict(['numeric'], 'numeric', (value) => value.abs()),
  'number(text)': strict(['textual'], 'numeric', (text) => Fraction.parse(text.trim())),

  'concat(a, b, ...)': join,
  'text(value)': asText,
  'upper(text)': onText((text) => text.toUpperCase()),
  'lower(text)': onText((text) => text.toLowerCase()),
  'trim(text)': onText((text) => text.trim()),
  'length(text)': strict(['textual'], 'numeric', (text) =>
    Fraction.whole(text.replace(/[\uDC00-\uDFFF]/g, '').length),
  ),
  'left(text, count)': strict(['textual', 'numeric'], 'textual', (a, n) => endOf(a, n, 'left')),
  'right(text, count)': strict(['textual', 'numeric'], 'textual', (a, n) => endOf(a, n, 'right')),
  'replace(text, old, new)': strict(['textual', 'textual', 'textual'], 'textual', replaced),
  'contains(text, part)': testing((text, part) => text.includes(part)),
  'startsWith(text, part)': testing((text, part) => text.startsWith(part)),
  'endsWith(text, part)': testing((text, part) => text.endsWith(part)),

  'date(value)': asDay,
  'year(date)': partOf((date) => date.getUTCFullYear()),
  'month(date)': partOf((date) => date.getUTCMonth() + 1),
  'day(date)': partOf((date) => date.getUTCDate()),
  'addDays(date, days)': adding((time, days) => time + days * dayLength),
  'addMonths(date, months)': adding(addMonths),
  'secondsBetween(from, to)': unitsBetween(1_000),
  'minutesBetween(from, to)': unitsBetween(60_000),
  'hoursBetween(from, to)': unitsBetween(3_600_000),
  'daysBetween(from, to)': unitsBetween(dayLength),
  'monthsBetween(from, to)': between(monthsBetween),
  'yearsBetween(from, to)': between((from, to) => monthsBetween(from, to) / 12),
};

export const formulaFunctions = Object.entries(bySignature).map(([signature, operation]) => ({
  name: signature.slice(0, signature.indexOf('(')),
  signature,
  operation,
}));

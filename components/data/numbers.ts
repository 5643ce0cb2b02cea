import { plainDecimal } from '@/lib/core/json/decimal';
import type { NumberFormat } from '@/lib/core/schema/presentation';

/* Without a `locale`, each function uses the viewer's. */

const formatters = new Map<string, Intl.NumberFormat>();

/** Making a formatter takes far longer than using one, and a grid has thousands of cells. */
function formatterFor(format: NumberFormat, locale?: string): Intl.NumberFormat {
  const { style, currency, decimals } = format;
  const key = [locale, style, currency, decimals].join();
  const formatter =
    formatters.get(key) ??
    new Intl.NumberFormat(locale, {
      style: style === 'number' ? 'decimal' : style,
      currency,
      numberingSystem: 'latn',
      minimumFractionDigits: decimals,
      maximumFractionDigits: decimals ?? (style === 'currency' ? undefined : 20),
    });
  formatters.set(key, formatter);
  return formatter;
}

function decimalMark(locale?: string): string {
  return formatterFor({ style: 'number' }, locale).format(1.5).includes(',') ? ',' : '.';
}

/** Without a format digits are not grouped, because the number may be a year or a code. */
export function formatNumber(
  value: number | string,
  format?: NumberFormat,
  locale?: string,
): string {
  if (!format) return String(value).replace('.', decimalMark(locale));
  // Given as text, a decimal keeps all of its digits. The types know only numbers.
  return formatterFor(format, locale).format(value as number);
}

function shifted(text: string, places: number): string | null {
  const plain = plainDecimal(text);
  return plain && plainDecimal(`${plain}e${places}`);
}

/** A number as it stands in an input: never rounded, and so that `readNumber` gives it back. */
export function editableNumber(
  value: number | string,
  format?: NumberFormat,
  locale?: string,
): string {
  const percent = format?.style === 'percent' ? shifted(String(value), 2) : null;
  return formatNumber(percent === null ? value : `${percent}%`, undefined, locale);
}

/** Groups have three digits, or in India two, so `1,5` is never fifteen. */
function readWith(mark: string, text: string): string | null {
  const group = mark === '.' ? ',' : '.';
  const whole = `\\d*|[1-9]\\d{0,2}(?:[${group} ]\\d{2,3})*[${group} ]\\d{3}`;
  const match = new RegExp(`^([-+]?)(${whole})(?:[${mark}](\\d*))?(e[-+]?\\d+)?$`, 'i').exec(text);
  if (!match) return null;
  const [, sign, digits = '', fraction = '', exponent = ''] = match;
  if (digits + fraction === '') return null;
  const number = `${digits.replace(/\D/g, '') || 0}${fraction && `.${fraction}`}${exponent}`;
  return sign === '-' ? `-${number}` : number;
}

/**
 * What was typed, as the API takes it. `12,500.50` and `12.500,50` are both understood, and the
 * locale decides only what could be either. Text that is no number comes back as it is.
 */
export function readNumber(typed: string, format?: NumberFormat, locale?: string): string {
  const parts = format?.currency ? formatterFor(format, locale).formatToParts(1) : [];
  const symbol = parts.find(({ type }) => type === 'currency')?.value ?? '';
  const text = typed
    .replace(format?.currency ?? '', '')
    .replace(symbol, '')
    .replace(/\p{Sc}|%\s*$/u, '')
    .replace('−', '-')
    .replace(/[\s'’]+/g, ' ')
    .trim()
    .replace(/^- /, '-');
  const mark = decimalMark(locale);
  const number = readWith(mark, text) ?? readWith(mark === '.' ? ',' : '.', text);
  if (number === null) return typed;
  const isPercent = format?.style === 'percent' || typed.includes('%');
  return isPercent ? (shifted(number, -2) ?? typed) : number;
}

import { exactDouble, plainDecimal } from '../json/decimal';
import { ExactNumber } from '../json/value';

export type DecimalMark = 'point' | 'comma';

/** A cell's number under each convention, as plain text. `1,234` has two, and `1,5` has one. */
export type NumberReadings = Record<DecimalMark, string | null>;

const shortInteger = /^(?:0|-?[1-9]\d{0,14})$/;
const shortFraction = /^-?(?:0|[1-9]\d{0,11})\.\d\d?$/;
const numberLike = /^[-−+(.,\d][\d.,'’\s]*(?:[eE][-+]?\d+)?[-)]?$/;
const longestNumber = 1_100;

const spelling = (mark: string, group: string): RegExp =>
  new RegExp(
    `^(\\d*|[1-9]\\d{0,2}([${group}'’\\s])\\d{3}(?:\\2\\d{3})*|[1-9]\\d?(?:,\\d\\d)+,\\d{3}(?!,))` +
      `(?:[${mark}](\\d+))?([eE][-+]?\\d+)?$`,
  );
const spellings = { point: spelling('.', ','), comma: spelling(',', '.') };

/** Digits that are more likely a name than an amount, and that a number would change. */
const codeShapes = [
  /^[-−]?0\d/,
  /^\+/,
  /^-?\d{16,}$/,
  /^\d+[eE]\d+$/,
  /^\(\d+\)$|^\d+-$/,
  /^\d{3}( \d{3}){2,}$/,
  /^([12]?\d?\d\.){3}[12]?\d?\d$/,
];

function plainUnder(mark: DecimalMark, unsigned: string, sign: string): string | null {
  const [, whole = '', , fraction = '', exponent = ''] = spellings[mark].exec(unsigned) ?? [];
  if (whole === '' && fraction === '') return null;
  if (mark === 'comma' && whole.includes(',')) return null;
  const plain = `${sign}${whole.replace(/\D/g, '') || '0'}${fraction && `.${fraction}`}${exponent}`;
  return exponent ? plainDecimal(plain) : plain;
}

/** Full-width digits as ASCII and, where a number is expected, without a currency sign. */
function plainerSpelling(text: string, isExpected: boolean): string {
  if (/^[０-９．，－]+$/.test(text)) return text.normalize('NFKC');
  return isExpected ? text.replace(/^([-−]?)\p{Sc}\s?|\s?\p{Sc}$/u, '$1') : text;
}

/** Null when the text is no number. One that looks like a code counts only if `isExpected`. */
export function readNumber(text: string, isExpected: boolean): NumberReadings | null {
  if (shortInteger.test(text)) return { point: text, comma: text };
  if (shortFraction.test(text)) return { point: text, comma: null };
  if (text.length > longestNumber) return null;
  if (!numberLike.test(text)) {
    const plainer = plainerSpelling(text, isExpected);
    return plainer === text ? null : readNumber(plainer, isExpected);
  }
  if (!isExpected && codeShapes.some((shape) => shape.test(text))) return null;
  const negated = /^[-−](.*)$|^\((.*)\)$|^(.*)-$/.exec(text);
  const unsigned = negated
    ? (negated[1] ?? negated[2] ?? negated[3] ?? '')
    : text.replace(/^\+/, '');
  const sign = negated ? '-' : '';
  const point = plainUnder('point', unsigned, sign);
  const comma = plainUnder('comma', unsigned, sign);
  return point === null && comma === null ? null : { point, comma };
}

/** A double where that loses no digit. */
export function numberValue(plain: string): number | ExactNumber {
  if (plain.length <= 15) return Number(plain);
  return exactDouble(plain) ?? new ExactNumber(plain);
}

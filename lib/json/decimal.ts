const decimalText = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
export const mostDecimalDigits = 1_000;

/** The plain form of a number's text, as PostgreSQL's `numeric` prints it: `+.50e1` is `5.0`. */
export function plainDecimal(text: string): string | null {
  const match = text.length <= mostDecimalDigits + 2 ? decimalText.exec(text) : null;
  if (!match) return null;
  const [, sign, whole = '', fraction = '', exponent = '0'] = match;
  const digits = whole + fraction;
  const point = whole.length + Number(exponent);
  if (digits === '' || Math.abs(point) > mostDecimalDigits) return null;

  const before = point > 0 ? digits.slice(0, point).padEnd(point, '0') : '0';
  const after = point >= 0 ? digits.slice(point) : '0'.repeat(-point) + digits;
  const unsigned = before.replace(/^0+(?=\d)/, '') + (after ? `.${after}` : '');
  return sign === '-' && /[1-9]/.test(digits) ? `-${unsigned}` : unsigned;
}

/** Orders two results of `plainDecimal` by their value. */
export function compareDecimals(a: string, b: string): number {
  const [wholeA = '', fractionA = ''] = a.split('.');
  const [wholeB = '', fractionB = ''] = b.split('.');
  const scale = Math.max(fractionA.length, fractionB.length);
  const scaledA = BigInt(wholeA + fractionA.padEnd(scale, '0'));
  const scaledB = BigInt(wholeB + fractionB.padEnd(scale, '0'));
  return Number(scaledA > scaledB) - Number(scaledA < scaledB);
}

/**
 * The double that a number's text stands for, or null when a double would lose some of its digits.
 * `0.10000000000000001` is how C prints the double `0.1`, so it loses nothing.
 */
export function exactDouble(text: string): number | null {
  const plain = plainDecimal(text);
  const value = Number(text);
  if (plain === null || !Number.isFinite(value)) return null;
  const significant = plain.replace(/[-.]/g, '').replace(/^0+/, '').replace(/0+$/, '').length;
  if (significant === 0) return 0;
  if (significant > 100) return null;
  const printings = [String(value), value.toPrecision(significant)].map(plainDecimal);
  const survives = printings.some((printed) => printed && compareDecimals(printed, plain) === 0);
  return survives ? value : null;
}

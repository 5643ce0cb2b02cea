/**
 * A spreadsheet takes a CSV cell with one of these starts for a formula, unless an apostrophe comes
 * first. Text that already has such apostrophes gets one more, so that the guard can be undone.
 */
const formulaStart = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

export function guardFormula(text: string): string {
  return formulaStart.test(text) ? `'${text}` : text;
}

export const startsFormula = (text: string): boolean => formulaStart.test(text);

export function unguardFormula(text: string): string {
  return text.startsWith("'") && formulaStart.test(text) ? text.slice(1) : text;
}

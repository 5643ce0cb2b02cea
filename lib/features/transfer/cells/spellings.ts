import { isPlainObject } from '../../../core/json/value';
import type { Convert } from '../../../core/cells/convert';
import type { Sighting } from './tally';

const mostTexts = 2_000;
const longestText = 200;

/** The database does not keep the order of an object's members. */
const inOrder = (_: string, value: unknown): unknown =>
  isPlainObject(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** Equal for two cells that would be stored as one value. Null for no value. */
export function storedKey(text: string, convert: Convert): string | null {
  const value = convert(text);
  if (value === null) return null;
  return JSON.stringify(value, typeof value === 'object' ? inOrder : undefined);
}

const plainNumber = /^(?!-0[.,]?0*$)-?(?:0|[1-9]\d*)(?:([.,])(\d+))?$/;
const dayAndTime = /^\d+[-/.]\d+[-/.]\d+(?:[T ](?!24)\d\d:[\d:.]+)?/;

/** Tells, without keeping them, whether cells are so alike that each spells a value of its own. */
class Uniformity {
  private arePlain = true;
  private readonly marks = new Set<string>();
  private fewestDecimals = Infinity;
  /** Among the numbers whose decimals end in a zero. */
  private mostDecimals = 0;
  /** A date with its digits blanked out. Null once two cells differ in it. */
  private layout: string | null | undefined;

  note(text: string): void {
    if (this.arePlain) this.noteNumber(text);
    if (this.layout === null) return;
    const [start] = dayAndTime.exec(text) ?? [];
    const layout = start ? start.replace(/\d/g, '0') + text.slice(start.length) : null;
    this.layout = this.layout === undefined || this.layout === layout ? layout : null;
  }

  holdsUnder(convert: Convert): boolean {
    if (!this.arePlain) return this.layout !== null;
    const groupsDigits = [...this.marks].some((mark) => Number(convert(`1${mark}234`)) === 1234);
    return !groupsDigits && this.marks.size < 2 && this.mostDecimals <= this.fewestDecimals;
  }

  private noteNumber(text: string): void {
    const [whole, mark, decimals = ''] = plainNumber.exec(text) ?? [];
    this.arePlain = whole !== undefined;
    if (mark) this.marks.add(mark);
    this.fewestDecimals = Math.min(this.fewestDecimals, decimals.length);
    if (decimals.endsWith('0')) this.mostDecimals = Math.max(this.mostDecimals, decimals.length);
  }
}

/** Finds two different cells of a column that would be stored as one value. */
export class Spellings {
  /** The row in which each text first stood. */
  private readonly rows = new Map<string, number>();
  private hasAll = true;
  private readonly uniformity = new Uniformity();
  /** The first number whose decimals end in a zero. */
  padded: Sighting | null = null;
  /** Of those, the one with the most decimals. */
  private longestPadded: (Sighting & { count: number }) | null = null;
  private fewestDecimals = Infinity;

  note(text: string, row: number): void {
    const { rows } = this;
    if (rows.has(text)) return;
    this.uniformity.note(text);
    if (rows.size === mostTexts || text.length > longestText) {
      this.hasAll = false;
      return;
    }
    // A copy, since a slice would keep its whole piece of the file in memory.
    rows.set(text.length > 12 ? structuredClone(text) : text, row);
  }

  /** `plain` is the number with a decimal point. */
  noteDecimals(plain: string, text: string, row: number): void {
    const point = plain.indexOf('.');
    if (point === -1) return;
    const count = plain.length - point;
    if (count < this.fewestDecimals) this.fewestDecimals = count;
    if (!plain.endsWith('0')) return;
    this.padded ??= { row, text };
    if (count > (this.longestPadded?.count ?? 0)) this.longestPadded = { row, text, count };
  }

  /** A cell like `4.10` beside one like `1.2`, which no program that formats numbers writes. */
  get unevenlyPadded(): Sighting | null {
    const { longestPadded } = this;
    return longestPadded && longestPadded.count > this.fewestDecimals ? longestPadded : null;
  }

  /** Whether there can be a clash that `clashUnder` does not see, among the cells that were not kept. */
  mayHideClash(convert: Convert): boolean {
    return !this.hasAll && !this.uniformity.holdsUnder(convert);
  }

  clashUnder(convert: Convert): [Sighting, Sighting] | null {
    const seen = new Map<string, Sighting>();
    for (const [text, row] of this.rows) {
      const key = storedKey(text, convert);
      if (key === null) continue;
      const earlier = seen.get(key);
      if (earlier) return [earlier, { row, text }];
      seen.set(key, { row, text });
    }
    return null;
  }
}

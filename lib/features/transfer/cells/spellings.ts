import { isPlainObject } from '../../../core/json/value';
import type { Convert } from './convert';
import type { Sighting } from './tally';

const mostTexts = 2_000;
const longestText = 200;

/** The database does not keep the order of an object's members. */
const inOrder = (_: string, value: unknown): unknown =>
  isPlainObject(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** Finds two different cells of a column that would be stored as one value. */
export class Spellings {
  /** The row in which each text first stood. */
  private readonly rows = new Map<string, number>();
  /** The first number whose decimals end in a zero. */
  padded: Sighting | null = null;
  private decimals: (Sighting & { count: number }) | null = null;
  private otherDecimals: Sighting | null = null;

  note(text: string, row: number): void {
    const { rows } = this;
    if (rows.size === mostTexts || text.length > longestText || rows.has(text)) return;
    // A copy, since a slice would keep its whole piece of the file in memory.
    rows.set(text.length > 12 ? structuredClone(text) : text, row);
  }

  /** `plain` is the number with a decimal point. */
  noteDecimals(plain: string, text: string, row: number): void {
    const point = plain.indexOf('.');
    if (point === -1) return;
    const count = plain.length - point;
    if (plain.endsWith('0')) this.padded ??= { row, text };
    this.decimals ??= { row, text, count };
    if (count !== this.decimals.count) this.otherDecimals ??= { row, text };
  }

  /** Like `4.10` beside `1.2`, which no program that formats numbers writes. */
  get isUnevenlyPadded(): boolean {
    return this.padded !== null && this.otherDecimals !== null;
  }

  /** Later texts were not kept, so a clash among them would not be found. */
  get isFull(): boolean {
    return this.rows.size === mostTexts;
  }

  clashUnder(convert: Convert): [Sighting, Sighting] | null {
    const seen = new Map<string, Sighting>();
    for (const [text, row] of this.rows) {
      const value = convert(text);
      if (value === null) continue;
      const key = JSON.stringify(value, inOrder);
      const earlier = seen.get(key);
      if (earlier) return [earlier, { row, text }];
      seen.set(key, { row, text });
    }
    return null;
  }
}

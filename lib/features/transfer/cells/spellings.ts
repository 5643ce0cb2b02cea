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

/** Finds two different cells of a column that would be stored as one value. */
export class Spellings {
  /** The row in which each text first stood. */
  private readonly rows = new Map<string, number>();
  /** The first number whose decimals end in a zero. */
  padded: Sighting | null = null;
  /** Of those, the one with the most decimals. */
  private longestPadded: (Sighting & { count: number }) | null = null;
  private fewestDecimals = Infinity;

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

import { quote } from '../../../core/errors';
import type { Convert } from '../../../core/cells/convert';
import { note, type Surveyed } from './remarks';
import { storedKey } from './spellings';
import type { Sighting } from './tally';

export const keepApart = 'The type string keeps them apart.';

/** Each takes eight bytes. Columns that have more cells together are searched in turns. */
const mostCells = 16_000_000;
const textBits = 20n;

export function noteClash(column: Surveyed, one: Sighting, other: Sighting): void {
  const cells = `${quote(other.text)} and ${quote(one.text)} of row ${one.row}`;
  note(column, other.row, `${cells} were read as the same value. ${keepApart}`);
}

function hash(text: string, multiplier: number): number {
  let state = text.length;
  for (let at = 0; at < text.length; at++) {
    state = Math.imul(state ^ text.charCodeAt(at), multiplier);
    state ^= state >>> 15;
  }
  return state >>> 0;
}

/** 44 bits. */
const valuePrint = (key: string): number =>
  hash(key, 0x85ebca6b) * 4096 + (hash(key, 0xc2b2ae35) >>> 20);

/**
 * Searches a column that has too many different cells to keep. One reading of it finds the values
 * that seem to have two spellings, by their hashes. If there are any, a second compares those cells.
 */
export class ClashSearch {
  private prints = new BigUint64Array(0);
  private size = 0;
  private suspects: Set<number> | null = null;
  private readonly seen = new Map<string, Sighting>();
  isOver = false;

  constructor(
    readonly column: Surveyed,
    private readonly convert: Convert,
  ) {}

  see(text: string, row: number): void {
    const key = this.isOver ? null : storedKey(text, this.convert);
    if (key === null) return;
    const print = valuePrint(key);
    if (!this.suspects) {
      if (this.size === 0) this.prints = new BigUint64Array(this.column.tally.filled);
      this.prints[this.size++] =
        (BigInt(print) << textBits) | BigInt(hash(text, 0x27d4eb2f) >>> 12);
    } else if (this.suspects.has(print)) {
      const earlier = this.seen.get(key);
      if (!earlier) this.seen.set(key, { row, text: structuredClone(text) });
      else if (earlier.text !== text) {
        noteClash(this.column, earlier, { row, text });
        this.isOver = true;
      }
    }
  }

  endReading(): void {
    const isFirst = !this.suspects;
    this.suspects = new Set();
    let before: bigint | undefined;
    for (const print of this.prints.subarray(0, this.size).sort()) {
      if (before !== undefined && print !== before && print >> textBits === before >> textBits) {
        // Chance alone gives a few at most, so a thousand hold a true clash.
        if (this.suspects.add(Number(print >> textBits)).size === 1_000) break;
      }
      before = print;
    }
    [this.prints, this.size] = [new BigUint64Array(0), 0];
    this.isOver ||= !isFirst || this.suspects.size === 0;
  }
}

/** Warns of each column's clash. `read` shows these searches every cell of their columns. */
export async function searchForClashes(
  searches: ClashSearch[],
  read: (turn: ClashSearch[]) => Promise<void>,
): Promise<void> {
  let open = searches;
  while (open.length > 0) {
    let cells = 0;
    const turn = open.filter(
      ({ column }, position) => (cells += column.tally.filled) <= mostCells || position === 0,
    );
    await read(turn);
    for (const search of turn) search.endReading();
    open = open.filter(({ isOver }) => !isOver);
  }
}

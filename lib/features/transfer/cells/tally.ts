import { type Cell, cellText, MarkedText, PaddedNumber } from '../../../core/cells/cell';
import { type DateOrder, readDate } from '../../../core/cells/dates';
import { ListEvidence } from '../../../core/cells/lists';
import { type DecimalMark, readNumber } from '../../../core/cells/numbers';
import { Spellings } from './spellings';
import { meansMissing, readBoolean } from '../../../core/cells/words';

export interface Sighting {
  row: number;
  text: string;
}

/** What a column's cells say about one of two ways to read them. */
export class Evidence<Way extends string> {
  /** For each way, how many cells can be read in no other. */
  readonly votes = new Map<Way, number>();
  /** The first cell that the two ways read differently. */
  doubt: (Sighting & { readings: Record<Way, string | null> }) | null = null;

  /** The first cell that can be read in one way only. */
  firstVote: (Sighting & { readings: Record<Way, string | null> }) | null = null;

  constructor(readonly ways: readonly [Way, Way]) {}

  note(readings: Record<Way, string | null>, row: number, text: string): void {
    const [one, other] = this.ways;
    if (readings[one] === readings[other]) return;
    if (readings[one] !== null && readings[other] !== null) {
      this.doubt ??= { row, text, readings };
      return;
    }
    const way = readings[one] === null ? other : one;
    this.firstVote ??= { row, text, readings };
    this.votes.set(way, (this.votes.get(way) ?? 0) + 1);
  }

  get leader(): Way | undefined {
    return [...this.votes].sort(([, a], [, b]) => b - a)[0]?.[0];
  }
}

export type CellKind = 'number' | 'date' | 'boolean' | 'text';

const manyCells = 1_000;

/** JSON counts only in its compact form, which a `json` field gives back unchanged. */
function isCompactJson(text: string): boolean {
  try {
    return JSON.stringify(JSON.parse(text)) === text;
  } catch {
    return false;
  }
}

function isNestedJson(text: string): boolean {
  try {
    return /^[[{]/.test(text) && typeof JSON.parse(text) === 'object';
  } catch {
    return false;
  }
}

/** What the cells of one whole column could be. */
export class Tally {
  readonly kinds = new Map<CellKind, { count: number; first: Sighting }>();
  readonly marks = new Evidence<DecimalMark>(['point', 'comma']);
  readonly orders = new Evidence<DateOrder>(['dmy', 'mdy']);
  readonly booleanWords = new Set<string>();
  readonly sums = { point: 0, comma: 0 };
  readonly lists = new ListEvidence();
  readonly spellings = new Spellings();
  /** The row in which `NULL`, `\N` or `#N/A` first stood. */
  readonly nullWords = new Map<string, number>();
  /** How many cells are not empty. */
  filled = 0;
  /** The first word for "no value" other than NULL. */
  missing: Sighting | null = null;
  /** The latest of the dates whose year has two digits. */
  shortYear: (Sighting & { iso: string }) | null = null;
  zoned: (Sighting & { zone: string }) | null = null;
  /** The first number with decimals that the file marks as text. */
  quotedAmount: Sighting | null = null;
  areQuotedNumbers = true;
  hasFraction = false;
  isSpacedJson = true;
  hasEmptyText = false;
  hasTime = false;
  isAllJson = true;
  hasNestedJson = false;

  /** With `isExpected`, the column is known not to be text, whatever its cells look like. */
  constructor(private readonly isExpected: boolean) {}

  observe(cell: Cell, row: number): void {
    if (cell === null) return;
    const text = cellText(cell).trim();
    this.hasEmptyText ||= text === '';
    if (text === '') return;
    this.filled++;
    const isText = cell instanceof MarkedText && !this.isExpected;
    if (!isText && meansMissing(text)) {
      if (!/^(null|\\N)$/i.test(text)) this.missing ??= { row, text };
      if (!this.nullWords.has(text) && /^(null|\\N|#N\/A)$/i.test(text))
        this.nullWords.set(text, row);
      return;
    }
    const kind = isText ? 'text' : this.kindOf(cell, text, row);
    const seen = this.kinds.get(kind);
    if (seen) seen.count++;
    else this.kinds.set(kind, { count: 1, first: { row, text } });
    if (kind !== 'text' || this.isExpected || this.lists.areKeys || this.isAllJson) {
      this.spellings.note(text, row);
    }
    this.lists.note(text, row);
    this.isSpacedJson &&= isNestedJson(text);
    if (this.areQuotedNumbers && kind !== 'number') this.noteQuoted(text, row, isText);
    if (kind === 'number' || !this.isAllJson) return;
    this.isAllJson = isCompactJson(text);
    this.hasNestedJson ||= /^[[{]/.test(text);
  }

  private noteQuoted(text: string, row: number, isMarked: boolean): void {
    this.areQuotedNumbers = readNumber(text, false) !== null;
    if (isMarked && /[.,]\d|^-/.test(text)) this.quotedAmount ??= { row, text };
  }

  private kindOf(cell: Cell, text: string, row: number): CellKind {
    const isNative = typeof cell === 'number' || cell instanceof PaddedNumber;
    const number = isNative ? { point: text, comma: text } : readNumber(text, this.isExpected);
    if (number) {
      this.marks.note(number, row, text);
      const value = Number(number.point ?? number.comma);
      this.hasFraction ||= !Number.isInteger(value);
      this.spellings.noteDecimals(number.point ?? number.comma ?? '', text, row);
      this.sums.point += number.point === null ? 0 : value;
      this.sums.comma += Number(number.comma);
      this.isAllJson &&= number.point === text;
      return 'number';
    }
    // Once a column is surely text, only a warning depends on its other cells, and dates are slow.
    const isText = !this.isExpected && (this.kinds.get('text')?.count ?? 0) > manyCells;
    const date = isText ? null : readDate(text);
    if (date) {
      this.orders.note(date, row, text);
      this.hasTime ||= date.hasTime;
      const iso = date.dmy ?? date.mdy ?? '';
      if (date.hasShortYear && iso > (this.shortYear?.iso ?? ''))
        this.shortYear = { row, text, iso };
      if (date.zone) this.zoned ??= { row, text, zone: date.zone };
      return 'date';
    }
    if (readBoolean(text) === undefined) return 'text';
    this.booleanWords.add(text.toLowerCase());
    return 'boolean';
  }
}

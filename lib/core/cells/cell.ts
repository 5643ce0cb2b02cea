/** Text that the file marks as text: `"123"` among bare numbers, or a cell formatted as Text. */
export class MarkedText {
  constructor(readonly text: string) {}
}

/** A number that its format shows with zeros at the end: 1.1 as `1.10`. */
export class PaddedNumber {
  constructor(
    readonly value: number,
    readonly text: string,
  ) {}
}

/** A plain string may still turn out to be a number, a date or a boolean. Null is an empty cell. */
export type Cell = null | string | number | boolean | MarkedText | PaddedNumber;

export interface Line {
  /** As a spreadsheet counts. */
  number: number;
  cells: Cell[];
  /** The positions of cells that only repeat the merged cell of which they are part. */
  copies?: number[];
  /** Some of its empty cells had a word for no value. */
  hasNulls?: boolean;
  /** The addresses that cells link to, by position. */
  links?: Map<number, string>;
}

/** A CSV file or a worksheet. */
export interface Grid {
  table: string;
  /** Null for a worksheet, whose cells cannot slip into the wrong column. */
  delimiter: string | null;
  /** By position, a row where an apostrophe was removed that other cells lack. Set by a reading. */
  mixedGuards?: ReadonlyMap<number, number>;
  /** From the start, in groups. Blank lines may be left out. */
  lines(): AsyncIterable<Line[]>;
}

export function cellText(cell: Cell | undefined): string {
  return typeof cell === 'object' && cell !== null ? cell.text : String(cell ?? '');
}

export function isFilled(cell: Cell | undefined): boolean {
  return cell instanceof MarkedText ? cell.text !== '' : cell !== null && cell !== undefined;
}

export function isBlank({ cells, hasNulls }: Line): boolean {
  return !hasNulls && !cells.some(isFilled);
}

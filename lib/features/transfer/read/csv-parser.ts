import { type Cell, type Line, MarkedText } from '../../../core/cells/cell';
import { startsFormula, unguardFormula } from '../../../core/cells/formula';

const [quoteMark, lineFeed, carriageReturn, space, tab] = [34, 10, 13, 32, 9];
const mostCells = 16_384;
/** Some programs quote any text with a space, so only other quotes say "this is text". */
const needsQuotes = /[\s",;|]/;

const twoLines = /([^\r\n]*)(?:\r\n?|\n)?([^\r\n]*)/y;

export class MalformedCsv extends Error {
  constructor(
    readonly row: number,
    problem: string,
  ) {
    super(problem);
  }
}

export interface Quoting {
  /** By default, a quote opens a cell unless that would join the whole rows of a TSV file. */
  mode?: 'standard' | 'none';
  /** Hears of a quote that joins what look like whole rows, and of whether it was taken as text. */
  onDoubt?(row: number, isText: boolean): void;
}

/**
 * Splits text that arrives in pieces. Unlike the usual libraries it tells quoted cells from bare
 * ones at full speed, which is how empty text differs from null, and `"123"` from a number.
 */
export class CsvParser {
  /** The start of a line whose end has not arrived. */
  rest = '';
  linesRead = 0;
  /** The positions at which a cell has had an export's apostrophe, and those where one has lacked it. */
  readonly guarded = new Map<number, number>();
  readonly unguarded = new Set<number>();
  private text = '';
  private at = 0;
  private isLast = false;
  /** Quotes mean something only in a file whose header does without them. */
  private quotesMarkText: boolean | undefined;
  private readonly delimiter: number;

  /** The most cells that a line has had. */
  private width = 0;
  private lineStart = 0;

  constructor(
    delimiter: string,
    private readonly quoting: Quoting = {},
  ) {
    this.delimiter = delimiter.charCodeAt(0);
  }

  push(piece: string, isLast: boolean): Line[] {
    [this.text, this.at, this.isLast] = [this.rest + piece, 0, isLast];
    const lines: Line[] = [];
    let start = 0;
    while (start < this.text.length) {
      this.lineStart = start;
      const cells = this.line();
      if (!cells) break;
      if (cells.length > this.width) this.width = cells.length;
      lines.push({ number: ++this.linesRead, cells });
      start = this.at;
    }
    this.rest = this.text.slice(start);
    return lines;
  }

  /** Null when the text so far ends inside the line. */
  private line(): Cell[] | null {
    const { text } = this;
    const cells: Cell[] = [];
    const quoted: number[] = [];
    for (;;) {
      const inQuotes = this.quotedCell();
      if (inQuotes === undefined) return null;
      if (inQuotes !== null) quoted.push(cells.length);
      cells.push(
        inQuotes === null
          ? this.unguard(this.bareCell(), cells.length) || null
          : this.unguard(inQuotes, cells.length),
      );
      if (cells.length > mostCells) throw this.malformed(`it has more than ${mostCells} cells.`);
      const end = text.charCodeAt(this.at++);
      if (end === this.delimiter) continue;
      if (end !== lineFeed && this.at >= text.length && !this.isLast) return null;
      if (end === carriageReturn && text.charCodeAt(this.at) === lineFeed) this.at++;
      if (quoted.length > 0) this.markText(cells, quoted);
      else if (cells.some(Boolean)) this.quotesMarkText ??= true;
      return cells;
    }
  }

  private endOfCell(from: number): number {
    const { text, delimiter } = this;
    let at = from;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === delimiter || code === lineFeed || code === carriageReturn) break;
    }
    return at;
  }

  private unguard(text: string, position: number): string {
    // Letters and digits start no formula.
    const first = text.charCodeAt(0);
    const isPlain = (first > 47 && first < 58) || (first > 64 && first < 123);
    if (isPlain || !startsFormula(text)) return text;
    if (!text.startsWith("'")) this.unguarded.add(position);
    else if (!this.guarded.has(position)) this.guarded.set(position, this.linesRead + 1);
    return unguardFormula(text);
  }

  private bareCell(): string {
    const start = this.at;
    this.at = this.endOfCell(start);
    return this.text.slice(start, this.at).trim();
  }

  /** Null when the cell is not in quotes, and undefined when its end has not arrived. */
  private quotedCell(): string | null | undefined {
    const { text } = this;
    let open = this.at;
    while (text.charCodeAt(open) === space && this.delimiter !== space) open++;
    if (text.charCodeAt(open) !== quoteMark || this.quoting.mode === 'none') return null;

    let close = text.indexOf('"', open + 1);
    while (close !== -1 && text.charCodeAt(close + 1) === quoteMark) {
      close = text.indexOf('"', close + 2);
    }
    if (this.quoting.mode === undefined && this.width > 1) {
      const joinsRows = this.joinsRows(open, close);
      if (joinsRows === undefined) return undefined;
      if (joinsRows) this.quoting.onDoubt?.(this.linesRead + 1, this.delimiter === tab);
      if (joinsRows && this.delimiter === tab) return null;
    }
    if (close === -1) {
      if (this.isLast) throw this.malformed('a quote opens a cell, and none closes it.');
      return undefined;
    }
    const end = this.endOfCell(close + 1);
    if (end > close + 1 && text.slice(close + 1, end).trim() !== '') {
      // `"Blue" by Joni` is bare text that starts with a quote.
      if (this.endOfCell(open) === end) return null;
      throw this.malformed(
        'text follows the quote that closes a cell. Write a quote in text as "".',
      );
    }
    this.at = end;
    return text.slice(open + 1, close).replaceAll('""', '"');
  }

  /**
   * Whether a quote would swallow cells of lines that are whole rows without it, as the one in
   * `"5 inch` does. Undefined when the lines that tell have not arrived.
   */
  private joinsRows(open: number, close: number): boolean | undefined {
    const { text } = this;
    let at = open;
    for (; at !== close && at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === lineFeed || code === carriageReturn || (code === tab && this.delimiter === tab))
        break;
    }
    if (at === close) return false;
    twoLines.lastIndex = this.lineStart;
    const [, own = '', next = ''] = twoLines.exec(text) ?? [];
    if (twoLines.lastIndex >= text.length && !this.isLast) return undefined;
    const isWhole = (line: string): boolean =>
      line.split(String.fromCharCode(this.delimiter)).length === this.width;
    const ownEnd = this.lineStart + own.length;
    if (open > ownEnd || !isWhole(own)) return false;
    return (close !== -1 && close < ownEnd) || isWhole(next) || (close === -1 && next === '');
  }

  private markText(cells: Cell[], quoted: number[]): void {
    const hasBareValue = cells.filter((cell) => cell !== null).length > quoted.length;
    const texts = quoted.map((position) => String(cells[position]));
    const quotesByType = texts.some((text) => text !== '' && !needsQuotes.test(text));
    this.quotesMarkText ??= !quotesByType;
    for (const [index, position] of quoted.entries()) {
      const text = texts[index] ?? '';
      const isMarked = this.quotesMarkText && (text === '' || (hasBareValue && quotesByType));
      cells[position] = isMarked ? new MarkedText(text) : text || null;
    }
  }

  private malformed(problem: string): MalformedCsv {
    return new MalformedCsv(this.linesRead + 1, problem);
  }
}

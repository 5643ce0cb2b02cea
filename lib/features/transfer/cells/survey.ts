import { quote, SnaplineError } from '../../../core/errors';
import { mostColumns } from '../infer/profile';
import type { TableChoice } from '../options';
import { ambiguous, placeLabel, rowsLabel } from '../source';
import {
  type Cell,
  cellText,
  type Grid,
  isBlank,
  isFilled,
  type Line,
} from '../../../core/cells/cell';
import type { Header } from './header';
import { readNumber } from '../../../core/cells/numbers';
import type { Tally } from './tally';

const totalLabel = /^(grand total|totals?|sum|summe|gesamt|totaal|totale):?$/i;

/** What psql, mysql, sqlcmd and Markdown draw under a header, and print after the last row. */
const rule = /^[-=+:]{2,}$/;
const rowCount = /^\(\d+ rows?( affected)?\)$|^\d+ rows? in set\b|^\\\.$/;

/** Sorts the lines under a header into records and the rest, and tallies the records' cells. */
export class Survey {
  readonly tallies: Tally[] = [];
  /** The numbers of lines that are no records. */
  readonly leftOut = new Set<number>();
  /** For each position, the first row whose cell there has a link. */
  readonly linked = new Map<number, number>();
  records = 0;
  /** The rows of which each remark is true. */
  private readonly remarks = new Map<string, number[]>();
  /** A line that is the totals if it turns out to be the last. */
  private totals: Line | null = null;
  private hasExactLine = false;
  private paddedLine: Line | null = null;

  constructor(
    private readonly grid: Grid,
    private readonly header: Header,
    private readonly extraCells: TableChoice['extraCells'],
    private readonly newTally: (position: number) => Tally,
    private readonly warn: (message: string) => void,
  ) {
    this.widen(header.cells.findLastIndex(isFilled) + 1, header);
  }

  add(line: Line): void {
    const first = line.cells.find(isFilled);
    if (line.number <= this.header.number || isBlank(line)) return;
    if (this.isDecoration(line, first)) return this.leaveOut(line, 'is a rule or a count of rows');
    if (this.totals) this.count(this.totals);
    this.totals = typeof first === 'string' && totalLabel.test(first) ? line : null;
    if (this.totals) return;
    if (this.repeatsHeader(line)) this.leaveOut(line, 'repeats the header');
    else this.count(line);
  }

  finish(): void {
    const { totals, paddedLine } = this;
    if (totals && this.addsUp(totals)) this.leaveOut(totals, 'holds totals');
    else if (totals) this.count(totals);
    // A delimiter at the end of every row is a habit; at the end of one, its cells have slipped.
    if (paddedLine && this.hasExactLine && !this.extraCells) throw this.tooManyCells(paddedLine);
    for (const [what, rows] of this.remarks) {
      const [first, ...others] = rows;
      const rest = others.length > 0 ? ` The same goes for ${rowsLabel(others)}.` : '';
      this.warn(`Row ${first} of ${quote(this.grid.table)} ${what}.${rest}`);
    }
  }

  private repeatsHeader({ cells }: Line): boolean {
    return this.header.rows.some(
      (labels) => labels.length > 1 && labels.every((label, at) => (cells[at] ?? '') === label),
    );
  }

  private isDecoration({ number, cells }: Line, first: Cell | undefined): boolean {
    if (typeof first !== 'string' || this.grid.delimiter === null) return false;
    if (cells.length === 1) {
      return this.header.cells.length > 1 && (rowCount.test(first) || rule.test(first));
    }
    const isUnderHeader = number === this.header.number + 1;
    return isUnderHeader && cells.filter(isFilled).every((cell) => rule.test(cellText(cell)));
  }

  private addsUp({ cells }: Line): boolean {
    return this.tallies.some(({ sums, kinds }, position) => {
      const total = readNumber(cellText(cells[position]), true);
      const isSum = (mark: 'point' | 'comma'): boolean =>
        Math.abs(Number(total?.[mark] ?? NaN) - sums[mark]) < 0.011;
      return (kinds.get('number')?.count ?? 0) > 1 && (isSum('point') || isSum('comma'));
    });
  }

  private count(line: Line): void {
    const { cells, number } = line;
    const width = this.header.cells.length;
    let used = cells.findLastIndex(isFilled) + 1;
    if (this.grid.delimiter !== null) {
      if (cells.length === width) this.hasExactLine = true;
      else if (cells.length < width) this.remark(line, 'has too few cells; the rest are empty');
      else if (this.extraCells === 'skip') return this.leaveOut(line, 'has too many cells');
      else if (used <= width) this.paddedLine ??= line;
      else if (!this.extraCells) throw this.tooManyCells(line);
    }
    if (this.extraCells === 'drop') used = Math.min(used, width);
    this.widen(used, line);
    this.records++;
    for (const position of line.links?.keys() ?? []) {
      if (!this.linked.has(position)) this.linked.set(position, number);
    }
    for (let position = 0; position < used; position++) {
      this.tallies[position]?.observe(cells[position] ?? null, number);
    }
  }

  private widen(count: number, { number }: Line): void {
    if (count > mostColumns) {
      const label = placeLabel({ table: this.grid.table, row: number });
      const message = `${label} has ${count} columns; a resource has at most ${mostColumns} fields.`;
      throw new SnaplineError('LIMIT_EXCEEDED', message);
    }
    while (this.tallies.length < count) this.tallies.push(this.newTally(this.tallies.length));
  }

  private leaveOut(line: Line, why: string): void {
    this.leftOut.add(line.number);
    this.remark(line, `${why}, and was left out`);
  }

  private remark({ number }: Line, what: string): void {
    const rows = this.remarks.get(what) ?? [];
    this.remarks.set(what, rows);
    rows.push(number);
  }

  private tooManyCells({ number, cells }: Line): Error {
    const width = this.header.cells.length;
    const place = { table: this.grid.table, row: number, column: `column_${width + 1}` };
    const problem = `the row has ${cells.length} cells and the header ${width}. A cell with the delimiter in it needs quotes.`;
    return ambiguous(place, problem, 'extraCells', [
      { value: 'keep', label: 'Keep the extra cells as new columns' },
      { value: 'drop', label: 'Leave the extra cells out' },
      { value: 'skip', label: 'Leave such rows out' },
    ]);
  }
}

import { type ErrorDetail, quote, SnaplineError } from '../../core/errors';
import type { ColumnChoice, ReadingOption, TableChoice } from './options';

export type SourceRow = Record<string, unknown>;

/** A column that a header names. */
export interface DeclaredColumn {
  name: string;
  /** Its values are text, even those that look like dates. */
  isText: boolean;
  /** What a further header row calls it. */
  label?: string;
}

/** Some consecutive rows of one table. A table without rows is one empty batch. */
export interface Batch {
  table: string;
  /** The position of the first row in its table, from 0. */
  start: number;
  rows: SourceRow[];
  /** What a spreadsheet calls each row, where that is not its position from 1. */
  numbers?: number[];
  columns?: DeclaredColumn[];
}

/** A better reading than the default, as the entry of `tables` that chooses it. */
export interface Proposal {
  table: string;
  column?: string;
  label: string;
  choices: TableChoice | ColumnChoice;
}

export type Warn = (message: string, proposal?: Proposal) => void;

/** What an import has to say about its files. */
export class Notes {
  readonly warnings = new Set<string>();
  readonly proposals: Proposal[] = [];

  readonly warn: Warn = (message, proposal) => {
    if (proposal && !this.warnings.has(message)) this.proposals.push(proposal);
    this.warnings.add(message);
  };
}

/** A file as tables of rows, whatever its format. An import reads it several times. */
export interface Source {
  batches(): AsyncIterable<Batch>;
  /** What the reader had to leave out. Complete after one reading. */
  warnings: ReadonlySet<string>;
  proposals: readonly Proposal[];
}

/** A batch ends once its rows have this much text, so that long rows cost no more memory. */
export const charactersInBatch = 2_000_000;

export function rowNumber({ start, numbers }: Batch, position: number): number {
  return numbers?.[position] ?? start + position + 1;
}

export interface Place {
  table: string;
  row?: number;
  column?: string;
}

export function placeLabel({ table, row, column }: Place): string {
  const parts = [`Table ${quote(table)}`];
  if (row !== undefined) parts.push(`row ${row}`);
  if (column !== undefined) parts.push(`column ${quote(column)}`);
  return parts.join(', ');
}

/** People count rows from 1. */
export function rowLabel(table: string, index: number): string {
  return placeLabel({ table, row: index + 1 });
}

const mostRanges = 100;

/** `row 3`, or `rows 3, 7 to 9`. The numbers must be in order. */
export function rowsLabel(numbers: number[]): string {
  const ranges: [number, number][] = [];
  let listed = 0;
  for (const number of numbers) {
    const last = ranges.at(-1);
    if (last?.[1] === number - 1) last[1] = number;
    else if (ranges.length === mostRanges) break;
    else ranges.push([number, number]);
    listed++;
  }
  const list = ranges.map(([from, to]) => (from === to ? from : `${from} to ${to}`)).join(', ');
  const more = listed < numbers.length ? ` and ${numbers.length - listed} more` : '';
  return `${numbers.length > 1 ? 'rows' : 'row'} ${list}${more}`;
}

export interface Choice {
  value: string | number;
  label: string;
}

export interface ImportDetail extends ErrorDetail, Place {
  option?: ReadingOption;
  choices?: Choice[];
}

export function unreadable(message: string): SnaplineError {
  return new SnaplineError('INVALID_BODY', message);
}

/** The refusal of a file that can be read in several ways, with the option that settles it. */
export function ambiguous(
  place: Place,
  problem: string,
  option: ReadingOption,
  choices: Choice[],
): SnaplineError {
  const settings = choices.slice(0, 3).map(({ value }) => `${option}=${value}`);
  const more = choices.length > 3 ? ' or another' : '';
  const message = `${placeLabel(place)}: ${problem} Choose with ${settings.join(' or ')}${more}.`;
  const field = place.column?.slice(0, 200) ?? option;
  const detail: ImportDetail = { field, rule: 'ambiguous', message, ...place, option, choices };
  return new SnaplineError('INVALID_BODY', message, { details: [detail] });
}

import { quote, SnaplineError } from '../errors';

export type SourceRow = Record<string, unknown>;

/** Some consecutive rows of one table. A table without rows is one empty batch. */
export interface Batch {
  table: string;
  /** The position of the first row in its table, from 0. */
  start: number;
  rows: SourceRow[];
}

/** A file as tables of rows, whatever its format. An import reads it several times. */
export interface Source {
  batches(): AsyncIterable<Batch>;
  /** What the reader had to leave out. Complete after one reading. */
  warnings: ReadonlySet<string>;
}

/** People count rows from 1. */
export function rowLabel(table: string, index: number): string {
  return `Table ${quote(table)}, row ${index + 1}`;
}

export function unreadable(message: string): SnaplineError {
  return new SnaplineError('INVALID_BODY', message);
}

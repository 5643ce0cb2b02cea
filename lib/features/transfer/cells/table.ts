import { chunkSize } from '../../../storage/chunks';
import type { Limits } from '../../../core/limits';
import { fieldTypes } from '../../../core/schema/fields';
import { quote } from '../../../core/errors';
import { columnChoiceFor, type TableChoice } from '../options';
import {
  type Batch,
  charactersInBatch,
  type DeclaredColumn,
  placeLabel,
  type SourceRow,
  type Warn,
} from '../source';
import {
  cellText,
  type Grid,
  isBlank,
  isFilled,
  type Line,
  MarkedText,
} from '../../../core/cells/cell';
import { type ClashSearch, searchForClashes } from './clashes';
import type { Convert, CellFormat } from '../../../core/cells/convert';
import { converterFor } from './decide';
import { columnNames, findHeader, type Header } from './header';
import { inferFormat } from './infer-format';
import { explainNullText, nullsOf } from './nulls';
import { chosenFor, note, type Surveyed } from './remarks';
import { Survey } from './survey';
import { Tally } from './tally';

export interface TableReading {
  choice: TableChoice;
  limits: Limits;
  /** What a column's field takes. Null if the resource has no such field, undefined if it is new. */
  expected(column: string): CellFormat | null | undefined;
  warn: Warn;
  onRows(count: number): void;
}

interface GridColumn extends DeclaredColumn {
  position: number;
  convert: Convert;
}

export function knownFormat(
  name: string,
  { choice, expected }: TableReading,
): CellFormat | undefined {
  const { type, skip } = columnChoiceFor(choice, name);
  const format = skip ? null : expected(name);
  if (format !== undefined) return format ?? 'text';
  return type && (fieldTypes[type].list ? 'list' : fieldTypes[type].cell);
}

/** `NULL` among numbers needs no word, unless it becomes one with other cells that differ from it. */
function explainNulls(column: Surveyed, rows: number): void {
  const { nullWords, filled, missing } = column.tally;
  const [first] = nullWords;
  if (!first || missing || (nullWords.size === 1 && filled === rows)) return;
  note(column, first[1], `${quote(first[0])} was read as no value, like an empty cell.`);
}

function columnsOf(
  grid: Grid,
  header: Header,
  survey: Survey,
  reading: TableReading,
  searches: ClashSearch[],
): GridColumn[] {
  const { choice, limits, warn } = reading;
  const names = columnNames(header, survey.tallies.length);
  const columns = survey.tallies
    .map((tally, position) => {
      const name = names[position] ?? '';
      return { grid, name, tally, warn, position, chosen: chosenFor(choice, name) };
    })
    .filter(
      ({ tally, position }) =>
        isFilled(header.cells[position]) || tally.kinds.size > 0 || tally.missing,
    )
    .map((column) => {
      const known = knownFormat(column.name, reading);
      return { ...column, isKnown: known !== undefined, format: known ?? inferFormat(column) };
    });
  const neighbours = columns.filter(({ format }) => format !== 'text').map(({ tally }) => tally);

  return columns.map((column) => {
    const { name, position, format, isKnown, chosen } = column;
    const guardedRow = grid.mixedGuards?.get(position);
    if (guardedRow) {
      note(
        column,
        guardedRow,
        'an apostrophe at the start was removed, so cells with and without it get the same value.',
      );
    }
    if (format !== 'text') explainNulls(column, survey.records);
    else if (!chosen.skip) explainNullText(column);
    const convert = converterFor(column, {
      format,
      isKnown,
      neighbours,
      depth: limits.bodyDepth,
      searches,
    });
    return { name, position, convert, isText: format === 'text', label: header.labels?.[position] };
  });
}

type LinkColumn = Omit<GridColumn, 'convert'>;

/** A column of addresses for each column with links, unless the resource has no field for it. */
function linkColumnsOf(
  grid: Grid,
  columns: GridColumn[],
  { linked }: Survey,
  { choice, expected, warn }: TableReading,
): LinkColumn[] {
  const taken = new Set(columns.map(({ name }) => name));
  return columns.flatMap(({ name: column, position }) => {
    const row = linked.get(position);
    if (row === undefined) return [];
    let name = `${column} link`;
    while (taken.has(name)) name += ' address';
    const isKept = expected(name) !== null;
    const fate = isKept
      ? `are in the column ${quote(name)}`
      : `were left out: no field takes ${quote(name)}`;
    if (!columnChoiceFor(choice, name).skip) {
      warn(`${placeLabel({ table: grid.table, row, column })}: the links' addresses ${fate}.`);
    }
    return isKept || columnChoiceFor(choice, name).skip ? [{ name, position, isText: true }] : [];
  });
}

/** The lines under the header, with the words that were chosen to mean no value taken out. */
function linesUnder(grid: Grid, header: Header, choice: TableChoice): Grid['lines'] {
  const nulls = columnNames(header, header.cells.length).map((name) => nullsOf(choice, name));
  if (!choice.nulls && !nulls.some(Boolean)) return () => grid.lines();
  return async function* () {
    for await (const lines of grid.lines()) {
      for (const line of lines) {
        line.cells = line.cells.map((cell, position) => {
          // In CSV, quotes are how a database tells the text "NULL" from no value.
          if (cell instanceof MarkedText && grid.delimiter !== null) return cell;
          const isNull = (nulls[position] ?? choice.nulls)?.includes(cellText(cell));
          line.hasNulls ||= isNull;
          return isNull ? null : cell;
        });
      }
      yield lines;
    }
  };
}

/** Reads a grid once to learn what its columns hold. Answers a way to read it as typed rows. */
export async function readTable(
  grid: Grid,
  reading: TableReading,
): Promise<() => AsyncIterable<Batch>> {
  const { choice, limits, warn } = reading;
  const header = await findHeader(grid, choice, warn);
  const names = columnNames(header, header.cells.length);
  const allLines = linesUnder(grid, header, choice);
  const newTally = (position: number): Tally => {
    const name = names[position] ?? `column_${position + 1}`;
    return new Tally(knownFormat(name, reading) !== undefined);
  };
  const survey = new Survey(grid, header, choice.extraCells, newTally, warn);
  for await (const lines of allLines()) {
    for (const line of lines) survey.add(line);
    reading.onRows(lines.length);
  }
  survey.finish();
  const isRecord = (line: Line): boolean =>
    line.number > header.number && !survey.leftOut.has(line.number) && !isBlank(line);
  const searches: ClashSearch[] = [];
  const columns = columnsOf(grid, header, survey, reading, searches);
  await searchForClashes(searches, async (turn) => {
    const positions = turn.map(({ column }) => survey.tallies.indexOf(column.tally));
    for await (const lines of allLines()) {
      for (const { number, cells } of lines.filter(isRecord)) {
        turn.forEach((search, at) =>
          search.see(cellText(cells[positions[at] ?? -1]).trim(), number),
        );
      }
      reading.onRows(0);
    }
  });
  const linkColumns = linkColumnsOf(grid, columns, survey, reading);
  const mostRows = Math.min(chunkSize, limits.writeRecords);
  const batchAt = (start: number): Batch => ({
    table: grid.table,
    start,
    rows: [],
    numbers: [],
    columns: [...columns, ...linkColumns],
  });

  return async function* () {
    let batch = batchAt(0);
    let characters = 0;
    for await (const lines of allLines()) {
      for (const line of lines) {
        const { number, cells, links } = line;
        if (!isRecord(line)) continue;
        if (batch.rows.length === mostRows || characters > charactersInBatch) {
          yield batch;
          [batch, characters] = [batchAt(batch.start + batch.rows.length), 0];
        }
        const row: SourceRow = {};
        for (const { name, position, convert } of columns) {
          const cell = cells[position] ?? null;
          if (typeof cell !== 'number') characters += cellText(cell).length;
          row[name] = convert(cell);
        }
        for (const { name, position } of linkColumns) row[name] = links?.get(position) ?? null;
        batch.rows.push(row);
        batch.numbers?.push(number);
      }
    }
    yield batch;
  };
}

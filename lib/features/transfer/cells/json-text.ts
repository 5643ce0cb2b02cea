import { isSnaplineError, quote } from '../../../core/errors';
import { own } from '../../../core/json/value';
import { kindOfText } from '../infer/kinds';
import { mostColumns, mostTables } from '../infer/profile';
import { wordsOf } from '../infer/words';
import { columnChoiceFor } from '../options';
import { type Batch, placeLabel, rowNumber } from '../source';
import { type ClashSearch, searchForClashes } from './clashes';
import type { Convert, CellFormat } from '../../../core/cells/convert';
import { names } from './column-names';
import { converterFor } from './decide';
import { inferFormat } from './infer-format';
import { chosenFor, type Surveyed } from './remarks';
import { knownFormat, type TableReading } from './table';
import { Tally } from './tally';

/** The strings of one column, for as long as they may spell something other than text. */
interface Strings extends Surveyed {
  known: CellFormat | undefined;
  /** Some value is not a date or a time in ISO 8601, which need no reading. */
  isSpelled: boolean;
  namesKeys: boolean;
}

/** Null for a column that stays as the file has it. */
type Columns = Map<string, Strings | null>;

const spelledFormats: CellFormat[] = [
  'number',
  'decimal',
  'boolean',
  'date',
  'datetime',
  'list',
  'keys',
];

function stringsOf(table: string, name: string, reading: TableReading): Strings | null {
  const known = knownFormat(name, reading);
  if (known && !spelledFormats.includes(known)) return null;
  const tally = new Tally(known !== undefined);
  // A bare 1.234 in JSON has a decimal point, as it has between commas.
  const grid = { table, delimiter: ',' };
  return {
    grid,
    name,
    tally,
    warn: reading.warn,
    chosen: chosenFor(reading.choice, name),
    known,
    isSpelled: false,
    namesKeys: names.keys(name),
  };
}

/** False once the column can only stay as it is. */
function observe(column: Strings, value: unknown, row: number): boolean {
  const { tally, known } = column;
  if (typeof value !== 'string') return value === null || known !== undefined;
  tally.observe(value, row);
  if (known) return true;
  column.isSpelled ||= !['date', 'datetime', 'fineTime'].includes(kindOfText(value));
  // `10.11.12` is as likely a version as a date.
  if (tally.lists.areKeys && column.namesKeys) return true;
  return tally.kinds.size <= 1 && !tally.kinds.has('text') && !tally.shortYear;
}

function observeBatch(columns: Columns, batch: Batch, reading: TableReading): void {
  for (const [position, row] of batch.rows.entries()) {
    for (const name of Object.keys(row)) {
      if (!columns.has(name) && columns.size < mostColumns) {
        if (columnChoiceFor(reading.choice, name).skip) continue;
        columns.set(name, stringsOf(batch.table, name, reading));
      }
      const column = columns.get(name);
      if (column && !observe(column, row[name], rowNumber(batch, position))) {
        columns.set(name, null);
      }
    }
  }
}

/** JSON has numbers and booleans of its own, so one in quotes is text. It has no dates. */
function inferredFormat(column: Strings): CellFormat | null {
  const { grid, name, tally, warn } = column;
  const [seen] = tally.kinds.values();
  if (!seen || !column.isSpelled || wordsOf(name).at(-1) === 'id') return null;
  const format = inferFormat(column);
  if (format === 'date' || format === 'datetime') return format;
  if (format === 'keys') return format;
  if (format === 'number' || format === 'boolean') {
    const { row, text } = seen.first;
    const place = placeLabel({ table: grid.table, row, column: name });
    warn(`${place}: ${quote(text)} is in quotes, so it is text. The type ${format} converts it.`);
  }
  return null;
}

function converterOf(
  column: Strings,
  neighbours: Tally[],
  reading: TableReading,
  searches: ClashSearch[],
): Convert | null {
  const format = column.known ?? inferredFormat(column);
  if (!format) return null;
  try {
    const isDate = format === 'date' || format === 'datetime';
    return converterFor(column, {
      format,
      isKnown: column.known !== undefined,
      neighbours: isDate ? neighbours : [],
      depth: reading.limits.bodyDepth,
      searches,
    });
  } catch (error) {
    if (column.known || !isSnaplineError(error)) throw error;
    // A string is a fair reading of a string, so the question need not stop the import.
    column.warn(`${error.message} Without that, the column is text.`);
    return null;
  }
}

function convertersOf(
  columns: Columns,
  reading: TableReading,
  searches: ClashSearch[],
): [string, Convert][] {
  const candidates = [...columns.values()].filter((column) => column !== null);
  const neighbours = candidates.map(({ tally }) => tally);
  return candidates.flatMap((column) => {
    const convert = converterOf(column, neighbours, reading, searches);
    return convert ? [[column.name, convert]] : [];
  });
}

function showStrings(search: ClashSearch, batch: Batch): void {
  const { grid, name } = search.column;
  if (grid.table !== batch.table) return;
  for (const [position, row] of batch.rows.entries()) {
    const value = own(row, name);
    if (typeof value === 'string') search.see(value.trim(), rowNumber(batch, position));
  }
}

/**
 * Reads JSON tables once to learn what their strings spell. Answers a way to read them with dates,
 * and with the strings of fields that take no text, converted as the cells of a grid are.
 */
export async function readJsonText(
  batches: () => AsyncIterable<Batch>,
  readingFor: (table: string) => TableReading,
): Promise<() => AsyncIterable<Batch>> {
  const tables = new Map<string, Columns>();
  for await (const batch of batches()) {
    const reading = readingFor(batch.table);
    const columns: Columns = tables.get(batch.table) ?? new Map();
    // The profile refuses a file with more.
    if (tables.set(batch.table, columns).size > mostTables) break;
    if (!reading.choice.skip) observeBatch(columns, batch, reading);
    reading.onRows(batch.rows.length);
  }
  const searches: ClashSearch[] = [];
  const converters = new Map(
    [...tables].map(([table, columns]) => [
      table,
      convertersOf(columns, readingFor(table), searches),
    ]),
  );
  await searchForClashes(searches, async (turn) => {
    for await (const batch of batches()) {
      for (const search of turn) showStrings(search, batch);
      readingFor(batch.table).onRows(0);
    }
  });

  return async function* () {
    for await (const batch of batches()) {
      for (const [name, convert] of converters.get(batch.table) ?? []) {
        for (const row of batch.rows) {
          const value = own(row, name);
          if (typeof value === 'string') row[name] = convert(value);
        }
      }
      yield batch;
    }
  };
}

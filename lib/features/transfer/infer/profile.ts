import { quote, SnaplineError } from '../../../core/errors';
import { fewestTooMany } from '../../../storage/postgres/row-size';
import { own } from '../../../core/json/value';
import { didYouMean, invalidQuery } from '../../../core/query/problem';
import { midnight } from '../../../core/cells/convert';
import {
  choiceFor,
  type ColumnChoice,
  columnChoiceFor,
  type ImportOptions,
  type TableChoice,
} from '../options';
import { type Batch, rowLabel, type Source, type SourceRow } from '../source';
import { KeySet } from './key-set';
import { holdsLongNumber, isNested, type Kind, kindOf, kindOfText, scalarText } from './kinds';
import { looseKey } from './labels';
import { bytesInRow, bytesOfRow } from './overflow';
import { losesLetters, stemOf, wordsOf } from './words';

/** What a whole column holds. */
export interface Column {
  name: string;
  words: string[];
  choice: ColumnChoice;
  /** The file's reader has settled that its values are text. */
  isText: boolean;
  /** What a further header row calls it. */
  label?: string;
  kinds: Set<Kind>;
  /** One of its times is not midnight. */
  hasClock: boolean;
  /** The most bytes that it takes in a row. Counted only in very wide tables. */
  widest: number;
  /** How many rows have a value that is not null. */
  filled: number;
  /** An object or a list holds a number that a double would round. */
  nestsLongNumbers: boolean;
  /** The values, when the name is that of the table's key. */
  keys: KeySet | null;
  highestInteger: number;
}

export interface Table {
  name: string;
  rowCount: number;
  choice: TableChoice;
  /** Without those that are skipped. */
  columns: Map<string, Column>;
  skippedColumns: Set<string>;
  /** The bytes of the widest row. Counted only in very wide tables. */
  widest: number;
  /** The first rows, for a preview. */
  sample: SourceRow[];
}

export const mostTables = 500;
export const mostColumns = 500;
const rowsInSample = 20;
const longestInSample = 200;

const isNamedId = ({ words }: Pick<Column, 'words'>): boolean => words.join() === 'id';

export function newColumn(name: string, home: Pick<Table, 'name' | 'choice'>): Column {
  const choice = columnChoiceFor(home.choice, name);
  const tableNames = [home.name, home.choice.resource ?? home.name];
  const words = wordsOf(name);
  const joined = words.join('');
  // In `订单ID` the words are only `id`, yet it is the key of nothing but `订单`.
  const isLossy = joined.endsWith('id') && losesLetters(name);
  const isKeyOf = (table: string): boolean =>
    isLossy
      ? looseKey(name) === `${looseKey(table)}id`
      : [stemOf(wordsOf(table)), wordsOf(table).join('')].some((stem) => joined === `${stem}id`);
  const isKey = choice.field
    ? choice.field === 'id'
    : (isNamedId({ words }) && !isLossy) || tableNames.some(isKeyOf);
  const keys = isKey ? new KeySet() : null;
  const kinds = new Set<Kind>();
  const unseen = {
    isText: false,
    filled: 0,
    nestsLongNumbers: false,
    highestInteger: 0,
    hasClock: false,
    widest: 0,
  };
  return { name, words, choice, kinds, keys, ...unseen };
}

function observe(column: Column, value: unknown): void {
  if (value === null) return;
  column.filled++;
  const kind = typeof value === 'string' ? kindOfText(value, column.isText) : kindOf(value);
  column.kinds.add(kind);
  if (kind === 'datetime') column.hasClock ||= !midnight.test(String(value));
  if (typeof value !== 'object' && !column.keys) return;
  const text = scalarText(value);
  if (text === null) column.nestsLongNumbers ||= holdsLongNumber(value);
  if (text === null || !column.keys) return;
  column.keys.add(text);
  const number = Number(text);
  if (Number.isSafeInteger(number)) column.highestInteger = Math.max(column.highestInteger, number);
}

function shortened(value: unknown): unknown {
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return text.length > longestInSample ? `${text.slice(0, longestInSample)}…` : value;
}

function measure(table: Table, row: SourceRow): void {
  const values = [...table.columns.values()].map((column) => {
    const value = own(row, column.name);
    column.widest = Math.max(column.widest, bytesInRow(value));
    return value;
  });
  table.widest = Math.max(table.widest, bytesOfRow(values));
}

function observeBatch(table: Table, { rows, columns = [] }: Batch): void {
  for (const { name, isText, label } of columns) {
    const column = table.columns.get(name) ?? addColumn(table, name);
    if (column) Object.assign(column, { isText, label });
  }
  for (const row of rows) {
    for (const name of Object.keys(row)) {
      const column = table.columns.get(name) ?? addColumn(table, name);
      if (column) observe(column, row[name]);
    }
    if (table.columns.size > fewestTooMany) measure(table, row);
    if (table.rowCount++ >= rowsInSample) continue;
    const kept = Object.entries(row).filter(([name]) => table.columns.has(name));
    table.sample.push(Object.fromEntries(kept.map(([name, value]) => [name, shortened(value)])));
  }
}

/** A mistyped name must not let in a column that was meant to be skipped. */
function requireKnown(chosen: object | undefined, known: string[], what: string): void {
  const stray = Object.keys(chosen ?? {}).find((name) => !known.includes(name));
  if (stray === undefined) return;
  const message = `tables names ${quote(stray)}, which is no ${what}.${didYouMean(stray, known)}`;
  throw invalidQuery('tables', 'unknown', message);
}

/** Reads every row once. Answers the tables that are not skipped. */
export async function profileTables(
  source: Source,
  options: ImportOptions,
  onRows: (count: number) => void,
): Promise<Table[]> {
  const tables = new Map<string, Table>();
  for await (const batch of source.batches()) {
    const name = batch.table;
    const table: Table = tables.get(name) ?? {
      name,
      rowCount: 0,
      choice: choiceFor(options, name),
      columns: new Map(),
      skippedColumns: new Set(),
      widest: 0,
      sample: [],
    };
    if (tables.set(name, table).size > mostTables) {
      const message = `The file has more than ${mostTables} tables; import it in parts.`;
      throw new SnaplineError('LIMIT_EXCEEDED', message);
    }
    if (!table.choice.skip) observeBatch(table, batch);
    onRows(batch.rows.length);
  }
  requireKnown(options.tables, [...tables.keys()], 'table of the import');
  const kept = [...tables.values()].filter(({ choice }) => !choice.skip);
  if (kept.length === 0) throw invalidQuery('tables', 'conflict', 'Every table is skipped.');
  for (const { name, choice, columns, skippedColumns } of kept) {
    requireKnown(
      choice.columns,
      [...columns.keys(), ...skippedColumns],
      `column of ${quote(name)}`,
    );
  }
  return kept;
}

/** Null for a column that is skipped. */
function addColumn(table: Table, name: string): Column | null {
  if (columnChoiceFor(table.choice, name).skip) {
    table.skippedColumns.add(name);
    return null;
  }
  if (table.columns.size === mostColumns) {
    throw new SnaplineError(
      'LIMIT_EXCEEDED',
      `${rowLabel(table.name, table.rowCount)}: ${quote(name)} is one column too many; a resource has at most ${mostColumns} fields.`,
    );
  }
  const column = newColumn(name, table);
  table.columns.set(name, column);
  return column;
}

/**
 * The column that becomes `id`. One named `id` is meant as the key, so a repeat in it is a bad row;
 * `ID` in a spreadsheet, or `order_id` in `orders`, may as well be what several lines share.
 */
export function keyOf({ columns, rowCount }: Table): Column | null {
  const named = [...columns.values()].filter(({ keys, kinds }) => keys && !isNested(kinds));
  const ids = named.filter(isNamedId).filter(({ filled }) => filled > 0);
  const isWhole = ({ filled, keys }: Column): boolean => filled === rowCount && !keys?.hasRepeats();
  const chosen = named.find(({ choice }) => choice.field === 'id');
  const id = ids.find(({ name }) => name === 'id') ?? ids.find(({ keys }) => !keys?.hasRepeats());
  return chosen ?? id ?? named.find(isWhole) ?? null;
}

import { quote, SnaplineError } from '../../errors';
import { rowLabel, type Source } from '../source';
import { KeySet } from './key-set';
import { holdsLongNumber, isNested, type Kind, kindOf, scalarText } from './kinds';
import { stemOf, wordsOf } from './words';

/** What a whole column holds. */
export interface Column {
  name: string;
  words: string[];
  kinds: Set<Kind>;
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
  columns: Map<string, Column>;
}

const mostTables = 500;
const mostColumns = 500;

export const isNamedId = ({ words }: Pick<Column, 'words'>): boolean => words.join() === 'id';

function newColumn(name: string, tableNames: string[]): Column {
  const words = wordsOf(name);
  const joined = words.join('');
  const isKeyOf = (table: string): boolean =>
    [stemOf(wordsOf(table)), wordsOf(table).join('')].some((stem) => joined === `${stem}id`);
  const keys = isNamedId({ words }) || tableNames.some(isKeyOf) ? new KeySet() : null;
  const kinds = new Set<Kind>();
  return { name, words, kinds, filled: 0, nestsLongNumbers: false, keys, highestInteger: 0 };
}

function observe(column: Column, value: unknown): void {
  if (value === null) return;
  column.filled++;
  column.kinds.add(kindOf(value));
  const text = scalarText(value);
  if (text === null) column.nestsLongNumbers ||= holdsLongNumber(value);
  if (text === null || !column.keys) return;
  column.keys.add(text);
  const number = Number(text);
  if (Number.isSafeInteger(number)) column.highestInteger = Math.max(column.highestInteger, number);
}

/** Reads every row once. `alias` is another name that the file's one table goes by. */
export async function profileTables(source: Source, alias?: string): Promise<Table[]> {
  const tables = new Map<string, Table>();
  for await (const { table: name, rows } of source.batches()) {
    const table = tables.get(name) ?? { name, rowCount: 0, columns: new Map<string, Column>() };
    if (tables.set(name, table).size > mostTables) {
      const message = `The file has more than ${mostTables} tables; import it in parts.`;
      throw new SnaplineError('LIMIT_EXCEEDED', message);
    }
    for (const row of rows) {
      for (const [columnName, value] of Object.entries(row)) {
        const column = table.columns.get(columnName) ?? addColumn(table, columnName, alias);
        observe(column, value);
      }
      table.rowCount++;
    }
  }
  return [...tables.values()];
}

function addColumn(table: Table, name: string, alias: string | undefined): Column {
  if (table.columns.size === mostColumns) {
    throw new SnaplineError(
      'LIMIT_EXCEEDED',
      `${rowLabel(table.name, table.rowCount)}: ${quote(name)} is one column too many; a resource has at most ${mostColumns} fields.`,
    );
  }
  const column = newColumn(name, alias ? [table.name, alias] : [table.name]);
  table.columns.set(name, column);
  return column;
}

/**
 * The column that becomes `id`. One named `id` is meant as the key, so a repeat in it is a bad row;
 * `order_id` in `orders` may as well be the order that several lines share.
 */
export function keyOf({ columns, rowCount }: Table): Column | null {
  const named = [...columns.values()].filter(({ keys, kinds }) => keys && !isNested(kinds));
  const ids = named.filter(isNamedId).filter(({ filled }) => filled > 0);
  const isWhole = ({ filled, keys }: Column): boolean => filled === rowCount && !keys?.hasRepeats();
  return ids.find(({ name }) => name === 'id') ?? ids[0] ?? named.find(isWhole) ?? null;
}

import { parseJson } from '../json/parse';
import type { CellType } from '../schema/fields/formats';
import { type Cell, cellText, PaddedNumber } from './cell';
import { type DateOrder, inThePast, readDate } from './dates';
import { readList } from './lists';
import { type DecimalMark, numberValue, readNumber } from './numbers';
import { meansMissing, readBoolean } from './words';

/** What a column's cells are read as. `keys` are a to-many relation's, and `list` is an array's. */
export type CellFormat = CellType | 'keys' | 'list';

export interface Spelling {
  decimal: DecimalMark;
  dateOrder: DateOrder;
  shortYears: 'past' | 'future';
  /** How deep JSON may nest. */
  depth: number;
}

function jsonOr(text: string, depth: number, otherwise: unknown): unknown {
  try {
    return parseJson(text, depth);
  } catch {
    return otherwise;
  }
}

function isoOf(text: string, { dateOrder, shortYears }: Spelling): string | null {
  const date = readDate(text);
  const iso = date?.[dateOrder] ?? null;
  return iso && date?.hasShortYear && shortYears === 'past' ? inThePast(iso) : iso;
}

function listOf(text: string, depth: number, areKeys: boolean): unknown {
  const json = text.startsWith('[') ? jsonOr(text, depth, null) : null;
  return json ?? readList(text, areKeys) ?? text;
}

/** The end of a time that is midnight where it was written. */
export const midnight = /[T ]00:00(:00(\.0+)?)?(Z|[+-][\d:]+)?$/;

type Read = (text: string, spelling: Spelling) => unknown;

/** Each gives back text that it cannot read, so that validation names the row. */
const readers: Record<Exclude<CellFormat, 'text'>, Read> = {
  number(text, { decimal }) {
    const plain = readNumber(text, true)?.[decimal];
    return plain ? numberValue(plain) : text;
  },
  decimal: (text, { decimal }) => readNumber(text, true)?.[decimal] ?? text,
  boolean: (text) => readBoolean(text) ?? (/^[01]$/.test(text) ? text === '1' : text),
  date: (text, spelling) => isoOf(text, spelling)?.replace(midnight, '') ?? text,
  datetime(text, spelling) {
    const iso = isoOf(text, spelling);
    if (!iso) return text;
    return iso.includes(':') ? iso : `${iso}T00:00:00Z`;
  },
  uuid: (text) => text,
  json: (text, { depth }) => jsonOr(text, depth, text),
  keys: (text, { depth }) => listOf(text, depth, true),
  list: (text, { depth }) => listOf(text, depth, false),
};

export type Convert = (cell: Cell) => unknown;

export function converterTo(format: CellFormat, spelling: Spelling): Convert {
  if (format === 'text') return (cell) => (cell === null ? null : cellText(cell));
  const read = readers[format];
  const takesNumbers = format === 'number' || format === 'decimal';
  return (cell) => {
    if (typeof cell === 'number' && takesNumbers) return cell;
    if (cell instanceof PaddedNumber && format !== 'keys' && format !== 'list') {
      return takesNumbers ? cell.value : read(String(cell.value), spelling);
    }
    const text = cellText(cell).trim();
    return text === '' || meansMissing(text) ? null : read(text, spelling);
  };
}

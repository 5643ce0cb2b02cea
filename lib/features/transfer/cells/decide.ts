import { quote } from '../../../core/errors';
import { fieldTypes } from '../../../core/schema/fields';
import { kindOfText } from '../infer/kinds';
import { ambiguous } from '../source';
import { ClashSearch, keepApart, noteClash } from './clashes';
import { names } from './column-names';
import {
  type CellFormat,
  type Convert,
  converterTo,
  type Spelling,
} from '../../../core/cells/convert';
import { type DateOrder, inThePast } from '../../../core/cells/dates';
import type { DecimalMark } from '../../../core/cells/numbers';
import { note, type Surveyed } from './remarks';
import type { Evidence, Tally } from './tally';
import { isSharedZone } from '../../../core/cells/zones';

/** A date this many years ahead is as likely to be one of the last century. */
const farAhead = 10;

/** The way that all the columns with a say agree on. */
function agreed<Way extends string>(evidence: Evidence<Way>[]): Way | undefined {
  const ways = new Set(evidence.flatMap(({ votes }) => [...votes.keys()]));
  return ways.size === 1 ? [...ways][0] : undefined;
}

function dateOrderOf(column: Surveyed, neighbours: Tally[]): DateOrder {
  const { doubt, leader } = column.tally.orders;
  if (leader || !doubt) return leader ?? 'dmy';
  const { row, text, readings } = doubt;
  const shared = agreed(neighbours.map(({ orders }) => orders));
  if (shared) {
    note(column, row, `${quote(text)} was read as ${readings[shared]}, like the other dates.`);
    return shared;
  }
  const place = { table: column.grid.table, row, column: column.name };
  throw ambiguous(place, `${quote(text)} may have the day or the month first.`, 'dateOrder', [
    { value: 'dmy', label: `Day first: ${readings.dmy}` },
    { value: 'mdy', label: `Month first: ${readings.mdy}` },
  ]);
}

/** Commas between cells go with decimal points, and semicolons with decimal commas. */
function usualMark(
  delimiter: string | null,
  text: string,
  shared?: DecimalMark,
): DecimalMark | null {
  if (delimiter === ',') return shared === 'comma' ? null : 'point';
  if (shared) return shared;
  if (delimiter === ';') return text.includes(',') ? 'comma' : null;
  return text.includes('.') ? 'point' : null;
}

function decimalMarkOf(column: Surveyed, neighbours: Tally[]): DecimalMark {
  const { doubt, leader, firstVote } = column.tally.marks;
  const { areDigits, areTriples, first: list } = column.tally.lists;
  const isOdd = leader === 'comma' ? column.grid.delimiter === ',' : areTriples;
  if (leader && firstVote && list && areDigits && isOdd) {
    const reading = `${quote(firstVote.text)} was read as ${firstVote.readings[leader]}`;
    note(column, firstVote.row, `${reading}. If it is a list, choose the type array.`);
  }
  if (leader || !doubt) return leader ?? 'point';
  const { row, text, readings } = doubt;
  const mark = usualMark(column.grid.delimiter, text, agreed(neighbours.map(({ marks }) => marks)));
  if (mark) {
    const remark = `${quote(text)} was read as ${readings[mark]}. The option decimal changes that.`;
    if (readings[mark] !== text) note(column, row, remark);
    return mark;
  }
  const place = { table: column.grid.table, row, column: column.name };
  const problem = `${quote(text)} may be ${readings.point} or ${readings.comma}.`;
  throw ambiguous(place, problem, 'decimal', [
    { value: 'point', label: `Decimal point: ${readings.point}` },
    { value: 'comma', label: `Decimal comma: ${readings.comma}` },
  ]);
}

function shortYearsOf(column: Surveyed): Spelling['shortYears'] {
  const { name, grid, tally } = column;
  if (!tally.shortYear) return 'future';
  const { row, text, iso } = tally.shortYear;
  const [year, pastYear] = [iso, inThePast(iso)].map((each) => each.slice(0, 4));
  if (names.past(name) && year !== pastYear) {
    note(
      column,
      row,
      `${quote(text)} was read as a date in ${pastYear}, since ${year} is to come.`,
    );
    return 'past';
  }
  if (Number(year) > new Date().getFullYear() + farAhead && !names.future(name)) {
    const place = { table: grid.table, row, column: name };
    throw ambiguous(place, `${quote(text)} may be in ${pastYear} or in ${year}.`, 'shortYears', [
      { value: 'past', label: `In the past: ${pastYear}` },
      { value: 'future', label: `In the future: ${year}` },
    ]);
  }
  note(column, row, 'a year of two digits was read as one from 1969 to 2068.');
  return 'future';
}

/** As the database would hold it: one instant has many spellings in ISO 8601. */
function asStored(convert: Convert, isKnown: boolean): Convert {
  return (cell) => {
    const value = convert(cell);
    const kind = typeof value === 'string' ? kindOfText(value) : null;
    const isTime = kind === 'datetime' || (isKnown && kind === 'fineTime');
    return isTime ? fieldTypes.datetime.parse(value, { type: 'datetime' }) : value;
  };
}

/** Says what the reading of a column loses. */
function explainLosses(column: Surveyed, convert: Convert, { format, searches }: Reading): void {
  const { missing, spellings, zoned } = column.tally;
  if (missing) note(column, missing.row, `${quote(missing.text)} was read as no value.`);
  if (zoned && isSharedZone(zoned.zone)) {
    note(column, zoned.row, `${quote(zoned.text)} was read as ${convert(zoned.text)}.`);
  }
  const [one, other] = spellings.clashUnder(convert) ?? [];
  const isCode = names.code(column.name) && column.tally.hasFraction;
  const padded = isCode ? spellings.padded : spellings.unevenlyPadded;
  if (one && other) noteClash(column, one, other);
  else if (format === 'number' && padded) {
    const remark = `${quote(padded.text)} is the same number as one without its last zero.`;
    note(column, padded.row, `${remark} ${keepApart}`);
  } else if (format !== 'uuid' && spellings.mayHideClash(convert)) {
    searches.push(new ClashSearch(column, convert));
  }
}

interface Reading {
  format: CellFormat;
  /** A field or a choice gave the format. */
  isKnown: boolean;
  /** The table's other columns that are not text. */
  neighbours: Tally[];
  depth: number;
  /** Gains a search if the column must be read again to tell whether two cells become one. */
  searches: ClashSearch[];
}

/** Settles how a column is spelled. Throws a question where its cells do not say. */
export function converterFor(column: Surveyed, reading: Reading): Convert {
  const { format, isKnown, neighbours, depth } = reading;
  const { chosen } = column;
  const isNumber = format === 'number' || format === 'decimal';
  const isDate = format === 'date' || format === 'datetime';
  const convert = converterTo(format, {
    decimal: chosen.decimal ?? (isNumber ? decimalMarkOf(column, neighbours) : 'point'),
    dateOrder: chosen.dateOrder ?? (isDate ? dateOrderOf(column, neighbours) : 'dmy'),
    shortYears: chosen.shortYears ?? (isDate ? shortYearsOf(column) : 'future'),
    depth,
  });
  if (format !== 'text') explainLosses(column, asStored(convert, isKnown), reading);
  return convert;
}

import { quote } from '../../../core/errors';
import type { ColumnChoice } from '../options';
import { names } from './column-names';
import type { CellFormat } from '../../../core/cells/convert';
import { note, type Surveyed } from './remarks';
import type { Sighting } from './tally';
import { areBooleans } from '../../../core/cells/words';
import { isSharedZone } from '../../../core/cells/zones';

const withUnit = /^-?\p{Sc}\s?[\d.,]+$|^-?[\d.,]+\s?(\p{Sc}|%|kg|g|km|cm|mm|USD|EUR|GBP)$/u;

const typeLabels = {
  number: 'Read as numbers',
  datetime: 'Read as times',
  json: 'Read as JSON',
  array: 'Read as lists',
} satisfies Partial<Record<NonNullable<ColumnChoice['type']>, string>>;

/** Says why a column is text, and proposes the type that reads it better. */
function textUnless(
  column: Surveyed,
  { row, text }: Sighting,
  reason: string,
  type: keyof typeof typeLabels,
): 'text' {
  const remark = `${quote(text)} ${reason}, so the column is text. The type ${type} converts it.`;
  note(column, row, remark, { label: typeLabels[type], choices: { type } });
  return 'text';
}

function textBecause(column: Surveyed, { row, text }: Sighting, reason: string): 'text' {
  note(column, row, `${quote(text)} ${reason}, so the column is text.`);
  return 'text';
}

/** Says which cell kept a column of mostly numbers or dates from being one. */
function explainText(column: Surveyed): 'text' {
  const { kinds, quotedAmount, areQuotedNumbers } = column.tally;
  if (quotedAmount && areQuotedNumbers && !names.code(column.name)) {
    return textUnless(column, quotedAmount, 'is in quotes', 'number');
  }
  const [most, ...others] = [...kinds].sort(
    ([kindA, a], [, b]) => b.count - a.count || (kindA === 'text' ? 1 : -1),
  );
  const [odd] = others.map(([, { first }]) => first).sort((a, b) => a.row - b.row);
  if (most && !odd && withUnit.test(most[1].first.text)) {
    return textBecause(column, most[1].first, 'has a unit');
  }
  if (!most || !odd || most[0] === 'text' || /^0\d+$/.test(odd.text)) return 'text';
  return textBecause(column, odd, `is not a ${most[0]}`);
}

/** Null for a column that holds no lists. */
function listFormat(column: Surveyed): CellFormat | null {
  const { name, chosen, grid, tally } = column;
  const { first, areKeys, areWrapped, areDigits, areTriples, areClose } = tally.lists;
  if (!first) return null;
  if (areKeys && (names.keys(name) || chosen.relation)) return 'keys';
  if (areWrapped) return textUnless(column, first, 'looks like a list', 'array');
  if (!areKeys || !areDigits || chosen.decimal) return null;
  const areNoNumbers = tally.kinds.has('text') || tally.marks.votes.size > 1;
  const areOddNumbers = grid.delimiter === ',' && tally.spellings.unevenlyPadded !== null;
  // Between semicolons, `104,105` is far more likely to have a decimal comma.
  const areNeighbours = areTriples && areClose && (grid.delimiter !== ';' || !tally.marks.doubt);
  const isLong = tally.lists.hasLongList;
  if (!((areNoNumbers && isLong) || areOddNumbers || areNeighbours)) return null;
  return textUnless(column, first, 'looks like a list', 'array');
}

function dateFormat(column: Surveyed): CellFormat {
  const { zoned, hasTime } = column.tally;
  if (!zoned) return hasTime ? 'datetime' : 'date';
  if (!isSharedZone(zoned.zone)) return textUnless(column, zoned, 'names its zone', 'datetime');
  return textBecause(column, zoned, `has the zone ${zoned.zone}, which differs between countries`);
}

function numberFormat(column: Surveyed, first: Sighting): CellFormat {
  const { name, tally } = column;
  if (names.digits(name)) return 'text';
  const { padded } = tally.spellings;
  // `7.0` is how some programs write the whole number 7.
  if (padded && names.code(name) && tally.hasFraction) {
    return textBecause(column, padded, 'would lose its last zero as a number');
  }
  if (names.date(name) && /^[2-5]\d{4}([.,]\d+)?$/.test(first.text)) {
    const remark = `${quote(first.text)} was read as a number. If it is a date, format it as one.`;
    note(column, first.row, remark);
  }
  return 'number';
}

/** The narrowest reading that fits every cell. */
export function inferFormat(column: Surveyed): CellFormat {
  const { kinds, marks, orders, missing, ...tally } = column.tally;
  if (tally.isAllJson && tally.hasNestedJson && !missing) return 'json';
  const [only] = kinds;
  // A column of nothing but NULL has no values; `none` or `-` alone may be someone's text.
  if (!only) return missing || tally.hasEmptyText ? 'text' : 'json';
  const [kind, { first }] = only;
  if (tally.isSpacedJson && !names.keys(column.name)) {
    return textUnless(column, first, 'is JSON that would not keep its spelling', 'json');
  }
  const list = listFormat(column);
  if (list) return list;
  if (kinds.size > 1 || kind === 'text') return explainText(column);
  if (kind === 'boolean') return areBooleans(tally.booleanWords) ? 'boolean' : 'text';
  if (marks.votes.size > 1 || orders.votes.size > 1) {
    note(column, first.row, `the ${kind}s are spelled in two ways, so the column is text.`);
    return 'text';
  }
  return kind === 'date' ? dateFormat(column) : numberFormat(column, first);
}

import { quote } from '../../../core/errors';
import type { Reading } from '../options';
import { ambiguous, type Choice, placeLabel, rowsLabel, unreadable, type Warn } from '../source';
import { cellText, type Grid, isFilled, type Line } from '../../../core/cells/cell';
import { areHeaderRows, hasImportIds, joinedLabels } from './header-rows';
import {
  filledCount,
  holdsLabels,
  labelsOverValues,
  looksLikeData,
  looksLikeLabels,
} from './line-shapes';

/** The columns' names, with the number of the last line that gives them. */
export interface Header extends Line {
  /** The header's lines as the file has them. */
  rows: string[][];
  /** What the header's other rows call the columns, where one row is enough to name them. */
  labels?: string[];
}

const linesInSample = 60;

/** The commonest of some counts, the largest among equals. Zero when there are none. */
export function commonest(counts: number[]): number {
  const times = (count: number): number => counts.filter((each) => each === count).length;
  return [...new Set(counts)].sort((a, b) => times(b) - times(a) || b - a)[0] ?? 0;
}

const usualWidth = (lines: Line[]): number =>
  commonest(lines.map(({ cells }) => cells.findLastIndex(isFilled) + 1));

/** The first line below any title or notes on the export. Null when two lines are as likely. */
function likelyHeader(lines: Line[]): Line | null {
  const [first = null] = lines;
  if (!first) return null;
  const below = (line: Line): Line[] => lines.slice(lines.indexOf(line) + 1);
  const afterGap = lines.find((line, position) => {
    const above = lines.slice(0, position);
    const isApart = line.number > (above.at(-1)?.number ?? Infinity) + 1;
    return isApart && above.every((each) => filledCount(each) < filledCount(line));
  });
  if (afterGap && holdsLabels(afterGap)) {
    const isPlain = filledCount(first) === 1 || labelsOverValues(afterGap, below(afterGap)) > 0;
    if (isPlain || filledCount(first) * 2 <= filledCount(afterGap)) return afterGap;
    // A record that fills a column without a name is wider than the header too.
    const isTop =
      labelsOverValues(first, below(first)) > 0 ||
      usualWidth(below(afterGap)) <= usualWidth([first]);
    return isTop ? first : null;
  }
  const indent = Math.min(...lines.map(({ cells }) => cells.findIndex(isFilled)));
  const wide = lines.find((line) => filledCount(line) * 2 > usualWidth(lines) - indent);
  if (!wide || !(holdsLabels(wide) || filledCount(first) === 1)) return first;
  // Records may fill few cells, so a wide one further down is no header.
  const isAmongRecords =
    filledCount(first) > 1 && lines.indexOf(wide) > 1 && labelsOverValues(wide, below(wide)) === 0;
  return isAmongRecords && labelsOverValues(first, below(first)) > 0 ? first : wide;
}

function headerChoices(lines: Line[]): Choice[] {
  const rows = lines.slice(0, 10).map(({ number, cells }) => ({
    value: number,
    label: `Row ${number}: ${cells.filter(isFilled).map(cellText).join(', ').slice(0, 60)}`,
  }));
  return [{ value: 0, label: 'No row names the columns' }, ...rows];
}

async function firstLines(grid: Grid, upTo: number): Promise<Line[]> {
  const sample: Line[] = [];
  for await (const lines of grid.lines()) {
    for (const line of lines) if (line.cells.some(isFilled)) sample.push(line);
    if (sample.length >= linesInSample + upTo) break;
  }
  return sample.slice(0, linesInSample + upTo);
}

/** The lines that name the columns together with `line`, which may be the upper or the lower. */
function likelyRows(line: Line, lines: Line[]): Line[] {
  const at = lines.indexOf(line);
  if (hasImportIds(lines[at + 2])) return lines.slice(at, at + 3);
  const start = [at - 1, at].find((each) => each >= 0 && areHeaderRows(lines.slice(each)));
  if (start === undefined) return [line];
  // Merged cells can stack a third row of names under the second.
  const hasThird = lines[start + 1]?.copies && areHeaderRows(lines.slice(start + 1));
  return lines.slice(start, start + (hasThird ? 3 : 2));
}

function headerOf(rows: Line[]): Header {
  const texts = rows.map(({ cells }) => cells.map(cellText));
  const common = { number: rows.at(-1)?.number ?? 0, rows: texts };
  if (hasImportIds(rows[2])) return { ...common, cells: rows[0]?.cells ?? [], labels: texts[1] };
  const lowest = rows.at(-1)?.cells ?? [];
  if (rows.length < 2) return { ...common, cells: lowest };
  const joined = joinedLabels(rows);
  // Under the names of groups, names that are all there and all different need no prefix.
  const isEnough = new Set(lowest.filter(isFilled).map(cellText)).size === joined.length;
  const hasGroups = rows.some((row) => filledCount(row) < joined.length);
  return isEnough && hasGroups
    ? { ...common, cells: lowest, labels: joined.map(cellText) }
    : { ...common, cells: joined };
}

function inferRows(table: string, line: Line, lines: Line[], warn: Warn): Line[] {
  const rows = likelyRows(line, lines);
  if (rows.length > 1) {
    const numbers = rowsLabel(rows.map(({ number }) => number));
    warn(
      `The header of ${quote(table)} was read from ${numbers}. The option headerRows changes that.`,
    );
    return rows;
  }
  const [next, ...rest] = lines.slice(lines.indexOf(line) + 1);
  if (next && looksLikeData(line, [next, ...rest])) {
    const problem = 'the row should name the columns, but looks like a record.';
    throw ambiguous({ table, row: line.number }, problem, 'headerRow', headerChoices(lines));
  }
  if (!next)
    warn(`${quote(table)} has no records: its last row, ${line.number}, was taken as the header.`);
  else if (rest.length > 1 && looksLikeLabels(next, rest)) {
    warn(
      `Row ${next.number} of ${quote(table)} was read as a record. If it is part of the header, choose headerRows=2.`,
      { table, label: `Read row ${next.number} as part of the header`, choices: { headerRows: 2 } },
    );
  }
  return rows;
}

/** What names the columns. Without a header, it is a line 0 of empty cells. */
export async function findHeader(
  grid: Grid,
  { headerRow, headerRows }: Reading,
  warn: Warn,
): Promise<Header> {
  const { table } = grid;
  const lines = await firstLines(grid, headerRow ?? 0);
  if (lines.length === 0) throw unreadable(`${placeLabel({ table })}: the file is empty.`);
  if (headerRow === 0) return { number: 0, cells: lines[0]?.cells.map(() => null) ?? [], rows: [] };

  const line = headerRow ? lines.find(({ number }) => number === headerRow) : likelyHeader(lines);
  if (!line) {
    const problem = headerRow
      ? 'the row is empty, so it cannot name the columns.'
      : 'this row may name the columns, and so may a later one.';
    const place = { table, row: headerRow ?? lines[0]?.number };
    throw ambiguous(place, problem, 'headerRow', headerChoices(lines));
  }
  const top = headerRow ?? (headerRows === 1 ? line : (likelyRows(line, lines)[0] ?? line)).number;
  const rows =
    (headerRow ?? headerRows)
      ? lines.filter(({ number }) => number >= top && number < top + (headerRows ?? 1))
      : inferRows(table, line, lines, warn);

  const above = lines.filter(({ number }) => number < top);
  if (above[0]) {
    const text = quote(above[0].cells.filter(isFilled).map(cellText).join(', '));
    const skipped = `${rowsLabel(above.map(({ number }) => number))}, starting with ${text}`;
    const advice = headerRow ? '' : ' The option headerRow sets another.';
    warn(
      `Row ${top} of ${quote(table)} was taken as the header, which left out ${skipped}.${advice}`,
    );
  }
  return headerOf(rows);
}

/** A name for each of `count` columns: trimmed, numbered when repeated, and made up when missing. */
export function columnNames({ cells }: Line, count: number): string[] {
  const given = Array.from({ length: count }, (_, position) =>
    cellText(cells[position]).replace(/\s+/g, ' ').trim(),
  );
  // `__proto__` cannot be the key of a plain row.
  const taken = new Set(['__proto__']);
  return given.map((text, position) => {
    const wanted = text || `column_${position + 1}`;
    let name = wanted;
    for (let copy = 2; taken.has(name) || (name !== text && given.includes(name)); copy++) {
      name = `${wanted}_${copy}`;
    }
    taken.add(name);
    return name;
  });
}

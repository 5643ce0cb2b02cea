import {
  type Cell,
  cellText,
  isFilled,
  type Line,
  MarkedText,
  PaddedNumber,
} from '../../../core/cells/cell';
import { readDate } from '../../../core/cells/dates';
import { readNumber } from '../../../core/cells/numbers';
import { meansMissing } from '../../../core/cells/words';

/** Text that records hold and headers do not. */
const valueShapes = Object.entries({
  email: /^[^\s@]+@[^\s@]+\.[a-z]{2,}$/i,
  address: /^https?:\/\/\S+$/,
  uuid: /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i,
  amount: /^-?\p{Sc}\s?\d[\d.,]*$/u,
  phone: /^(\+|0)\d[\d -]{4,}$/,
});

/** Null for a cell that could be a column's name. */
function valueKind(cell: Cell | undefined): string | null {
  if (typeof cell === 'number' || cell instanceof PaddedNumber) return 'number';
  const text = cellText(cell);
  if (text.length > 300) return null;
  if (!(cell instanceof MarkedText)) {
    if (readNumber(text, false)) return 'number';
    if (readDate(text)) return 'date';
  }
  return valueShapes.find(([, shape]) => shape.test(text))?.[0] ?? null;
}

const isYear = (cell: Cell | undefined): boolean => /^(19|20)\d\d$/.test(cellText(cell));

/** A merged cell counts once. */
export const filledCount = ({ cells, copies = [] }: Line): number =>
  cells.filter(isFilled).length - copies.length;

export const holdsLabels = ({ cells }: Line): boolean =>
  cells.every((cell) => valueKind(cell) === null || isYear(cell));

/** Whether most cells at a position are numbers, dates or the like. */
export function holdValues(lines: Line[], position: number): boolean {
  const cells = lines.map(({ cells }) => cells[position]).filter(isFilled);
  return cells.filter((cell) => valueKind(cell) !== null).length > cells.length * 0.75;
}

/** In how many columns a line has words, and the lines below it have values. */
export function labelsOverValues({ cells }: Line, below: Line[]): number {
  const isOver = (cell: Cell, position: number): boolean =>
    isFilled(cell) &&
    valueKind(cell) === null &&
    !meansMissing(cellText(cell)) &&
    holdValues(below, position);
  return cells.filter(isOver).length;
}

/** A header does not have a number where the row below it has one, nor a word that fills its column. */
export function looksLikeData(line: Line, below: Line[]): boolean {
  const hasValue = line.cells.some((cell, position) => {
    const kind = isYear(cell) ? null : valueKind(cell);
    const next = below.find(({ cells }) => isFilled(cells[position]));
    return kind !== null && kind === valueKind(next?.cells[position]);
  });
  if (hasValue || labelsOverValues(line, below) > 0) return hasValue;
  const others = below.filter(({ cells }) => cells.join() !== line.cells.join());
  return line.cells.some((cell, position) => {
    const same = others.filter(({ cells }) => cell !== null && cells[position] === cell).length;
    // A survey repeats a choice's name in the rows that chose it, and leaves the others empty.
    const filled = others.filter(({ cells }) => isFilled(cells[position])).length;
    return same > 1 && same * 4 > others.length && same < filled;
  });
}

/** Like a row of units: it has no value, though the lines below it have several columns of them. */
export function looksLikeLabels(line: Line, below: Line[]): boolean {
  const valued = line.cells.filter((_, position) => holdValues(below, position)).length;
  return holdsLabels(line) && valued > 1 && labelsOverValues(line, below) > 0;
}

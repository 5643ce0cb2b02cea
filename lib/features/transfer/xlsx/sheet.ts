import { type Cell, type Line, MarkedText, PaddedNumber } from '../../../core/cells/cell';
import type { Archive, XmlHandlers } from './archive';
import { digitsText } from './digits';
import { addLink, type Overlays, overlayWith } from './overlays';
import { columnOf, lastColumn, serialText, unescapeText } from './values';
import { RichText, type Workbook } from './workbook';

const linkFormula = /^HYPERLINK\(\s*"((?:[^"]|"")*)"\s*[,;)]/i;

/** Decimals that a format hides are kept, and so are the zeros that it adds. */
function paddedTo(decimals: number, number: number): Cell {
  const text = number.toFixed(decimals);
  return text.endsWith('0') && Number(text) === number ? new PaddedNumber(number, text) : number;
}

/** A formula's cell holds the value that was last worked out for it, and is read like any other. */
function cellOf(
  { t: type = 'n', s: style }: Record<string, string>,
  value: string,
  { formats, strings, from1904 }: Workbook,
): Cell {
  const format = formats[Number(style ?? 0)] ?? 'general';
  if (type === 'n') {
    const number = value === '' ? NaN : Number(value);
    if (!Number.isFinite(number)) return value || null;
    if (format === 'general' || format === 'text') return /^\d{16,}$/.test(value) ? value : number;
    if (typeof format === 'string') return serialText(number, format, from1904);
    if ('decimals' in format) return paddedTo(format.decimals, number);
    // A postal code or a phone number is often a number that its format pads and divides.
    if (!Number.isSafeInteger(number) || number < 0) return /^\d+$/.test(value) ? value : number;
    const text = digitsText(String(number), format);
    return /^\d+$/.test(text) ? text : new MarkedText(text);
  }
  if (type === 'b') return value === '' ? null : value === '1' || value === 'true';
  if (type === 'd' && format === 'date') return value.replace(/T00:00:00(\.0+)?Z?$/, '') || null;
  const text = type === 's' ? (strings[Number(value || NaN)] ?? '') : value;
  return format === 'text' ? new MarkedText(text) : text.trim() || null;
}

/** `onUncomputed` hears of the row of a formula that was saved without its value. */
export async function* sheetLines(
  archive: Archive,
  workbook: Workbook,
  { path, overlays }: { path: string; overlays: Overlays },
  onUncomputed: (row: number) => void,
): AsyncGenerator<Line[]> {
  const inline = new RichText();
  const lines: Line[] = [];
  let line: Line = { number: 0, cells: [] };
  let attributes: Record<string, string> = {};
  let [value, column, isInValue, hasFormula] = ['', -1, false, false];
  let [formula, isInFormula] = ['', false];
  const overlay = overlayWith(overlays);

  function closeCell(): void {
    const text = attributes.t === 'inlineStr' ? inline.take() : unescapeText(value);
    if (hasFormula && text === '' && attributes.t !== 'str') onUncomputed(line.number);
    const cell = cellOf(attributes, text, workbook);
    if (cell === null) return;
    if (column < 0 || column >= lastColumn) throw new Error('A cell lies outside the sheet.');
    while (line.cells.length < column) line.cells.push(null);
    line.cells[column] = cell;
    const address = hasFormula ? linkFormula.exec(formula)?.[1] : undefined;
    if (address) addLink(line, column, address.replaceAll('""', '"'));
  }

  const handlers: XmlHandlers = {
    open(name, given) {
      if (name === 'c') {
        [attributes, value, hasFormula] = [given, '', false];
        column = given.r ? columnOf(given.r) : column + 1;
      } else if (name === 'row') {
        [line, column] = [{ number: Number(given.r) || line.number + 1, cells: [] }, -1];
      } else if (name === 'v') isInValue = true;
      else if (name === 'f') [formula, hasFormula, isInFormula] = ['', true, true];
      else inline.toggle(name, true);
    },
    text(text) {
      if (isInValue) value += text;
      else if (isInFormula) formula += text;
      else inline.add(text);
    },
    close(name) {
      if (name === 'v') isInValue = false;
      else if (name === 'c') closeCell();
      else if (name === 'f') isInFormula = false;
      else if (name === 'row' && line.cells.length > 0) {
        overlay(line);
        lines.push(line);
      } else inline.toggle(name, false);
    },
  };
  yield* archive.stream(path, handlers, () => lines.splice(0));
}

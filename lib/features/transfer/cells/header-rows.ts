import { type Cell, cellText, isFilled, type Line } from '../../../core/cells/cell';
import { filledCount, holdsLabels, holdValues, labelsOverValues } from './line-shapes';

/** What SurveyMonkey writes under a question that has one answer. */
const onlyAnswer = /^(Open-Ended )?Response$/;

/** The last of the three header rows that Qualtrics writes. */
export const hasImportIds = (line: Line | undefined): boolean =>
  cellText(line?.cells[0]).startsWith('{"ImportId"');

const ownCell = ({ cells, copies }: Line, position: number): boolean =>
  isFilled(cells[position]) && !copies?.includes(position);

/** Whether the first line names groups of columns, and the second the columns in each group. */
export function areHeaderRows([top, bottom, ...records]: Line[]): boolean {
  if (!top || bottom?.number !== top.number + 1 || records.length === 0) return false;
  if (!holdsLabels(top)) return false;
  const start = top.cells.findIndex(isFilled);
  const positions = [...bottom.cells.keys()];
  const grouped = positions.filter((at) => at > start && !ownCell(top, at) && ownCell(bottom, at));
  const alone = [...top.cells.keys()].filter((at) => ownCell(top, at) && !ownCell(bottom, at));
  // A survey's choices may be numbers.
  if (alone.includes(0) && bottom.cells.some((cell) => onlyAnswer.test(cellText(cell))))
    return true;
  if (!holdsLabels(bottom) || grouped.length === 0) return false;
  // One cell at the start of a row is a title.
  if (filledCount(top) === 1 && start <= bottom.cells.findIndex(isFilled)) return false;
  if (top.copies?.some((at) => grouped.includes(at))) return true;

  const labels = bottom.cells.filter(isFilled).map(cellText);
  const hasRepeats = new Set(labels).size < labels.length;
  const overValues = labelsOverValues(bottom, records);
  const lacksValue = alone.some(
    (at) => holdValues(records, at) && records.every(({ cells }) => isFilled(cells[at])),
  );
  const isIndented = start > bottom.cells.findIndex(isFilled);
  const areSpread = top.cells.findLastIndex(isFilled) - start >= filledCount(top);
  if (overValues > 1) return hasRepeats || isIndented || areSpread || alone.length > 0;
  if (overValues === 1 && (isIndented || alone.includes(0))) return true;
  return lacksValue && (grouped.length > 1 || areSpread);
}

/** Each column's labels from top to bottom. A group's name also goes to the columns at its right. */
export function joinedLabels(rows: Line[]): Cell[] {
  const width = Math.max(...rows.map(({ cells }) => cells.length));
  let previous: string[] = [];
  return Array.from({ length: width }, (_, position) => {
    const given = rows.map(({ cells }) => cellText(cells[position]).trim());
    const first = given.findIndex(Boolean);
    if (first === -1) return null;
    // Merged cells say themselves how far a group reaches.
    previous = given.map((text, at) =>
      at < first && !rows[at]?.copies ? (previous[at] ?? '') : text,
    );
    const labels = previous.filter((text, at) => text !== '' && !(at > 0 && onlyAnswer.test(text)));
    return [...new Set(labels)].join(': ') || (given[first] ?? null);
  });
}

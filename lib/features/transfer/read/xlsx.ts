import { quote } from '../../../core/errors';
import type { Limits } from '../../../core/limits';
import { type Grid, isFilled, type Line } from '../../../core/cells/cell';
import { unreadable } from '../source';
import { Archive } from '../xlsx/archive';
import { type Overlays, overlaysOf } from '../xlsx/overlays';
import { sheetLines } from '../xlsx/sheet';
import { readWorkbook, type Sheet } from '../xlsx/workbook';
import type { ImportFile } from './upload';

const unnamedSheet = /^(sheet|tabelle|feuil|hoja|foglio|blad|planilha|лист) ?\d*$/i;

async function hasCells(groups: AsyncIterable<Line[]>): Promise<boolean> {
  for await (const lines of groups)
    if (lines.some(({ cells }) => cells.some(isFilled))) return true;
  return false;
}

/** A grid for each sheet in use. A workbook's only sheet goes by `fileTable`, if that is given. */
export async function xlsxGrids(
  file: ImportFile,
  fileTable: string | null,
  limits: Limits,
  warn: (message: string) => void,
): Promise<Grid[]> {
  const archive = await Archive.open(file, limits);
  const workbook = await readWorkbook(archive);
  const uncomputed = new Set<Sheet>();
  const overlays = new Map<Sheet, Overlays>();
  async function* linesOf(sheet: Sheet): AsyncGenerator<Line[]> {
    const { path } = sheet;
    const found = overlays.get(sheet) ?? (await overlaysOf(archive, path));
    overlays.set(sheet, found);
    yield* sheetLines(archive, workbook, { path, overlays: found }, (row) => {
      if (uncomputed.has(sheet)) return;
      uncomputed.add(sheet);
      warn(
        `From row ${row}, the sheet ${quote(sheet.name)} has formulas without saved values, read as empty. Open and save it in a spreadsheet program.`,
      );
    });
  }

  const used: Sheet[] = [];
  for (const sheet of workbook.sheets) {
    if (sheet.isHidden) warn(`The sheet ${quote(sheet.name)} is hidden, and was left out.`);
    else if (await hasCells(linesOf(sheet))) used.push(sheet);
  }
  if (used.length === 0) throw unreadable('The workbook is empty: no sheet has a value.');
  const tableOf = ({ name }: Sheet): string => {
    if (fileTable === null) return name;
    if (used.length === 1) return fileTable;
    return unnamedSheet.test(name) ? `${fileTable} ${name}` : name;
  };
  return used.map((sheet) => ({
    table: tableOf(sheet),
    delimiter: null,
    lines: () => linesOf(sheet),
  }));
}

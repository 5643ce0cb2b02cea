import { Readable } from 'node:stream';
import yazl from 'yazl';
import { quote, SnaplineError } from '../../../core/errors';
import { type Json, own } from '../../../core/json/value';
import type { Row } from '../../../core/schema/model';
import type { CellFormat } from '../../../core/cells/convert';
import { fixedParts, sheetEnd, sheetPath, sheetStart, styles } from '../xlsx/parts';
import { escapeText, serialOf } from '../xlsx/values';
import type { ExportTable } from './table';

const mostRecords = 1_048_575;
const longestCell = 32_767;

const columnLetters = (position: number): string =>
  (position >= 26 ? columnLetters(Math.floor(position / 26) - 1) : '') +
  String.fromCharCode(65 + (position % 26));

const textCell = (text: string, style: number): string =>
  `s="${style}" t="inlineStr"><is><t xml:space="preserve">${escapeText(text)}</t></is>`;

const textOf = (value: Json, holds: CellFormat): string =>
  holds === 'json' ? JSON.stringify(value) : String(value);

/** What follows a cell's reference. No cell has a formula, and a string cell is never taken for one. */
function cellBody(value: Json, holds: CellFormat): string {
  const text = textOf(value, holds);
  if (holds === 'text') return textCell(text, styles.text);
  if (holds === 'boolean') return `t="b"><v>${Number(value)}</v>`;
  if (holds === 'date' || holds === 'datetime') {
    const serial = serialOf(text);
    if (serial !== null) return `s="${styles[holds]}"><v>${serial}</v>`;
  }
  // Excel keeps 15 digits, and no zeros at the end of a fraction.
  const fitsNumber = holds === 'decimal' && text.length <= 15 && String(Number(text)) === text;
  if (holds === 'number' || fitsNumber) return `s="${styles.general}"><v>${text}</v>`;
  return textCell(text, styles.general);
}

function requireFit({ columns }: ExportTable, record: Row, count: number): void {
  const refuse = (problem: string): Error =>
    new SnaplineError(
      'LIMIT_EXCEEDED',
      `${problem} Export CSV or JSON instead, or narrow the query.`,
    );
  if (count > mostRecords) throw refuse(`A worksheet holds ${mostRecords} records.`);
  for (const { name, holds } of columns) {
    const { length } = textOf(own(record, name) ?? null, holds);
    if (length <= longestCell) continue;
    const which = record.id === undefined ? `number ${count}` : quote(record.id);
    throw refuse(
      `${name} of the record ${which} has ${length} characters; a cell holds ${longestCell}.`,
    );
  }
}

async function* sheetXml(table: ExportTable): AsyncGenerator<string> {
  const columns = table.columns.map((column, at) => ({ ...column, letters: columnLetters(at) }));
  const names = columns.map(
    ({ name, letters }) => `<c r="${letters}1" ${textCell(name, styles.header)}</c>`,
  );
  yield `${sheetStart}<row r="1">${names.join('')}</row>`;
  let row = 1;
  for await (const records of table.pages()) {
    let xml = '';
    for (const record of records) {
      requireFit(table, record, row++);
      xml += `<row r="${row}">`;
      for (const { name, holds, letters } of columns) {
        const value = own(record, name) ?? null;
        if (value !== null) xml += `<c r="${letters}${row}" ${cellBody(value, holds)}</c>`;
      }
      xml += '</row>';
    }
    yield xml;
  }
  yield sheetEnd;
}

async function* zipped(table: ExportTable): AsyncGenerator<Uint8Array> {
  const zip = new yazl.ZipFile();
  // yazl's types call its output, a PassThrough, by the older interface.
  const output = zip.outputStream as Readable;
  const sheet = Readable.from(sheetXml(table), { objectMode: false });
  for (const source of [sheet, zip]) source.on('error', (error: Error) => output.destroy(error));
  for (const [path, xml] of fixedParts(table.name)) zip.addBuffer(Buffer.from(xml), path);
  zip.addReadStream(sheet, sheetPath, { compressionLevel: 3 });
  zip.end();
  try {
    yield* output;
  } finally {
    sheet.destroy();
  }
}

/** Reads the records twice: a refusal can say what does not fit only before the file has begun. */
export async function xlsxBytes(table: ExportTable): Promise<AsyncIterable<Uint8Array>> {
  let count = 0;
  for await (const records of table.pages()) {
    for (const record of records) requireFit(table, record, ++count);
  }
  return zipped(table);
}

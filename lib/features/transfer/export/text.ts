import { type Json, own } from '../../../core/json/value';
import type { CellFormat } from '../../../core/cells/convert';
import { guardFormula } from '../../../core/cells/formula';
import type { ExportTable } from './table';

const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`;

/** Text is always in quotes and null never is, which is how an import tells `"7"` from 7. */
function csvCell(value: Json | undefined, holds: CellFormat): string {
  if (value === null || value === undefined) return '';
  if (holds === 'text') return quoted(guardFormula(String(value)));
  if (holds !== 'json') return String(value);
  const json = JSON.stringify(value);
  return /[",]/.test(json) ? quoted(json) : json;
}

export async function* csvText({ columns, pages }: ExportTable): AsyncGenerator<string> {
  // Without the byte-order mark, Excel reads the file in the computer's own code page.
  yield `\ufeff${columns.map(({ name }) => name).join(',')}\r\n`;
  for await (const records of pages()) {
    const lines = records.map((record) =>
      columns.map(({ name, holds }) => csvCell(own(record, name), holds)).join(','),
    );
    yield lines.map((line) => `${line}\r\n`).join('');
  }
}

export async function* jsonText({ pages }: ExportTable): AsyncGenerator<string> {
  let count = 0;
  yield '[';
  for await (const records of pages()) {
    yield records.map((record) => (count++ > 0 ? ',\n' : '\n') + JSON.stringify(record)).join('');
  }
  yield '\n]\n';
}

export async function* ndjsonText({ pages }: ExportTable): AsyncGenerator<string> {
  for await (const records of pages()) {
    yield records.map((record) => `${JSON.stringify(record)}\n`).join('');
  }
}

import { guardFormula, unguardFormula } from '@/lib/core/cells/formula';

/** A quoted cell counts as one only if its closing quote ends the cell: `"A" grade` is plain text. */
const nextCell = /(?:"([^"]*(?:""[^"]*)*)"(?=[\t\r\n]|$)|([^\t\r\n]*))(\t|\r\n|[\r\n]|$)/y;

/** Reads what Excel and Google Sheets put on the clipboard. Every row gets the same length. */
export function parseTable(text: string): string[][] {
  const body = text.replace(/(\r\n|[\r\n])$/, '');
  const rows: string[][] = [];
  let row: string[] = [];
  nextCell.lastIndex = 0;
  for (;;) {
    const [, quoted, plain = '', end = ''] = nextCell.exec(body) ?? [];
    // Both programs quote only a cell that holds a tab, a line break or a quote.
    const needsQuotes = quoted !== undefined && /[\t\r\n"]/.test(quoted);
    const bare = quoted === undefined ? plain : `"${quoted}"`;
    row.push(unguardFormula(needsQuotes ? quoted.replaceAll('""', '"') : bare));
    if (end === '\t') continue;
    rows.push(row);
    row = [];
    if (end === '') break;
  }
  const width = rows.reduce((most, { length }) => Math.max(most, length), 0);
  return rows.map((cells) => Array.from({ length: width }, (_, column) => cells[column] ?? ''));
}

function formatCell(text: string): string {
  const safe = /^-\d+(\.\d+)?$/.test(text) ? text : guardFormula(text);
  return /[\t\r\n]|^"/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** Text that a spreadsheet would run as a formula gets an apostrophe, as in an export. */
export function formatTable(rows: string[][]): string {
  const text = rows.map((cells) => cells.map(formatCell).join('\t')).join('\n');
  // A reader drops one line break at the end, which must not be that before an empty last row.
  return text === '' || text.endsWith('\n') ? `${text}\n` : text;
}

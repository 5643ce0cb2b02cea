import { quote } from '../../../core/errors';
import { limitExceeded, type Limits } from '../../../core/limits';
import { type Grid, isFilled, type Line } from '../../../core/cells/cell';
import { commonest } from '../cells/header';
import type { Reading } from '../options';
import { placeLabel, unreadable } from '../source';
import { CsvParser, MalformedCsv, type Quoting } from './csv-parser';
import { legacyEncodingOf } from './encoding';
import { firstPiece, textOf } from './text';
import type { Bytes } from './upload';

/** Excel reads the delimiter from such a first line, and does not show it as a row. */
const delimiterLine = /^"?sep=([^"\r\n])"?[,;\t]*(\r\n|\r|\n)/i;

/** In psql's aligned output, a `+` at a column's edge says that the value goes on in the next line. */
const psqlRule = /^.*\r?\n-+(\+-+)+\r?\n/;
const psqlBreak = /\+(\||\r?\n)/;

async function hasPsqlBreak(pieces: AsyncIterable<string>): Promise<boolean> {
  let end = '';
  for await (const piece of pieces) {
    if (psqlBreak.test(end + piece)) return true;
    end = piece.slice(-2);
  }
  return false;
}

/** How regular a table this delimiter makes of the file's start. Zero when it makes one column. */
function fitOf(sample: string, delimiter: string, { quoting }: Reading): number {
  let lines: Line[];
  try {
    lines = new CsvParser(delimiter, { mode: quoting }).push(`${sample}\n`, false).slice(0, 100);
  } catch {
    return 0;
  }
  const widths = lines.filter(({ cells }) => cells.some(isFilled)).map(({ cells }) => cells.length);
  const usual = commonest(widths.filter((width) => width > 1));
  const share = widths.filter((width) => width === usual).length / widths.length;
  // A sign that only a few rows hold is part of their text.
  if (usual < 2 || (widths[0] === 1 && share < 0.5)) return 0;
  return share + (widths[0] === usual ? 0.5 : 0) + usual / 100_000;
}

function delimiterOf(sample: string, reading: Reading): string {
  const fits = ['\t', ';', ',', '|'].map((each) => ({ each, fit: fitOf(sample, each, reading) }));
  const [best] = fits.filter(({ fit }) => fit > 0).sort((a, b) => b.fit - a.fit);
  return best?.each ?? ',';
}

interface CsvFile {
  table: string;
  delimiter: string;
  quoting: Quoting;
  mixedGuards: Map<number, number>;
}

async function* linesOf(
  pieces: AsyncIterable<string>,
  { table, delimiter, quoting, mixedGuards }: CsvFile,
  limits: Limits,
): AsyncGenerator<Line[]> {
  const parser = new CsvParser(delimiter, quoting);
  let isFirst = true;
  try {
    for await (const piece of pieces) {
      yield parser.push(isFirst ? piece.replace(delimiterLine, '') : piece, false);
      isFirst = false;
      if (parser.rest.length <= limits.bodySize) continue;
      const label = placeLabel({ table, row: parser.linesRead + 1 });
      const problem = `${label} is too large for one record, or has a quote that is never closed.`;
      throw limitExceeded(limits, 'bodySize', problem);
    }
    yield parser.push('', true);
    for (const [position, row] of parser.guarded) {
      if (parser.unguarded.has(position)) mixedGuards.set(position, row);
    }
  } catch (error) {
    if (!(error instanceof MalformedCsv)) throw error;
    throw unreadable(`${placeLabel({ table, row: error.row })}: ${error.message}`);
  }
}

export async function csvGrid(
  bytes: Bytes,
  table: string,
  reading: Reading,
  limits: Limits,
  warn: (message: string) => void,
): Promise<Grid> {
  const encoding = reading.encoding ?? (await legacyEncodingOf(bytes, table, warn));
  const sample = await firstPiece(bytes, encoding);
  if (sample.trimStart().startsWith('```')) {
    throw unreadable(`${placeLabel({ table, row: 1 })} is a Markdown code fence. Remove it.`);
  }
  const given = reading.delimiter === 'tab' ? '\t' : reading.delimiter;
  const delimiter = given ?? delimiterLine.exec(sample)?.[1] ?? delimiterOf(sample, reading);
  if (psqlRule.test(sample) && (await hasPsqlBreak(textOf(bytes, encoding)))) {
    warn(
      `${quote(table)} has a cell that ends in +, which is how psql prints a line break. Each line became a record of its own. To keep such values whole, export with psql --csv.`,
    );
  }
  let hasDoubted = false;
  const onDoubt: Quoting['onDoubt'] = (row, isText) => {
    const remark = isText
      ? 'a quote was read as text, since it would join whole rows. With quoting=standard it opens a cell.'
      : 'a cell in quotes takes in the next line, which looks like a row. With quoting=none, quotes are text.';
    if (!hasDoubted) warn(`${placeLabel({ table, row })}: ${remark}`);
    hasDoubted = true;
  };
  const mixedGuards = new Map<number, number>();
  const quoting = { mode: reading.quoting, onDoubt };
  const lines = (): AsyncIterable<Line[]> =>
    linesOf(textOf(bytes, encoding), { table, delimiter, quoting, mixedGuards }, limits);
  return { table, delimiter, lines, mixedGuards };
}

import { quote } from '../../../core/errors';
import type { Limits } from '../../../core/limits';
import type { Grid } from '../../../core/cells/cell';
import { readJsonText } from '../cells/json-text';
import { readTable, type TableReading } from '../cells/table';
import { losesLetters, validName } from '../infer/words';
import { choiceFor, type ImportOptions } from '../options';
import { type Batch, Notes, type Source, unreadable, type Warn } from '../source';
import { csvGrid } from './csv';
import { legacyEncodingOf } from './encoding';
import { formatOf } from './formats';
import { jsonSource } from './json';
import { ndjsonBatches } from './ndjson';
import { textOf } from './text';
import { withPlainValues } from './typed-json';
import type { ImportFile } from './upload';
import { xlsxGrids } from './xlsx';

export interface FileReading {
  options: ImportOptions;
  limits: Limits;
  expected(table: string, column: string): ReturnType<TableReading['expected']>;
  onRows(count: number): void;
}

type Tables = () => AsyncIterable<Batch>;

/** `exports/Order lines.json` holds the table `Order lines`. */
function tableNameIn(filename: string): string {
  return (filename.split(/[\\/]/).at(-1) ?? '').replace(/\.[a-z]+$/i, '');
}

/** What APIs call the array in their answers, and the objects beside it. */
const wrapperName =
  /^(data|results?|items|records|rows|values?|docs|documents|entries|objects|list|content|hits|payload)$/i;
const aboutAnswer = /^_?(meta|metadata|links|pagination|paging|page_?info|info)$/i;

/** `{"data": […]}` in `posts.json` is better called `posts`. */
function proposeName(
  tables: string[],
  fileTable: string,
  { options }: FileReading,
  warn: Warn,
): void {
  const [table, ...others] = tables.filter((each) => !aboutAnswer.test(each));
  if (table === undefined || others.length > 0 || !wrapperName.test(table)) return;
  for (const extra of tables.filter((each) => each !== table && !choiceFor(options, each).skip)) {
    const message = `${quote(extra)} may describe the answer and not be a table. The choice skip leaves it out.`;
    warn(message, { table: extra, label: 'Leave it out', choices: { skip: true } });
  }
  const resource = validName(fileTable, 'table');
  const isBetter = !wrapperName.test(resource) && !losesLetters(fileTable);
  if (!isBetter || choiceFor(options, table).resource !== undefined) return;
  warn(
    `The table is called ${quote(table)}, as in the file. To name it ${resource}, choose that as its resource.`,
    {
      table,
      label: `Name it ${resource}, after the file`,
      choices: { resource },
    },
  );
}

async function openFile(file: ImportFile, fileReading: FileReading, warn: Warn): Promise<Tables[]> {
  const { options, limits, expected, onRows } = fileReading;
  const fileTable = tableNameIn(file.name) || (options.resource ?? null);
  const format = options.format ?? (await formatOf(file));
  const choice = choiceFor(options, fileTable ?? '');
  const encodingOfJson = async (): Promise<string | undefined> =>
    choice.encoding ?? legacyEncodingOf(file.bytes, fileTable ?? '', warn);
  const readingFor = (table: string): TableReading => ({
    choice: choiceFor(options, table),
    expected: (column) => expected(table, column),
    limits,
    warn,
    onRows,
  });
  if (format === 'json') {
    const source = jsonSource(file.bytes, fileTable, limits, await encodingOfJson());
    const tables = await readJsonText(
      () => withPlainValues(source.batches(), readingFor),
      readingFor,
    );
    for (const warning of source.warnings) warn(warning);
    if (fileTable !== null) proposeName([...source.tables], fileTable, fileReading, warn);
    return [tables];
  }

  async function tablesOf(grid: Grid): Promise<Tables> {
    const reading = readingFor(grid.table);
    return reading.choice.skip ? skipped(grid.table) : readTable(grid, reading);
  }

  if (format === 'xlsx') {
    const tables: Tables[] = [];
    for (const grid of await xlsxGrids(file, fileTable, limits, warn))
      tables.push(await tablesOf(grid));
    return tables;
  }
  if (fileTable === null) {
    throw unreadable('The file is one table: name its resource with resource or filename.');
  }
  if (choice.skip) return [skipped(fileTable)];
  if (format === 'ndjson') {
    const encoding = await encodingOfJson();
    const batches: Tables = () =>
      withPlainValues(ndjsonBatches(textOf(file.bytes, encoding), fileTable, limits), readingFor);
    return [await readJsonText(batches, readingFor)];
  }
  const delimiter = choice.delimiter ?? (format === 'tsv' ? 'tab' : undefined);
  return [
    await tablesOf(await csvGrid(file.bytes, fileTable, { ...choice, delimiter }, limits, warn)),
  ];
}

/** A skipped table is not read, so it cannot raise a question. */
function skipped(table: string): Tables {
  return async function* () {
    yield { table, start: 0, rows: [] };
  };
}

/** The tables of all the files, as one source. */
export async function openFiles(files: ImportFile[], reading: FileReading): Promise<Source> {
  const { warnings, proposals, warn } = new Notes();
  const parts: Tables[] = [];
  for (const file of files) {
    if (file.isLeftOut)
      warn(`${quote(file.name)} in the archive is not a table, and was left out.`);
    else parts.push(...(await openFile(file, reading, warn)));
  }
  return {
    warnings,
    proposals,
    async *batches() {
      const seen = new Set<string>();
      for (const part of parts) {
        for await (const batch of part()) {
          if (batch.start === 0 && seen.has(batch.table)) {
            throw unreadable(`Two files have a table ${quote(batch.table)}. Rename one of them.`);
          }
          seen.add(batch.table);
          yield batch;
        }
      }
    },
  };
}

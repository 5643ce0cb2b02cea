import { createReadStream, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { system } from '../../core/access/caller';
import { StartupError } from '../../platform/config';
import { isSnaplineError, quote, type SnaplineError } from '../../core/errors';
import {
  importFiles,
  type ImportOptions,
  type ImportReport,
  type OnProgress,
  parseImportOptions,
  previewFiles,
  type Upload,
  withUploads,
} from '../../features/transfer';
import { placeLabel, type ImportDetail } from '../../features/transfer/source';
import { withApp } from '../with-app';
import type { Command, Invocation } from './command';

const optionNames =
  /\b(dateOrder|headerRows?|extraCells|decimal|encoding|mode|nulls|quoting|shortYears)=|\b(skipBadRows)\b/g;
const flagOf = (option: string): string => `--${option.replace(/[A-Z]/g, '-$&').toLowerCase()}`;

function readTables(file: string): unknown {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    throw new StartupError(`--tables takes a JSON file, and ${quote(file)} cannot be read as one.`);
  }
}

function optionsOf({ options: { preview, tables, ...flags }, source }: Invocation): ImportOptions {
  const named = Object.entries(flags).map(([flag, value]) => [
    flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()),
    value,
  ]);
  return parseImportOptions({
    ...Object.fromEntries(named),
    ...(typeof tables === 'string' && { tables: readTables(path.resolve(source.cwd, tables)) }),
  });
}

function uploadOf(file: string): Upload {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) {
    throw new StartupError(`There is no file ${file}.`);
  }
  const body = { [Symbol.asyncIterator]: () => createReadStream(file)[Symbol.asyncIterator]() };
  return { name: path.basename(file), body };
}

const rowProblem = (detail: ImportDetail): string => `${placeLabel(detail)}: ${detail.message}`;

const withFlags = (message: string): string =>
  message.replace(optionNames, (_, valued, plain) =>
    valued ? `${flagOf(valued)} ` : flagOf(plain),
  );

/** A question's message has room for three answers, and not for what each would give. */
function answersTo({ option, choices = [] }: Partial<ImportDetail>): string[] {
  if (!option || choices.length <= 3) return [];
  return choices.map(({ value, label }) => `  ${flagOf(option)} ${value}`.padEnd(28) + label);
}

/** The refusal with its bad rows, and with flags where it names parameters. */
function forTerminal({ message, options }: SnaplineError): StartupError {
  const rows = (options.details ?? []).filter(
    (detail): detail is ImportDetail => 'table' in detail && 'index' in detail,
  );
  const answers = (options.details ?? []).flatMap(answersTo);
  return new StartupError(
    [withFlags(message), ...(rows.length > 1 ? rows.map(rowProblem) : []), ...answers].join('\n'),
  );
}

function print({ resources, warnings, badRows = [] }: ImportReport, isDryRun: boolean): void {
  for (const line of [...warnings.map(withFlags), ...badRows.map(rowProblem)]) console.error(line);
  for (const { name, imported, updated, skipped } of resources) {
    const counts = Object.entries({ imported, updated, skipped })
      .filter(([, count]) => count !== undefined)
      .map(([what, count]) => `${count?.toLocaleString('en')} ${what}`);
    console.log(`${name}: ${counts.join(', ')}`);
  }
  if (isDryRun) console.log('This was a dry run: nothing has changed.');
}

const showProgress: OnProgress = ({ phase, rows, total }) => {
  const amount = total ? `${Math.floor((rows / total) * 100)}%` : `${rows} rows`;
  if (process.stderr.isTTY) process.stderr.write(`\x1b[K${phase} ${amount}\r`);
};

export const importCommand: Command = {
  name: 'import',
  summary: 'Turn CSV, TSV, xlsx, JSON or NDJSON files into resources and records.',
  details:
    'Either everything arrives or nothing does. Relations are found across all the files, which may be packed as zip or gzip.',
  operands: ['<file...>'],
  options: {
    resource: { value: 'name', description: 'The resource for a file of one table.' },
    mode: { value: 'mode', description: 'append or upsert, for resources that exist.' },
    preview: { description: 'Print the plan as JSON, and write nothing.' },
    'dry-run': { description: 'Run the whole import and undo it.' },
    'skip-bad-rows': { description: 'Import the good rows and list the others.' },
    tables: { value: 'file', description: 'A JSON file of choices for tables and columns.' },
    format: { value: 'format', description: 'csv, tsv, xlsx, json or ndjson.' },
    encoding: { value: 'name', description: 'Of a text file, such as windows-1250.' },
    delimiter: { value: 'character', description: 'One character, or tab.' },
    'header-row': { value: 'number', description: 'The row that names the columns, or 0.' },
    'header-rows': { value: 'count', description: 'How many rows name the columns.' },
    quoting: { value: 'choice', description: 'standard, or none if quotes are only text.' },
    nulls: { value: 'words', description: 'What means no value, such as NULL,n/a.' },
    'short-years': { value: 'choice', description: 'past or future: how to read the year 47.' },
    'date-order': { value: 'order', description: 'dmy or mdy: how to read 03/04/2026.' },
    decimal: { value: 'mark', description: 'point or comma: how to read 1.234 and 1,234.' },
    'extra-cells': {
      value: 'choice',
      description: 'keep, drop or skip: for rows that are too long.',
    },
  },
  run(invocation) {
    const { operands, source } = invocation;
    const options = optionsOf(invocation);
    const uploads = operands.map((file) => uploadOf(path.resolve(source.cwd, file)));
    return withApp(source, (app, { database, limits }) =>
      withUploads(uploads, limits, async (files) => {
        const services = { ...app, tableSchema: database.schema };
        const request = { caller: system, files, options, onProgress: showProgress };
        const act = invocation.options.preview ? previewFiles : importFiles;
        const outcome = await act(services, request).catch((error: unknown) => {
          throw isSnaplineError(error) ? forTerminal(error) : error;
        });
        if (process.stderr.isTTY) process.stderr.write('\x1b[K');
        if ('tables' in outcome) console.log(JSON.stringify(outcome, null, 2));
        else print(outcome, options.dryRun ?? false);
      }),
    );
  },
};

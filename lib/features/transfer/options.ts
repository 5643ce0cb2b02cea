import { TextDecoder } from 'node:util';
import { z } from 'zod';
import { own } from '../../core/json/value';
import { invalidQuery } from '../../core/query/problem';
import { importableTypeNames } from '../../core/schema/fields';
import { isValidName, nameRule } from '../../core/schema/names';

const importModes = ['append', 'upsert'] as const;
const importFormats = ['csv', 'tsv', 'xlsx', 'json', 'ndjson'] as const;

function isEncoding(label: string): boolean {
  try {
    return new TextDecoder(label).encoding !== '';
  } catch {
    return false;
  }
}

const oneOf = <const Values extends readonly string[]>(values: Values) =>
  z.enum(values, `must be ${values.slice(0, -1).join(', ')} or ${values.at(-1)}`);

const name = z.string().refine(isValidName, nameRule);
const notRow = 'must be the number of a row, or 0';

const notWords = 'must be words separated by commas, or an array of them';

function wordsIn(input: unknown): unknown {
  if (typeof input !== 'string') return input;
  try {
    if (input.startsWith('["')) return JSON.parse(input);
  } catch {
    return null;
  }
  return input.split(',').flatMap((word) => word.trim() || []);
}

const notCount = 'must be a number from 1 to 5';

const spelling = {
  nulls: z.preprocess(wordsIn, z.array(z.string(notWords), notWords).max(100)).optional(),
  shortYears: oneOf(['past', 'future']).optional(),
  dateOrder: oneOf(['dmy', 'mdy']).optional(),
  decimal: oneOf(['point', 'comma']).optional(),
};

const reading = {
  ...spelling,
  encoding: z.string().refine(isEncoding, 'must be an encoding such as windows-1252').optional(),
  delimiter: z
    .string()
    .regex(/^([^"\r\n]|tab)$/, 'must be one character, or tab')
    .optional(),
  headerRow: z.coerce.number(notRow).int(notRow).min(0, notRow).max(1_000).optional(),
  headerRows: z.coerce.number(notCount).int(notCount).min(1, notCount).max(5, notCount).optional(),
  quoting: oneOf(['standard', 'none']).optional(),
  extraCells: oneOf(['keep', 'drop', 'skip']).optional(),
};

const columnChoice = z.strictObject({
  ...spelling,
  skip: z.boolean().optional(),
  field: name.optional(),
  type: oneOf(importableTypeNames).optional(),
  relation: name.optional(),
});

const tableChoice = z.strictObject({
  ...reading,
  skip: z.boolean().optional(),
  resource: name.optional(),
  /** Fields, or the columns that fill them. */
  key: z.array(z.string()).min(1).optional(),
  foldInto: name.optional(),
  /** A column of objects, whose members become columns. */
  unwrap: z.string().optional(),
  columns: z.record(z.string(), columnChoice).optional(),
});

const importOptions = z.strictObject({
  ...reading,
  format: oneOf(importFormats).optional(),
  /** The resource for a file of one table. */
  resource: name.optional(),
  /** How to write into resources that exist. Without it, they are refused. */
  mode: oneOf(importModes).optional(),
  /** Does everything, and then undoes it. */
  dryRun: z.boolean().optional(),
  skipBadRows: z.boolean().optional(),
  tables: z.record(z.string(), tableChoice).optional(),
});

export type ImportOptions = z.infer<typeof importOptions>;
export type TableChoice = z.infer<typeof tableChoice>;
export type ColumnChoice = z.infer<typeof columnChoice>;
export type ReadingOption = keyof typeof reading;
export type Reading = Pick<TableChoice, ReadingOption>;

// The keys of a literal object are the ones that its type lists.
export const readingOptions = Object.keys(reading) as ReadingOption[];

export function parseImportOptions(input: Record<string, unknown>): ImportOptions {
  const result = importOptions.safeParse(input, { reportInput: true });
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const path = issue?.path.join('.').slice(0, 200) ?? '';
  const given = typeof issue?.input === 'string' ? JSON.stringify(issue.input.slice(0, 80)) : null;
  let message = `${path}: ${issue?.message}.`;
  if (issue?.message === nameRule) message = `${path} ${given} ${nameRule}.`;
  else if (issue?.message.startsWith('must')) {
    message = `${path} ${issue.message}${given ? `, not ${given}` : ''}.`;
  }
  throw invalidQuery(path, 'type', message);
}

/** A table's own choices, over the reading options of the whole import. */
export function choiceFor(options: ImportOptions, table: string): TableChoice {
  const { format, mode, dryRun, skipBadRows, tables, ...shared } = options;
  return { ...shared, ...own(tables ?? {}, table) };
}

export function columnChoiceFor({ columns = {} }: TableChoice, column: string): ColumnChoice {
  return own(columns, column) ?? {};
}

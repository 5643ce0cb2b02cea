import { detailsOf } from '@/lib/client';
import type {
  ColumnChoices,
  ImportMode,
  ImportPreview,
  ImportProblem,
  ImportProposal,
  ImportRequest,
  PreviewTable,
  ReadingOptions,
  StagedFile,
  TableChoices,
} from '@/lib/client/import';
import { own } from '@/lib/core/json/value';

export type Question = ImportProblem & Required<Pick<ImportProblem, 'option' | 'choices'>>;

/** All that the user has decided. It is JSON, so that it outlives a reload. */
export interface Draft {
  files: StagedFile[];
  /** The resource that the wizard was opened for. */
  resource?: string;
  mode?: ImportMode;
  reading: ReadingOptions;
  tables: Record<string, TableChoices>;
  /** The server asks no question twice, so these are kept for their answers to be changed. */
  answered: Question[];
  /** The proposals that have been applied once, so that one which is undone stays undone. */
  proposed?: ImportProposal[];
  /** A preview omits what is left out, so these say where it stood. */
  tableOrder: string[];
  columnOrder: Record<string, string[]>;
}

export type Edit = (change: (draft: Draft) => Draft) => void;

export function emptyDraft(resource?: string): Draft {
  return {
    files: [],
    resource,
    mode: resource === undefined ? undefined : 'append',
    reading: {},
    tables: {},
    answered: [],
    tableOrder: [],
    columnOrder: {},
  };
}

export function requestOf({ files, resource, mode, reading, tables }: Draft): ImportRequest {
  return { files: files.map(({ id }) => id), resource, mode, reading, tables };
}

export function tableChoices(draft: Draft, table: string): TableChoices {
  return own(draft.tables, table) ?? {};
}

export function columnChoices(draft: Draft, table: string, column: string): ColumnChoices {
  return own(tableChoices(draft, table).columns ?? {}, column) ?? {};
}

/** A preview lists a folded table too, though it gets no resource and no records. */
export function importedTables({ tables }: ImportPreview, draft: Draft): PreviewTable[] {
  return tables.filter(({ table }) => {
    const { skip, foldInto } = tableChoices(draft, table);
    return !skip && !foldInto;
  });
}

export function withTable(draft: Draft, table: string, change: TableChoices): Draft {
  const choices = { ...tableChoices(draft, table), ...change };
  return { ...draft, tables: { ...draft.tables, [table]: choices } };
}

export function withColumn(
  draft: Draft,
  table: string,
  column: string,
  change: ColumnChoices,
): Draft {
  const choices = { ...columnChoices(draft, table, column), ...change };
  const columns = { ...tableChoices(draft, table).columns, [column]: choices };
  return withTable(draft, table, { columns });
}

/** Relations and folds that were pointed at a new resource follow it to its next name. */
export function withName(draft: Draft, { table, resource }: PreviewTable, name: string): Draft {
  const previous = tableChoices(draft, table).resource ?? resource;
  let next = withTable(draft, table, { resource: name });
  for (const [owner, { foldInto, columns = {} }] of Object.entries(draft.tables)) {
    if (foldInto === previous) next = withTable(next, owner, { foldInto: name });
    for (const [column, { relation }] of Object.entries(columns)) {
      if (relation === previous) next = withColumn(next, owner, column, { relation: name });
    }
  }
  return next;
}

/** Fields, types and keys were chosen for the last destination, and do not fit the next. */
export function withDestination(draft: Draft, table: string, resource: string | undefined): Draft {
  const kept = Object.entries(tableChoices(draft, table).columns ?? {}).map(
    ([name, { field, type, relation, ...reading }]) => [name, reading] as const,
  );
  return withTable(draft, table, { resource, key: undefined, columns: Object.fromEntries(kept) });
}

/** Choices for columns go by name, and do not survive a reading that gives other names. */
export function withReading(draft: Draft, table: string, change: TableChoices): Draft {
  const renames = ['headerRow', 'headerRows', 'delimiter', 'encoding', 'quoting', 'unwrap'].some(
    (option) => option in change,
  );
  if (!renames) return withTable(draft, table, change);
  const answered = draft.answered.filter((each) => each.table !== table || !columnAsked(each));
  const proposed = draft.proposed?.filter(
    (each) => each.table !== table || each.column === undefined,
  );
  return withTable({ ...draft, answered, proposed }, table, { ...change, columns: undefined });
}

/** The names that a preview lists, and in their old places those that were set aside. */
export function inPlace(
  listed: string[],
  before: string[],
  isAside: (name: string) => boolean,
): string[] {
  const names = [...listed];
  before.forEach((name, position) => {
    if (isAside(name) && !names.includes(name)) names.splice(position, 0, name);
  });
  return names;
}

export function problemsOf(error: unknown): ImportProblem[] {
  return detailsOf(error);
}

/** A message opens with a place in the file or the request, which the console shows otherwise. */
export function plainMessage(message: string): string {
  return message
    .replace(/^Table ".*?"(, row \d+)?(, column ".*?")?: /, '')
    .replace(/^tables\..*?\.(resource|field) "/, 'The name "');
}

/** The problem with one of the choices in `tables`. */
export function problemAt(problems: ImportProblem[], ...path: string[]): string | undefined {
  const problem = problems.find(({ field }) => field === ['tables', ...path].join('.'));
  return problem && plainMessage(problem.message);
}

export function isQuestion(problem: ImportProblem): problem is Question {
  return problem.option !== undefined && problem.choices !== undefined;
}

function columnAsked({ option, column }: Question): string | undefined {
  return ['dateOrder', 'decimal', 'shortYears'].includes(option) ? column : undefined;
}

export function questionKey(question: Question): string {
  return JSON.stringify([question.table, columnAsked(question), question.option]);
}

export function answerTo(draft: Draft, question: Question): ReadingOptions[Question['option']] {
  const { table, option } = question;
  if (table === undefined) return draft.reading[option];
  const column = columnAsked(question);
  const choices: ReadingOptions =
    column === undefined ? tableChoices(draft, table) : columnChoices(draft, table, column);
  return choices[option];
}

export function withAnswer(draft: Draft, question: Question, value: string | number): Draft {
  const { table, option } = question;
  const isKnown = draft.answered.some((each) => questionKey(each) === questionKey(question));
  const next = isKnown ? draft : { ...draft, answered: [...draft.answered, question] };
  const answer = { [option]: option === 'headerRow' ? Number(value) : value };
  if (table === undefined) return { ...next, reading: { ...next.reading, ...answer } };
  const column = columnAsked(question);
  if (column === undefined) return withReading(next, table, answer);
  return withColumn(next, table, column, answer);
}

import { own } from '@/lib/core/json/value';
import type { Field, Resource, Row } from '@/lib/core/schema/model';
import { Problem } from '@/lib/core/schema/problem';
import { composeRecord } from '@/lib/core/schema/record';
import type { Rights } from '../../../data/abilities';
import { fieldLabel } from '../../../data/labels';
import { counted, listed } from '../../../ui/wording';
import { holderOf, messagesByField } from '../../form/edits';
import { type ClipboardCell, kindOf } from './clipboard';
import { findByName, type FindKey } from './names';
import { type Doubt, readCell, type Spelling, spellingOf } from './read-cells';
import type { Change } from './writes';

/** Cells on their way into the grid. Clearing and filling down are pastes too. */
export interface Paste {
  verb: 'Paste' | 'Clear' | 'Fill';
  table: ClipboardCell[][];
  /** The field for each of the table's columns. The last ones may have none. */
  fields: Field[];
  /** The record for each of its rows. The rows after these become new records. */
  records: Row[];
  /** What a new record starts with. */
  seed: Row;
  chosen?: Partial<Spelling>;
}

export interface Misfit {
  row: number;
  /** -1 if no cell of the paste can mend it. */
  column: number;
  message: string;
}

export interface Plan {
  /** Of the rows that fit. */
  changes: (Change & { row: number })[];
  misfits: Misfit[];
  /** What of the table is left out. */
  notes: string[];
  doubts: Doubt[];
  spelling: Spelling;
}

export interface Planner {
  resource: Resource;
  rightsOn(resource: Resource): Rights;
  /** A draft or a translation may lack required values. */
  incomplete: boolean;
  locale?: string;
}

const isExact = (cell: ClipboardCell, field: Field): boolean => cell.exact?.kind === kindOf(field);
const isBlank = (cells: ClipboardCell[]): boolean => cells.every(({ text }) => text.trim() === '');

type Read = (cell: ClipboardCell) => unknown;

async function readerFor(
  planner: Planner,
  field: Field,
  texts: string[],
  spelling: Spelling,
): Promise<Read> {
  const { relation } = field;
  const namesIn = (text: string): string[] =>
    [readCell(field, text, spelling) ?? []].flat().map(String);
  const find: FindKey | null =
    relation &&
    (await findByName(
      relation,
      texts.flatMap(namesIn),
      planner.rightsOn(relation.target),
      planner.locale,
    ));
  return (cell) => {
    if (isExact(cell, field)) return cell.exact?.value;
    if (!find) return readCell(field, cell.text, spelling);
    const keys = namesIn(cell.text).map(find);
    return (
      keys.find((key) => key instanceof Problem) ?? (relation?.many ? keys : (keys[0] ?? null))
    );
  };
}

function notesOn({ table, fields }: Paste, skipped: Set<Field>, lostRows: number): string[] {
  const spare = table.some((cells) => !isBlank(cells.slice(fields.length)));
  const spareCount = (table[0]?.length ?? 0) - fields.length;
  return [
    skipped.size > 0 &&
      `Left out, because you cannot write there: ${listed([...skipped].map(fieldLabel))}.`,
    spare && `Left out, because the grid ends: ${counted(spareCount, 'column')}.`,
    lostRows > 0 && `Left out, because you cannot add records here: ${counted(lostRows, 'row')}.`,
  ].filter((note) => note !== false);
}

/** Reads the cells and checks them by the server's own rules. It writes nothing. */
export async function planPaste(planner: Planner, paste: Paste): Promise<Plan> {
  const { resource, incomplete } = planner;
  const { table, records } = paste;
  const rights = planner.rightsOn(resource);
  const columns = paste.fields.slice(0, table[0]?.length).map((field, column) => ({
    field,
    texts: table.flatMap(({ [column]: cell }) => (cell && !isExact(cell, field) ? cell.text : [])),
  }));
  const found = spellingOf(columns);
  const spelling = { ...found.spelling, ...paste.chosen };
  const readers = await Promise.all(
    columns.map(({ field, texts }) => readerFor(planner, field, texts, spelling)),
  );

  const plan: Plan = { changes: [], misfits: [], notes: [], doubts: found.doubts, spelling };
  const skipped = new Set<Field>();
  let lostRows = 0;
  for (const [row, cells] of table.entries()) {
    const record = records[row];
    if (!record && isBlank(cells)) continue;
    if (!record && !rights.maySave('create')) {
      lostRows++;
      continue;
    }
    const mayWrite = (field: Field): boolean =>
      rights.mayWrite(field, record ? 'update' : 'create');
    const seeded = resource.fields.filter(({ name }) => !record && Object.hasOwn(paste.seed, name));
    const inputs = new Map<Field, unknown>(
      seeded.map((each) => [each, own(paste.seed, each.name)]),
    );
    for (const [column, { field }] of columns.entries()) {
      const cell = cells[column] ?? { text: '' };
      // In a new record, an empty cell leaves the field its default.
      if (!record && cell.text === '') continue;
      if (mayWrite(field)) inputs.set(field, readers[column]?.(cell));
      else skipped.add(field);
    }
    if (inputs.size === 0) continue;

    const composed = composeRecord(resource, inputs, record, undefined, incomplete);
    const problems = composed.problems.filter((problem) => {
      const field = resource.fieldsByName.get(holderOf(problem.field));
      if (!field || inputs.has(field)) return true;
      return !record && mayWrite(field) && !rights.isFilledIn(field);
    });
    for (const [path, message] of messagesByField(resource, problems)) {
      const column = columns.findIndex(({ field }) => field.name === holderOf(path));
      plan.misfits.push({ row, column, message });
    }
    if (problems.length > 0) continue;
    const values = [...inputs].map(([{ name }, input]) => [
      name,
      input === null ? null : (own(composed.row, name) ?? null),
    ]);
    plan.changes.push({ row, record, values: Object.fromEntries(values) });
  }
  return { ...plan, notes: notesOn(paste, skipped, lostRows) };
}

/** If the first row has only names of fields, it says where each column goes. */
export function byHeadings(paste: Paste, all: Field[]): Paste {
  const [headings = [], ...table] = paste.table;
  const plain = (text: string): string => text.toLowerCase().replace(/[\s_]/g, '');
  const fields = headings.flatMap(
    ({ text }) =>
      all.find((field) => [field.name, fieldLabel(field)].map(plain).includes(plain(text))) ?? [],
  );
  const areHeadings = table.length > 0 && new Set(fields).size === headings.length;
  return areHeadings ? { ...paste, table, fields } : paste;
}

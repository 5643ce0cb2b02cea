import type { Json } from '../core/json/value';
import type { Definition } from '../core/schema/definition';
import { type CallOptions, type Send, switches } from './transport';

export interface ReadingOptions {
  encoding?: string;
  delimiter?: string;
  headerRow?: number;
  headerRows?: number;
  quoting?: string;
  /** The words that mean no value. Text lists them with commas. */
  nulls?: string | string[];
  shortYears?: string;
  dateOrder?: string;
  decimal?: string;
  extraCells?: string;
}

export interface ColumnChoices extends Pick<
  ReadingOptions,
  'dateOrder' | 'decimal' | 'nulls' | 'shortYears'
> {
  skip?: boolean;
  field?: string;
  type?: string;
  relation?: string;
}

export interface TableChoices extends ReadingOptions {
  skip?: boolean;
  resource?: string;
  key?: string[];
  foldInto?: string;
  unwrap?: string;
  columns?: Record<string, ColumnChoices>;
}

export type ImportMode = 'append' | 'upsert';

export interface ImportRequest {
  /** The ids of staged files. */
  files: string[];
  resource?: string;
  /** How to write into resources that exist. Without it, they are refused. */
  mode?: ImportMode;
  reading?: ReadingOptions;
  tables?: Record<string, TableChoices>;
  /** Reports what would happen, and changes nothing. */
  dryRun?: boolean;
  skipBadRows?: boolean;
}

export interface ImportProgress {
  phase: 'reading' | 'writing' | 'indexing';
  rows: number;
  total: number | null;
}

export interface ImportCall extends CallOptions {
  onProgress?(progress: ImportProgress): void;
}

export interface StageCall extends CallOptions {
  /** How many bytes have arrived. */
  onProgress?(bytes: number): void;
}

export interface StagedFile {
  id: string;
  filename: string;
  size: number;
  partSize: number;
  parts: number;
}

export interface PreviewColumn {
  name: string;
  /** Null, with a `problem`, when no field of a resource that exists takes the column. */
  field: string | null;
  type: string | null;
  relation?: string;
  filled: number;
  problem?: string;
}

/** A many-to-many field that could replace a table of two keys. */
export interface Fold {
  into: string;
  field: string;
  target: string;
}

export interface PreviewTable {
  table: string;
  resource: string;
  exists: boolean;
  rows: number;
  columns: PreviewColumn[];
  sample: Record<string, Json>[];
  foldable: Fold[];
  /** For admins. */
  definition?: Definition;
}

/** A better reading than the default. `choices` go into `tables`, for the table or its column. */
export interface ImportProposal {
  table: string;
  column?: string;
  label: string;
  choices: TableChoices & ColumnChoices;
}

export interface ImportPreview {
  tables: PreviewTable[];
  warnings: string[];
  proposals: ImportProposal[];
}

/** A detail of an import's refusal: a bad row, or with `choices` a question. */
export interface ImportProblem {
  field: string;
  rule: string;
  message: string;
  table?: string;
  row?: number;
  column?: string;
  option?: keyof ReadingOptions;
  choices?: { value: string | number; label: string }[];
}

export interface ImportedResource {
  name: string;
  imported: number;
  /** In an upsert: how many of the imported records were there already. */
  updated?: number;
  /** With `skipBadRows`. */
  skipped?: number;
  /** In a dry run. */
  exists?: boolean;
  /** In a dry run. */
  definition?: Definition;
}

export interface ImportReport {
  resources: ImportedResource[];
  warnings: string[];
  badRows?: ImportProblem[];
}

export interface ImportOptions extends CallOptions {
  filename: string;
  resource?: string;
  /** How to write into resources that exist. Without it, they are refused. */
  mode?: ImportMode;
  /** Reports what would happen, and changes nothing. */
  dryRun?: boolean;
}

export async function importFile(
  send: Send,
  file: Blob,
  { filename, resource, mode, dryRun, signal }: ImportOptions,
): Promise<ImportReport> {
  const params = switches({ dryRun });
  params.set('filename', filename);
  if (resource) params.set('resource', resource);
  if (mode) params.set('mode', mode);
  const call = { params, body: file, signal };
  return (await send<{ data: ImportReport }>('POST', '/api/_import', call)).body.data;
}

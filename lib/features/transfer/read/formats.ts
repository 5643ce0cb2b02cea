/* eslint-disable no-control-regex -- The signatures of binary formats hold control characters. */
import { quote, type SnaplineError } from '../../../core/errors';
import type { ImportOptions } from '../options';
import { unreadable } from '../source';
import { firstPiece } from './text';
import type { ImportFile } from './upload';

export type Format = NonNullable<ImportOptions['format']>;

/** A format that people bring and that Snapline does not read. */
interface ForeignFormat {
  name: string;
  advice: string;
  extensions: string;
  /** Of the first bytes, read as Latin-1. */
  signature?: RegExp;
  /** Of the first text. */
  text?: RegExp;
  /** Of the paths in a zip file. */
  entry?: RegExp;
}

const saveAs = 'Save it as xlsx or CSV.';
const exportTables = 'Export its tables as CSV or JSON.';
const convert = 'Convert it to CSV or JSON.';
const repack = 'Unpack it, or pack its files as zip.';

const sqlComments = String.raw`(?:\s|--[^\n]*\n|#[^\n]*\n|/\*(?:(?!\*/)[^])*\*/;?)*`;
const sqlStatement = String.raw`(?:create (?:or replace |temp(?:orary)? )?(?:table|database|schema|extension|type)\s+[^,\t]{1,200}?(?:\(|;\s)|(?:insert|replace) (?:ignore )?into\s+[^\s,]+\s*(?:\(|values|select)|drop (?:table|database|schema)\s[^\n]*;|set [\w@.]+\s*(?:=|to |utf8)[^\n]*;|pragma \w+[^\n]*;|(?:begin|start)(?: transaction)?;|use [^\s,]+(?:;|\s+go\b)|\\(?:connect|restrict) )`;

const foreignFormats: ForeignFormat[] = [
  {
    name: 'an old xls workbook, or has a password',
    advice: saveAs,
    extensions: '',
    signature: /^\xd0\xcf\x11\xe0/,
  },
  {
    name: 'an OpenDocument file (ods)',
    advice: saveAs,
    extensions: 'ods fods ots odt',
    entry: /^content\.xml$/,
  },
  {
    name: 'a binary Excel workbook (xlsb)',
    advice: saveAs,
    extensions: 'xlsb',
    entry: /^xl\/workbook\.bin$/,
  },
  {
    name: 'an Apple Numbers document',
    advice: saveAs,
    extensions: 'numbers',
    entry: /^Index\/.*\.iwa$/,
  },
  {
    name: 'a Word or PowerPoint document',
    advice: convert,
    extensions: 'doc docx ppt pptx',
    entry: /^(word|ppt)\/.*\.xml$/,
  },
  {
    name: 'an SQLite database',
    advice: exportTables,
    extensions: 'sqlite sqlite3 db3',
    signature: /^SQLite format 3/,
  },
  {
    name: 'an Access database',
    advice: exportTables,
    extensions: 'mdb accdb',
    signature: /^.{4}Standard (Jet|ACE)/s,
  },
  {
    name: 'a DuckDB database',
    advice: exportTables,
    extensions: 'duckdb',
    signature: /^.{8}DUCK.\0/s,
  },
  { name: 'a dBase table', advice: convert, extensions: 'dbf' },
  {
    name: 'a PostgreSQL dump',
    advice: `Restore it first. ${exportTables}`,
    extensions: '',
    signature: /^PGDMP/,
  },
  {
    name: 'an SQL script or dump',
    advice: `Run it in its database first. ${exportTables}`,
    extensions: 'sql',
    text: new RegExp(
      String.raw`^-- (?:MySQL|MariaDB|phpMyAdmin)[^\n]* dump|^${sqlComments}${sqlStatement}`,
      'i',
    ),
  },
  {
    name: 'a MongoDB dump (BSON)',
    advice: 'Export the collection with mongoexport.',
    extensions: 'bson',
    signature: /^.{2}\0\0._id\0/s,
  },
  { name: 'a Parquet file', advice: convert, extensions: 'parquet', signature: /^PAR1\x15/ },
  { name: 'an Arrow file', advice: convert, extensions: 'arrow feather', signature: /^ARROW1\0/ },
  { name: 'an Avro file', advice: convert, extensions: 'avro', signature: /^Obj\x01/ },
  {
    name: 'an SPSS, Stata, SAS or R file',
    advice: convert,
    extensions: 'sav dta sas7bdat rds rdata',
    signature: /^\$FL[23]@|^<stata_dta>/,
  },
  { name: 'a PDF document', advice: convert, extensions: 'pdf', signature: /^%PDF-/ },
  { name: 'an RTF document', advice: convert, extensions: 'rtf', signature: /^\{\\rtf/ },
  {
    name: 'an image',
    advice: convert,
    extensions: 'png jpg jpeg gif webp',
    signature: /^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/,
  },
  { name: 'a tar archive', advice: repack, extensions: 'tar tgz', signature: /^.{257}ustar[\0 ]/s },
  {
    name: 'a 7z, RAR, bzip2, xz or Zstandard archive',
    advice: repack,
    extensions: '7z rar bz2 xz zst',
    signature: /^(7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd)/,
  },
  { name: 'HTML or XML', advice: convert, extensions: 'html htm xml', text: /^<[!?a-z]/i },
  {
    name: 'a vCard or iCalendar file',
    advice: convert,
    extensions: 'vcf ics',
    text: /^BEGIN:V(CARD|CALENDAR)/,
  },
  {
    name: 'YAML',
    advice: convert,
    extensions: 'yaml yml',
    text: /^(?:#[^\n]*\n\s*)*(?:%YAML|(?:---\s*\n)?(?:[\w-]+:\s*\n\s*)?- [\w-]+: [^\n]*\n[ -]|---\s*\n[\w-]+:\s)/,
  },
  {
    name: 'TOML or INI',
    advice: convert,
    extensions: 'toml ini',
    text: /^\[\[?[\w.]+\]\]?\s*\n[\w.]+ ?=/,
  },
  { name: 'Markdown', advice: convert, extensions: 'md markdown mdx' },
];

export function foreignFormat(filename: string, { name, advice }: ForeignFormat): SnaplineError {
  const subject = filename ? `The file ${quote(filename)}` : 'The file';
  return unreadable(`${subject} is ${name}, which Snapline does not read. ${advice}`);
}

export function formatOfExtension(filename: string): ForeignFormat | undefined {
  const extension = /\.(\w+)$/.exec(filename)?.[1]?.toLowerCase();
  return foreignFormats.find(({ extensions }) => extensions.split(' ').includes(extension ?? '.'));
}

/** What a zip file with these paths is. Undefined for a plain archive of files. */
export function formatOfPackage(
  paths: string[],
  filename: string,
): ForeignFormat | 'xlsx' | undefined {
  const foreign = foreignFormats.find(({ entry }) => paths.some((path) => entry?.test(path)));
  const isWorkbook = paths.some((path) => /^_rels\/\.rels$/i.test(path));
  return foreign ?? (isWorkbook ? 'xlsx' : formatOfExtension(filename));
}

export async function startOf({ bytes }: ImportFile): Promise<Buffer> {
  for await (const chunk of bytes(0, 512)) return Buffer.from(chunk);
  return Buffer.alloc(0);
}

/** Names mislead, so the content decides wherever it is plain. */
export async function formatOf(file: ImportFile): Promise<Format> {
  const { name, bytes } = file;
  const head = (await startOf(file)).toString('latin1');
  if (head.startsWith('PK\x03\x04')) return 'xlsx';
  const binary = foreignFormats.find(({ signature }) => signature?.test(head));
  if (binary) throw foreignFormat(name, binary);
  const named = formatOfExtension(name);
  const start = await firstPiece(bytes).then(
    (text) => text.trimStart(),
    (error: unknown) => Promise.reject(named ? foreignFormat(name, named) : error),
  );

  if (/\.(ndjson|jsonl)$/i.test(name)) return /^\[\s*\{/.test(start) ? 'json' : 'ndjson';
  if (/^\{[^\r\n]*\}[ \t]*[\r\n]\s*\{/.test(start)) return 'ndjson';
  if (/\.json$/i.test(name) || /^(\[\s*[{\]]|\{\s*["}])/.test(start)) return 'json';
  const foreign = foreignFormats.find(({ text }) => text?.test(start.slice(0, 8_000))) ?? named;
  if (foreign) throw foreignFormat(name, foreign);
  if (/\.xlsx$/i.test(name)) return 'xlsx';
  if (/\.(tsv|tab)$/i.test(name) && start.includes('\t')) return 'tsv';
  if (/\.(csv|tsv|txt)$/i.test(name)) return 'csv';
  if (/[\0-\x08]/.test(start.slice(0, 512))) {
    throw unreadable('The file is binary. Import CSV, TSV, xlsx, JSON or NDJSON.');
  }
  return /^([[{]|$)/.test(start) ? 'json' : 'csv';
}

import type { Caller } from '../../../core/access/caller';
import { quote } from '../../../core/errors';
import { invalidQuery } from '../../../core/query/problem';
import type { Query } from '../../../core/query/query';
import type { Records } from '../../../records';
import { type ExportTable, openTable } from './table';
import { csvText, jsonText, ndjsonText } from './text';
import { xlsxBytes } from './xlsx';

const exportFormats = ['csv', 'json', 'ndjson', 'xlsx'] as const;
type ExportFormat = (typeof exportFormats)[number];

interface Writer {
  mediaType: string;
  write(table: ExportTable): Promise<AsyncIterable<Uint8Array>>;
}

async function* encoded(pieces: AsyncIterable<string>): AsyncGenerator<Uint8Array> {
  for await (const piece of pieces) if (piece !== '') yield Buffer.from(piece);
}

const textWriter = (type: string, text: (table: ExportTable) => AsyncIterable<string>): Writer => ({
  mediaType: `${type}; charset=utf-8`,
  write: async (table) => encoded(text(table)),
});

const writers: Record<ExportFormat, Writer> = {
  csv: textWriter('text/csv', csvText),
  json: textWriter('application/json', jsonText),
  ndjson: textWriter('application/x-ndjson', ndjsonText),
  xlsx: {
    mediaType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
    write: xlsxBytes,
  },
};

export interface ExportRequest {
  resource: string;
  query: Query;
  format: string;
  /** Shows drafts over the live records. */
  drafts?: boolean;
}

export interface ExportFile {
  filename: string;
  mediaType: string;
  hasFileUrls: boolean;
  /** Throws if the export fails part-way. */
  bytes: AsyncIterable<Uint8Array>;
}

export async function exportRecords(
  records: Records,
  caller: Caller,
  { resource, query, format: asked, drafts }: ExportRequest,
): Promise<ExportFile> {
  const format = exportFormats.find((each) => each === asked);
  if (!format) {
    const message = `format must be csv, json, ndjson or xlsx, not ${quote(asked)}.`;
    throw invalidQuery('format', 'type', message);
  }
  const table = await openTable(records, caller, resource, query, drafts);
  const { mediaType, write } = writers[format];
  const { name, hasFileUrls } = table;
  return { filename: `${name}.${format}`, mediaType, hasFileUrls, bytes: await write(table) };
}

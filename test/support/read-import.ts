import { buffer } from 'node:stream/consumers';
import yazl from 'yazl';
import { defaultLimits } from '../../lib/core/limits';
import { parseImportOptions, withUploads } from '../../lib/features/transfer';
import { openFiles } from '../../lib/features/transfer/read/files';
import type { ImportFile } from '../../lib/features/transfer/read/upload';
import type { SourceRow } from '../../lib/features/transfer/source';

async function readFiles(files: ImportFile[], given: Record<string, unknown>) {
  const options = parseImportOptions(given);
  const reading = { options, limits: defaultLimits, expected: () => undefined, onRows() {} };
  const source = await openFiles(files, reading);
  const tables: Record<string, SourceRow[]> = {};
  for await (const { table, rows } of source.batches()) (tables[table] ??= []).push(...rows);
  return {
    tables,
    rows: JSON.parse(JSON.stringify(tables.items ?? [])),
    warnings: [...source.warnings],
    proposals: source.proposals,
  };
}

/** Reads a file as an import does, without a database. `rows` are those of the table `items`. */
export function read(content: string | Buffer, options = {}, name = 'items.csv') {
  const whole = Buffer.from(content);
  async function* bytes(start = 0, end = whole.length) {
    if (start < Math.min(end, whole.length)) yield whole.subarray(start, end);
  }
  if (!/\.(zip|gz|ods)$/.test(name))
    return readFiles([{ name, size: whole.length, bytes }], options);
  return withUploads([{ name, body: bytes() }], defaultLimits, (files) =>
    readFiles(files, options),
  );
}

export const questionOf = (reading: Promise<unknown>) =>
  reading.then(
    () => null,
    (error) => error.options.details[0],
  );

export function zipOf(files: Record<string, string | Buffer>): Promise<Buffer> {
  const zip = new yazl.ZipFile();
  for (const [path, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), path);
  zip.end();
  return buffer(zip.outputStream);
}

import path from 'node:path/posix';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { isSnaplineError, quote, SnaplineError } from '../../../core/errors';
import { unreadable } from '../source';
import { foreignFormat, formatOfExtension, formatOfPackage, startOf } from './formats';
import type { ImportFile, Upload } from './upload';
import { alwaysFine, highestRatio, openZip, pathOf } from './zip';

/** What systems and tools add to an archive by themselves. */
const litter = /(^|\/)(__MACOSX\/|\.|~\$|Thumbs\.db$|desktop\.ini$)|\/$/i;
const tableFile = /\.(csv|tsv|tab|txt|xlsx|json|ndjson|jsonl)(\.gz)?$/i;
const noTable = /(^|\/)(readme|licen[cs]e|copying|changelog|notice)[^/]*\.txt$|\.metadata\.json$/i;

/** Names a damaged archive, and stops one that grows out of all proportion. */
function guardOf({ name, size }: ImportFile) {
  const label = name ? quote(name) : 'The file';
  let unpacked = 0;
  return async function* (
    open: () => Promise<AsyncIterable<Uint8Array>>,
  ): AsyncGenerator<Uint8Array> {
    try {
      for await (const chunk of await open()) {
        unpacked += chunk.length;
        if (unpacked > alwaysFine && unpacked > size * highestRatio) {
          throw unreadable(
            `${label} unpacks to over ${highestRatio} times its size. Unpack it first.`,
          );
        }
        yield chunk;
      }
    } catch (cause) {
      if (isSnaplineError(cause)) throw cause;
      const message = `${label} is damaged, or has a password. Unpack it, and import its files.`;
      throw new SnaplineError('INVALID_BODY', message, { cause });
    }
  };
}

async function zipContent(file: ImportFile): Promise<Upload[] | null> {
  const zip = await openZip(file).catch(() => null);
  if (!zip && /\.zip$/i.test(file.name))
    throw unreadable(`The zip file ${quote(file.name)} is damaged.`);
  if (!zip) return null;
  const paths = zip.entries.map(pathOf);
  const format = formatOfPackage(paths, file.name);
  if (format === 'xlsx') return null;
  if (format) throw foreignFormat(file.name, format);

  const guarded = guardOf(file);
  const entries = zip.entries.filter((entry) => !litter.test(pathOf(entry)));
  const baseNames = entries.map((entry) => path.basename(pathOf(entry)));
  const uploads = entries.map((entry, position): Upload => {
    const [whole, base = ''] = [pathOf(entry), baseNames[position]];
    if (!tableFile.test(whole) || noTable.test(whole) || entry.uncompressedSize === 0) {
      return { name: whole, body: null, isLeftOut: true };
    }
    const isUnique = baseNames.indexOf(base) === baseNames.lastIndexOf(base);
    const body = guarded(() => zip.reader.openReadStreamPromise(entry));
    return { name: isUnique ? base : whole.replaceAll('/', ' '), body };
  });
  if (uploads.some(({ isLeftOut }) => !isLeftOut)) return uploads;
  for (const { name } of uploads) {
    const inner = formatOfExtension(name);
    if (inner) throw foreignFormat(name, inner);
  }
  throw unreadable('The zip file holds no CSV, TSV, xlsx, JSON or NDJSON file.');
}

/** The files inside a zip or gzip file. Null for any other file, a workbook included. */
export async function contentOf(file: ImportFile): Promise<Upload[] | null> {
  const signature = (await startOf(file)).toString('hex', 0, 4);
  if (signature === '504b0304' || signature === '504b0506') return zipContent(file);
  if (!signature.startsWith('1f8b08')) return null;
  // The reader meets the same error that the callback is given.
  const open = async (): Promise<Readable> =>
    pipeline(Readable.from(file.bytes()), createGunzip({ chunkSize: 256 * 1024 }), () => undefined);
  return [{ name: file.name.replace(/\.gz(ip)?$/i, ''), body: guardOf(file)(open) }];
}

import { isUtf8 } from 'node:buffer';
import { Readable } from 'node:stream';
import yauzl from 'yauzl';
import type { ImportFile } from './upload';

const mostEntries = 10_000;

/** Tables shrink 5 to 30 times; only a file made to exhaust its reader shrinks this much. */
export const highestRatio = 200;
/** Up to this many bytes, a file may unpack to any multiple of its size. */
export const alwaysFine = 16 * 1024 * 1024;

class FileReader extends yauzl.RandomAccessReader {
  constructor(private readonly file: ImportFile) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(this.file.bytes(start, end), { objectMode: false });
  }
}

export interface Zip {
  /** It stops an entry that outgrows the size which it declares. */
  reader: yauzl.ZipFile;
  entries: yauzl.Entry[];
}

export async function openZip(file: ImportFile): Promise<Zip> {
  const options = { lazyEntries: true, autoClose: false };
  const reader = await yauzl.fromRandomAccessReaderPromise(
    new FileReader(file),
    file.size,
    options,
  );
  if (reader.entryCount > mostEntries) throw new Error('Too many entries.');
  const entries: yauzl.Entry[] = [];
  return new Promise((resolve, reject) => {
    reader.on('error', reject).on('end', () => resolve({ reader, entries }));
    reader.on('entry', (entry: yauzl.Entry) => {
      entries.push(entry);
      reader.readEntry();
    });
    reader.readEntry();
  });
}

/** macOS and Linux write names in UTF-8 without saying so. */
export function pathOf({ fileName, fileNameRaw }: yauzl.Entry): string {
  return isUtf8(fileNameRaw) ? fileNameRaw.toString().replaceAll('\\', '/').normalize() : fileName;
}

import { TextDecoder } from 'node:util';
import { SaxesParser } from 'saxes';
import type yauzl from 'yauzl';
import { isSnaplineError, quote, SnaplineError } from '../../../core/errors';
import { limitExceeded, type Limits } from '../../../core/limits';
import type { ImportFile } from '../read/upload';
import { alwaysFine, highestRatio, openZip } from '../read/zip';
import { unreadable } from '../source';

/** XML takes about this many times the room of the same table as CSV. */
const markupFactor = 4;

export interface XmlHandlers {
  /** Names come without their namespace prefix. */
  open?(name: string, attributes: Record<string, string>): void;
  text?(text: string): void;
  close?(name: string): void;
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

function damaged({ name }: ImportFile, cause: unknown): SnaplineError {
  if (isSnaplineError(cause)) return cause;
  const message = `${name ? quote(name) : 'The file'} is not an xlsx workbook, or is damaged. Save it again as xlsx or CSV.`;
  return new SnaplineError('INVALID_BODY', message, { cause });
}

const endOfCells = /<\/(\w+:)?sheetData>/;

/** A sheet without its cells, which are passed over far more quickly than they could be parsed. */
async function* withoutCells(pieces: AsyncIterable<string>): AsyncGenerator<string> {
  let tail: string | null = '';
  for await (const piece of pieces) {
    if (tail === null) {
      yield piece;
      continue;
    }
    const text: string = tail + piece;
    const end = text.includes('sheetData>') ? endOfCells.exec(text) : null;
    tail = end ? null : text.slice(-100);
    if (end) yield `<${end[1] ?? ''}worksheet>${text.slice(end.index + end[0].length)}`;
  }
  if (tail !== null) yield '<worksheet/>';
}

/** The XML parts of an xlsx file. */
export class Archive {
  private constructor(
    private readonly file: ImportFile,
    private readonly zip: yauzl.ZipFile,
    private readonly entries: Map<string, yauzl.Entry>,
    private readonly limits: Limits,
  ) {}

  static async open(file: ImportFile, limits: Limits): Promise<Archive> {
    try {
      const { reader: zip, entries: all } = await openZip(file);
      const entries = new Map(all.map((entry) => [entry.fileName.toLowerCase(), entry]));
      const size = [...entries.values()].reduce((sum, entry) => sum + entry.uncompressedSize, 0);
      if (size > alwaysFine && size > file.size * highestRatio) {
        throw unreadable(
          `The workbook unpacks to ${size} bytes, over ${highestRatio} times its size. Save it as CSV.`,
        );
      }
      if (size > limits.importSize * markupFactor) {
        const problem = `The workbook unpacks to over ${markupFactor} times the largest import.`;
        throw limitExceeded(limits, 'importSize', problem);
      }
      return new Archive(file, zip, entries, limits);
    } catch (cause) {
      throw damaged(file, cause);
    }
  }

  /** Parses a part, and after each piece yields what `take` says that the handlers have gathered. */
  async *stream<T>(
    path: string,
    { open, text, close }: XmlHandlers,
    take: () => T,
    pieces = this.textOf(path),
  ): AsyncGenerator<T> {
    const parser = new SaxesParser({ position: false, xmlns: false });
    let [sinceTag, depth] = [0, 0];
    parser.on('opentag', ({ name, attributes }) => {
      if (++depth > this.limits.bodyDepth) throw new Error('Nested too deeply.');
      sinceTag = 0;
      open?.(localName(name), attributes);
    });
    parser.on('closetag', ({ name }) => {
      depth--;
      close?.(localName(name));
    });
    if (text) for (const event of ['text', 'cdata'] as const) parser.on(event, text);
    try {
      for await (const piece of pieces) {
        if ((sinceTag += piece.length) > this.limits.bodySize) {
          throw limitExceeded(this.limits, 'bodySize', 'A cell of the workbook is too large.');
        }
        parser.write(piece);
        yield take();
      }
      parser.close();
    } catch (cause) {
      throw damaged(this.file, cause);
    }
  }

  private async *textOf(path: string): AsyncGenerator<string> {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) throw new Error(`${path} is missing.`);
    const decoder = new TextDecoder('utf-8', { fatal: true });
    for await (const chunk of await this.zip.openReadStreamPromise(entry)) {
      yield decoder.decode(chunk, { stream: true });
    }
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  /** Parses what a sheet has after its last row. */
  async readAfterCells(path: string, handlers: XmlHandlers): Promise<void> {
    const pieces = this.stream(path, handlers, () => null, withoutCells(this.textOf(path)));
    while (!(await pieces.next()).done);
  }

  /** Parses a part whose content is kept in memory. */
  async read(path: string, handlers: XmlHandlers, mostBytes = alwaysFine): Promise<void> {
    if ((this.entries.get(path.toLowerCase())?.uncompressedSize ?? 0) > mostBytes) {
      throw unreadable(`The workbook's part ${quote(path)} is too large. Save its sheets as CSV.`);
    }
    const pieces = this.stream(path, handlers, () => null);
    while (!(await pieces.next()).done);
  }
}

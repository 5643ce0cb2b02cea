import type { Readable } from 'node:stream';
import contentDisposition from 'content-disposition';
import parseRange from 'range-parser';
import { SnaplineError } from '../../../core/errors';
import { tagsIn } from '../../../records/etag';
import { fileMissing, type NamedFile, type StorageProvider } from '../../../features/uploads';
import type { Incoming, Reply } from '../message';

/** The types that a browser shows without running anything. All others are only downloaded. */
const harmless =
  /^(image\/(jpeg|a?png|gif|webp|avif|bmp|x-icon)|(audio|video)\/[\w.-]+|application\/pdf|text\/plain)$/;

/** Should a browser open a download all the same, it has no origin and runs no script. */
const sandbox = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/** A `<script>` tag runs a script even if it is sent as a download, but never runs plain text. */
const sentAsText = /^text\/(plain|javascript)$/;

const redirectSeconds = 300;

type Range = parseRange.Range;

/** Undefined for the whole file, which also answers a header that is malformed or names several. */
function rangeOf(incoming: Incoming, { size }: NamedFile, etag: string): Range | undefined {
  const header = incoming.header('range');
  if (!header?.startsWith('bytes=') || (incoming.header('if-range') ?? etag) !== etag) return;
  // The parser refuses a suffix that is longer than the file, which HTTP takes as all of it.
  const within = header.replace(/^bytes=-(\d+)$/, (_, last) => `bytes=-${Math.min(last, size)}`);
  const ranges = /\d/.test(header) ? parseRange(size, within, { combine: true }) : -2;
  if (ranges === -1) {
    throw new SnaplineError('RANGE_NOT_SATISFIABLE', `The file has only ${size} bytes.`, {
      headers: { 'content-range': `bytes */${size}` },
    });
  }
  return ranges !== -2 && ranges.length === 1 ? ranges[0] : undefined;
}

/** `Readable.toWeb` of Node.js 20 reads far ahead, and can throw when its reader leaves. */
function toWebStream(bytes: Readable): ReadableStream<Uint8Array> {
  const chunks: AsyncIterator<Uint8Array> = bytes[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const next = await chunks.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value);
    },
    cancel: () => void bytes.destroy(),
  });
}

export async function fileReply(
  incoming: Incoming,
  storage: StorageProvider,
  file: NamedFile,
  download: boolean,
): Promise<Reply> {
  const { key, mimeType, size } = file;
  const isHarmless = harmless.test(mimeType);
  const type = isHarmless && !download ? 'inline' : 'attachment';
  const fallback = file.filename.replace(/[^ -~]/g, '_');
  const disposition = contentDisposition(file.filename, { type, fallback });

  // A bucket cannot send the sandbox, and a URL that is signed for GET refuses HEAD.
  if (storage.direct?.downloadUrl && isHarmless && incoming.method === 'GET') {
    const answer = { mimeType, disposition };
    const location = await storage.direct.downloadUrl(key, answer, redirectSeconds);
    return { status: 302, headers: { location }, body: null };
  }

  // The bytes under a key never change. A browser keeps them, but asks each time if it still may.
  const etag = `"${key}"`;
  const caching = { etag, 'cache-control': 'private, no-cache, no-transform' };
  if (tagsIn(incoming.header('if-none-match') ?? '').includes(key)) {
    return { status: 304, headers: caching, body: null };
  }
  const range = rangeOf(incoming, file, etag);
  const bytes = await storage.read(key, range);
  if (!bytes) throw fileMissing(storage.name);
  const headers = {
    ...caching,
    'accept-ranges': 'bytes',
    'content-type': sentAsText.test(mimeType) ? 'text/plain; charset=utf-8' : mimeType,
    'content-disposition': disposition,
    'content-length': String(range ? range.end - range.start + 1 : size),
    ...(range && { 'content-range': `bytes ${range.start}-${range.end}/${size}` }),
    ...(!isHarmless && { 'content-security-policy': sandbox }),
  };
  return { status: range ? 206 : 200, headers, body: toWebStream(bytes) };
}

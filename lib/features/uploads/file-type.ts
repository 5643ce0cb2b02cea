import { open } from 'node:fs/promises';
import { narrowerType } from '../../core/schema/mime-types';

export interface FileType {
  mimeType: string;
  extension: string;
}

const headLength = 16 * 1024;
const unknown: FileType = { mimeType: 'application/octet-stream', extension: 'bin' };

/** Text has no signature, so its name may choose among these, and `narrowerType` among more. */
const textTypes = new Map([
  ['csv', 'text/csv'],
  ['tsv', 'text/tab-separated-values'],
  ['md', 'text/markdown'],
  ['json', 'application/json'],
  ['ndjson', 'application/x-ndjson'],
  ['html', 'text/html'],
  ['htm', 'text/html'],
]);

/** Their text may well start with a tag. */
const holdsTags = /^(md|markdown|mdx|jsx|tsx)$/;

/** The signatures to believe in text. By the others, a table that starts `BMI,` is a bitmap. */
const writtenAsText = /^(text\/|application\/(pdf|rtf|postscript|eps)$)/;

async function headOf(path: string): Promise<Buffer> {
  const file = await open(path);
  const read = file.read(Buffer.alloc(headLength), 0, headLength, 0);
  const { buffer, bytesRead } = await read.finally(() => file.close());
  return buffer.subarray(0, bytesRead);
}

/** Null for bytes that hold a control character which no text has. */
function textIn(head: Buffer): string | null {
  const mark = head.subarray(0, 2).toString('hex');
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[mark] ?? 'utf-8';
  const text = new TextDecoder(encoding).decode(head);
  // eslint-disable-next-line no-control-regex
  return /[\0-\x08\x0e-\x19\x1c-\x1f]/.test(text) ? null : text;
}

function markupType(text: string, extension: string): FileType | null {
  if (!/^\s*</.test(text)) return null;
  const [, root = ''] = /<([a-z][\w:.-]*)/i.exec(text.replace(/<!--.*?(-->|$)/gs, '')) ?? [];
  if (/^(\w+:)?svg$/i.test(root)) return { mimeType: 'image/svg+xml', extension: 'svg' };
  const isNamedXml = extension === 'xml' || narrowerType('application/xml', extension);
  const isXml = /^\s*<\?xml/.test(text) || (isNamedXml && !/<!doctype html/i.test(text));
  if (isXml && root.toLowerCase() !== 'html')
    return { mimeType: 'application/xml', extension: 'xml' };
  const isHtml = /<!doctype html|<(html|head|body|script|iframe|style|div|h1|p|a)[\s>]/i.test(text);
  return isHtml ? { mimeType: 'text/html', extension: 'html' } : null;
}

async function broadType(path: string, givenExtension: string): Promise<FileType> {
  const { fileTypeFromFile } = await import('file-type');
  // It throws on some files that end within their own header.
  const found = await fileTypeFromFile(path).catch(() => undefined);
  const signed = found && { mimeType: found.mime.replace(/;.*/, ''), extension: found.ext };
  const text = textIn(await headOf(path));
  if (text === null) return signed ?? unknown;
  if (signed && writtenAsText.test(signed.mimeType)) return signed;

  const named = textTypes.get(givenExtension);
  const markup = holdsTags.test(givenExtension) ? null : markupType(text, givenExtension);
  if (markup) return markup;
  return named
    ? { mimeType: named, extension: givenExtension }
    : { mimeType: 'text/plain', extension: 'txt' };
}

/** A file's type by its bytes, narrowed by its name. What its sender declares counts for nothing. */
export async function detectType(path: string, givenExtension: string): Promise<FileType> {
  const broad = await broadType(path, givenExtension);
  const mimeType = narrowerType(broad.mimeType, givenExtension);
  return mimeType ? { mimeType, extension: givenExtension } : broad;
}

import { TextDecoder } from 'node:util';
import { quote } from '../../../core/errors';
import { ambiguous } from '../source';
import { decodedAs, encodingChoices, isForeignWord } from './code-pages';
import { countLineBreaks, unicodeEncodingOf } from './text';
import type { Bytes } from './upload';

/** In bytes read as Latin-1: unused codes, long runs of high ones, and signs inside words. */
const notWestern =
  /[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{4}|[a-z][\x83\x87-\x89\x8e\x9f\xa3\xa5\xb3\xb9\xbe\xbf][a-z]/;
const utf8Character = /[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]|^\xef\xbb\xbf/;

const notWesternText = 'the text is not UTF-8, and does not read as Windows-1252.';
const wordWithHighByte = /[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,30}/g;
const wordsInSample = 2_000;
/** Any list of names has a few foreign ones. */
const foreignShare = 0.15;

/** The cell around a position, cut where no encoding has the middle of a character. */
function sampleAt(text: string, index: number): string {
  const before = /[^\t\r\n ,;"]*$/.exec(text.slice(Math.max(0, index - 60), index))?.[0] ?? '';
  return (before + (/^[^\t\r\n,;"]*/.exec(text.slice(index, index + 30))?.[0] ?? '')).slice(0, 40);
}

async function isUnicode(bytes: Bytes): Promise<boolean> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const fits = (chunk?: Uint8Array): boolean => {
    try {
      decoder.decode(chunk, { stream: chunk !== undefined });
      return true;
    } catch {
      return false;
    }
  };
  let isFirst = true;
  for await (const chunk of bytes()) {
    if (isFirst && unicodeEncodingOf(chunk) !== 'utf-8') return true;
    if (!fits(chunk)) return false;
    isFirst = false;
  }
  return fits();
}

/** Undefined for UTF-8 and UTF-16. Other text is Windows-1252 if it reads as a Western language. */
export async function legacyEncodingOf(
  bytes: Bytes,
  table: string,
  warn: (message: string) => void,
): Promise<string | undefined> {
  if (await isUnicode(bytes)) return undefined;
  let row = 1;
  const words = new Set<string>();
  const foreign: { word: string; row: number }[] = [];
  for await (const chunk of bytes()) {
    const text = Buffer.from(chunk).toString('latin1');
    const mixed = utf8Character.exec(text);
    const odd = mixed ?? notWestern.exec(text);
    if (odd) {
      const problem = mixed
        ? 'the file has UTF-8 here and another encoding elsewhere. Save it again as UTF-8.'
        : notWesternText;
      row += countLineBreaks(text.slice(0, odd.index));
      throw ambiguous(
        { table, row },
        problem,
        'encoding',
        encodingChoices(sampleAt(text, odd.index)),
      );
    }
    for (const { 0: word, index } of words.size < wordsInSample
      ? text.matchAll(wordWithHighByte)
      : []) {
      if (words.has(word) || words.add(word).size > wordsInSample || !isForeignWord(word)) continue;
      foreign.push({ word, row: foreign[0]?.row ?? row + countLineBreaks(text.slice(0, index)) });
    }
    row += countLineBreaks(text);
  }
  if (foreign[0] && foreign.length > words.size * foreignShare) {
    const sample = foreign
      .slice(0, 3)
      .map(({ word }) => word)
      .join(' ');
    throw ambiguous(
      { table, row: foreign[0].row },
      notWesternText,
      'encoding',
      encodingChoices(sample),
    );
  }
  const example = decodedAs('windows-1252', foreign[0]?.word ?? [...words][0] ?? '') ?? '';
  warn(
    `${quote(table)} is not UTF-8, and was read as Windows-1252, which gives ${quote(example)}. The option encoding sets another.`,
  );
  return 'windows-1252';
}

import { TextDecoder } from 'node:util';
import type { Choice } from '../source';

const codePages = Object.entries({
  'windows-1252': 'Western European',
  'windows-1250': 'Central European',
  'windows-1251': 'Cyrillic',
  'windows-1253': 'Greek',
  'windows-1254': 'Turkish',
  'windows-1255': 'Hebrew',
  'windows-1256': 'Arabic',
  'windows-1257': 'Baltic',
  'windows-1258': 'Vietnamese',
  'windows-874': 'Thai',
  'iso-8859-2': 'Central European (ISO)',
  'koi8-r': 'Cyrillic (KOI8)',
  macintosh: 'Mac Roman',
  shift_jis: 'Japanese',
  'euc-jp': 'Japanese (EUC)',
  gbk: 'Simplified Chinese',
  big5: 'Traditional Chinese',
  'euc-kr': 'Korean',
});

/** Bytes, given as Latin-1 text, in an encoding. Null when it has no such characters. */
export function decodedAs(encoding: string, sample: string): string | null {
  try {
    // Only a stream gets the signs from 0x80 to 0x9f right in every version of Node.js.
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.decode(Buffer.from(sample, 'latin1'), { stream: true });
  } catch {
    return null;
  }
}

/** The encodings that can read a sample, each with what it makes of it. */
export function encodingChoices(sample: string): Choice[] {
  return codePages.flatMap(([value, name]) => {
    const text = decodedAs(value, sample);
    return text === null ? [] : [{ value, label: `${name}: ${text}` }];
  });
}

/** What the letters of other code pages look like in Windows-1252, and Western words never do. */
const foreignSpellings = [
  // Czech, Slovak, Slovene and Croatian: č, ć, ě, ň, ů, ř, ď, ľ.
  /^[èÈ][a-zà-ÿ]|è[aeiouáíkn]$|è[aeiouáíýk]|[aeoáí]è[^mt]|[^q]uè$|[iae]æ$|iæe|[A-Za-z][ìòù][a-zà-ÿ]|[eáí]ò$|ø[íáìý]|[tpkvd]øe|^[øØ][eií]|áø|[^aeiouï]ï/,
  // Polish: ł, ą, ś, ź, ż, ę, ń, ć.
  /[a-zó][³¹¿Ÿ]|^[³£¯¿][a-zóê].*[³¹¿êóŸ]|£[óu]|[a-zó]ê[sz]|¯[a-z]|œ[^uid]|Œ[^uUiIdD]|ê[^tmlcnvpqsz]|[^cdlvq]ê$|ñ($|[^aeiouáéíóú])/,
  // Hungarian and Romanian: ő, ű, ă, ş, ţ.
  /õ($|[^e])|û($|[^tlrncm])|ã[^oes]|^[ºª][a-z]|[a-z][ºª][a-zà-ÿ]|[a-z]{3}º/,
  // Turkish: ı, ş, ğ, İ. Icelandic has the same bytes, and is asked about.
  /[ýÝþÞ]|ð/,
  // Lithuanian and Latvian: ą, ė, ā, ē, ī.
  /^[^é]*[^aeiou]ë[a-z]*$|î[^tlnmc]|â$|[^aeiou]â[^tlcgmnpb]/,
  // Other scripts have no letter of ASCII, and Mac Roman has capitals inside words.
  /^[^\0-\x7f]{2,}$(?<=\p{L})|[a-z][À-ÞŠŽŒŸ]|^[A-Z][ŠŽŸ][a-z]|[a-z][¡-¿†‡ˆ‰‹›ƒ](?<![´®·°²ºª»«])[a-z]/u,
];

/** `word` is bytes given as Latin-1 text. */
export function isForeignWord(word: string): boolean {
  const text = decodedAs('windows-1252', word) ?? word;
  const uncapitalised = text === text.toUpperCase() ? text.toLowerCase() : text;
  return foreignSpellings.some((pattern) => pattern.test(uncapitalised));
}

import { type DigitFormat, digitFormatOf } from './digits';

/** `fineTime` is a time that shows parts of a second. */
type TimeFormat = 'date' | 'datetime' | 'time' | 'fineTime';
export type Format = 'general' | 'text' | TimeFormat | DigitFormat | { decimals: number };

export const lastColumn = 16_384;

/** `C7` is in column 2. */
export function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) {
    column = column * 26 + reference.charCodeAt(at) - 64;
  }
  return column - 1;
}

const dayLength = 86_400_000;
/** Day 0 as it is from March 1900 on; before that, Excel counts a 29 February that never was. */
const epoch1900 = Date.UTC(1899, 11, 30);
const epoch1904 = Date.UTC(1904, 0, 1);
const firstSoundDay = 61;

const within = (id: number, ...ranges: [number, number][]): boolean =>
  ranges.some(([low, high]) => id >= low && id <= high);

/** What a number format makes of a cell. `code` is absent for a built-in one. */
export function formatOf(id: number, code: string | undefined): Format {
  if (code === undefined) {
    if (within(id, [14, 17], [27, 31], [34, 36], [50, 58])) return 'date';
    if (within(id, [18, 21], [32, 33], [45, 46])) return 'time';
    if (id === 47) return 'fineTime';
    if (id === 2) return { decimals: 2 };
    return id === 22 ? 'datetime' : id === 49 ? 'text' : 'general';
  }
  if (code === '@') return 'text';
  if (/^0\.0{1,20}$/.test(code)) return { decimals: code.length - 2 };
  const digits = digitFormatOf(code);
  if (digits && !/[dmyhs]/i.test(code.replace(/"[^"]*"|\\.|\[[^\]]*\]/g, ''))) return digits;
  const letters = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General/gi, '');
  const hasTime = /[hs]/i.test(letters);
  if (/[dy]/i.test(letters)) return hasTime ? 'datetime' : 'date';
  if (/s\]?[.,]0/i.test(letters)) return 'fineTime';
  return hasTime ? 'time' : /m/i.test(letters) ? 'date' : 'general';
}

function clockText(serial: number, showsFraction: boolean): string {
  const exact = Math.abs(serial) * dayLength;
  // Whole milliseconds were typed; anything finer is what a formula or a rounded number leaves.
  const hasFraction = showsFraction || Math.abs(exact - Math.round(exact)) < 0.001;
  const milliseconds = hasFraction ? Math.round(exact) : Math.round(exact / 1_000) * 1_000;
  const seconds = Math.floor(milliseconds / 1_000);
  const fraction =
    showsFraction || milliseconds % 1_000 > 0
      ? `.${String(milliseconds % 1_000).padStart(3, '0')}`
      : '';
  const parts = [Math.floor(seconds / 3_600), Math.floor(seconds / 60) % 60, seconds % 60];
  return (
    (serial < 0 ? '-' : '') +
    parts.map((part) => String(part).padStart(2, '0')).join(':') +
    fraction
  );
}

/** A date or a time as ISO 8601 text, or the number itself when no date has it. */
export function serialText(serial: number, format: TimeFormat, from1904: boolean): string | number {
  const isClock = format === 'time' || format === 'fineTime';
  if (isClock && serial < 10_000) return clockText(serial, format === 'fineTime');
  const early = serial > 0 && serial < firstSoundDay - 1 ? dayLength : 0;
  const time = new Date(
    (from1904 ? epoch1904 : epoch1900 + early) + Math.round(serial * dayLength),
  );
  if (!(time.getUTCFullYear() >= 1 && time.getUTCFullYear() <= 9_999)) return serial;
  const iso = time.toISOString();
  return format === 'date' && iso.endsWith('T00:00:00.000Z') ? iso.slice(0, 10) : iso;
}

/** Null for a time that a cell cannot hold to the millisecond, or that programs count differently. */
export function serialOf(iso: string): number | null {
  const serial = (Date.parse(iso) - epoch1900) / dayLength;
  return serial >= firstSoundDay && iso < '2500' ? serial : null;
}

/** A character that XML cannot hold is written `_x000B_`, and so is the `_` of text that looks so. */
export function unescapeText(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([0-9a-f]{4})_/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
}

export function escapeText(text: string): string {
  const asCode = (character: string): string =>
    `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  return text
    .replace(/_(?=x[0-9a-f]{4})|[^\t\n -\ufffd]/gi, asCode)
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

import { isPlainObject, type Json, own, sameJson } from '../../../core/json/value';

/** Edits values as JSON and TOML both write them: lists and objects in brackets, with commas. */

/** Where a value stands in the source. */
export interface Span {
  start: number;
  end: number;
  /** Those of a list or an object. */
  entries?: Entry[];
}

export interface Entry {
  /** Where its key starts, or an item's value. */
  start: number;
  key: string | number;
  value: Span;
}

export interface Syntax {
  /** `like` is the text of the value that it replaces, or of a neighbour. */
  value(value: Json, like?: string): string;
  /** With what stands between a key and its value. */
  key(key: string): string;
}

/** What surrounds an entry: the lines above it, and the rest of its own line less the comma. */
interface Margins {
  before: string;
  after: string;
}

interface Layout {
  margins: Margins[];
  endsInComma: boolean;
  closing: string;
}

function layoutOf(source: string, { start, end }: Span, entries: Entry[]): Layout {
  let before = source.slice(start + 1, entries[0]?.start);
  let endsInComma = false;
  const margins = entries.map(({ value }, at) => {
    const gap = source.slice(value.end, entries[at + 1]?.start ?? end - 1);
    const rest = gap.replace(/^\s*,/, '');
    const lineEnd = Math.max(rest.search(/\r?\n/), 0);
    const margin = { before, after: rest.slice(0, lineEnd) };
    [before, endsInComma] = [rest.slice(lineEnd), rest !== gap];
    return margin;
  });
  return { margins, endsInComma, closing: before };
}

/** For each new item, the position of the old one that it is, or that it replaces. Else -1. */
function matchItems(old: unknown[], items: Json[]): number[] {
  const unused = new Set(old.keys());
  const take = (at = -1): number => (unused.delete(at) ? at : -1);
  const same = items.map((item) => take([...unused].find((at) => sameJson(old[at], item))));
  return same.map((found, at) => (found >= 0 ? found : take(at)));
}

interface Wanted {
  key: string | number;
  value: Json;
  old: unknown;
  /** The position of its old entry, or -1. */
  at: number;
}

/** Null if the value is no longer of its kind. An object's keys keep their order. */
function wantedEntries(entries: Entry[], old: unknown, value: Json): Wanted[] | null {
  if (Array.isArray(old) && Array.isArray(value)) {
    return matchItems(old, value).map((at, key) => ({
      key,
      value: value[key] ?? null,
      old: old[at],
      at,
    }));
  }
  if (!isPlainObject(old) || !isPlainObject(value)) return null;
  const last = ({ at }: Wanted): number => (at < 0 ? entries.length : at);
  return Object.entries(value)
    .map(([key, member]) => {
      const at = entries.findLastIndex((entry) => entry.key === key);
      return { key, value: member, old: own(old, key), at };
    })
    .sort((a, b) => last(a) - last(b));
}

/** The text for `value` in the place of `old`. What is the same in both keeps its text and its lines. */
export function editInline(
  source: string,
  span: Span,
  { old, value }: { old: unknown; value: Json },
  syntax: Syntax,
): string {
  const textOf = ({ start, end }: Span): string => source.slice(start, end);
  if (sameJson(old, value)) return textOf(span);
  const { entries = [] } = span;
  const wanted = wantedEntries(entries, old, value);
  const [first] = entries;
  if (!first || !wanted?.length) return syntax.value(value, textOf(span));

  const { margins, endsInComma, closing } = layoutOf(source, span, entries);
  const lineStart = /\r?\n[ \t]*$/.exec(margins.at(-1)?.before ?? '')?.[0];
  const between = lineStart ?? margins[1]?.before ?? ' ';
  const texts = wanted.map((each, position) => {
    const entry = entries[each.at];
    const { before = '', after = '' } = margins[each.at] ?? {};
    const usual = position === 0 ? (lineStart ?? margins[0]?.before) : between;
    const text = entry
      ? source.slice(entry.start, entry.value.start) + editInline(source, entry.value, each, syntax)
      : typeof each.key === 'string'
        ? syntax.key(each.key) + syntax.value(each.value)
        : syntax.value(each.value, textOf(first.value));
    const comma = position < wanted.length - 1 || endsInComma ? ',' : '';
    return `${before.includes('\n') ? before : usual}${text}${comma}${after}`;
  });
  return `${source[span.start]}${texts.join('')}${closing}${source[span.end - 1]}`;
}

import { type Format, Unreadable, type Values } from './formats/format';
import { isJsonObject, json, objectLength } from './formats/json';
import { loadToml, toml } from './formats/toml';
import { yaml } from './formats/yaml';

export { Unreadable };

/** A Markdown file in five parts, which joined in this order are its exact text. */
export interface Parts {
  /** With any byte-order mark. Without front matter, only that. */
  opening: string;
  source: string;
  closing: string;
  /** The blank line that usually follows the front matter. */
  gap: string;
  body: string;
}

export interface Parsed extends Parts, Values {
  /** Null without front matter. */
  format: Format | null;
}

/** Hugo allows blank lines first, and gray-matter the name of a language after the dashes. */
const opensFence =
  /^\ufeff?((?:[ \t]*\r?\n)*)(\+\+\+|---(yaml|toml|json|js|javascript)?)[ \t]*\r?\n/;
/** Not `{{< shortcode >}}`, `{% tag %}` or an expression of MDX. */
const opensObject = /^\ufeff?\s*(?=\{\s*(?:"[^"\n]*"\s*:|\}[ \t]*(?:\r?\n|$)))/;
const closesPluses = /(?<=^|\n)\+\+\+[ \t]*(?:\r?\n|$)/;
/** Jekyll also takes YAML's own `...`. */
const closesDashes = /(?<=^|\n)(?:---|\.\.\.)[ \t]*(?:\r?\n|$)/;
const formats: Record<string, Format> = { yaml, toml, json };

export function joinParts({ opening, source, closing, gap, body }: Parts): string {
  return opening + source + closing + gap + body;
}

function parsed(
  text: string,
  format: Format,
  opening: string,
  source: string,
  closing: string,
): Parsed {
  const after = text.slice(opening.length + source.length + closing.length);
  const gap = /^\r?\n/.exec(after)?.[0] ?? '';
  const values = format.read(source, opening.split('\n').length);
  return { opening, source, closing, gap, body: after.slice(gap.length), format, ...values };
}

function parseFenced(text: string, [opening, , fence, language]: RegExpExecArray): Parsed {
  const isToml = fence === '+++';
  const rest = text.slice(opening.length);
  const end = (isToml ? closesPluses : closesDashes).exec(rest);
  if (!end) throw new Unreadable(`its front matter has no closing "${isToml ? '+++' : '---'}"`);
  const source = rest.slice(0, end.index);
  const unnamed = isToml ? toml : isJsonObject(source) ? json : yaml;
  const format = language ? formats[language] : unnamed;
  if (!format) throw new Unreadable('its front matter is JavaScript, which is never run');
  return parsed(text, format, opening, source, end[0]);
}

function parseObject(text: string, opening: string): Parsed {
  const rest = text.slice(opening.length);
  const length = objectLength(rest);
  if (length === null) throw new Unreadable('its front matter has no closing "}"');
  const closing = /^[ \t]*\r?\n/.exec(rest.slice(length))?.[0] ?? '';
  return parsed(text, json, opening, rest.slice(0, length), closing);
}

export const opensFrontMatter = (text: string): boolean =>
  opensFence.test(text) || opensObject.test(text);

/** Loads what `parseMarkdown` needs for this text, and for edits of it. */
export async function loadParserFor(text: string | null): Promise<void> {
  const [, , fence, language] = opensFence.exec(text ?? '') ?? [];
  if (fence === '+++' || language === 'toml') await loadToml();
}

export function parseMarkdown(text: string | null): Parsed {
  if (text === null) throw new Unreadable('it is not UTF-8 text');
  const object = opensObject.exec(text);
  if (object) return parseObject(text, object[0]);
  const fence = opensFence.exec(text);
  try {
    if (fence) return parseFenced(text, fence);
  } catch (error) {
    const isRuleInBody = fence?.[1] && fence[2] === '---' && error instanceof Unreadable;
    if (!isRuleInBody) throw error;
  }
  const opening = text.startsWith('\ufeff') ? '\ufeff' : '';
  const parts = { opening, source: '', closing: '', gap: '', body: text.slice(opening.length) };
  return { ...parts, format: null, frontMatter: {}, spellings: new Map() };
}

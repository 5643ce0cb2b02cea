import type { Json } from '../../../core/json/value';
import { type Format, Unreadable } from './format';
import { editInline, type Syntax } from './inline';
import { spanOf, treeOf, yaml } from './yaml';

const syntax: Syntax = {
  value: (value) => JSON.stringify(value),
  key: (key) => `${JSON.stringify(key)}: `,
};

export function isJsonObject(source: string): boolean {
  try {
    return /^\s*\{/.test(source) && Boolean(JSON.parse(source));
  } catch {
    return false;
  }
}

/** The length of the object that `text` starts with. Null if it never closes. */
export function objectLength(text: string): number | null {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"(?:[^"\\\n]|\\.)*"|[{}]/g)) {
    if (token === '{') depth++;
    if (token === '}' && --depth === 0) return index + 1;
  }
  return null;
}

export const json: Format = {
  hasNull: true,
  blank: { fence: '', source: '{\n}' },
  obstacle: 'in JSON as it is laid out there',
  read(source, firstLine) {
    if (!isJsonObject(source)) throw new Unreadable('its front matter is not a valid JSON object');
    return yaml.read(source, firstLine);
  },
  edits(source, { key, value }, eol) {
    const old: Record<string, Json> = JSON.parse(source);
    const all = { ...old, [key]: value };
    // JSON is YAML too, whose parser knows where each value stands.
    const span = spanOf(treeOf(source).contents);
    const withObject = (text: string): string =>
      source.slice(0, span.start) + text + source.slice(span.end);
    const rewritten = (): string => withObject(JSON.stringify(all, null, 2).replaceAll('\n', eol));
    if (!span.entries?.length) return [rewritten];
    return [() => withObject(editInline(source, span, { old, value: all }, syntax)), rewritten];
  },
};

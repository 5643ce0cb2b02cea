import type { ReactNode } from 'react';
import type { CellProps } from '../base/controls';
import { TextCell } from '../base/text-input';

const longestParsedInCell = 2_000;
const synonyms: Record<string, string> = { b: 'strong', i: 'em', del: 's', strike: 's' };

/** A parsed document belongs to no window, so it runs no script and loads nothing. */
function parse(html: string): Document {
  return new DOMParser().parseFromString(html, 'text/html');
}

export function MarkupCell({ shape, value }: CellProps): ReactNode {
  const start = String(value).slice(0, longestParsedInCell);
  const { body } = parse(start.replace(/<\/(p|li|h\d|div|td)>|<br/gi, ' $&'));
  body.querySelectorAll('script, style').forEach((element) => element.remove());
  return <TextCell shape={shape} value={body.textContent.trim() || start} />;
}

/** Each tag, and each attribute with its tag and value, and the name that it goes by in a warning. */
function markupIn(html: string): Map<string, string> {
  const found = new Map<string, string>();
  for (const element of parse(html).querySelectorAll('head *, body *')) {
    const tag = `<${synonyms[element.localName] ?? element.localName}>`;
    found.set(tag, tag);
    for (const { name, value } of element.attributes) {
      if (!/^(colspan|rowspan|start)=1$/.test(`${name}=${value}`))
        found.set(`${tag}${name}=${value}`, name);
    }
  }
  return html.includes('<!--') ? found.set('comments', 'comments') : found;
}

/** The tags and attributes that `before` has and `after` lacks. */
export function lostMarkup(before: string, after: string): string[] {
  const kept = markupIn(after);
  return [...new Set([...markupIn(before)].flatMap(([key, name]) => (kept.has(key) ? [] : name)))];
}

import { sameJson } from '../../core/json/value';
import {
  joinParts,
  opensFrontMatter,
  type Parsed,
  parseMarkdown,
  type Parts,
  Unreadable,
} from './document';
import type { Format, Setting } from './formats/format';
import { yaml } from './formats/yaml';

const asJson = (value: unknown): unknown => JSON.parse(JSON.stringify(value));

/** Each edit is read back, so that no oddity of a format can change another value. */
function withSetting(parsed: Parsed, setting: Setting, eol: string): Parsed {
  const format = parsed.format ?? yaml;
  const value = setting.value ?? (format.hasNull ? null : undefined);
  const wanted = asJson({ ...parsed.frontMatter, [setting.key]: value });
  for (const edit of format.edits(parsed.source, setting, eol)) {
    try {
      const result = parseMarkdown(joinParts({ ...parsed, source: edit() }));
      if (sameJson(asJson(result.frontMatter), wanted) && result.body === parsed.body)
        return result;
    } catch {
      // The next edit is plainer.
    }
  }
  throw new Unreadable(`"${setting.key}" cannot be set ${format.obstacle}`);
}

function withFrontMatter(parts: Parts, { blank }: Format, eol: string): Parts {
  return {
    ...parts,
    opening: parts.opening + (blank.fence && blank.fence + eol),
    source: blank.source.replace('\n', eol),
    closing: blank.fence + eol,
    gap: eol,
  };
}

/**
 * The file's new text. All that the settings and the body do not cover stays, byte for byte.
 * A file that has no front matter and needs some gets it in `format`.
 */
export function editMarkdown(
  original: Parsed,
  settings: Setting[],
  body = original.body,
  format = yaml,
): string {
  const eol = /\r?\n/.exec(joinParts(original))?.[0] ?? '\n';
  let parts: Parts = { ...original, body };
  if (original.format && body !== original.body) {
    if (!parts.closing.endsWith('\n')) parts.closing += eol;
    if (/^\r?\n/.test(body) || original.body === '') parts.gap ||= eol;
  }
  const needsFrontMatter =
    settings.length > 0 || body.startsWith('\ufeff') || opensFrontMatter(body);
  if (!original.format && needsFrontMatter) parts = withFrontMatter(parts, format, eol);
  let parsed = parseMarkdown(joinParts(parts));
  for (const setting of settings) parsed = withSetting(parsed, setting, eol);
  return joinParts(parsed);
}

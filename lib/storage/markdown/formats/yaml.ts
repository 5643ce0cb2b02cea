import {
  Document,
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  parseDocument,
  type Scalar,
} from 'yaml';
import { isPlainObject, sameJson } from '../../../core/json/value';
import { type Format, type Setting, Unreadable, type Values } from './format';
import { editInline, type Span, type Syntax } from './inline';

/** Of two keys with one name the later counts, as it does for Jekyll. */
const parse = (source: string): Document.Parsed =>
  parseDocument(source, { resolveKnownTags: false, uniqueKeys: false, logLevel: 'error' });

const quotedValue = /(?<=^[\w-]+: +)(?:"(?:[^"\\]|\\.)*"|'(?:[^']|'')*')/gm;

/** Puts each quoted value on one line, and leaves all that follows it in its position. */
function unfolded(source: string): string {
  return source.replace(quotedValue, (text) =>
    /\n\s*\n/.test(text) ? text : text.replace(/[ \t]*\r?\n[ \t]*/g, ' ').padStart(text.length),
  );
}

/** Jekyll and Hugo let quoted text go on in a line that is not indented, which YAML 1.2 does not. */
export function treeOf(source: string): Document.Parsed {
  const tree = parse(source);
  const lenient = tree.errors.length > 0 ? parse(unfolded(source)) : tree;
  return lenient.errors.length > 0 ? tree : lenient;
}

export function spanOf(node: unknown): Span {
  const [start = 0, end = 0] = (isNode(node) && node.range) || [];
  if (isSeq(node)) {
    const items = node.items.map(spanOf);
    return { start, end, entries: items.map((value, key) => ({ start: value.start, key, value })) };
  }
  if (!isMap(node)) return { start, end };
  const entries = node.items.map(({ key, value }) => ({
    start: spanOf(key).start,
    key: String(key),
    value: spanOf(value),
  }));
  return { start, end, entries };
}

function read(source: string, firstLine: number): Values {
  const tree = treeOf(source);
  const {
    contents,
    errors: [error],
  } = tree;
  if (error) {
    const line = (error.linePos?.[0].line ?? 1) + firstLine - 1;
    throw new Unreadable(`its front matter is not valid YAML at line ${line} (${error.code})`);
  }
  if (contents !== null && !isMap(contents)) {
    throw new Unreadable('its front matter is not a list of "key: value" pairs');
  }
  const spelling = (node: unknown): string | undefined =>
    isScalar(node) ? node.source : undefined;
  const spellings: Values['spellings'] = new Map();
  for (const { key, value } of contents?.items ?? []) {
    spellings.set(String(key), isSeq(value) ? value.items.map(spelling) : spelling(value));
  }
  try {
    const frontMatter: Record<string, unknown> = tree.toJS() ?? {};
    // An alias can make a value hold itself.
    JSON.stringify(frontMatter);
    return { frontMatter, spellings };
  } catch (cause) {
    throw new Unreadable('the aliases in its front matter cannot be resolved', { cause });
  }
}

const newNode = (value: unknown): Node =>
  new Document().createNode(value, { aliasDuplicateObjects: false });

const isQuoted = (node: unknown): node is Scalar =>
  isScalar(node) && (node.type === 'QUOTE_SINGLE' || node.type === 'QUOTE_DOUBLE');

/** The node for `value`, with the quotes, brackets and comments of `old` wherever they still fit. */
function restyled(old: unknown, value: unknown): Node {
  if (isNode(old) && sameJson(old.toJSON(), value)) return old;
  const node = newNode(value);
  if (isSeq(old) && isSeq(node) && Array.isArray(value)) {
    const unused = [...old.items];
    const quotes = old.items.find(isQuoted)?.type;
    node.items = value.map((item) => {
      const at = unused.findIndex((each) => isNode(each) && sameJson(each.toJSON(), item));
      if (at >= 0) return unused.splice(at, 1)[0];
      return Object.assign(newNode(item), typeof item === 'string' && { type: quotes });
    });
  } else if (isMap(old) && isMap(node) && isPlainObject(value)) {
    const kept = old.items.filter(({ key }) => Object.hasOwn(value, String(key)));
    const added = node.items.filter(({ key }) => !kept.some((each) => `${each.key}` === `${key}`));
    for (const pair of kept) pair.value = restyled(pair.value, value[String(pair.key)]);
    node.items = [...kept, ...added];
  } else if (isScalar(old) && isScalar(node) && typeof value === 'string') {
    if (old.type !== 'PLAIN') node.type = old.type;
  }
  if (isCollection(old) && isCollection(node)) node.flow = old.flow;
  if (isNode(old)) Object.assign(node, { comment: old.comment, commentBefore: old.commentBefore });
  return node;
}

interface Place {
  /** From the end of the key to the end of the value. */
  start: number;
  end: number;
  old: Node;
}

function placeOf({ contents }: Document.Parsed, key: string): Place | null {
  const pair = isMap(contents)
    ? contents.items.findLast((each) => String(each.key) === key)
    : undefined;
  if (!pair?.value) return null;
  return { start: pair.key.range[1], end: pair.value.range[1], old: pair.value };
}

/** `key: value` and a line break, indented as `sample` is. */
function rendered(key: string, node: Node, { isText }: Setting, sample = ''): string {
  const pair = new Document(new Map([[key, node]]), isText ? { compat: 'yaml-1.1' } : {});
  const indent = /\n( *)[^\s#]/.exec(sample)?.[1]?.length ?? 2;
  return pair.toString({
    lineWidth: 0,
    indent: indent || 2,
    indentSeq: indent > 0,
    flowCollectionPadding: /^[^[{]*[[{] /.test(sample),
  });
}

function spliced(yaml: string, { start, end }: Place, pair: string, eol: string): string {
  const rest = yaml.slice(end);
  let value = pair.slice(pair.indexOf(':'));
  if (!yaml.slice(start, end).endsWith('\n')) value = value.slice(0, -1);
  if (rest.startsWith('#') && !value.endsWith('\n')) value += ' ';
  return yaml.slice(0, start) + value.replaceAll('\n', eol) + rest;
}

const inBrackets: Syntax = {
  value: (value, like) =>
    like?.startsWith("'") && typeof value === 'string' && !/\p{Cc}/u.test(value)
      ? `'${value.replaceAll("'", "''")}'`
      : JSON.stringify(value),
  key: (key) => `${JSON.stringify(key)}: `,
};

/** For brackets that span several lines, as Prettier writes a long list. */
function editsInBrackets(source: string, { old }: Place, { value }: Setting): (() => string)[] {
  const span = spanOf(old);
  const [before, after] = [source.slice(0, span.start), source.slice(span.end)];
  if (!isCollection(old) || !old.flow || !source.slice(span.start, span.end).includes('\n'))
    return [];
  return [
    () => before + editInline(source, span, { old: old.toJSON(), value }, inBrackets) + after,
  ];
}

function edits(source: string, setting: Setting, eol: string): (() => string)[] {
  const { key, value } = setting;
  const tree = treeOf(source);
  const inline = `: ${JSON.stringify(value)}\n`;
  const place = placeOf(tree, key);
  const rewritten = (): string => {
    const copy: Document = tree.clone();
    copy.set(key, newNode(value));
    return copy.toString({ lineWidth: 0 }).replaceAll('\n', eol);
  };
  if (!place) {
    return [
      () => source + rendered(key, newNode(value), setting).replaceAll('\n', eol),
      () => source + JSON.stringify(key) + inline.replace('\n', eol),
      rewritten,
    ];
  }
  const styled = (): string => {
    const node = restyled(place.old.clone(), value);
    // A comment after the value is outside the place, and stays where it is.
    node.comment = null;
    const sample = source.slice(place.start, place.end);
    return spliced(source, place, rendered('key', node, setting, sample), eol);
  };
  return [
    ...editsInBrackets(source, place, setting),
    styled,
    () => spliced(source, place, inline, eol),
    rewritten,
  ];
}

export const yaml: Format = {
  hasNull: true,
  blank: { fence: '---', source: '' },
  obstacle: 'without changing other values, which refer to it',
  read,
  edits,
};

import type { AST, parseTOML } from 'toml-eslint-parser';
import { isPlainObject, type Json, own, sameJson } from '../../../core/json/value';
import { type Format, type Setting, Unreadable, type Values } from './format';
import { editInline, type Span, type Syntax } from './inline';

let parse: typeof parseTOML | undefined;

/** Must come before any use of `toml`. Few projects need the parser, so it is not loaded at the start. */
export async function loadToml(): Promise<void> {
  parse ??= (await import('toml-eslint-parser')).parseTOML;
}

type Path = (string | number)[];

/** A `key = value`, or a `[table]` with its pairs. */
interface Statement {
  path: Path;
  node: AST.TOMLKeyValue | AST.TOMLTable;
}

const keysOf = ({ key }: AST.TOMLKeyValue): string[] =>
  key.keys.map((each) => (each.type === 'TOMLBare' ? each.name : each.value));

const startsWith = (path: Path, start: Path): boolean => start.every((key, at) => path[at] === key);

function statementsOf(source: string): Statement[] {
  if (!parse) throw new Error('TOML is read before loadToml has run.');
  return parse(source, { tomlVersion: '1.1' }).body[0].body.flatMap((node): Statement[] => {
    if (node.type === 'TOMLKeyValue') return [{ path: keysOf(node), node }];
    const path = node.resolvedKey;
    const pairs = node.body.map((pair) => ({ path: [...path, ...keysOf(pair)], node: pair }));
    return [{ path, node }, ...pairs];
  });
}

/** Defines own members only, since a key may be `__proto__`. */
function put(holder: object, [key = '', ...rest]: Path, value: unknown): void {
  const fresh = rest.length === 0 ? value : typeof rest[0] === 'number' ? [] : {};
  if (!Object.hasOwn(holder, key)) {
    const member = { value: fresh, enumerable: true, writable: true, configurable: true };
    Object.defineProperty(holder, key, member);
  }
  if (rest.length > 0) put(Reflect.get(holder, key), rest, value);
}

/** A time stays text, so that one without a zone is not read in the server's. */
function valueOf(node: AST.TOMLContentNode): unknown {
  if (node.type === 'TOMLValue') return 'datetime' in node ? node.datetime : node.value;
  if (node.type === 'TOMLArray') return node.elements.map(valueOf);
  const table = {};
  for (const pair of node.body) put(table, keysOf(pair), valueOf(pair.value));
  return table;
}

const spelling = (node: AST.TOMLContentNode): string | undefined =>
  'number' in node ? node.number : undefined;

function valuesOf(statements: Statement[]): Values {
  const values: Values = { frontMatter: {}, spellings: new Map() };
  for (const { path, node } of statements) {
    put(values.frontMatter, path, node.type === 'TOMLTable' ? {} : valueOf(node.value));
    if (node.type === 'TOMLTable' || path.length > 1) continue;
    const { value } = node;
    const spelled = value.type === 'TOMLArray' ? value.elements.map(spelling) : spelling(value);
    values.spellings.set(String(path[0]), spelled);
  }
  return values;
}

function spanOf(node: AST.TOMLContentNode): Span {
  const [start, end] = node.range;
  if (node.type === 'TOMLValue') return { start, end };
  const entries =
    node.type === 'TOMLArray'
      ? node.elements.map((item, key) => ({ start: item.range[0], key, value: spanOf(item) }))
      : node.body.map((pair) => ({
          start: pair.range[0],
          key: keysOf(pair).join('.'),
          value: spanOf(pair.value),
        }));
  return { start, end, entries };
}

const quoted = (text: string): string => JSON.stringify(text).replaceAll('\x7f', '\\u007f');
const keyText = (key: string | number): string =>
  /^[\w-]+$/.test(String(key)) ? String(key) : quoted(String(key));
const time = /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?)?$/;

function syntaxFor({ isText }: Setting): Syntax {
  const key = (name: string): string => `${keyText(name)} = `;
  const value = (given: Json, like = ''): string => {
    if (Array.isArray(given)) return `[${given.map((item) => value(item)).join(', ')}]`;
    if (given !== null && typeof given === 'object') {
      const members = Object.entries(given).map(([name, member]) => key(name) + value(member));
      return members.length > 0 ? `{ ${members.join(', ')} }` : '{}';
    }
    if (typeof given !== 'string') return String(given);
    if (time.test(given) && (like ? time.test(like) : !isText)) return given;
    return like.startsWith("'") && !/['\p{Cc}]/u.test(given) ? `'${given}'` : quoted(given);
  };
  return { key, value };
}

const lineStart = (source: string, at: number): number => source.slice(0, at).lastIndexOf('\n') + 1;
const lineEnd = (source: string, at: number): number =>
  source.indexOf('\n', at) + 1 || source.length;

class Editor {
  constructor(
    private readonly syntax: Syntax,
    private readonly eol: string,
  ) {}

  /** Goes down to the pairs that differ. An undefined value is one that is not there. */
  changed(source: string, path: Path, old: unknown, value: Json | undefined): string {
    if (sameJson(old, value)) return source;
    const { node } =
      statementsOf(source).find(
        (each) => each.path.length === path.length && startsWith(each.path, path),
      ) ?? {};
    if (node?.type === 'TOMLKeyValue' && value !== undefined) {
      const span = spanOf(node.value);
      const text = editInline(source, span, { old, value }, this.syntax);
      return source.slice(0, span.start) + text + source.slice(span.end);
    }
    if (isPlainObject(old) && isPlainObject(value)) {
      return [...new Set([...Object.keys(value), ...Object.keys(old)])].reduce(
        (text, key) => this.changed(text, [...path, key], own(old, key), own(value, key)),
        source,
      );
    }
    if (
      Array.isArray(old) &&
      Array.isArray(value) &&
      value.length > 0 &&
      value.every(isPlainObject)
    )
      return this.changedTables(source, path, old, value);
    return this.replaced(source, path, value);
  }

  /** Removes all that stands under `path`, and writes the value as one pair. */
  replaced(source: string, path: Path, value: Json | undefined): string {
    let rest = source;
    for (const { path: at, node } of statementsOf(source).toReversed()) {
      if (!startsWith(at, path)) continue;
      const end = node.type === 'TOMLTable' ? node.key.range[1] : node.range[1];
      rest = rest.slice(0, lineStart(rest, node.range[0])) + rest.slice(lineEnd(rest, end));
    }
    return value === undefined ? rest : this.added(rest, path, value);
  }

  /** An array of tables, each under its own `[[header]]`. */
  private changedTables(source: string, path: Path, old: unknown[], tables: Json[]): string {
    let text = source;
    for (let at = old.length - 1; at >= tables.length; at--) {
      text = this.replaced(text, [...path, at], undefined);
    }
    const header = `[[${path
      .filter((key) => typeof key === 'string')
      .map(keyText)
      .join('.')}]]`;
    for (const [at, table] of tables.entries()) {
      if (at >= old.length) {
        const last = statementsOf(text).findLast((each) => startsWith(each.path, path));
        text = this.inserted(text, lineEnd(text, last?.node.range[1] ?? text.length), header);
      }
      text = this.changed(text, [...path, at], old[at] ?? {}, table);
    }
    return text;
  }

  /** After the last pair of the innermost table that can hold it. */
  private added(source: string, path: Path, value: Json): string {
    const statements = statementsOf(source);
    const [table] = statements
      .filter((each) => each.node.type === 'TOMLTable' && startsWith(path, each.path))
      .sort((a, b) => b.path.length - a.path.length);
    const last = statements.findLast(
      ({ node }) =>
        node.type === 'TOMLKeyValue' &&
        (table ? node.parent === table.node : node.parent.type === 'TOMLTopLevelTable'),
    );
    const [start, end] = (last ?? table)?.node.range ?? [];
    const indent = start === undefined ? '' : source.slice(lineStart(source, start), start);
    const key = path.slice(table?.path.length).map(keyText).join('.');
    const line = `${indent}${key} = ${this.syntax.value(value)}`;
    return this.inserted(source, end === undefined ? 0 : lineEnd(source, end), line);
  }

  private inserted(source: string, at: number, line: string): string {
    return source.slice(0, at) + line + this.eol + source.slice(at);
  }
}

export const toml: Format = {
  hasNull: false,
  blank: { fence: '+++', source: '' },
  obstacle: 'to that value in TOML, which has no null',
  read(source, firstLine) {
    try {
      return valuesOf(statementsOf(source));
    } catch (cause) {
      if (!(cause instanceof SyntaxError && 'lineNumber' in cause)) throw cause;
      const line = Number(cause.lineNumber) + firstLine - 1;
      throw new Unreadable(`its front matter is not valid TOML at line ${line} (${cause.message})`);
    }
  },
  edits(source, setting, eol) {
    const editor = new Editor(syntaxFor(setting), eol);
    const { key, value } = setting;
    const old = own(valuesOf(statementsOf(source)).frontMatter, key);
    return [
      () => editor.changed(source, [key], old, value ?? undefined),
      () => editor.replaced(source, [key], value ?? undefined),
    ];
  },
};

import { proseOf } from './documentation';

/**
 * Reads the text of a Prisma schema. A generated client carries that text, while its own data model
 * leaves out keys, defaults and optionality. `prisma generate` has already checked the text.
 */

/** A string's content, or else a bare word or number, a list, or a call such as `now()`. */
export type Expression = { text: string; isQuoted: boolean } | { items: Expression[] } | Call;

export interface Call {
  name: string;
  /** By name; those without one by their position. */
  args: Map<string | number, Expression>;
}

export interface SchemaField {
  name: string;
  type: string;
  isList: boolean;
  isOptional: boolean;
  /** Present when its type is an enum. */
  enumValues?: string[];
  attributes: Call[];
  documentation: string;
}

export interface Block {
  kind: string;
  name: string;
  /** An enum's values are fields without a type. */
  fields: SchemaField[];
  attributes: Call[];
  documentation: string;
}

const token = /\/\/[^\n]*|\/\*[^]*?\*\/|"(?:[^"\\\n]|\\.)*"|@@?|[\p{L}\p{N}_.-]+|\n|\S/gu;

class Tokens {
  private readonly all: string[];
  private position = 0;

  constructor(text: string) {
    const isComment = (each: string): boolean => /^\/\*|^\/\/(?!\/)/.test(each);
    this.all = (text.match(token) ?? []).filter((each) => !isComment(each));
  }

  peek(ahead = 0): string | undefined {
    return this.all[this.position + ahead];
  }

  next(): string {
    const next = this.all[this.position++];
    if (next === undefined) throw new Error('The Prisma schema ends too early.');
    return next;
  }

  take(expected: string): boolean {
    if (this.peek() !== expected) return false;
    this.position++;
    return true;
  }

  /** Skips line breaks, and answers the `///` comments among them. */
  documentation(): string[] {
    const lines: string[] = [];
    while (this.peek() === '\n' || this.peek()?.startsWith('///')) lines.push(this.next().slice(3));
    return lines.filter((line) => line !== '');
  }
}

function readUntil(tokens: Tokens, end: string, read: () => void): void {
  for (;;) {
    tokens.documentation();
    if (tokens.take(end)) return;
    if (!tokens.take(',')) read();
  }
}

function readCall(tokens: Tokens, name: string): Call {
  return { name, args: tokens.take('(') ? readArguments(tokens, ')') : new Map() };
}

function readArguments(tokens: Tokens, end: string): Call['args'] {
  const args: Call['args'] = new Map();
  readUntil(tokens, end, () => {
    const key = tokens.peek(1) === ':' ? tokens.next() : args.size;
    tokens.take(':');
    args.set(key, readExpression(tokens));
  });
  return args;
}

function readExpression(tokens: Tokens): Expression {
  const first = tokens.next();
  if (first.startsWith('"'))
    return { text: JSON.parse(first.replaceAll('\t', '\\t')), isQuoted: true };
  // The condition of a partial index is an object.
  if (first === '{') return { name: '', args: readArguments(tokens, '}') };
  if (first !== '[')
    return tokens.peek() === '(' ? readCall(tokens, first) : { text: first, isQuoted: false };
  const items: Expression[] = [];
  readUntil(tokens, ']', () => items.push(readExpression(tokens)));
  return { items };
}

function readField(tokens: Tokens, hasType: boolean, documentation: string[]): SchemaField {
  const name = tokens.next();
  const type = hasType ? readCall(tokens, tokens.next()).name : '';
  const isList = tokens.take('[') && tokens.take(']');
  const isOptional = tokens.take('?');
  const attributes: Call[] = [];
  while (tokens.take('@')) attributes.push(readCall(tokens, tokens.next()));
  const trailing = tokens.peek()?.startsWith('///') ? tokens.next().slice(3) : '';
  return {
    name,
    type,
    isList,
    isOptional,
    attributes,
    documentation: proseOf([...documentation, trailing]),
  };
}

/** The models, views, types and enums. */
export function parsePrismaSchema(text: string): Block[] {
  const tokens = new Tokens(text);
  const blocks: Block[] = [];
  for (
    let documentation = tokens.documentation();
    tokens.peek();
    documentation = tokens.documentation()
  ) {
    const block: Block = {
      kind: tokens.next(),
      name: tokens.next(),
      fields: [],
      attributes: [],
      documentation: proseOf(documentation),
    };
    const isSettings = block.kind === 'generator' || block.kind === 'datasource';
    tokens.take('{');
    for (let about = tokens.documentation(); !tokens.take('}'); about = tokens.documentation()) {
      if (isSettings) tokens.next();
      else if (tokens.take('@@')) block.attributes.push(readCall(tokens, tokens.next()));
      else block.fields.push(readField(tokens, block.kind !== 'enum', about));
    }
    if (!isSettings) blocks.push(block);
  }
  const enums = new Map(
    blocks.filter(({ kind }) => kind === 'enum').map((each) => [each.name, each]),
  );
  for (const field of blocks.flatMap(({ fields }) => fields)) {
    field.enumValues = enums.get(field.type)?.fields.map(({ name }) => name);
  }
  return blocks;
}

export function attribute({ attributes }: { attributes: Call[] }, name: string): Call | undefined {
  return attributes.find((each) => each.name === name);
}

/** An attribute's main argument, which may be given with its name or without. */
export function mainArgument(call: Call | undefined, name: string): Expression | undefined {
  return call?.args.get(name) ?? call?.args.get(0);
}

export function textOf(expression: Expression | undefined): string | undefined {
  return expression && 'text' in expression ? expression.text : undefined;
}

/** The names in a list of fields, where one may be spelled `title(sort: Desc)`. */
export function namesIn(expression: Expression | undefined): string[] {
  const items = expression && 'items' in expression ? expression.items : [];
  return items.flatMap((item) => ('name' in item ? item.name : (textOf(item) ?? [])));
}

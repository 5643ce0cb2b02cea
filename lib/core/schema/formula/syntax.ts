import jsep from 'jsep';

export const longestFormula = 2_000;
export const deepestFormula = 32;

/** What is wrong with a formula. `at` is the offset of the place in its text. */
export class FormulaError extends Error {
  constructor(
    message: string,
    readonly at: number,
  ) {
    super(message);
  }
}

/** An operator is a call too, under its sign. `at` and `end` are offsets in the text. */
export type Node = { at: number } & (
  | { is: 'field'; name: string; end: number }
  | { is: 'digits'; text: string }
  | { is: 'constant'; value: string | boolean | null }
  | { is: 'call'; name: string; operands: Node[] }
);

export type FieldNode = Extract<Node, { is: 'field' }>;

type Parsed = jsep.Expression & { at?: number; end?: number };

/** The members of jsep's parser class that are used here. Its typings leave the class out. */
interface JsepParser {
  readonly expr: string;
  index: number;
  gobbleSpaces(): void;
  gobbleExpression(): Parsed | false | undefined;
  gobbleExpressions(): Parsed[];
  gobbleToken(): Parsed | false | undefined;
  gobbleIdentifier(): Parsed;
  gobbleBinaryOp(): string | false;
}
const { Jsep } = jsep as unknown as { Jsep: new (text: string) => JsepParser };

/** Each spelling, and the operator of jsep that has the right precedence for it. */
const spellings: Record<string, string> = {
  ...{ and: '&&', or: '||', '=': '==', '===': '==', '<>': '!=', '!==': '!=' },
  '&': '<<',
};
const operatorText = /^(?:(?:and|or)\b|&&|\|\||[=!]==?|<>|[<>]=?|[=&+*/%-])/i;

/** A subclass, because jsep's plugins and operators are shared with all who import it. */
class Parser extends Jsep {
  private depth = 0;

  private get rest(): string {
    return this.expr.slice(this.index);
  }

  unexpected(expected: string): FormulaError {
    const found = /^(?:\w+|.)/su.exec(this.rest)?.[0];
    const instead = found === undefined ? 'the formula ends' : `found ${JSON.stringify(found)}`;
    return new FormulaError(`Expected ${expected}, but ${instead}`, this.index);
  }

  /** jsep would take a list, and skip stray commas. */
  override gobbleExpressions(): Parsed[] {
    return [this.gobbleExpression()];
  }

  /** jsep would take two values with nothing between them. */
  override gobbleExpression(): Parsed {
    const node = super.gobbleExpression();
    if (!node) throw this.unexpected('a value');
    if (!/^(?:[,):]|$)/.test(this.rest)) throw this.unexpected('an operator');
    return node;
  }

  override gobbleBinaryOp(): string | false {
    this.gobbleSpaces();
    const text = operatorText.exec(this.rest)?.[0].toLowerCase();
    if (text === undefined) return false;
    this.index += text.length;
    return spellings[text] ?? text;
  }

  override gobbleIdentifier(): Parsed {
    const at = this.index;
    return { ...super.gobbleIdentifier(), at, end: this.index };
  }

  override gobbleToken(): Parsed {
    this.gobbleSpaces();
    const at = this.index;
    const braced = /^\{(\w+)\}/.exec(this.rest);
    if (braced) {
      this.index += braced[0].length;
      return { type: 'Identifier', name: braced[1], at, end: this.index };
    }
    if (this.depth > deepestFormula) {
      throw new FormulaError(`A formula can be nested at most ${deepestFormula} deep`, at);
    }
    this.depth++;
    const node = super.gobbleToken();
    this.depth--;
    if (!node) throw this.unexpected('a value');
    node.at ??= at;
    return node;
  }
}

function nodeOf(parsed: Parsed): Node {
  // Only plugins make other nodes, and those end in the last case.
  const node = parsed as jsep.CoreExpression;
  const at = parsed.at ?? 0;
  switch (node.type) {
    case 'Identifier':
      return { is: 'field', name: node.name, at, end: parsed.end ?? at };
    case 'ThisExpression':
      return { is: 'field', name: 'this', at, end: at + 'this'.length };
    case 'Literal':
      return typeof node.value === 'number' || node.value instanceof RegExp
        ? { is: 'digits', text: node.raw, at }
        : { is: 'constant', value: node.value, at };
    case 'UnaryExpression':
      return { is: 'call', name: `unary ${node.operator}`, operands: [nodeOf(node.argument)], at };
    case 'BinaryExpression': {
      const left = nodeOf(node.left);
      const name = node.operator === '<<' ? '&' : node.operator;
      return { is: 'call', name, operands: [left, nodeOf(node.right)], at: left.at };
    }
    case 'CallExpression': {
      const callee = nodeOf(node.callee);
      if (callee.is !== 'field') throw new FormulaError('Only a function can be called', at);
      return { is: 'call', name: callee.name, operands: node.arguments.map(nodeOf), at: callee.at };
    }
    case 'MemberExpression':
      throw new FormulaError(
        "A formula reads only the record's own fields. For related records, use a rollup",
        at,
      );
    case 'ConditionalExpression':
      throw new FormulaError(
        'Write a choice as if(condition, then, otherwise)',
        nodeOf(node.test).at,
      );
    default:
      throw new FormulaError('A formula has no lists', at);
  }
}

/** Throws a `FormulaError`. */
export function parseFormula(text: string): Node {
  if (text.length > longestFormula) {
    const message = `A formula can have at most ${longestFormula} characters`;
    throw new FormulaError(message, longestFormula);
  }
  const parser = new Parser(text);
  try {
    const parsed = parser.gobbleExpression();
    if (parser.index < text.length) throw parser.unexpected('an operator');
    return nodeOf(parsed);
  } catch (error) {
    if (!(error instanceof Error && 'description' in error)) throw error;
    throw new FormulaError(
      String(error.description).slice(0, 100),
      Math.min(parser.index, text.length),
    );
  }
}

function fieldsUnder(node: Node): FieldNode[] {
  if (node.is === 'call') return node.operands.flatMap(fieldsUnder);
  return node.is === 'field' ? [node] : [];
}

/** Each mention of a field, in the order of the text. A formula that cannot be parsed has none. */
export function mentionsIn(formula: string): FieldNode[] {
  try {
    return fieldsUnder(parseFormula(formula));
  } catch (error) {
    if (error instanceof FormulaError) return [];
    throw error;
  }
}

/** A field's name as a formula spells it. */
export function spellField(name: string): string {
  return ['true', 'false', 'null'].includes(name) ? `{${name}}` : name;
}

/** The same text, with other names for its fields. */
export function renameFields(formula: string, rename: (name: string) => string): string {
  return mentionsIn(formula).reduceRight((text, { name, at, end }) => {
    const next = rename(name);
    return next === name ? text : text.slice(0, at) + spellField(next) + text.slice(end);
  }, formula);
}

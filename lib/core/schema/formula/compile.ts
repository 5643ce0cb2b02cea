import { quote } from '../../errors';
import { type Json, own } from '../../json/value';
import type { FieldType } from '../fields/field-type';
import type { Field, Row } from '../model';
import { Problem } from '../problem';
import { Fraction, Overflow } from './fraction';
import { formulaFunctions } from './functions';
import type { Body, Term } from './operation';
import { operators } from './operators';
import { type FieldNode, FormulaError, type Node, parseFormula } from './syntax';
import { commonKind, type Kind, kindInWords, kindOf, textOf, type Value, valueOf } from './values';

type Fields = ReadonlyMap<string, Field>;

/** Works out the value that a record stores. */
export type Formula = (row: Row) => Json | Problem;

const overflow = new Problem(
  'overflow',
  'would be too large: its formula overflows on these values',
);

function fieldTerm({ name, at }: FieldNode, fields: Fields): Omit<Term, 'node'> {
  const field = fields.get(name);
  if (!field) {
    const meant = [...fields.keys()].find((each) => each.toLowerCase() === name.toLowerCase());
    const hint = meant ? `. Did you mean "${meant}"?` : '';
    throw new FormulaError(`${quote(name)} is not one of the fields${hint}`, at);
  }
  if (field.uid === 'id') {
    throw new FormulaError(
      'A formula cannot use id, which a record may get only once it is stored',
      at,
    );
  }
  const kind = field.storage === 'column' && !field.definition.rollup ? kindOf(field.type) : null;
  if (!kind) {
    const message = `"${name}" is not a stored number, text, date or boolean, so a formula cannot use it`;
    throw new FormulaError(message, at);
  }
  const choices = field.options.enumValues;
  return { kind, choices, run: (row) => valueOf(own(row, name) ?? null, kind) };
}

function unknownFunction(name: string): string {
  if (/^(now|today)$/i.test(name)) {
    return `There is no ${name}(): a formula's value is stored, and would go out of date. Filter with $now instead`;
  }
  const names = formulaFunctions.map((each) => each.name).join(', ');
  return `${quote(name.replace('unary ', ''))} is not a function. The functions are ${names}`;
}

function callTerm(node: Extract<Node, { is: 'call' }>, fields: Fields): Body {
  const { name, at } = node;
  const operator = own(operators, name);
  const known = operator
    ? undefined
    : formulaFunctions.find((each) => each.name.toLowerCase() === name.toLowerCase());
  const operation = operator ?? known?.operation;
  if (!operation) throw new FormulaError(unknownFunction(name), at);

  const [first, ...rest] = node.operands.map((operand) => termOf(operand, fields));
  const [least, most] = operation.count;
  if (!first || rest.length + 1 < least || rest.length + 1 > most) {
    throw new FormulaError(`Write this function as ${known?.signature}`, at);
  }
  const label = known ? `${known.name}()` : `The operator ${name.replace('unary ', '')}`;
  return operation.bind([first, ...rest], label);
}

function termOf(node: Node, fields: Fields): Term {
  if (node.is === 'field') return { node, ...fieldTerm(node, fields) };
  if (node.is === 'call') return { node, ...callTerm(node, fields) };
  if (node.is === 'digits') {
    const value = Fraction.parse(node.text);
    if (!value) throw new FormulaError(`${quote(node.text)} is not a usable number`, node.at);
    return { node, kind: 'numeric', run: () => value };
  }
  const { value } = node;
  const kind = value === null ? 'nothing' : typeof value === 'string' ? 'textual' : 'logical';
  return { node, kind, run: () => value };
}

function storedValue(value: Value, kind: Kind, type: FieldType): Json {
  if (value === null || typeof value === 'boolean') return value;
  const text = textOf(value, kind);
  if (kind !== 'numeric' || type.exact) return text;
  if (!Number.isFinite(Number(text))) throw new Overflow();
  return Number(text);
}

/** What a formula gives. Throws a `FormulaError`. */
export function kindOfFormula(text: string, fields: Fields): Kind {
  return termOf(parseFormula(text), fields).kind;
}

/** Checks a formula for a field of `type`, among the `fields` of its resource. Throws a `FormulaError`. */
export function compileFormula(text: string, type: FieldType, fields: Fields): Formula {
  const { kind, run } = termOf(parseFormula(text), fields);
  const wanted = kindOf(type) ?? 'nothing';
  if (commonKind(kind, wanted) !== wanted) {
    const conversion = { textual: 'text', day: 'date' }[String(wanted)];
    const advice = `Change the field's type${conversion ? `, or use ${conversion}()` : ''}`;
    const message = `It gives ${kindInWords[kind]}, but the field holds ${kindInWords[wanted]}. ${advice}`;
    throw new FormulaError(message, 0);
  }
  return (row) => {
    try {
      return storedValue(run(row), wanted, type);
    } catch (error) {
      if (error instanceof Overflow) return overflow;
      throw error;
    }
  };
}

/** The error with its place: `at character 9 ("qty + 1"): "qty" is not one of the fields`. */
export function placed({ message, at }: FormulaError, text: string): string {
  const there = [...text.slice(at, at + 40)].slice(0, 20).join('');
  return `at character ${at + 1}${there && ` (${JSON.stringify(there)})`}: ${message}`;
}

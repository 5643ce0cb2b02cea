import { quote } from '../../errors';
import { type Operation, requireKind, sharedKind, strict, type Term } from './operation';
import { FormulaError } from './syntax';
import { compareValues, requireLength, textOf } from './values';

export const join: Operation = {
  count: [1, Infinity],
  bind: (operands) => ({
    kind: 'textual',
    run(row) {
      const parts = operands.map((operand) => textOf(operand.run(row), operand.kind));
      requireLength(parts.reduce((sum, part) => sum + part.length, 0));
      return parts.join('');
    },
  }),
};

function logic(decide: (operands: Term[], holds: (term: Term) => boolean) => boolean): Operation {
  return {
    count: [1, 1],
    bind(operands, label) {
      for (const operand of operands) requireKind(operand, 'logical', label);
      return { kind: 'logical', run: (row) => decide(operands, (term) => term.run(row) === true) };
    },
  };
}

export const negation = logic((operands, holds) => !operands.some(holds));

/** So that a misspelt value, or one that the enum loses later, is not just never equal. */
function requireChoice(operands: Term[]): void {
  const choices = operands.find((operand) => operand.choices)?.choices;
  for (const { node } of operands) {
    if (node.is !== 'constant' || typeof node.value !== 'string') continue;
    if (!choices || choices.includes(node.value)) continue;
    const message = `${quote(node.value)} is not one of the field's values: ${choices.slice(0, 20).join(', ')}`;
    throw new FormulaError(message, node.at);
  }
}

/** As in filters, logic has two values: null equals only null, and is neither less nor greater. */
function comparison(holds: (order: number) => boolean, isEquality = false): Operation {
  return {
    count: [2, 2],
    bind(operands, label) {
      sharedKind(operands, label);
      if (isEquality) requireChoice(operands);
      return {
        kind: 'logical',
        run(row) {
          const [a = null, b = null] = operands.map((operand) => operand.run(row));
          if (a !== null && b !== null) return holds(compareValues(a, b));
          return isEquality && holds(a === b ? 0 : 1);
        },
      };
    },
  };
}

/** Adds to the error for a date what to use instead. */
function notOnDates(operation: Operation, advice: string): Operation {
  return {
    count: operation.count,
    bind(operands, label) {
      const dated = operands.find(({ kind }) => kind === 'day' || kind === 'time');
      if (dated) throw new FormulaError(`${label} takes no dates. ${advice}`, dated.node.at);
      return operation.bind(operands, label);
    },
  };
}

const sum = notOnDates(
  strict(['numeric', 'numeric'], 'numeric', (a, b) => a.plus(b)),
  'Use addDays(date, days), or & to join text',
);

export const operators: Record<string, Operation> = {
  '+': {
    count: [2, 2],
    bind(operands, label) {
      const texts = operands.filter(({ kind }) => kind === 'textual');
      if (texts.length === 0) return sum.bind(operands, label);
      if (texts.length === operands.length) return join.bind(operands, label);
      const message = `${label} takes two numbers or two texts. To join other values, use &`;
      throw new FormulaError(message, operands.at(-1)?.node.at ?? 0);
    },
  },
  '-': notOnDates(
    strict(['numeric', 'numeric'], 'numeric', (a, b) => a.plus(b.negated())),
    'Use daysBetween(from, to) or addDays(date, days)',
  ),
  '*': strict(['numeric', 'numeric'], 'numeric', (a, b) => a.times(b)),
  '/': strict(['numeric', 'numeric'], 'numeric', (a, b) => a.over(b)),
  '%': strict(['numeric', 'numeric'], 'numeric', (a, b) => a.remainder(b)),
  '&': join,
  '==': comparison((order) => order === 0, true),
  '!=': comparison((order) => order !== 0, true),
  '<': comparison((order) => order < 0),
  '<=': comparison((order) => order <= 0),
  '>': comparison((order) => order > 0),
  '>=': comparison((order) => order >= 0),
  '&&': { ...logic((operands, holds) => operands.every(holds)), count: [2, 2] },
  '||': { ...logic((operands, holds) => operands.some(holds)), count: [2, 2] },
  'unary !': negation,
  'unary -': strict(['numeric'], 'numeric', (a) => a.negated()),
  'unary +': strict(['numeric'], 'numeric', (a) => a),
};

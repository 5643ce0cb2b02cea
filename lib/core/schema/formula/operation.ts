import type { Row } from '../model';
import type { Fraction } from './fraction';
import { FormulaError, type Node } from './syntax';
import { commonKind, type Kind, kindInWords, type Value } from './values';

/** A part of a formula whose kinds have been checked. */
export interface Term {
  node: Node;
  kind: Kind;
  /** The values that it can have, when it is an enum field. */
  choices?: string[];
  run(row: Row): Value;
}

export type Body = Pick<Term, 'kind' | 'run'>;

/** An operator or a function. */
export interface Operation {
  /** The least and the greatest number of operands. */
  count: [number, number];
  /** Checks the operands' kinds. `label` is what an error calls the operation. */
  bind(operands: Operands, label: string): Body;
}

/** Every operation takes at least one. */
export type Operands = [Term, ...Term[]];

export function requireKind({ kind, node }: Term, wanted: Kind, label: string): void {
  if (commonKind(kind, wanted) === wanted) return;
  const message = `${label} needs ${wanted === 'time' ? 'a date or a time' : kindInWords[wanted]} here, but this is ${kindInWords[kind]}`;
  throw new FormulaError(message, node.at);
}

export function sharedKind(terms: Term[], label: string): Kind {
  return terms.reduce<Kind>((before, { kind, node }) => {
    const common = commonKind(before, kind);
    if (common) return common;
    const isDate =
      [before, kind].includes('textual') &&
      commonKind(before === 'textual' ? kind : before, 'time');
    const hint = isDate ? '. Write a date as date("2026-03-01")' : '';
    const message = `${label} cannot mix ${kindInWords[before]} with ${kindInWords[kind]}${hint}`;
    throw new FormulaError(message, node.at);
  }, 'nothing');
}

interface Held {
  numeric: Fraction;
  textual: string;
  logical: boolean;
  day: number;
  time: number;
  nothing: null;
}

type HeldBy<Kinds extends Kind[]> = { [At in keyof Kinds]: Held[Kinds[At]] };

/**
 * An operation on fixed kinds, which gives null when an operand is null. `gives: 'same'` is the
 * kind of the first operand. The operands after the first `least` can be left out.
 */
export function strict<const Kinds extends Kind[]>(
  takes: Kinds,
  gives: Kind | 'same',
  apply: (...values: HeldBy<Kinds>) => Value,
  least: number = takes.length,
): Operation {
  return {
    count: [least, takes.length],
    bind(operands, label) {
      operands.forEach((operand, at) => requireKind(operand, takes[at] ?? 'nothing', label));
      return {
        kind: gives === 'same' ? operands[0].kind : gives,
        run(row) {
          const values = operands.map((operand) => operand.run(row));
          // Each operand's kind was checked above.
          return values.includes(null) ? null : apply(...(values as HeldBy<Kinds>));
        },
      };
    },
  };
}

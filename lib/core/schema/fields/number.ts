import { exactDouble, plainDecimal } from '../../json/decimal';
import { ExactNumber } from '../../json/value';
import { Problem, wrongType } from '../problem';
import { compareNatively, type FieldType, numberRules } from './field-type';

const wouldRound = new Problem(
  'precision',
  'has more digits than a number holds and would be rounded; use a decimal field for such values',
);

/** The options of a number in a model. */
export interface NumberOptions {
  min?: number;
  max?: number;
  integer?: boolean;
}

/** What the types that hold a double have in common. */
export const numberValues = {
  column: 'double precision',
  parse(input) {
    if (input instanceof ExactNumber) return wouldRound;
    if (typeof input !== 'number' || !Number.isFinite(input)) return wrongType('a number');
    // JSON has no negative zero.
    return input === 0 ? 0 : input;
  },
  parseText(text) {
    if (plainDecimal(text) === null) return wrongType('a number');
    return exactDouble(text) ?? wouldRound;
  },
  decode: Number,
  compare: compareNatively,
  rules: numberRules,
  numeric: true,
  approximate: true,
  graphql: () => ({ scalar: 'Float' }),
  jsonSchema: () => ({ type: 'number' }),
  typescript: () => 'number',
  cell: 'number',
} satisfies FieldType;

export const number: FieldType<number, NumberOptions> = {
  ...numberValues,
  position: 3,
  idType: 'integer',
  importable: true,
  sortsByDefault: () => true,
};

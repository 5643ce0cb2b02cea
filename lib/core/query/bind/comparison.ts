import { quote } from '../../errors';
import { takesRanges } from '../../schema/fields/field-type';
import type { Field } from '../../schema/model';
import { type Comparison, equals, type Filter, not, oneOf, or } from '../filter';
import type { Operator } from '../operators';
import { endsInEscape, escapeLike, regexFault, similarToRegex } from '../patterns';
import { invalidQuery } from '../problem';
import { itemOperands, operand, textOperand } from './operand';

/** The operators that are not the negation of another. */
export type Positive = Exclude<Operator, 'neq' | 'nin' | 'not_contains' | 'not_exists'>;

export interface Subject {
  field: Field;
  operator: Positive;
  value: unknown;
  /** The path, as the caller wrote it. */
  name: string;
}

function misfit({ field, operator, name }: Subject): Error {
  const message = `The operator ${operator} does not apply to ${name}, which is of type ${field.options.type}.`;
  return invalidQuery(name, 'operator', message);
}

function text(subject: Subject): string {
  if (!subject.field.type.textual) throw misfit(subject);
  return textOperand(subject.value, subject.name);
}

const longestPattern = 1_000;

/** Unlike literal text, a pattern can cost far more than its length to read and to run. */
function patternIn(subject: Subject): string {
  const pattern = text(subject);
  if (pattern.length <= longestPattern) return pattern;
  const message = `The pattern for ${subject.name} has over ${longestPattern} characters.`;
  throw invalidQuery(subject.name, 'type', message);
}

function range(subject: Subject, comparison: Comparison): Filter {
  const { field, value, name } = subject;
  if (!takesRanges(field.type)) throw misfit(subject);
  if (value === null)
    throw invalidQuery(name, 'type', `${comparison} on ${name} needs a value, not null.`);
  return { kind: 'compare', field, comparison, value: operand(field, value, name) };
}

function among({ field, value, name }: Subject): Filter {
  const items: unknown[] = Array.isArray(value) ? value : [value];
  const values = items.map((item) => operand(field, item, name));
  const present = oneOf(
    field,
    values.filter((item) => item !== null),
  );
  return values.includes(null) ? or(present, equals(field, null)) : present;
}

function like({ field, name }: Subject, pattern: string, ignoreCase = false): Filter {
  if (!endsInEscape(pattern)) return { kind: 'like', field, pattern, ignoreCase };
  throw invalidQuery(
    name,
    'type',
    `The pattern for ${name} ends in a backslash; write \\\\ to match one.`,
  );
}

function regex({ field, name }: Subject, pattern: string, ignoreCase = false): Filter {
  const fault = regexFault(pattern);
  if (!fault) return { kind: 'regex', field, pattern, ignoreCase };
  throw invalidQuery(
    name,
    'type',
    `The pattern ${quote(pattern)} for ${name} cannot be used: ${fault}.`,
  );
}

function contains(subject: Subject): Filter {
  const { field, value, name } = subject;
  if (!field.type.list) return like(subject, `%${escapeLike(text(subject))}%`);
  return or(
    ...itemOperands(field, value, name).map((item): Filter => ({
      kind: 'has',
      field,
      value: item,
    })),
  );
}

const tests: Record<Positive, (subject: Subject) => Filter> = {
  eq: ({ field, value, name }) => equals(field, operand(field, value, name)),
  gt: (subject) => range(subject, 'gt'),
  gte: (subject) => range(subject, 'gte'),
  lt: (subject) => range(subject, 'lt'),
  lte: (subject) => range(subject, 'lte'),
  in: among,
  is_null: ({ field }) => equals(field, null),
  is_not_null: ({ field }) => not(equals(field, null)),
  exists: ({ field }) => not(equals(field, null)),
  like: (subject) => like(subject, patternIn(subject)),
  ilike: (subject) => like(subject, patternIn(subject), true),
  contains,
  icontains: (subject) => like(subject, `%${escapeLike(text(subject))}%`, true),
  starts_with: (subject) => like(subject, `${escapeLike(text(subject))}%`),
  ends_with: (subject) => like(subject, `%${escapeLike(text(subject))}`),
  regex: (subject) => regex(subject, patternIn(subject)),
  iregex: (subject) => regex(subject, patternIn(subject), true),
  similar: (subject) => regex(subject, similarToRegex(patternIn(subject))),
};

/** One operator's test of a field that is stored as a column. */
export function bindComparison(subject: Subject): Filter {
  return tests[subject.operator](subject);
}

import { quote } from '../../errors';
import { parseJson } from '../../json/parse';
import { limitExceeded, type Limits } from '../../limits';
import { orNull } from '../bind/operand';
import { jsonIn } from '../bind/path-test';
import { ignoresValue, type Operator, operatorNamed, operators, takesList } from '../operators';
import { didYouMean, invalidQuery } from '../problem';
import type { Where } from '../query';
import { flag, isIndex, type Parameter } from './parameter';

/** The items of one value of `in`: an array, JSON text of one, or a comma list. */
export function listItems(value: unknown, limits: Limits): unknown[] {
  if (Array.isArray(value)) return value;
  if (typeof value !== 'string') return [value];
  if (value === '') return [];
  try {
    const parsed = value.startsWith('[') ? parseJson(value, limits.bodyDepth) : null;
    if (Array.isArray(parsed)) return parsed;
  } catch {
    // Text such as `[draft],[old]` is a comma list.
  }
  return value.split(',');
}

function list(name: string, { values, children }: Parameter, limits: Limits): unknown[] {
  const indexed = [...children].flatMap(([key, child]) => {
    if (isIndex(key) && child.children.size === 0) return child.values;
    throw invalidQuery(name, 'syntax', `The list for ${name} cannot have the key ${quote(key)}.`);
  });
  const items = [...values.flatMap((value) => listItems(value, limits)), ...indexed];
  if (items.length > limits.inValues) {
    throw limitExceeded(limits, 'inValues', `The list for ${name} has ${items.length} values.`);
  }
  return items.map(orNull);
}

function nullOperator(operatorName: string, name: string, value: unknown): Operator | undefined {
  const isNull = /^\$?null$/.test(operatorName);
  if (!isNull && !/^\$?notNull$/.test(operatorName)) return undefined;
  return flag(`${operatorName} on ${name}`, value) === isNull ? 'is_null' : 'is_not_null';
}

const opposites: Partial<Record<Operator, Operator>> = {
  is_null: 'is_not_null',
  is_not_null: 'is_null',
  exists: 'not_exists',
  not_exists: 'exists',
};

export function saysFalse(value: unknown): boolean {
  return value === false || value === 0 || value === 'false' || value === '0';
}

/** With a `$`, a null test honours `false`. Without one it ignores its value. */
function asMeant(operator: Operator, spelling: string, value: unknown): Operator {
  const isNegated = spelling.startsWith('$') && ignoresValue(operator) && saysFalse(value);
  return (isNegated && opposites[operator]) || operator;
}

/** Only inside JSON can `5` and `"5"` be different things to ask for. */
export function exactness(path: string[], value: unknown): { isExact?: true } {
  const isAmbiguous = (item: unknown): boolean => typeof item === 'string' && jsonIn(item) !== item;
  return path.length > 1 && [value].flat().some(isAmbiguous) ? { isExact: true } : {};
}

/** The conditions that one operator, in any spelling, puts on a path: one for each value. */
export function conditions(
  path: string[],
  operatorName: string,
  parameter: Parameter,
  limits: Limits,
): Where[] {
  const name = path.join('.');
  const named = operatorNamed(operatorName);
  const condition = (operator: Operator, value: unknown): Where => ({
    kind: 'condition',
    path,
    operator,
    value,
    ...(parameter.isJson && exactness(path, value)),
  });
  if (named && takesList(named)) {
    return [condition(named, list(name, parameter, limits))];
  }
  const unknownOperator = (): Error => {
    const spelled = operatorName.startsWith('$') ? operators.map((each) => `$${each}`) : operators;
    const hint = didYouMean(operatorName, spelled);
    return invalidQuery(
      name,
      'operator',
      `Unknown operator ${quote(operatorName)} on ${quote(name)}.${hint}`,
    );
  };
  if (parameter.children.size > 0) {
    throw named
      ? invalidQuery(
          name,
          'syntax',
          `${operatorName} on ${quote(name)} takes one value, not a list.`,
        )
      : unknownOperator();
  }
  return parameter.values.map((value) => {
    const operator = named
      ? asMeant(named, operatorName, value)
      : nullOperator(operatorName, name, value);
    if (!operator) throw unknownOperator();
    // Whether an item can be null depends on the field, so that is decided when it is known.
    const isItemTest = operator === 'contains' || operator === 'not_contains';
    return condition(operator, isItemTest ? value : orNull(value));
  });
}

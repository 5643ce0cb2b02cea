import { quote } from '../../errors';
import { JsonTooDeep, parseJson } from '../../json/parse';
import { isPlainObject } from '../../json/value';
import { limitExceeded, type Limits } from '../../limits';
import { invalidQuery } from '../problem';
import type { Pair } from './decode';

/**
 * A parameter with all that was sent under its name. Bracketed keys are its children, and a value
 * is text or parsed JSON, so one parser reads `where[a]=1` and `where={"a":1}` alike.
 */
export interface Parameter {
  values: unknown[];
  children: Map<string, Parameter>;
  /** Its values come from JSON, so their types are meant. */
  isJson?: boolean;
}

export function parameterOf(...values: unknown[]): Parameter {
  return { values, children: new Map() };
}

const bracketedName = /^([^[\]]+)((?:\[[^[\]]*\])*)$/;

export function groupParameters(pairs: Pair[], limits: Limits): Map<string, Parameter> {
  const root = parameterOf();
  for (const [name, value] of pairs) {
    const [, head, brackets] = bracketedName.exec(name) ?? [];
    if (head === undefined) {
      throw invalidQuery(name, 'syntax', `The parameter name ${quote(name)} is not well formed.`);
    }
    const keys = brackets ? brackets.slice(1, -1).split('][') : [];
    if (keys.length > limits.bodyDepth) {
      throw limitExceeded(limits, 'bodyDepth', `The brackets of ${quote(head)} nest too deeply.`);
    }
    let parameter = root;
    for (const part of [head, ...keys]) {
      const key = part === '' ? String(parameter.children.size) : part;
      const child = parameter.children.get(key) ?? parameterOf();
      parameter.children.set(key, child);
      parameter = child;
    }
    parameter.values.push(value);
  }
  return root.children;
}

export function isIndex(key: string): boolean {
  return /^\d+$/.test(key);
}

/** Bracketed keys, then the members of JSON objects and arrays. Indexed keys come in their order. */
export function entriesOf({ values, children }: Parameter): [string, Parameter][] {
  const bracketed = [...children];
  if (bracketed.every(([key]) => isIndex(key))) bracketed.sort(([a], [b]) => Number(a) - Number(b));
  const members = values
    .filter(isNested)
    .flatMap((value) => Object.entries(value))
    .map(([key, value]): [string, Parameter] => [key, { ...parameterOf(value), isJson: true }]);
  return [...bracketed, ...members];
}

function isNested(value: unknown): value is object {
  return isPlainObject(value) || Array.isArray(value);
}

export function scalarsOf({ values }: Parameter): unknown[] {
  return values.filter((value) => !isNested(value));
}

/** Parses those of a parameter's values that are JSON objects or arrays. */
export function withJson(name: string, parameter: Parameter, limits: Limits): Parameter {
  const parse = (value: unknown): unknown => {
    if (typeof value !== 'string' || !/^\s*[[{]/.test(value)) return value;
    try {
      return parseJson(value, limits.bodyDepth);
    } catch (error) {
      if (error instanceof JsonTooDeep) {
        throw limitExceeded(limits, 'bodyDepth', `The JSON in ${name} is nested too deeply.`);
      }
      throw invalidQuery(name, 'syntax', `${name} is not valid JSON: ${quote(value)}.`);
    }
  };
  return { ...parameter, values: parameter.values.map(parse) };
}

export function splitNames(name: string, value: unknown): string[] {
  if (typeof value !== 'string') {
    throw invalidQuery(name, 'type', `${name} takes names, not ${quote(value)}.`);
  }
  return value
    .split(',')
    .map((part) => part.trim())
    .filter((part) => part !== '');
}

/** Names given as a comma list, repeated or indexed keys, or a JSON array. */
export function namesIn(name: string, parameter: Parameter): string[] {
  const nested = entriesOf(parameter).map(([key, child]) => {
    if (isIndex(key) && entriesOf(child).length === 0) return child.values;
    throw invalidQuery(
      name,
      'syntax',
      `${name} takes a list of names; ${quote(key)} has no place in it.`,
    );
  });
  return [...scalarsOf(parameter), ...nested.flat()].flatMap((value) => splitNames(name, value));
}

/** The value of a parameter that can have only one. */
export function singleValue(name: string, { values, children }: Parameter): unknown {
  if (children.size > 0 || new Set(values).size !== 1) {
    throw invalidQuery(name, 'syntax', `${name} takes a single value.`);
  }
  return values[0];
}

export function wholeNumber(name: string, parameter: Parameter, least: number): number {
  const value = singleValue(name, parameter);
  const number = typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value;
  if (typeof number === 'number' && Number.isSafeInteger(number) && number >= least) return number;
  const message = `${name} must be a whole number of ${least} or more, not ${quote(value)}.`;
  throw invalidQuery(name, 'type', message);
}

export function flag(name: string, value: unknown): boolean {
  if (value === true || value === '' || value === 'true' || value === '1') return true;
  if (value === false || value === 'false' || value === '0') return false;
  throw invalidQuery(name, 'type', `${name} must be true or false, not ${quote(value)}.`);
}

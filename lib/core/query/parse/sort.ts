import { quote } from '../../errors';
import { invalidQuery } from '../problem';
import type { SortTerm } from '../query';
import {
  entriesOf,
  isIndex,
  type Parameter,
  scalarsOf,
  singleValue,
  splitNames,
} from './parameter';

function signed(text: string): SortTerm {
  return { field: text.replace(/^[-+]/, ''), descending: text.startsWith('-'), nullsFirst: false };
}

function isSecond(
  name: string,
  parameter: Parameter | undefined,
  choices: [string, string],
): boolean {
  if (!parameter) return false;
  const value = singleValue(name, parameter);
  const choice = choices.indexOf(String(value).toLowerCase().replace(/^\$/, ''));
  if (choice !== -1) return choice === 1;
  throw invalidQuery(
    name,
    'type',
    `${name} takes ${choices.join(' or ')} here, not ${quote(value)}.`,
  );
}

const termOptions = ['direction', 'sort', 'nulls'];

/** `"$desc"`, or `{direction, nulls}`. */
function term(name: string, field: string, parameter: Parameter, also: string[] = []): SortTerm {
  const options = new Map(entriesOf(parameter));
  const unknown = [...options.keys()].find((key) => ![...also, ...termOptions].includes(key));
  if (unknown !== undefined) {
    throw invalidQuery(
      name,
      'unknown',
      `Unknown option ${quote(unknown)} in ${name}; it takes direction and nulls.`,
    );
  }
  const direction =
    options.size > 0 ? (options.get('direction') ?? options.get('sort')) : parameter;
  return {
    field,
    descending: isSecond(name, direction, ['asc', 'desc']),
    nullsFirst: isSecond(name, options.get('nulls'), ['last', 'first']),
  };
}

/** `{"Album": {"Title": "asc"}}` is `{"Album.Title": "asc"}`. */
function termsAt(name: string, path: string, parameter: Parameter): SortTerm[] {
  const inner = entriesOf(parameter);
  if (inner.length === 0 || inner.some(([key]) => termOptions.includes(key))) {
    return [term(name, path, parameter)];
  }
  return inner.flatMap(([key, child]) => termsAt(name, `${path}.${key}`, child));
}

function listItem(name: string, item: Parameter): SortTerm[] {
  const options = new Map(entriesOf(item));
  const field = options.get('field');
  const named = field?.values[0];
  // `{"field": "desc"}` sorts by a field that is called "field".
  const isLongForm =
    typeof named === 'string' && (options.size > 1 || !/^\$?(asc|desc)$/i.test(named));
  return isLongForm ? [term(name, named, item, ['field'])] : parseSort(name, item);
}

/** `-a,b`, `{"a":"$desc"}`, or a list of those or of `{field, direction, nulls}`. */
export function parseSort(name: string, parameter: Parameter): SortTerm[] {
  return [
    ...scalarsOf(parameter).flatMap((value) => splitNames(name, value).map(signed)),
    ...entriesOf(parameter).flatMap(([key, child]) =>
      isIndex(key) ? listItem(name, child) : termsAt(name, key, child),
    ),
  ];
}

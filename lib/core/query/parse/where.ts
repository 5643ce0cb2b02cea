import { quote, type Warning } from '../../errors';
import { isPlainObject } from '../../json/value';
import { limitExceeded, type Limits } from '../../limits';
import { invalidQuery } from '../problem';
import type { Where } from '../query';
import { ignoresValue, operatorNamed } from '../operators';
import { conditions, saysFalse } from './condition';
import { entriesOf, isIndex, type Parameter, parameterOf, scalarsOf } from './parameter';

/** Where in a filter the parser is. Each logical operator and each relation is one level deep. */
interface Position {
  path: string[];
  depth: number;
  limits: Limits;
}

function descend(at: Position, names: string[], levels: number): Position {
  const path = [...at.path, ...names];
  const depth = at.depth + levels;
  if (depth + Math.max(path.length - 1, 0) > at.limits.filterDepth) {
    throw limitExceeded(at.limits, 'filterDepth', 'The filter is nested too deeply.');
  }
  return { ...at, path, depth };
}

const all = (terms: Where[]): Where => ({ kind: 'and', terms });

function logicalTerms(key: string, parameter: Parameter, at: Position): Where[] {
  const [scalar] = scalarsOf(parameter).filter((value) => value !== '' && value !== '[]');
  if (scalar !== undefined) {
    throw invalidQuery(key, 'type', `${key} takes a list of filters, not ${quote(scalar)}.`);
  }
  return entriesOf(parameter).map(([term, child]) =>
    all(isIndex(term) ? parseLevel(child, at) : parseEntry(term, child, at)),
  );
}

/** `{"id": {"$eq": undefined}}` is sent as `{"id": {}}`, which must not match every record. */
function parseField(parameter: Parameter, at: Position): Where[] {
  const terms = parseLevel(parameter, at);
  if (terms.length > 0) return terms;
  const name = at.path.join('.');
  throw invalidQuery(name, 'syntax', `The filter on ${quote(name)} has no operator or value.`);
}

function parseEntry(key: string, parameter: Parameter, at: Position): Where[] {
  if (!key.startsWith('$')) return parseField(parameter, descend(at, key.split('.'), 0));
  if (key === '$and' || key === '$or') {
    const terms = logicalTerms(key, parameter, descend(at, [], 1));
    return [{ kind: key === '$and' ? 'and' : 'or', terms }];
  }
  if (key === '$not')
    return [{ kind: 'not', term: all(parseLevel(parameter, descend(at, [], 1))) }];
  if (at.path.length === 0) {
    throw invalidQuery(
      key,
      'operator',
      `${quote(key)} must follow a field; only $and, $or and $not stand alone.`,
    );
  }
  if (key === '$some') {
    const inner = descend({ ...at, path: [] }, [], at.path.length);
    return [{ kind: 'some', path: at.path, where: all(parseLevel(parameter, inner)) }];
  }
  return conditions(at.path, key, parameter, at.limits);
}

function parseLevel(parameter: Parameter, at: Position): Where[] {
  const plain = parameter.values.filter((value) => !isPlainObject(value));
  if (plain.length > 0 && at.path.length === 0) {
    throw invalidQuery('where', 'type', `A filter must be an object, not ${quote(plain[0])}.`);
  }
  const nested = entriesOf({ ...parameter, values: parameter.values.filter(isPlainObject) });
  return [
    ...conditions(at.path, 'eq', { ...parameterOf(...plain), isJson: parameter.isJson }, at.limits),
    ...nested.flatMap(([key, child]) => parseEntry(key, child, at)),
  ];
}

/** `where`, in brackets or as JSON. */
export function parseWhere(parameter: Parameter, limits: Limits): Where[] {
  return parseLevel(parameter, { path: [], depth: 0, limits });
}

/** `price__gte=5`, `status=a`, `author.name__ilike=%x%`. */
export function parseDjangoFilter(name: string, parameter: Parameter, limits: Limits): Where[] {
  const split = name.lastIndexOf('__');
  const [field, operator] =
    split > 0 ? [name.slice(0, split), name.slice(split + 2)] : [name, 'eq'];
  if (split <= 0 && parameter.children.size > 0) {
    const message = `Unknown parameter ${quote(name)}. Filters in brackets start with where[...].`;
    throw invalidQuery(name, 'unknown', message);
  }
  const { path } = descend({ path: [], depth: 0, limits }, field.split('.'), 0);
  return conditions(path, operator, parameter, limits);
}

/** `a__is_null=false` finds the nulls, which few who write it expect. */
export function ignoredFalse(name: string, { values }: Parameter): Warning | undefined {
  const [, field, spelling = ''] = /^(.+)__(\w+)$/s.exec(name) ?? [];
  const operator = operatorNamed(spelling);
  if (!operator || !ignoresValue(operator) || !values.some(saysFalse)) return undefined;
  const opposite = operator === 'is_null' || operator === 'not_exists' ? 'is_not_null' : 'is_null';
  const message = `${name} ignores its value, so false was read as true. For the opposite, write ${field}__${opposite}=true.`;
  return { field: name, message };
}

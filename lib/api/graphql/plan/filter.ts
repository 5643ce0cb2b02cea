import { assertInputObjectType, getNamedType, type GraphQLInputType } from 'graphql';
import { isPlainObject } from '../../../core/json/value';
import { limitExceeded, type Limits } from '../../../core/limits';
import { datePartNamed } from '../../../core/query/derived/date-parts';
import { operatorNamed } from '../../../core/query/operators';
import { invalidQuery } from '../../../core/query/problem';
import type { Where } from '../../../core/query/query';

/** Where in a filter we are. Each logical operator and each relation is one level deep. */
interface Position {
  path: string[];
  depth: number;
  limits: Limits;
}

function descend(at: Position, path = at.path): Position {
  if (at.depth < at.limits.filterDepth) return { ...at, path, depth: at.depth + 1 };
  throw limitExceeded(at.limits, 'filterDepth', 'The filter is nested too deeply.');
}

/** `{id: {eq: $id}}` without its variable arrives as `{id: {}}`, which must not match everything. */
function membersOf(value: unknown, path: string[]): [string, unknown][] {
  const members = isPlainObject(value) ? Object.entries(value) : [];
  if (members.length > 0) return members;
  const name = path.join('.');
  throw invalidQuery(name, 'syntax', `The filter on "${name}" has no operator or value.`);
}

function condition(at: Position, [name, value]: [string, unknown], isJson: boolean): Where {
  const { path, limits } = at;
  const field = path.join('.');
  const operator = operatorNamed(name);
  if (!operator || (value === null && operator !== 'eq' && operator !== 'neq')) {
    throw invalidQuery(field, 'type', `${name} on ${field} needs a value, not null.`);
  }
  if (operator === 'is_null') {
    return { kind: 'condition', path, operator: value ? 'is_null' : 'is_not_null', value };
  }
  // A string would be read as JSON text, as it is in a URL.
  const exact = (item: unknown): unknown =>
    isJson && typeof item === 'string' ? JSON.stringify(item) : item;
  if (operator !== 'in' && operator !== 'nin') {
    const isWhole = operator === 'eq' || operator === 'neq';
    return { kind: 'condition', path, operator, value: isWhole ? exact(value) : value };
  }
  const items = [value].flat();
  if (items.length > limits.inValues) {
    throw limitExceeded(limits, 'inValues', `The list for ${field} has ${items.length} values.`);
  }
  return { kind: 'condition', path, operator, value: items.map(exact) };
}

/** A path's operands are JSON values as they stand, so text is never read as a number. */
function pathConditions(at: Position, filter: unknown): Where[] {
  const { path: keys, ...tests } = isPlainObject(filter) ? filter : {};
  const path = [...at.path, ...String(keys).split('.')];
  return membersOf(tests, path).map((each) => {
    const test = condition({ ...at, path }, each, false);
    return test.kind === 'condition' ? { ...test, isExact: true } : test;
  });
}

/** One member of a value's filter: an operator, a part of a date, or paths into JSON. */
function conditions(at: Position, [name, value]: [string, unknown], isJson: boolean): Where[] {
  if (name === 'at' && Array.isArray(value))
    return value.flatMap((each) => pathConditions(at, each));
  if (name !== '_count' && !datePartNamed(name)) return [condition(at, [name, value], isJson)];
  const path = [...at.path, name];
  return membersOf(value, path).map((each) => condition({ ...at, path }, each, false));
}

const not = (term: Where): Where => ({ kind: 'not', term });

function quantified(type: GraphQLInputType, value: unknown, at: Position): Where[] {
  const { path } = at;
  const fields = assertInputObjectType(getNamedType(type)).getFields();
  return membersOf(value, path).flatMap(([quantifier, filter]): Where | Where[] => {
    if (quantifier === '_count') return conditions(at, [quantifier, filter], false);
    const inner = fields[quantifier]?.type;
    if (!inner || filter === null) {
      const name = path.join('.');
      throw invalidQuery(name, 'type', `${quantifier} on ${name} needs a filter, not null.`);
    }
    const where = level(inner, filter, descend(at, []));
    if (quantifier === 'every') return not({ kind: 'some', path, where: not(where) });
    const some: Where = { kind: 'some', path, where };
    return quantifier === 'some' ? some : not(some);
  });
}

function member(type: GraphQLInputType, [name, value]: [string, unknown], at: Position): Where[] {
  const definition = assertInputObjectType(getNamedType(type)).getFields()[name];
  const meaning = definition?.extensions.meaning;
  const path = [...at.path, name];
  if (!definition || !meaning) {
    if (value === null) return [];
    if (name === '_not') return [not(level(type, value, descend(at)))];
    const terms = [value].flat().map((term) => level(type, term, descend(at)));
    return [{ kind: name === '_or' ? 'or' : 'and', terms }];
  }
  if (meaning === 'presence') return [condition(at, ['is_null', value], false)];
  if (meaning === 'many') return quantified(definition.type, value, { ...at, path });
  const members = membersOf(value, path);
  return meaning === 'one'
    ? members.flatMap((each) => member(definition.type, each, descend(at, path)))
    : members.flatMap((each) => conditions({ ...at, path }, each, meaning === 'json'));
}

function level(type: GraphQLInputType, filter: unknown, at: Position): Where {
  const members = isPlainObject(filter) ? Object.entries(filter) : [];
  return { kind: 'and', terms: members.flatMap((each) => member(type, each, at)) };
}

/** A `filter` argument, which GraphQL has checked against its type, as the tree that REST parses to. */
export function whereOf(type: GraphQLInputType, filter: unknown, limits: Limits): Where {
  return level(type, filter, { path: [], depth: 0, limits });
}

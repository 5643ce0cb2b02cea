import { quote } from '../../errors';
import { limitExceeded, type Limits } from '../../limits';
import { invalidQuery } from '../problem';
import { emptyQuery, type Query } from '../query';
import {
  entriesOf,
  flag,
  isIndex,
  namesIn,
  type Parameter,
  scalarsOf,
  singleValue,
  splitNames,
  wholeNumber,
  withJson,
} from './parameter';
import { parseSort } from './sort';
import { parseWhere } from './where';

/** A query that is being filled in, and how many relations lie between it and the top. */
export interface Level {
  query: Query;
  depth: number;
  limits: Limits;
}

function requireRoom({ depth, limits }: Level): void {
  if (depth < limits.populateDepth) return;
  throw limitExceeded(limits, 'populateDepth', 'Relations are populated too deeply.');
}

function enter(level: Level, name: string): Level {
  requireRoom(level);
  const query = level.query.populate.get(name) ?? emptyQuery();
  level.query.populate.set(name, query);
  return { ...level, query, depth: level.depth + 1 };
}

function populatePath(level: Level, path: string): void {
  const names = path.split('.');
  const last = names.pop() ?? '';
  const parent = names.reduce(enter, level);
  if (last !== '*') enter(parent, last);
  else {
    requireRoom(parent);
    parent.query.populateAll = true;
  }
}

/** `a,posts.id`: a dotted name populates its relation and selects within it. */
export function parseFields(name: string, parameter: Parameter, top: Level): void {
  for (const path of namesIn(name, parameter)) {
    const names = path.split('.');
    const field = names.pop() ?? '';
    let level = top;
    for (const relation of names) {
      level.query.fields ??= [];
      level = enter(level, relation);
    }
    (level.query.fields ??= []).push(field);
  }
}

/** `a,a.b`: a dotted name populates its relation and counts within it. */
export function parseCounts(name: string, parameter: Parameter, top: Level): void {
  for (const path of namesIn(name, parameter)) {
    const names = path.split('.');
    const relation = names.pop() ?? '';
    (names.reduce(enter, top).query.counts ??= []).push(relation);
  }
}

function parseOption(name: string, key: string, given: Parameter, level: Level): void {
  const { query, limits } = level;
  const label = `${name}[${key}]`;
  const parameter = withJson(label, given, limits);
  if (key === 'fields' || key === 'select') parseFields(label, parameter, level);
  else if (key === 'fallback') query.fallback = flag(label, singleValue(label, parameter));
  else if (key === 'populate') parsePopulate(label, parameter, level);
  else if (key === 'counts' || key === '_counts') parseCounts(label, parameter, level);
  else if (key === 'where') query.where.push(...parseWhere(parameter, limits));
  else if (key === 'sort' || key === 'orderBy') query.sort.push(...parseSort(label, parameter));
  else if (key === 'limit' || key === 'offset') query[key] = wholeNumber(label, parameter, 0);
  else {
    const options = 'fields, where, sort, limit, offset and populate';
    throw invalidQuery(
      label,
      'unknown',
      `Unknown option ${quote(key)} in ${name}; it takes ${options}.`,
    );
  }
}

function parseRelation(name: string, path: string, parameter: Parameter, parent: Level): void {
  const switches = scalarsOf(parameter).map(String);
  const odd = switches.find((value) => !['true', 'false', '*', '1', ''].includes(value));
  if (odd !== undefined) {
    throw invalidQuery(name, 'type', `${name} takes true or options, not ${quote(odd)}.`);
  }
  if (switches.includes('false')) return;
  const level = path.split('.').reduce(enter, parent);
  for (const [key, option] of entriesOf(parameter)) parseOption(name, key, option, level);
}

/** `*`, `a,a.b`, a list of those, or relations with their options. */
export function parsePopulate(name: string, parameter: Parameter, level: Level): void {
  for (const value of scalarsOf(parameter)) {
    const paths = String(value) === 'true' ? ['*'] : splitNames(name, value);
    for (const path of paths) populatePath(level, path);
  }
  for (const [key, child] of entriesOf(parameter)) {
    if (isIndex(key) && entriesOf(child).length === 0) parsePopulate(name, child, level);
    else parseRelation(`${name}[${key}]`, key, child, level);
  }
}

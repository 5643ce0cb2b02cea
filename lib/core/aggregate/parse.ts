import { quote } from '../errors';
import type { Limits } from '../limits';
import { isReaderParameter, isShapeParameter, parseQuery } from '../query/parse';
import type { Pair } from '../query/parse/decode';
import {
  flag,
  groupParameters,
  namesIn,
  type Parameter,
  singleValue,
  withJson,
} from '../query/parse/parameter';
import { parseDjangoFilter, parseWhere } from '../query/parse/where';
import { invalidQuery } from '../query/problem';
import { type AggregateRequest, emptyAggregate, functionNamed } from './request';

const havingPrefix = 'having.';

const baseOf = (name: string): string => name.split('[', 1)[0] ?? '';

function isAboutRecords(name: string): boolean {
  const base = baseOf(name);
  return (
    base === 'distinct' || base === 'cursor' || (isShapeParameter(base) && !isReaderParameter(base))
  );
}

/** A field of such a name filters an aggregate only with an operator. */
export function isAggregateParameter(name: string): boolean {
  if (name.startsWith(havingPrefix) || functionNamed(name)) return true;
  return ['groupBy', 'having', '_filters'].includes(name);
}

/** Reads one of those parameters into `request`. */
export function readAggregateParameter(
  request: AggregateRequest,
  name: string,
  parameter: Parameter,
  limits: Limits,
): void {
  if (name === '_filters') {
    request.withFilters = flag(name, singleValue(name, parameter));
  } else if (name.startsWith(havingPrefix)) {
    const terms = parseDjangoFilter(name.slice(havingPrefix.length), parameter, limits);
    request.having = request.having.concat(terms);
  } else if (name === 'having') {
    const terms = parseWhere(withJson(name, parameter, limits), limits);
    request.having = request.having.concat(terms);
  } else {
    const paths = namesIn(name, withJson(name, parameter, limits));
    const asked = functionNamed(name);
    if (!asked) request.groupBy = request.groupBy.concat(paths);
    else request.figures = request.figures.concat(paths.map((path) => ({ function: asked, path })));
  }
}

/** Parses the query string of an aggregate, in any mix of spellings. */
export function parseAggregate(pairs: Pair[], limits: Limits): AggregateRequest {
  const stray = pairs.find(([name]) => isAboutRecords(name));
  if (stray) {
    const message = `An aggregate answers groups and not records, so it does not take ${quote(stray[0])}.`;
    throw invalidQuery(stray[0], 'unknown', message);
  }
  const isOwn = ([name]: Pair): boolean => isAggregateParameter(baseOf(name));
  const others = pairs.filter((pair) => !isOwn(pair));
  const request = emptyAggregate(parseQuery(others, limits));
  for (const [name, parameter] of groupParameters(pairs.filter(isOwn), limits)) {
    readAggregateParameter(request, name, parameter, limits);
  }
  return request;
}

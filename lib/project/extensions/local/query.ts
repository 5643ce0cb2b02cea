import { quote } from '../../../core/errors';
import { isPlainObject } from '../../../core/json/value';
import { defaultLimits, type Limits } from '../../../core/limits';
import { bindWhere } from '../../../core/query/bind/where';
import { and, type Filter } from '../../../core/query/filter';
import { parseZone } from '../../../core/query/derived/date-parts';
import { flag, parameterOf, singleValue, wholeNumber } from '../../../core/query/parse/parameter';
import { parseCounts, parseFields, parsePopulate } from '../../../core/query/parse/populate';
import { parseSort } from '../../../core/query/parse/sort';
import { parseWhere } from '../../../core/query/parse/where';
import { didYouMean, invalidQuery } from '../../../core/query/problem';
import { emptyQuery, type Query, type Where } from '../../../core/query/query';
import { seesAll, wholeView } from '../../../core/query/view';
import type { Resource } from '../../../core/schema/model';
import type { FindOptions } from '../types';
import { undefinedIn, wireCopy } from '../values';

/** As many as a list can be asked for. */
export const allRecords = 2 ** 31 - 2;

/** These limits keep one request from taking the server; a project's own code is trusted with it. */
export function withoutSizeLimits(limits: Limits): Limits {
  return {
    ...limits,
    pageSize: allRecords,
    relatedRecords: Infinity,
    responseRecords: Infinity,
    responseSize: Infinity,
    populateDepth: Infinity,
    populateSize: Infinity,
    filterDepth: Infinity,
    inValues: Infinity,
    groupFields: Infinity,
    groupLists: Infinity,
    groupMemberships: Infinity,
    aggregateFigures: Infinity,
    aggregateRelations: Infinity,
    writeRecords: Infinity,
    bulkRecords: Infinity,
  };
}

const limits = withoutSizeLimits(defaultLimits);

/** `{id: undefined}` must not match every record. */
export function requireFilter(where: unknown): void {
  if (!isPlainObject(where)) {
    throw invalidQuery('where', 'type', `A filter must be an object, not ${quote(where)}.`);
  }
  const name = undefinedIn(where)?.join('.');
  if (name === undefined) return;
  throw invalidQuery(name, 'type', `The filter on ${quote(name)} is undefined.`);
}

function requireFiltersIn(populate: unknown): void {
  for (const options of isPlainObject(populate) ? Object.values(populate) : []) {
    if (!isPlainObject(options)) continue;
    if (options.where !== undefined) requireFilter(options.where);
    requireFiltersIn(options.populate);
  }
}

export function whereFrom(where: unknown): Where[] {
  requireFilter(where);
  return parseWhere(parameterOf(wireCopy(where)), limits);
}

/** Conditions from a project's code, which look at all data, as those of permissions do. */
export function bindTrusted(resource: Resource, terms: Where[]): Filter {
  const scope = { resource, view: wholeView, viewer: seesAll };
  return and(...terms.map((term) => bindWhere(scope, term)));
}

type Reader = (query: Query, value: unknown) => void;

const optionReaders = {
  where(query, value) {
    query.where = whereFrom(value);
  },
  search(query, value) {
    query.search = [String(singleValue('search', parameterOf(value)))];
  },
  orderBy(query, value) {
    query.sort = parseSort('orderBy', parameterOf(wireCopy(value)));
  },
  limit(query, value) {
    query.limit = wholeNumber('limit', parameterOf(value), 0);
  },
  offset(query, value) {
    query.offset = wholeNumber('offset', parameterOf(value), 0);
  },
  select(query, value) {
    parseFields('select', parameterOf(value), { query, depth: 0, limits });
  },
  counts(query, value) {
    parseCounts('counts', parameterOf(value), { query, depth: 0, limits });
  },
  locale(query, value) {
    query.locale = String(singleValue('locale', parameterOf(value)));
  },
  fallback(query, value) {
    query.fallback = flag('fallback', value);
  },
  tz(query, value) {
    query.zone = parseZone('tz', value);
  },
  populate(query, value) {
    requireFiltersIn(value);
    parsePopulate('populate', parameterOf(wireCopy(value)), { query, depth: 0, limits });
  },
} satisfies Record<keyof FindOptions, Reader>;

export type OptionName = keyof typeof optionReaders;

// The keys of a literal are exactly those of its type.
const optionNames = Object.keys(optionReaders) as OptionName[];

/** A mistyped option is refused: `findMany('posts', {status: 'a'})` must not give every post. */
export function requireKnown<Name extends string>(name: string, known: readonly Name[]): Name {
  const option = known.find((each) => each === name);
  if (option) return option;
  const hint = didYouMean(name, known) || ` It takes ${known.join(', ')}.`;
  throw invalidQuery(name, 'unknown', `This call has no option ${quote(name)}.${hint}`);
}

export function queryFrom(options: object, known: readonly OptionName[] = optionNames): Query {
  const query = { ...emptyQuery(), count: false };
  for (const [name, value] of Object.entries(options)) {
    const option = requireKnown(name, known);
    if (value !== undefined) optionReaders[option](query, value);
  }
  return query;
}

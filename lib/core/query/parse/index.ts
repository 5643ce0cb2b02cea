import { quote } from '../../errors';
import { limitExceeded, type Limits } from '../../limits';
import { parseZone } from '../derived/date-parts';
import { didYouMean, invalidQuery } from '../problem';
import { conditionsOf, emptyQuery, type Query } from '../query';
import { decodePairs, type Pair } from './decode';
import { parseCursor, parsePage, requireOneStart, setMeasure } from './paging';
import { flag, groupParameters, namesIn, type Parameter, singleValue, withJson } from './parameter';
import { type Level, parseCounts, parseFields, parsePopulate } from './populate';
import { parseSort } from './sort';
import { ignoredFalse, parseDjangoFilter, parseWhere } from './where';

type Reader = (name: string, parameter: Parameter, level: Level) => void;

const json =
  (read: Reader): Reader =>
  (name, parameter, level) =>
    read(name, withJson(name, parameter, level.limits), level);

const sort = json((name, parameter, { query }) => query.sort.push(...parseSort(name, parameter)));
const limit: Reader = (name, parameter, { query }) => setMeasure(query, 'limit', name, parameter);
const offset: Reader = (name, parameter, { query }) => setMeasure(query, 'offset', name, parameter);

const shapeReaders: Record<string, Reader> = {
  fields: json(parseFields),
  select: json(parseFields),
  populate: json(parsePopulate),
  include: json(parsePopulate),
  _expand: parsePopulate,
  _embed: parsePopulate,
  _counts: json(parseCounts),
  _locale: (name, parameter, { query }) => {
    query.locale = String(singleValue(name, parameter));
  },
  _fallback: (name, parameter, { query }) => {
    query.fallback = flag(name, singleValue(name, parameter));
  },
  _tz: (name, parameter, { query }) => {
    query.zone = parseZone(name, singleValue(name, parameter));
  },
};

const pagingReaders: Record<string, Reader> = {
  _limit: limit,
  limit,
  pageSize: limit,
  _offset: offset,
  skip: offset,
  page: (_, parameter, { query }) => parsePage(query, parameter),
  cursor: json((_, parameter, { query }) => parseCursor(query, parameter)),
  _after: (name, parameter, { query }) => {
    query.after = String(singleValue(name, parameter)) || undefined;
  },
};

const readers = new Map<string, Reader>(
  Object.entries<Reader>({
    ...shapeReaders,
    ...pagingReaders,
    _sort: sort,
    sort,
    orderBy: sort,
    where: json((_, parameter, { query, limits }) =>
      query.where.push(...parseWhere(parameter, limits)),
    ),
    distinct: json((name, parameter, { query }) =>
      query.distinct.push(...namesIn(name, parameter)),
    ),
    _search: (name, parameter, { query }) =>
      query.search.push(String(singleValue(name, parameter))),
    _count: (name, parameter, { query }) => {
      query.count = flag(name, singleValue(name, parameter));
    },
  }),
);

/** The cache-buster, and what Vercel and Next.js add on the way. */
const skipped = /^(_$|_vercel|__vercel|x-vercel-|nxtP(?!.*__)|__next|_rsc$)/;

export function queryPairs(queryString: string): Pair[] {
  return decodePairs(queryString).filter(([name]) => !skipped.test(name));
}

/** `_status` is a field's name, though it looks like a parameter's. */
export const isStatusFilter = (name: string): boolean => /^_status(__|\[|$)/.test(name);

/** A field of such a name filters only with an operator. */
export function isParameter(name: string): boolean {
  return readers.has(name);
}

export function isShapeParameter(name: string): boolean {
  return Object.hasOwn(shapeReaders, name.split('[', 1)[0] ?? '');
}

export function isPagingParameter(name: string): boolean {
  return Object.hasOwn(pagingReaders, name.split('[', 1)[0] ?? '');
}

/** These say how the caller reads values, which bears on filters and answers alike. */
export function isReaderParameter(name: string): boolean {
  return name === '_tz' || name === '_locale' || name === '_fallback';
}

/** Whether a parameter chooses records, rather than ordering, paging or shaping them. */
export function isFilterParameter(name: string): boolean {
  const [base = ''] = name.split('[', 1);
  return base === 'where' || base === '_search' || isReaderParameter(base) || !readers.has(base);
}

/** Parses the query string of a list, in any mix of spellings. */
export function parseQuery(pairs: Pair[], limits: Limits): Query {
  const query = emptyQuery();
  for (const [name, parameter] of groupParameters(pairs, limits)) {
    const read = readers.get(name);
    if (read) read(name, parameter, { query, depth: 0, limits });
    else if (name.startsWith('_') && !isStatusFilter(name)) {
      const hint = didYouMean(name, [...readers.keys()]);
      throw invalidQuery(name, 'unknown', `Unknown parameter ${quote(name)}.${hint}`);
    } else {
      query.where.push(...parseDjangoFilter(name, parameter, limits));
      const warning = ignoredFalse(name, parameter);
      if (warning) (query.warnings ??= []).push(warning);
    }
  }
  requireOneStart(query);
  const conditions = conditionsOf(query);
  if (conditions > limits.filterConditions) {
    throw limitExceeded(limits, 'filterConditions', `The query has ${conditions} conditions.`);
  }
  return query;
}

/** Parses the query string of a call about single records, which can only shape its answer. */
export function parseShape(pairs: Pair[], limits: Limits): Query {
  const [stray] = pairs.filter(([name]) => !isShapeParameter(name));
  if (!stray) return parseQuery(pairs, limits);
  const message = `Unknown parameter ${quote(stray[0])}: this call takes only fields and populate.`;
  throw invalidQuery(stray[0], 'unknown', message);
}

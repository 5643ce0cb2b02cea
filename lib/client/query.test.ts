import fc from 'fast-check';
import { expect, test } from 'vitest';
import { defaultLimits } from '../core/limits';
import { operatorNamed } from '../core/query/operators';
import { exactness } from '../core/query/parse/condition';
import { parseQuery, queryPairs } from '../core/query/parse';
import { emptyQuery, type Query, type Where as Tree } from '../core/query/query';
import { type ListQuery, queryToParams } from './query';

const name = fc.constantFrom('title', 'page', 'where', 'sort', 'field', 'constructor', 'a_1');
const names = fc.array(name, { maxLength: 3 });
const text = fc.oneof(
  fc.string({ unit: 'grapheme' }),
  fc.constantFrom('', ' ', 'a,b', '[1]', '{"a":1}', '%41', '100%', 'a+b&c=d#', 'null', 'true', '5'),
);
const scalar = fc.oneof(
  text,
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
  fc.bigInt(),
  fc.boolean(),
  fc.date({ noInvalidDate: true }),
  fc.constant(null),
);
const some = (members) => fc.record(members, { requiredKeys: [], noNullPrototype: true });
const oneOperator = (operators: string[], value) =>
  fc.dictionary(fc.constantFrom(...operators), value, { minKeys: 1, maxKeys: 2 });
const comparisons = ['$eq', '$ne', '$neq', '$gt', '$gte', '$lt', '$lte'];
const patterns = ['$contains', '$icontains', '$notContains', '$startsWith', '$endsWith', '$like'];
const condition = fc.oneof(
  scalar,
  oneOperator(comparisons, scalar),
  oneOperator([...patterns, '$ilike', '$regex', '$iregex', '$similar'], text),
  oneOperator(['$in', '$nin'], fc.array(scalar, { maxLength: 3 })),
  oneOperator(['$null', '$notNull'], fc.boolean()),
  oneOperator(['$eq'], fc.oneof(fc.array(text), fc.record({ $gt: text }))),
);

function filter(depth: number) {
  const fields = fc.dictionary(name, condition, { maxKeys: 2 });
  if (depth === 0) return fields;
  const inner = filter(depth - 1);
  const terms = fc.array(inner, { maxLength: 2 });
  const author = fc.dictionary(name, condition, { minKeys: 1, maxKeys: 2 });
  const tags = fc.record({ $some: inner });
  const more = some({ $and: terms, $or: terms, $not: inner, author, tags });
  return fc.tuple(fields, more).map(([plain, nested]) => ({ ...plain, ...nested }));
}

const signed = fc.oneof(
  name,
  name.map((each) => `-${each}`),
);
const longTerm = fc.record(
  {
    field: name,
    direction: fc.constantFrom('asc', 'desc'),
    nulls: fc.constantFrom('first', 'last'),
  },
  { requiredKeys: ['field', 'direction'] },
);

function relatedMembers(depth: number) {
  const members = {
    where: filter(depth),
    sort: fc.array(signed, { maxLength: 2 }),
    orderBy: fc.array(fc.oneof(signed, longTerm), { maxLength: 2 }),
    fields: names,
    limit: fc.nat(),
    offset: fc.nat(),
  };
  if (depth === 0) return members;
  const related = fc.oneof(fc.constant(true), some(relatedMembers(depth - 1)));
  return { ...members, populate: fc.dictionary(name, related, { maxKeys: 2 }) };
}

const { limit, offset, ...unpaged } = relatedMembers(2);
const listQuery = fc
  .tuple(
    some({ ...unpaged, search: text, distinct: names, count: fc.boolean() }),
    fc.oneof(
      some({ limit, offset }),
      some({ page: fc.integer({ min: 1 }), pageSize: fc.integer({ min: 1 }) }),
      some({ limit, after: fc.base64String() }),
      some({ cursor: fc.record({ id: fc.oneof(text, fc.integer()) }) }),
    ),
  )
  .map(([query, paging]) => ({ ...query, ...paging }));

function sent(value) {
  if (Array.isArray(value)) return value.map(sent);
  if (value instanceof Date) return value.toISOString();
  return typeof value === 'bigint' ? String(value) : value;
}

/** What a filter means, worked out without the client or the parser. */
function meaningOf(where, path: string[] = []): Tree[] {
  const all = (inner): Tree => ({ kind: 'and', terms: meaningOf(inner) });
  const test = (operator, value): Tree[] => [
    { kind: 'condition', path, operator, value, ...exactness(path, value) },
  ];
  if (typeof where !== 'object' || where === null || where instanceof Date) {
    return test('eq', sent(where));
  }
  return Object.entries(where).flatMap(([key, value]): Tree[] => {
    if (key === '$and') return [{ kind: 'and', terms: value.map(all) }];
    if (key === '$or') return [{ kind: 'or', terms: value.map(all) }];
    if (key === '$not') return [{ kind: 'not', term: all(value) }];
    if (key === '$some') return [{ kind: 'some', path, where: all(value) }];
    if (key === '$null') return test(value ? 'is_null' : 'is_not_null', value);
    if (key === '$notNull') return test(value ? 'is_not_null' : 'is_null', value);
    if (key.startsWith('$')) return test(operatorNamed(key), sent(value));
    return meaningOf(value, [...path, key]);
  });
}

function treeOf(query: ListQuery): Query {
  const { where = {}, sort = [], orderBy = [], populate = {}, cursor } = query;
  return {
    ...emptyQuery(),
    where: meaningOf(where),
    search: query.search ? [query.search] : [],
    sort: [...sort, ...orderBy].map((term) =>
      typeof term === 'string'
        ? { field: term.replace('-', ''), descending: term[0] === '-', nullsFirst: false }
        : {
            field: term.field,
            descending: term.direction === 'desc',
            nullsFirst: term.nulls === 'first',
          },
    ),
    distinct: [...(query.distinct ?? [])],
    fields: query.fields?.length ? [...query.fields] : null,
    populate: new Map(
      Object.entries(populate).map(([key, inner]) => [key, treeOf(inner === true ? {} : inner)]),
    ),
    limit: query.limit ?? query.pageSize,
    offset: query.offset,
    page: query.page,
    after: query.after || undefined,
    cursor: cursor && { field: 'id', value: cursor.id },
    count: query.count ?? true,
  };
}

const parsed = (query: ListQuery): Query =>
  parseQuery(queryPairs(queryToParams(query).toString()), defaultLimits);

test('the server parses queryToParams(q) back to q', () => {
  const examples = [[{ where: { id: { $in: [] }, $or: [], at: { $gt: new Date(0) } }, sort: [] }]];
  fc.assert(
    fc.property(listQuery, (query) => void expect(parsed(query)).toEqual(treeOf(query))),
    { seed: 7, numRuns: 400, examples },
  );
});

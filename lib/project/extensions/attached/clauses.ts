import { ignoresValue } from '../../../core/query/operators';
import type { Query, Where } from '../../../core/query/query';
import type { FindOptions, PopulateClause, WhereClause } from '../types';
import { wireCopy } from '../values';

export function clauseOf(where: Where): WhereClause {
  if (where.kind === 'not') return { $not: clauseOf(where.term) };
  if (where.kind === 'some') return { [where.path.join('.')]: { $some: clauseOf(where.where) } };
  if (where.kind !== 'condition') {
    return where.kind === 'and' ? clauseOfAll(where.terms) : { $or: where.terms.map(clauseOf) };
  }
  const { path, operator, value } = where;
  // In this spelling, `false` would turn a null test around.
  if (ignoresValue(operator)) return { [path.join('.')]: { [`$${operator}`]: true } };
  const isPlain = operator === 'eq' && (value === null || typeof value !== 'object');
  return { [path.join('.')]: isPlain ? value : { [`$${operator}`]: wireCopy(value) } };
}

function clauseOfAll(terms: Where[]): WhereClause {
  const clauses = terms.map(clauseOf);
  const members = clauses.flatMap((clause) => Object.entries(clause));
  const overlap = new Set(members.map(([name]) => name)).size < members.length;
  return overlap ? { $and: clauses } : Object.fromEntries(members);
}

function populateOf({ populate, populateAll }: Query): PopulateClause | undefined {
  if (populate.size === 0) return populateAll ? '*' : undefined;
  return Object.fromEntries(
    [...populate].map(([name, inner]) => {
      const { search, ...options } = optionsOf(inner);
      return [name, options];
    }),
  );
}

/** A query in the spelling of the local API, whichever one it came in. */
export function optionsOf(query: Query): FindOptions & { where: WhereClause } {
  const { sort, search, fields, limit, offset } = query;
  const orderBy = sort.map(({ field, descending, nullsFirst }) => {
    const direction = descending ? 'desc' : 'asc';
    return { field, direction, nulls: nullsFirst ? 'first' : 'last' } as const;
  });
  return wireCopy({
    where: clauseOfAll(query.where),
    search: search.length > 0 ? search.join(' ') : undefined,
    orderBy: orderBy.length > 0 ? orderBy : undefined,
    select: fields ?? undefined,
    populate: populateOf(query),
    limit,
    offset,
  });
}

/** The fields and relations that a filter starts from. */
export function namesIn(where: Where): string[] {
  if (where.kind === 'not') return namesIn(where.term);
  return 'terms' in where ? where.terms.flatMap(namesIn) : where.path.slice(0, 1);
}

export function conjuncts(where: Where): Where[] {
  return where.kind === 'and' ? where.terms.flatMap(conjuncts) : [where];
}

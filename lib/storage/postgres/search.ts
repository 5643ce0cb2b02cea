import { and, type Filter, oneOf, or } from '../../core/query/filter';
import type { Field, Key } from '../../core/schema/model';

/*
 * PostgreSQL guesses that the start of any word is in one record of fifty. To fill a sorted page it
 * then walks the order's index, and for a rare word that is the whole table. So a search first takes
 * its matches unsorted, which uses the search index. If they are few, the page is made of those.
 */
export const fewMatches = 1_000;

export function searches(filter: Filter): boolean {
  return filter.kind === 'word' || ('terms' in filter && filter.terms.some(searches));
}

const termsOf = (filter: Filter): Filter[] =>
  filter.kind === 'and' ? filter.terms.flatMap(termsOf) : [filter];

/** The other conditions stay, since a record may have left its reader's rules in the meantime. */
export function narrowedTo(filter: Filter, id: Field, matches: Key[]): Filter {
  return and(oneOf(id, matches), ...termsOf(filter).filter((term) => !searches(term)));
}

export function searchesRelated(filter: Filter): boolean {
  if ('terms' in filter) return filter.terms.some(searchesRelated);
  return filter.kind === 'related' && searches(filter.where);
}

/**
 * "In this text or in a related record's" can use no index, so every text would be split into words.
 * Where few records match through the relation, their ids let the search index serve the rest.
 */
export async function withRelatedMatches(
  filter: Filter,
  id: Field,
  sample: (filter: Filter) => Promise<Key[]>,
): Promise<Filter> {
  if (!searchesRelated(filter)) return filter;
  if (!('terms' in filter)) {
    const matches = await sample(filter);
    return matches.length > fewMatches ? filter : and(oneOf(id, matches), filter);
  }
  const terms: Filter[] = [];
  for (const term of filter.terms) terms.push(await withRelatedMatches(term, id, sample));
  return filter.kind === 'and' ? and(...terms) : or(...terms);
}

import { and, type Filter, not, or, related } from '../../core/query/filter';
import { adapterOf, type Relation } from '../../core/schema/model';
import type { Adapter } from '../adapter';
import { holding, keysHeld } from './keys';

export function crosses({ source, target }: Relation): boolean {
  return adapterOf(source.definition) !== adapterOf(target.definition);
}

export function hasCrossing(filter: Filter): boolean {
  if ('terms' in filter) return filter.terms.some(hasCrossing);
  if (filter.kind === 'not') return hasCrossing(filter.term);
  return filter.kind === 'related' && (crosses(filter.relation) || hasCrossing(filter.where));
}

type Finder = Pick<Adapter, 'find'>;

/** Replaces each chosen relation with the keys that match at its far end. */
export async function byKeys(
  adapter: Finder,
  filter: Filter,
  isChosen: (relation: Relation) => boolean = () => true,
): Promise<Filter> {
  if ('terms' in filter) {
    const terms: Filter[] = [];
    for (const term of filter.terms) terms.push(await byKeys(adapter, term, isChosen));
    if (filter.rule) return { ...filter, terms };
    return filter.kind === 'and' ? and(...terms) : or(...terms);
  }
  if (filter.kind === 'not') return not(await byKeys(adapter, filter.term, isChosen));
  if (filter.kind !== 'related') return filter;

  const { relation, where } = filter;
  if (!isChosen(relation)) return related(relation, await byKeys(adapter, where, isChosen));
  const { field, key } = relation.link;
  const [near, far] = relation.forward ? [field, key] : [key, field];
  const found = await adapter.find(relation.target, { where, fields: [far] });
  const rows = found.map(({ row }) => row);
  return holding(near, keysHeld(far, rows));
}

export async function withoutCrossings(adapter: Finder, filter: Filter): Promise<Filter> {
  return hasCrossing(filter) ? byKeys(adapter, filter, crosses) : filter;
}

import { and, type Filter, not, or, related } from '../../query/filter';
import { adapterOf, type Relation } from '../../schema/model';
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

/** Replaces each relation that leads to another adapter with the keys that match over there. */
export async function withoutCrossings(
  adapter: Pick<Adapter, 'find'>,
  filter: Filter,
): Promise<Filter> {
  if (!hasCrossing(filter)) return filter;
  if ('terms' in filter) {
    const terms: Filter[] = [];
    for (const term of filter.terms) terms.push(await withoutCrossings(adapter, term));
    return filter.kind === 'and' ? and(...terms) : or(...terms);
  }
  if (filter.kind === 'not') return not(await withoutCrossings(adapter, filter.term));
  if (filter.kind !== 'related') return filter;

  const { relation, where } = filter;
  if (!crosses(relation)) return related(relation, await withoutCrossings(adapter, where));
  const { field, key } = relation.link;
  const [near, far] = relation.forward ? [field, key] : [key, field];
  const found = await adapter.find(relation.target, { where, fields: [far] });
  const rows = found.map(({ row }) => row);
  return holding(near, keysHeld(far, rows));
}

import type { Resource, Schema } from '../../core/schema/model';

/**
 * The order in which transactions lock resources, the same on every instance. A link's target comes
 * before its owner, which is the way that a cascade and a nested write go.
 */
export function lockOrderOf({ resources }: Schema): Map<Resource, number> {
  const ranks = new Map<Resource, number>();
  const visited = new Set<Resource>();
  const visit = (resource: Resource): void => {
    if (visited.has(resource)) return;
    visited.add(resource);
    for (const { relation } of resource.fields) if (relation?.forward) visit(relation.target);
    for (const { target } of resource.references) visit(target);
    ranks.set(resource, ranks.size);
  };
  resources.forEach(visit);
  return ranks;
}

import type { Resource } from '@/lib/core/schema/model';
import { byLabel, resourceLabel } from '../data/labels';

export interface ResourceGroup {
  /** Empty for the resources that are in none. */
  name: string;
  resources: Resource[];
}

const orderOf = ({ definition }: Resource): number => definition.sidebar?.order ?? Number.MAX_VALUE;
const groupOf = ({ definition }: Resource): string => definition.sidebar?.group ?? '';

/** A group stands where its first resource would, and the resources without a group come last. */
export function resourceGroups(all: Resource[], wanted = ''): ResourceGroup[] {
  const matches = (resource: Resource): boolean =>
    [resourceLabel(resource), resource.name, groupOf(resource)].some((text) =>
      text.toLowerCase().includes(wanted.trim().toLowerCase()),
    );
  const ordered = byLabel(all.filter(matches)).sort((a, b) => orderOf(a) - orderOf(b));
  const groups = [...new Set(ordered.map(groupOf))].map((name) => ({
    name,
    resources: ordered.filter((resource) => groupOf(resource) === name),
  }));
  const rank = ({ resources: [first] }: ResourceGroup): number => (first ? orderOf(first) : 0);
  return groups.sort(
    (a, b) =>
      Number(!a.name) - Number(!b.name) || rank(a) - rank(b) || a.name.localeCompare(b.name),
  );
}

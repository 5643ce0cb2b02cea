import type { AggregateQuery, FoundGroups } from '../../../core/aggregate/plan';
import type { Limits } from '../../../core/limits';
import { adapterOf } from '../../../core/schema/model';
import { crosses } from '../crossings';
import { filterLeaves, valueLeaves } from '../derived';
import { groupMembers } from './groups';
import { type Finder, MemberReader } from './members';

/** Whether one statement can make the groups, once `where` is free of other adapters. */
export function staysInPostgres({ resource, steps, keys, figures }: AggregateQuery): boolean {
  return (
    adapterOf(resource.definition) === undefined &&
    !steps.some(({ relation, on, where }) => crosses(relation) || [on, where].some(filterLeaves)) &&
    ![...keys, ...figures].some(({ field }) => valueLeaves(field))
  );
}

/** `Adapter.aggregate` out of plain finds, so that its records and their relations can be kept anywhere. */
export async function aggregateInMemory(
  adapter: Finder,
  query: AggregateQuery,
  limits: Limits,
): Promise<FoundGroups> {
  return groupMembers(query, await new MemberReader(adapter, query, limits).read());
}

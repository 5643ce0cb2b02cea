import type { AggregateQuery, FoundGroups } from '../../../core/aggregate/plan';
import type { Limits } from '../../../core/limits';
import { groupMembers } from './groups';
import { type Finder, MemberReader } from './members';

/** `Adapter.aggregate` out of plain finds, so that its records and their relations can be kept anywhere. */
export async function aggregateInMemory(
  adapter: Finder,
  query: AggregateQuery,
  limits: Limits,
): Promise<FoundGroups> {
  return groupMembers(query, await new MemberReader(adapter, query, limits).read());
}

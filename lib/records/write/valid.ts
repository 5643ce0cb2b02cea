import type { Resource } from '../../schema/model';
import type { Context } from '../context';
import { linkProblems } from './links';
import type { Pending } from './pending';
import { requireNoProblems } from './problems';

/** Whether something is wrong that shows without asking the database. */
export function hasProblems({ body, draft }: Pending): boolean {
  return body.problems.length > 0 || draft.problems.length > 0;
}

/** Throws every unknown field, wrong value and broken link of these records at once. */
export async function requireValid(
  context: Context,
  resource: Resource,
  records: Pending[],
  { linksDeferred }: { linksDeferred?: boolean },
): Promise<void> {
  const brokenLinks = linksDeferred ? [] : await linkProblems(context, resource, records);
  requireNoProblems(
    records.map(({ body, draft }, at) => [
      ...body.problems,
      ...draft.problems,
      ...(brokenLinks[at] ?? []),
    ]),
  );
}

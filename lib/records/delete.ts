import { randomUUID } from 'node:crypto';
import { BrokenLinkError } from '../adapters/adapter';
import { SnaplineError } from '../errors';
import { oneOf } from '../query/filter';
import { idOf, type Key, type Resource, storedFields } from '../schema/model';
import type { Context, RuleWrite } from './context';
import { requireMatch } from './etag';
import { parseId } from './lookup';
import { collectDoomed, type Doomed, releaseLinks, requireNotInUse } from './write/cascade';
import { lockTargets } from './write/target';

/** The deletions that resources' rules must hear of, read while the records are still there. */
async function ruleWrites(context: Context, doomed: Doomed): Promise<Map<Resource, RuleWrite[]>> {
  const writes = new Map<Resource, RuleWrite[]>();
  for (const [resource, rows] of doomed) {
    if (!context.rules.has(resource.uid)) continue;
    const query = { where: oneOf(resource.id, [...rows.keys()]), fields: storedFields(resource) };
    const found = await context.adapter.find(resource, query);
    writes.set(
      resource,
      found.map(({ row }) => ({ old: row, new: null, inputs: {} })),
    );
  }
  return writes;
}

/** Deletes a record, and does what each relation to it says. Every record touched gets its event. */
export async function deleteRecord(
  context: Context,
  resource: Resource,
  id: Key,
  options: { ifMatch?: string | null } = {},
): Promise<void> {
  context.policy.requireGrants(resource, 'delete');
  const ids = [parseId(resource, id)];

  const write = async (inside: Context): Promise<void> => {
    const rows = (await lockTargets(inside, resource, 'delete', ids)).map(({ row }) => row);
    for (const row of rows) requireMatch(resource, row, options.ifMatch);
    const doomed = await collectDoomed(inside, resource, rows);
    await requireNotInUse(inside, doomed);
    const deletionId = randomUUID();
    await releaseLinks(inside, doomed, deletionId);

    const writes = await ruleWrites(inside, doomed);
    const idsByResource = [...doomed].map(([each, found]): [Resource, Key[]] => [
      each,
      [...found.values()].map(idOf),
    ]);
    await inside.adapter.delete(new Map(idsByResource), inside.actor, deletionId);
    for (const [each, deletions] of writes)
      await inside.rules.get(each.uid)?.written(inside, deletions);
  };
  await context.transaction(write).catch((error: unknown) => {
    if (!(error instanceof BrokenLinkError)) throw error;
    throw new SnaplineError(
      'RECORD_IN_USE',
      `A table outside Snapline refers to this record of ${resource.name}.`,
      { cause: error },
    );
  });
}

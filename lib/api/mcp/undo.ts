import { SnaplineError } from '../../core/errors';
import { isPlainObject } from '../../core/json/value';
import type { Resource } from '../../core/schema/model';
import { describeWrite, type WriteSummary } from '../../features/history';
import type { Context } from '../../records';
import type { ToolCall } from './tool';

/** The resources whose records a body can write through its relations. */
function nestedIn(resource: Resource, body: unknown, found = new Set<Resource>()): Set<Resource> {
  if (Array.isArray(body)) for (const item of body) nestedIn(resource, item, found);
  for (const [name, value] of isPlainObject(body) ? Object.entries(body) : []) {
    const field = resource.fieldsByName.get(name);
    const relation = resource.relations.get(name) ?? field?.relation;
    const isKey = relation?.forward && [value].flat().every((each) => !isPlainObject(each));
    if (relation && !isKey) nestedIn(relation.target, value, found.add(relation.target));
    else if (!field) nestedIn(resource, value, found);
  }
  return found;
}

function undoOf(write: WriteSummary | null): ToolCall | string {
  if (!write)
    return 'No live record was changed, so there is nothing to undo. Drafts have no history.';
  if (!write.mayUndo) {
    return "You lack the permissions to undo this. An admin can, from each record's history in the console.";
  }
  const names = write.resources.map(({ name }) => name);
  return { tool: 'undo_write', arguments: { write: write.id, resources: names } };
}

/** At the end of a write's transaction: the call that undoes it, or why there is none. */
export async function howToUndo(
  context: Context,
  resources: Resource[],
): Promise<ToolCall | string> {
  return undoOf(await describeWrite(context, resources));
}

/**
 * The same for a create or an update, which must not have deleted nested records, since nobody
 * confirmed that. What hooks wrote to other resources is for hooks to undo.
 */
export async function finishWrite(
  context: Context,
  resource: Resource,
  body: unknown,
): Promise<ToolCall | string> {
  const nested = nestedIn(resource, body);
  const write = await describeWrite(context, [...new Set([resource, ...nested])]);
  const emptied = write?.deletedFrom.find((each) => nested.has(each));
  if (emptied) {
    const message = `This would delete records of ${emptied.name}, so nothing was changed. Delete those with delete_records.`;
    throw new SnaplineError('CONFIRMATION_REQUIRED', message);
  }
  const isSent = (name: string): boolean =>
    [body].flat().some((each) => isPlainObject(each) && Object.hasOwn(each, name));
  const unrecorded = context.rules.get(resource.uid)?.inputs.find(isSent);
  if (unrecorded)
    return `History does not keep a ${unrecorded}, so undo_write cannot reverse this.`;
  return undoOf(write);
}

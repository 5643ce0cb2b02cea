import { isPlainObject } from '../../core/json/value';
import type { Resource } from '../../core/schema/model';
import { describeWrite } from '../../features/history';
import type { Context } from '../../records';
import type { ToolCall } from './tool';

/** A resource, and those whose records its body can write. What hooks write is for hooks to undo. */
export function resourcesIn(
  resource: Resource,
  body: unknown,
  found = new Set<Resource>(),
): Set<Resource> {
  found.add(resource);
  if (Array.isArray(body)) for (const item of body) resourcesIn(resource, item, found);
  for (const [name, value] of isPlainObject(body) ? Object.entries(body) : []) {
    const field = resource.fieldsByName.get(name);
    const relation = resource.relations.get(name) ?? field?.relation;
    const isKey = relation?.forward && [value].flat().every((each) => !isPlainObject(each));
    if (relation && !isKey) resourcesIn(relation.target, value, found);
    else if (!field) resourcesIn(resource, value, found);
  }
  return found;
}

/** At the end of a write's transaction: the call that undoes it, or why there is none. */
export async function howToUndo(
  context: Context,
  resources: Iterable<Resource>,
): Promise<ToolCall | string> {
  const write = await describeWrite(context, [...resources]);
  if (!write) return 'Nothing went into the history, so there is nothing to undo.';
  if (!write.mayUndo) {
    return "You lack the permissions to undo this. An admin can, from each record's history in the console.";
  }
  const names = write.resources.map(({ name }) => name);
  return { tool: 'undo_write', arguments: { write: write.id, resources: names } };
}

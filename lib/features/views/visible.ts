import { isSnaplineError } from '../../core/errors';
import { narrowed } from '../../core/views/check';
import { namesRemoved, storedResource, withNames } from '../../core/views/names';
import type { Selection } from '../../core/views/shapes';
import { type Context, narrowRead } from '../../records';
import { isDashboard, revisionOf, type Stored } from './store';

/** Null for what the caller may not see. An admin gets that too, with the reason, to mend it. */
async function visibleSelection<Given extends Selection>(
  context: Context,
  stored: Given,
  isAdmin: boolean,
): Promise<Given | null> {
  const { schema } = context.catalog;
  const resource = storedResource(schema, stored);
  const given = withNames(schema, stored);
  const failed = (problem: string): Given | null => (isAdmin ? { ...given, problem } : null);
  if (!resource) return failed('Its resource has been deleted.');
  if (resource.definition.exposeApi === false)
    return failed('Its resource is hidden from the API.');
  try {
    const read = await narrowRead(context, resource);
    return await read.bind((scope) => narrowed(scope, given, context.limits));
  } catch (error) {
    if (!isSnaplineError(error) || ![400, 403].includes(error.status)) throw error;
    return failed(namesRemoved(given) ? 'A field that it needs has been removed.' : error.message);
  }
}

/**
 * What is shared with a role, as the caller may see it. Whatever depends on something that they
 * may not read is left out whole, with its title and the values in its filter.
 */
export async function visibleTo(context: Context, role: string, all: Stored[]): Promise<Stored[]> {
  const isAdmin = role === 'admin';
  const visible: Stored[] = [];
  for (const stored of all) {
    const roles = stored.roles.filter((each) => isAdmin || each === role || each === 'public');
    if (!isAdmin && roles.length === 0) continue;
    const revision = isAdmin ? revisionOf(stored) : undefined;
    if (isDashboard(stored)) {
      const widgets = [];
      for (const widget of stored.widgets) {
        const shown = await visibleSelection(context, widget, isAdmin);
        if (shown) widgets.push(shown);
      }
      if (isAdmin || widgets.length > 0) visible.push({ ...stored, roles, revision, widgets });
    } else if (storedResource(context.catalog.schema, stored)) {
      const shown = await visibleSelection(context, stored, isAdmin);
      if (shown) visible.push({ ...shown, roles, revision });
    }
  }
  return visible;
}

import { isPlainObject } from '../../core/json/value';
import { actions } from '../../core/schema/definition';
import { builtInResources } from '../../core/schema/names';
import type { Draft } from '../models/compile/draft';
import { mistakeIn } from '../models/mistake';
import type { Contributor } from './contribution';

/**
 * Gives the project's own models the default rule for each action that they leave out. `users`,
 * `media` and what is defined elsewhere stay closed, since nobody has them in mind when writing one.
 */
export function applyDefaultPermission(own: Draft[], contributors: Contributor[]): void {
  const giver = contributors.findLast(({ gives }) => gives.defaultPermission);
  const defaults = giver?.gives.defaultPermission;
  if (!giver || !defaults) return;
  const stray = Object.keys(defaults).find((name) => !actions.some((each) => each === name));
  if (stray !== undefined) {
    const problem = `defaultPermission has ${stray}, but takes only ${actions.join(', ')}.`;
    throw mistakeIn(giver.source, problem);
  }
  for (const draft of own) {
    const { model, fields } = draft;
    if (!fields?.size || builtInResources.includes(model.name.toLowerCase())) continue;
    const key = model.permission ? 'permission' : 'access';
    const given = model[key] ?? {};
    if (!isPlainObject(given)) continue;
    const stated = Object.entries(given).filter(([, rule]) => rule !== undefined);
    draft.model = { ...model, [key]: { ...defaults, ...Object.fromEntries(stated) } };
  }
}

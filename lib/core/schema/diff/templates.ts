import { buildSchema } from '../build';
import type { Definition } from '../definition';
import { fillTemplate, resolvePath, templateOptions } from '../display-template';
import type { Resource, Schema } from '../model';
import { relationName } from './follow';

/** Null if the path leads through something that is gone. */
function pathNow(old: Resource, next: Resource, [name = '', ...rest]: string[]): string | null {
  const field = old.fieldsByName.get(name);
  const relation = old.relations.get(name) ?? field?.relation;
  const now = field
    ? next.fields.find(({ uid }) => uid === field.uid)?.name
    : relation && relationName(next, relation, name);
  if (!now || rest.length === 0) return now ?? null;
  const target = (next.relations.get(now) ?? next.fieldsByName.get(now)?.relation)?.target;
  const beyond = relation && target && pathNow(relation.target, target, rest);
  return beyond ? `${now}.${beyond}` : null;
}

/**
 * Makes each display template that a change has left as it was follow the renames of that change.
 * A placeholder goes with its field. In a `literal` definition, a path that still exists stands.
 */
export function followTemplates(
  before: Schema,
  definitions: Definition[],
  literal: Definition[],
): Definition[] {
  if (!definitions.some((each) => templateOptions.some((option) => each[option])))
    return definitions;
  const after = buildSchema(definitions);
  return definitions.map((definition) => {
    const [old, next] = [before.byUid(definition.uid), after.byUid(definition.uid)];
    if (!old || !next) return definition;
    const isLiteral = literal.some(({ uid }) => uid === definition.uid);
    const follow = (path: string): string => {
      const stands = isLiteral && resolvePath(next, path);
      const now = stands ? path : pathNow(old, next, path.split('.'));
      return now !== null && resolvePath(next, now) ? `{${now}}` : '';
    };
    let followed = definition;
    for (const option of templateOptions) {
      const template = definition[option];
      if (template === undefined || template !== old.definition[option]) continue;
      const now = fillTemplate(template, follow);
      if (now === fillTemplate(template, (path) => `{${path}}`)) continue;
      followed = { ...followed, [option]: now };
      if (now === '') Reflect.deleteProperty(followed, option);
    }
    return followed;
  });
}

import { storedField, type Trail } from '../../../core/access/trail';
import { relationName } from '../../../core/schema/diff/follow';
import type { Field, Resource } from '../../../core/schema/model';

function fieldName(resource: Resource, old: Field, oldName: string): string | undefined {
  if (storedField(resource, oldName)?.uid === old.uid) return oldName;
  return resource.fields.find(({ uid, storage }) => uid === old.uid && storage !== 'children')
    ?.name;
}

/** The path that leads the same way from `start`, in another schema. Null when nothing does. */
export function followTrail(
  { path, hops, field, relation }: Trail,
  start: Resource,
): string | null {
  const names: string[] = [];
  let resource = start;
  for (const [position, hop] of hops.entries()) {
    const name = relationName(resource, hop, path[position] ?? '');
    const next = resource.relations.get(name ?? '');
    if (name === undefined || !next) return null;
    names.push(name);
    resource = next.target;
  }
  const oldName = path.at(-1) ?? '';
  const last = relation
    ? relationName(resource, relation, oldName)
    : field && fieldName(resource, field, oldName);
  return last ? [...names, last].join('.') : null;
}

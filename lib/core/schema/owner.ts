import { traitsOf } from './built-in';
import { fieldTypeOf } from './fields';
import type { Field, Resource } from './model';

export const usualOwnerNames = ['owner_id', 'ownerId', 'owner'];

function refersToUser({ relation }: Field): boolean {
  if (!relation || relation.many) return false;
  return traitsOf(relation.target).holdsAccounts && relation.link.key.uid === 'id';
}

function holdsUserId(field: Field | undefined): field is Field {
  if (!field || field.definition.generatedFrom) return false;
  return refersToUser(field) || fieldTypeOf(field.definition).holdsUserId === true;
}

/** The field that the rule `owner` compares with the caller's id. */
export function ownerFieldOf(resource: Resource): Field | null {
  const { ownerField } = resource.definition;
  if (traitsOf(resource).holdsAccounts && ownerField === undefined) return resource.id;
  const names = ownerField === undefined ? usualOwnerNames : [ownerField];
  const named = names.map((name) => resource.fieldsByName.get(name)).find(holdsUserId);
  if (named || ownerField !== undefined) return named ?? null;
  const [only, another] = resource.fields.filter(refersToUser);
  return only && !another ? only : null;
}

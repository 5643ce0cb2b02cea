import { takesIncrement, takesItems, takesPaths } from '../../core/schema/operators';
import type { Field, Relation, Resource } from '../../core/schema/model';
import { itemType, unionOf, valueType } from './values';

/** The members of `operators`: what these fields take besides a plain value. */
export function operatorMembers(writable: Field[]): string[] {
  return writable.flatMap((field) => {
    const { name, options, storage } = field;
    if (takesIncrement(field)) return `${name}: Api.Increment<${valueType(options, 'in')}>;`;
    if (field.structure?.tagged) return `${name}: Api.BlockChanges<${itemType(field)}>;`;
    if (takesItems(field)) return `${name}: Api.ItemChanges<${itemType(field)}>;`;
    return storage === 'column' ? [] : `${name}: Api.ItemChanges<${valueType(options, 'in')}>;`;
  });
}

export function pathsType(writable: Field[], typeOf: (field: Field) => string): string {
  const paths = writable
    .filter(takesPaths)
    .map((field) => `Api.JsonPaths<"${field.name}", ${typeOf(field)}>`);
  return paths.join(' & ') || 'unknown';
}

/** The fields that an upsert can go by, alone or together. */
export function uniqueType({ id, fields, definition }: Resource): string {
  const indexed = (definition.indexes ?? []).flatMap((index) => (index.unique ? index.fields : []));
  const isUnique = (field: Field): boolean =>
    field === id ||
    field.definition.unique === true ||
    indexed.includes(field.name) ||
    (field.relation?.forward === true && field.definition.relations?.type === 'one-to-one');
  return unionOf(fields.filter(isUnique).map(({ name }) => name));
}

/**
 * `field` holds the relation's keys. `key` is their type, and is left out if they cannot be written.
 * `back` is the target's field that a nested create fills in.
 */
export function relationType(
  { target, many, field, link, forward }: Relation,
  writable: Field[],
): string {
  const members = [`target: Resources["${target.name}"]`, `many: ${many}`];
  if (!field || writable.includes(field)) {
    members.push(`key: ${valueType((forward ? link.key : target.id).options, 'in')}`);
  }
  if (field) members.push(`field: "${field.name}"`);
  if (!forward) members.push(`back: "${link.field.name}"`);
  return `{ ${members.join('; ')} }`;
}

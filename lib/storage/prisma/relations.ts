import type { FieldInput, OnDelete, RelationOptions } from '../../core/schema/definition';
import { fieldTypeOf } from '../../core/schema/fields';
import { canBeKey } from '../../core/schema/fields/field-type';
import { isValidName, shortRelationName, systemFieldNames } from '../../core/schema/names';
import { freeName } from '../found';
import type { ModelMapping } from './mapping';
import { attribute, mainArgument, namesIn, type SchemaField, textOf } from './schema';

const relationName = (field: SchemaField): string | undefined =>
  textOf(mainArgument(attribute(field, 'relation'), 'name'));

const listed = (field: SchemaField, argument: string): string[] =>
  namesIn(attribute(field, 'relation')?.args.get(argument));

const nameFor = ({ columns }: ModelMapping, column: string | undefined): string | undefined =>
  [...columns].find(([, { name }]) => name === column)?.[0];

/** The relation's own field may be optional while its columns are not. */
function onDeleteOf({ owner, near }: Ends): OnDelete {
  const action = textOf(attribute(near, 'relation')?.args.get('onDelete'));
  if (action === 'Cascade') return 'cascade';
  const names = listed(near, 'fields');
  const isOptional = owner.model.fields.every(
    (each) => each.isOptional || !names.includes(each.name),
  );
  return isOptional && (action === undefined || action === 'SetNull') ? 'setNull' : 'restrict';
}

interface Ends {
  owner: ModelMapping;
  near: SchemaField;
  target: ModelMapping;
  far: SchemaField;
}

function inverseOf({ far, target }: Ends): Pick<RelationOptions, 'inverse'> {
  const keys = target.model.fields.flatMap((each) => listed(each, 'fields'));
  const taken = [...target.columns.keys(), ...systemFieldNames, ...keys.map(shortRelationName)];
  return isValidName(far.name) && !taken.includes(far.name) ? { inverse: far.name } : {};
}

const freeNameIn = ({ definition }: ModelMapping, wanted: string): string =>
  freeName(
    wanted,
    new Set([...systemFieldNames, ...definition.fields.map(({ name }) => name.toLowerCase())]),
  );

/** Notes the link, and answers its options. `key` is the target's field that it refers to. */
function link(
  ends: Ends,
  name: string,
  key: string,
): Pick<FieldInput, 'name' | 'type' | 'relations'> {
  const { owner, near, target, far } = ends;
  owner.relations.set(name, { near, far });
  const relations: RelationOptions = {
    resource: target.definition.name,
    type: far.isList ? 'many-to-one' : 'one-to-one',
    ...(key !== 'id' && { field: key }),
    onDelete: onDeleteOf(ends),
    ...inverseOf(ends),
  };
  return { name, type: 'relation', relations };
}

/** A field that is a relation, or will become one, cannot be referred to. */
function isKeyOf({ definition, model, columns }: ModelMapping, name: string): boolean {
  const field = definition.fields.find((each) => each.name === name);
  const isLink = model.fields.some(
    (each) => listed(each, 'fields').join() === columns.get(name)?.name,
  );
  const type = field?.unique && !field.relations && !isLink && fieldTypeOf(field);
  return name === 'id' || Boolean(type && canBeKey(type) && !type.fromTime);
}

/** The field of the foreign key's column at `position` becomes the relation. False where it cannot. */
function linkByKey(ends: Ends, position: number): boolean {
  const { owner, near, target } = ends;
  const { fields } = owner.definition;
  const name = nameFor(owner, listed(near, 'fields')[position]);
  const key = nameFor(target, listed(near, 'references')[position]);
  if (key === undefined || !isKeyOf(target, key)) return false;

  const id = owner.columns.get('id');
  if (name === 'id' && id) {
    // `id` cannot be a relation, so a second field shows the same column.
    const second = freeNameIn(owner, id.name === 'id' ? `${near.name}Id` : id.name);
    owner.columns.set(second, id);
    fields.push({ ...link(ends, second, key), sortable: true });
    return true;
  }
  const plain = fields.find((field) => field.name === name);
  if (!plain || plain.relations) return false;
  const { required, description, defaultValue } = plain;
  fields[fields.indexOf(plain)] = {
    ...link(ends, plain.name, key),
    ...(required && { required }),
    ...(plain.unique && ends.far.isList && { unique: true }),
    ...(description && { description }),
    ...(defaultValue !== undefined && { defaultValue }),
    sortable: true,
  };
  return true;
}

/** A foreign key to a composite id is shown as that id. It is written through its own columns. */
function linkByParts(ends: Ends): boolean {
  const { owner, near, target } = ends;
  const [names, references] = [listed(near, 'fields'), listed(near, 'references')];
  const columns = [...owner.columns.values()];
  const parts = (target.joined.get('id') ?? []).map(({ name }) =>
    columns.find((column) => column.name === names[references.indexOf(name)]),
  );
  if (parts.length !== names.length || !parts.every((part) => part !== undefined)) return false;
  const name = freeNameIn(owner, `${near.name}Key`);
  const { relations, ...field } = link(ends, name, 'id');
  const isNameFree = freeNameIn(owner, near.name) === near.name;
  owner.joined.set(name, parts);
  owner.definition.fields.push({
    ...field,
    relations: relations && { ...relations, ...(isNameFree && { name: near.name }) },
    access: { create: false, update: false },
  });
  return true;
}

/** Null once it is linked. */
function whyUnlinked(ends: Ends): string | null {
  // A row of a view would keep its target from being deleted.
  if ([ends.owner, ends.target].some(({ model }) => model.kind === 'view'))
    return 'a view has no relations';
  const isLinked =
    listed(ends.near, 'fields').some((_, at) => linkByKey(ends, at)) || linkByParts(ends);
  return isLinked
    ? null
    : 'it must refer to an id or to one unique field, through fields that no other relation uses';
}

function linkByList(ends: Ends): void {
  const { owner, near, target, far } = ends;
  const field: FieldInput = {
    name: freeNameIn(owner, near.name),
    type: 'relation',
    relations: { resource: target.definition.name, type: 'many-to-many', ...inverseOf(ends) },
  };
  owner.definition.fields.push(field);
  owner.columns.set(field.name, near);
  owner.relations.set(field.name, { near, far });
}

/** Adds the relations between the given models, and answers why any is left out. */
export function connectModels(mappings: ModelMapping[]): string[] {
  const leftOut: string[] = [];
  const linked = new Set<SchemaField>();
  const all = mappings.flatMap((owner) =>
    owner.model.fields.flatMap((near): Ends[] => {
      const target = mappings.find(({ model }) => model.name === near.type);
      const far = target?.model.fields.find(
        (each) =>
          each !== near &&
          each.type === owner.model.name &&
          relationName(each) === relationName(near),
      );
      if (!target || !far || [near, far].some((each) => attribute(each, 'ignore'))) return [];
      return [{ owner, near, target, far }];
    }),
  );
  // A column that a relation has to itself is not taken by one that has several.
  const isComposite = ({ near }: Ends): number => Number(listed(near, 'fields').length > 1);
  for (const ends of all.toSorted((a, b) => isComposite(a) - isComposite(b))) {
    const { owner, near, far } = ends;
    if (listed(near, 'fields').length > 0) {
      const reason = whyUnlinked(ends);
      if (reason)
        leftOut.push(`The relation ${owner.model.name}.${near.name} is left out: ${reason}.`);
    } else if (near.isList && far.isList && !linked.has(far)) {
      // The end that comes first in the schema holds the list, and the other is its inverse.
      linked.add(near);
      linkByList(ends);
    }
  }
  return leftOut;
}

import type { FieldInput, RelationOptions } from './definition';
import { fieldTypeOf } from './fields';
import {
  type Field,
  type Link,
  type Relation,
  type Resource,
  type Schema,
  shownField,
} from './model';
import { shortRelationName } from './names';

interface Declared {
  resource: Resource;
  field: Field;
  options: RelationOptions;
  target: Resource;
  /** The target's field that `options.field` names. */
  other: Field;
}

/** A `one-to-many` that names a relation of its target is that relation's inverse side. */
export function isInverseSide(options: RelationOptions, other: FieldInput | undefined): boolean {
  return options.type === 'one-to-many' && !!other && !!fieldTypeOf(other).relational;
}

function declaredRelations(schema: Schema): Declared[] {
  return schema.resources.flatMap((resource) =>
    resource.fields.flatMap((field) => {
      const options = fieldTypeOf(field.definition).relationOf?.(field.definition);
      const target = options && schema.find(options.resource);
      const other = target?.fieldsByName.get(options?.field ?? 'id');
      return options && target && other ? [{ resource, field, options, target, other }] : [];
    }),
  );
}

function isFree(resource: Resource, name: string): boolean {
  return !shownField(resource, name) && !resource.relations.has(name);
}

function declare({ resource, field, target }: Declared, link: Link, forward: boolean): void {
  const key = forward ? link.key : target.id;
  field.type = key.type;
  field.options = { type: key.options.type, enumValues: key.options.enumValues };

  const short = field.definition.relations?.name ?? shortRelationName(field.name);
  const name = short !== null && isFree(resource, short) ? short : field.name;
  const many = field.storage !== 'column';
  field.relation = { name, source: resource, target, link, forward, many, field };
  resource.relations.set(name, field.relation).set(field.name, field.relation);
}

function addInverse(link: Link): void {
  const { owner, target, field } = link;
  const inverse = (name: string): Relation => ({
    name,
    source: target,
    target: owner,
    link,
    forward: false,
    many: !link.exclusive,
    field: null,
  });
  const chosen = field.definition.relations?.inverse;
  const rivals = target.incoming.filter((other) => other.owner === owner && other !== link);
  const names = [
    chosen ?? (rivals.length === 0 ? owner.name : null),
    `${owner.name}_via_${field.name}`,
  ];
  for (const name of names) {
    if (name !== null && isFree(target, name)) target.relations.set(name, inverse(name));
  }
}

/** Gives every relation field its link, its type and its name, and every link its inverse. */
export function connectRelations(schema: Schema): void {
  const declared = declaredRelations(schema);
  const links = new Map<Field, Link>();

  for (const { resource, field, options, target, other } of declared) {
    if (isInverseSide(options, other.definition)) {
      field.storage = 'children';
      continue;
    }
    field.storage = options.type === 'many-to-many' ? 'links' : 'column';
    const link: Link = {
      owner: resource,
      field,
      target,
      key: other,
      exclusive: options.type === 'one-to-one',
      onDelete: options.onDelete ?? (field.definition.required ? 'restrict' : 'setNull'),
    };
    links.set(field, link);
    target.incoming.push(link);
  }

  for (const relation of declared) {
    const forward = relation.field.storage !== 'children';
    const link = links.get(forward ? relation.field : relation.other);
    if (link) declare(relation, link, forward);
  }

  // A name that someone chose comes before one that is derived.
  const isNamed = (link: Link): boolean => link.field.definition.relations?.inverse !== undefined;
  const all = [...links.values()];
  [...all.filter(isNamed), ...all.filter((link) => !isNamed(link))].forEach(addInverse);
}

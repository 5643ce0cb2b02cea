import type { Json } from '../../json/value';
import { fieldTypeOf } from '../fields';
import {
  adapterOf,
  type Field,
  isReference,
  type Key,
  keysIn,
  type Link,
  type Reference,
  type Referring,
  type Relation,
  type Resource,
  type Schema,
} from '../model';
import { shortRelationName } from '../names';
import { fieldsWithin, mapValues, visitValues } from './walk';

/** One id within a value. */
export interface Mention {
  /** The field, inner or not, whose own value holds it. */
  field: Field;
  path: string;
  key: Key;
}

/** Makes an inner field a relation. It has no inverse, and no table of its own. */
function connectInner(owner: Resource, field: Field, siblings: Field[], schema: Schema): void {
  const { definition } = field;
  const options = fieldTypeOf(definition).relationOf?.(definition);
  const target = options && schema.find(options.resource);
  if (!options || !target) return;
  const many = options.type === 'many-to-many';
  const onDelete = options.onDelete ?? (definition.required ? 'restrict' : 'setNull');
  const link = { owner, field, target, key: target.id, exclusive: false, onDelete };
  const short = options.name ?? shortRelationName(field.name);
  const isTaken = siblings.some((each) => each.name === short || each.relation?.name === short);
  const name = short === null || isTaken ? field.name : short;

  field.storage = many ? 'links' : 'column';
  field.type = target.id.type;
  field.options = { type: target.id.options.type };
  field.relation = { name, source: owner, target, link, forward: true, many, field };
  field.refers = {
    target,
    onDelete,
    keysIn,
    without(value, gone) {
      const kept = keysIn(value).filter((key) => !gone.has(key));
      return many ? kept : (kept[0] ?? null);
    },
  };
}

/** Lets a field type say which records its values mention. Only PostgreSQL keeps track of them. */
function connectMentions(owner: Resource, field: Field, schema: Schema): void {
  const mentions = fieldTypeOf(field.definition).mentions?.(field.definition);
  const target = mentions && schema.find(mentions.resource);
  if (!mentions || !target) return;
  if (adapterOf(owner.definition) || adapterOf(target.definition)) return;
  const without = (value: Json): Json => value;
  field.refers = { target, onDelete: 'setNull', loose: true, keysIn: mentions.keysIn, without };
}

function referenceOf(
  owner: Resource,
  field: Field,
  { target, onDelete, loose }: Referring,
): Reference {
  const id = [owner.uid, field.uid, target.uid, loose ? 'loose' : onDelete].join('.');
  return { id, owner, field, target, key: target.id, exclusive: false, onDelete, loose };
}

/** Finds the records that values refer to. A field has one reference for each target and `onDelete`. */
export function connectReferences(schema: Schema): void {
  for (const owner of schema.resources) {
    for (const holder of owner.fields) {
      const within = fieldsWithin(holder);
      for (const { fields } of within.flatMap(({ structure }) => structure?.kinds ?? [])) {
        for (const field of fields) connectInner(owner, field, fields, schema);
      }
      for (const field of within) {
        connectMentions(owner, field, schema);
        if (!field.refers) continue;
        const reference = referenceOf(owner, holder, field.refers);
        if (indexedReferences(owner).some(({ id }) => id === reference.id)) continue;
        (reference.loose ? owner.looseReferences : owner.references).push(reference);
        if (!reference.loose) reference.target.referrers.push(reference);
      }
    }
  }
}

/** All that `snapline.record_references` lists for a resource. */
export function indexedReferences({ references, looseReferences }: Resource): Reference[] {
  return [...references, ...looseReferences];
}

/** A reference as a relation from its owner, for filters. */
export function relationAlong(link: Reference): Relation {
  const { owner: source, target, field } = link;
  return { name: field.name, source, target, link, forward: true, many: true, field: null };
}

const belongsTo = ({ target, onDelete, loose }: Reference, { refers }: Field): boolean =>
  refers?.target === target && refers.onDelete === onDelete && refers.loose === loose;

/** The places in a value of the reference's field that make up the reference. */
export function mentionsIn(reference: Reference, value: Json | undefined): Mention[] {
  const mentions: Mention[] = [];
  visitValues(reference.field, value, (field, part, path) => {
    if (!belongsTo(reference, field)) return;
    for (const key of field.refers?.keysIn(part) ?? []) mentions.push({ field, path, key });
  });
  return mentions;
}

/** The keys that a value of a link's field holds for that link, each once. */
export function linkedKeys(link: Link, value: Json | undefined): Key[] {
  if (!isReference(link)) return keysIn(value);
  return [...new Set(mentionsIn(link, value).map(({ key }) => key))];
}

export function withoutMentions(reference: Reference, value: Json, gone: ReadonlySet<Key>): Json {
  return mapValues(reference.field, value, (field, part) =>
    part !== null && field.refers && belongsTo(reference, field)
      ? field.refers.without(part, gone)
      : part,
  );
}

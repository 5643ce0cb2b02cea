import type { FieldTypeName } from '@/lib/core/schema/definition';
import { fieldTypes } from '@/lib/core/schema/fields';
import { kindOf } from '@/lib/core/schema/formula/values';
import type { Schema } from '@/lib/core/schema/model';
import { fieldOfPath, systemFieldNames } from '@/lib/core/schema/names';
import type { FieldDraft, ResourceDraft } from './draft';

/** The draft that a field belongs to, and the stored resources around it. */
export interface DraftContext {
  draft: ResourceDraft;
  schema: Schema;
}

/** A field that a relation may name, whether it is stored or only drafted. */
export interface TargetField {
  uid: string;
  name: string;
  type: FieldTypeName;
  unique: boolean;
  /** The uid of the resource that it refers to, when it is a many-to-one relation. */
  pointsTo?: string;
}

export function targetFields(target: string, { draft, schema }: DraftContext): TargetField[] {
  if (target === draft.uid) {
    return draft.fields.map(({ uid, name, type, unique, relation }) => {
      const pointsBack = fieldTypes[type].relational && relation.type === 'many-to-one';
      return { uid, name, type, unique, pointsTo: pointsBack ? relation.target : undefined };
    });
  }
  const fields = schema.byUid(target)?.fields.filter((field) => !field.system) ?? [];
  return fields.map(({ uid, name, definition, relation }) => {
    const pointsBack = relation && !relation.many && !relation.link.exclusive;
    const pointsTo = pointsBack ? relation.target.uid : undefined;
    return { uid, name, type: definition.type, unique: definition.unique ?? false, pointsTo };
  });
}

/** The name of a field of the draft; undefined once the field has been removed. */
export function nameOf(uid: string, draft: ResourceDraft): string | undefined {
  return systemFieldNames.includes(uid) ? uid : draft.fields.find((f) => f.uid === uid)?.name;
}

/** The same for an entry of an index, which may go on into the field's JSON. */
export function pathOf(entry: string, draft: ResourceDraft): string | undefined {
  const uid = fieldOfPath(entry);
  return nameOf(uid, draft)?.trim().concat(entry.slice(uid.length));
}

export function listsChildren({ type, relation }: FieldDraft): boolean {
  return (
    !!fieldTypes[type].relational && relation.type === 'one-to-many' && relation.field !== 'id'
  );
}

export function holdsKeys(field: FieldDraft): boolean {
  const { holdsFiles, relational = false } = fieldTypes[field.type];
  if (holdsFiles) return field.file.multiple;
  return listsChildren(field) || (relational && field.relation.type === 'many-to-many');
}

/** An object, or a list of them. */
export function holdsObject({ type, items }: FieldDraft): boolean {
  const { list, holds } = fieldTypes[type];
  return (list && !holds && items ? fieldTypes[items.type].holds : holds) === 'fields';
}

export type Ability =
  | 'required'
  | 'unique'
  | 'sortable'
  | 'searchable'
  | 'localized'
  | 'generation'
  | 'computed'
  | 'defaultValue';

/** Which properties fit a field. The form hides the others, and a save leaves them out. */
export function abilitiesOf(field: FieldDraft): Record<Ability, boolean> {
  const type = fieldTypes[field.type];
  const isStored = !field.rollup;
  const isColumn = isStored && !field.isInner;
  const generation = isColumn && (type.freeText ?? false);
  return {
    required: isStored && !listsChildren(field),
    unique: isColumn && !holdsKeys(field),
    sortable: isColumn && (type.relational ? !holdsKeys(field) : type.compare !== undefined),
    searchable: isColumn && (type.textual ?? type.relational ?? false),
    localized: isColumn && !type.relationOf,
    generation,
    computed: !field.isInner && (kindOf(type) !== null || !isStored || field.formula !== undefined),
    defaultValue:
      isStored && !field.formula && !listsChildren(field) && !(generation && field.generation),
  };
}

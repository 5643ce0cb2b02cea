import { type Json, own } from '@/lib/core/json/value';
import { type Field, idOf, type Relation, type Resource, type Row } from '@/lib/core/schema/model';
import { isComputed } from '@/lib/core/schema/sources';
import type { Rights } from '../../../data/abilities';
import { isExposed } from '../../../data/records';
import { type Edits, formFields, holderOf, isEdited, type Review, reviewEdits } from '../edits';

/** A child that has been added, changed or removed. A new one has no `stored`. */
export type ChildEdit = { key: string; stored?: Row; edits: Edits; removed?: true };

/** The relations to the children that a resource's form edits in place. */
export function inlineRelations(
  resource: Resource,
  rightsOn: (resource: Resource) => Rights,
): Relation[] {
  // A draft cannot hold other records, and a child's drafts are its own to publish.
  if (resource.definition.drafts) return [];
  const inline = [...resource.relations.values()].filter(
    ({ forward, link, target }) =>
      !forward &&
      link.field.definition.inline &&
      !target.definition.drafts &&
      isExposed(target) &&
      rightsOn(target).mayRead(link.field),
  );
  return inline.filter((each) => each === inline.find(({ link }) => link === each.link));
}

/** The children's edits lie among the parent's, so that they are kept and discarded with them. */
const slotOf = ({ link }: Relation): string => `children:${link.owner.uid}:${link.field.uid}`;

export function childEditsIn(edits: Edits, relation: Relation): ChildEdit[] {
  // Only `withChildEdit` writes this slot.
  return (own(edits, slotOf(relation)) ?? []) as ChildEdit[];
}

/** A child that is as it was stored, or that was added and removed again, is no edit. */
export function withChildEdit(edits: Edits, relation: Relation, child: ChildEdit): Edits {
  const before = childEditsIn(edits, relation);
  const position = before.findIndex(({ key }) => key === child.key);
  const isEdit = child.stored
    ? child.removed || Object.keys(child.edits).length > 0
    : !child.removed;
  const after = before.toSpliced(
    position < 0 ? before.length : position,
    1,
    ...(isEdit ? [child] : []),
  );
  const { [slotOf(relation)]: replaced, ...rest } = edits;
  return after.length > 0 ? { ...rest, [slotOf(relation)]: after } : rest;
}

/** All but the link to the parent, the child's own children, and other languages. */
export function childFields({ target, link }: Relation, isNew: boolean): Field[] {
  return formFields(target, isNew).filter(
    (field) => field !== link.field && field.storage !== 'children' && !field.translates,
  );
}

/** Has only the problems that the user can mend in the child's inputs. */
export function reviewChild(relation: Relation, child: ChildEdit, rights: Rights): Review {
  const { stored, edits } = child;
  const review = reviewEdits(relation.target, edits, stored);
  const isTheirs = (field: Field): boolean =>
    isEdited(field, edits) ||
    (!stored &&
      !isComputed(field.definition) &&
      rights.mayWrite(field, 'create') &&
      !rights.isFilledIn(field));
  const names = childFields(relation, !stored)
    .filter(isTheirs)
    .map(({ name }) => name);
  const problems = [...review.problems].filter(([path]) => names.includes(holderOf(path)));
  return { ...review, problems: new Map(child.removed ? [] : problems) };
}

/** The nested writes that save the children with their parent. Null while one has a problem. */
export function childWrites(
  relations: Relation[],
  edits: Edits,
  rightsOn: (resource: Resource) => Rights,
): Row | null {
  const writes: Row = {};
  for (const relation of relations) {
    const operators: Record<string, Json[]> = {};
    for (const child of childEditsIn(edits, relation)) {
      const { changes, problems } = reviewChild(relation, child, rightsOn(relation.target));
      if (problems.size > 0) return null;
      if (!child.stored) (operators.$create ??= []).push(changes);
      else if (child.removed) (operators.$delete ??= []).push(idOf(child.stored));
      else (operators.$update ??= []).push({ ...changes, id: idOf(child.stored) });
    }
    if (Object.keys(operators).length > 0) writes[relation.name] = operators;
  }
  return writes;
}

import { type ErrorDetail, quote } from '../../core/errors';
import { and, type Filter, everything, nothing, oneOf, or } from '../../core/query/filter';
import { crossing } from '../../core/query/view';
import { limitsFiles } from '../../core/schema/fields/file';
import {
  type Field,
  idOf,
  type Key,
  keysIn,
  type Relation,
  type Resource,
  type Row,
} from '../../core/schema/model';
import { relationAlong } from '../../core/schema/structure/references';
import type { Context } from '../context';
import { findAndLock } from '../transaction/state';
import type { Stored } from './feature-steps';
import { addFileProblems } from './files';
import type { Pending } from './pending';
import { addedMentions, mentionProblems } from './references';

/** The field of the target whose values a relation field holds. */
export const keyField = ({ forward, link, target }: Relation): Field =>
  forward ? link.key : target.id;

function addedKeys({ old, next }: Pending, field: Field): Key[] {
  const had = new Set(field.storage === 'children' ? [] : keysIn(old?.[field.name]));
  return keysIn(next.row[field.name]).filter((key) => !had.has(key));
}

/** A link that a default or a check fills in is the admin's choice, not the caller's. */
function isChosen({ body, grants, next }: Pending, field: Field): boolean {
  return (
    body.values.has(field) &&
    (body.admitted?.sent.has(field) ?? true) &&
    !grants.some(({ fills }) => fills.get(field) === next.row[field.name])
  );
}

export function choicesIn(records: Pending[]): Stored['isChosen'] {
  return (index, field) => records[index] !== undefined && isChosen(records[index], field);
}

/** A caller may link to a record that they have just created, even if they may not read it. */
async function allowedTargets(
  { policy, state, caller, alsoLinkable }: Context,
  relation: Relation,
  chosen: boolean,
): Promise<Filter> {
  if (!chosen) return everything;
  const { target } = relation;
  const linkable = await policy.linkable(target, keyField(relation));
  const created = oneOf(target.id, state?.createdBy(caller, target) ?? []);
  return or(linkable, created, alsoLinkable?.get(target) ?? nothing);
}

/** Whether the foreign keys alone decide which of a record's links are allowed. */
export async function linksAreOpen(
  context: Context,
  resource: Resource,
  record: Pending,
): Promise<boolean> {
  const { next, old } = record;
  if (resource.references.some((each) => addedMentions(each, next.row, old).length > 0))
    return false;
  for (const field of record.body.values.keys()) {
    if (!field.relation || addedKeys(record, field).length === 0) continue;
    if (field.storage === 'children' || limitsFiles(field.definition)) return false;
    // The foreign key also takes the id of a record that is only a draft.
    if (field.relation.target.status) return false;
    const allowed = await allowedTargets(context, field.relation, isChosen(record, field));
    if (allowed !== everything) return false;
  }
  return true;
}

async function existingKeys(
  context: Context,
  relation: Relation,
  keys: Key[],
  allowed: Filter,
): Promise<(key: Key) => boolean> {
  const key = keyField(relation);
  const where = and(oneOf(key, [...new Set(keys)]), allowed);
  const { target } = relation;
  const query = { where, fields: [...new Set([target.id, key])] };
  // The foreign key would take this lock too, but out of order.
  const found = await (relation.forward && context.state
    ? findAndLock(context, target, { ...query, lock: 'link' })
    : context.adapter.find(target, query));
  const existing = new Set(found.flatMap(({ row }) => keysIn(row[key.name])));
  const { canonical, compare } = key.type;
  if (!canonical) return (candidate) => existing.has(candidate);
  return (candidate) => [...existing].some((each) => compare?.(each, candidate) === 0);
}

export function brokenLink({ name }: Field, relation: Relation, key: Key): ErrorDetail {
  const message = `${name} refers to ${quote(key)}, but ${relation.target.name} has no record with that ${keyField(relation).name}.`;
  return { field: name, rule: 'relation', message };
}

/** For each record, its new links to records that are missing or hidden, which look the same. */
export async function linkProblems(
  context: Context,
  resource: Resource,
  records: Pending[],
): Promise<ErrorDetail[][]> {
  const problems = records.map((): ErrorDetail[] => []);
  for (const field of resource.fields) {
    const { relation } = field;
    if (!relation) continue;
    const keyName = keyField(relation).name;
    // New records of one request may refer to each other.
    const siblings = relation.target === resource ? records.filter(({ old }) => !old) : [];
    const siblingKeys = new Set(siblings.flatMap(({ next }) => keysIn(next.row[keyName])));

    for (const chosen of [true, false]) {
      const wanted = records.map((record) =>
        isChosen(record, field) === chosen
          ? addedKeys(record, field).filter((key) => !siblingKeys.has(key))
          : [],
      );
      if (wanted.every((keys) => keys.length === 0)) continue;
      const allowed = await allowedTargets(context, relation, chosen);
      const exists = await existingKeys(context, relation, wanted.flat(), allowed);
      for (const [index, keys] of wanted.entries()) {
        const missing = keys.find((key) => !exists(key));
        if (missing === undefined) continue;
        problems[index]?.push(brokenLink(field, relation, missing));
      }
    }
    const added = records.map((record) => addedKeys(record, field));
    await addFileProblems(context, field, added, problems);
  }
  for (const reference of resource.references) {
    const siblings = reference.target === resource ? records.filter(({ old }) => !old) : [];
    const siblingIds = new Set(siblings.map(({ next }) => idOf(next.row)));
    for (const chosen of [true, false]) {
      const wanted = records.map((record) =>
        isChosen(record, reference.field) === chosen
          ? addedMentions(reference, record.next.row, record.old).filter(
              ({ key }) => !siblingIds.has(key),
            )
          : [],
      );
      if (wanted.every((mentions) => mentions.length === 0)) continue;
      const allowed = await allowedTargets(context, relationAlong(reference), chosen);
      const found = await mentionProblems(context, reference, wanted, allowed);
      for (const [index, details] of found.entries()) problems[index]?.push(...details);
    }
  }
  return problems;
}

/** The keys of a to-many relation that the caller may see, in the order that a read shows them. */
export async function visibleKeys(
  context: Context,
  relation: Relation,
  parent: Row,
  limit = Infinity,
): Promise<Key[]> {
  const { viewer } = await context.policy.about([relation.source, relation.target]);
  const view = viewer(relation.source);
  const across = view && crossing(viewer, view, relation);
  const parentKey = relation.forward ? idOf(parent) : keysIn(parent[relation.link.key.name])[0];
  if (!across || parentKey === undefined) return [];
  const key = keyField(relation);
  const found = await context.adapter.findRelated(
    relation,
    [parentKey],
    { where: across.target, fields: [key], limit },
    Infinity,
  );
  return found.flatMap(({ row }) => keysIn(row[key.name]));
}

/**
 * A populated list is cut short, and leaves out hidden records. When one is sent back, the links
 * that it never showed are kept. An empty list is not one that was cut short.
 */
export async function withUnshownKeys(
  context: Context,
  field: Field,
  old: Row,
  sent: unknown,
): Promise<unknown> {
  if (!field.relation || !Array.isArray(sent)) return sent;
  const stored =
    field.storage === 'links'
      ? keysIn(old[field.name])
      : await visibleKeys(context, field.relation, old);
  const limit = sent.length === 0 ? Infinity : context.limits.relatedRecords;
  const shown = await visibleKeys(context, field.relation, old, limit);
  if (shown.length === sent.length && shown.every((key, position) => key === sent[position]))
    return stored;
  const wasShown = new Set(shown);
  return [...sent, ...stored.filter((key) => !wasShown.has(key))];
}

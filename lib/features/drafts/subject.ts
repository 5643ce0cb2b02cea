import { system } from '../../core/access/caller';
import { draftGrantsOf, noDrafts } from '../../core/access/drafts';
import { isDropped } from '../../core/access/field-rules';
import { refusal } from '../../core/access/policy';
import { sameJson } from '../../core/json/value';
import { type Filter, nothing, oneOf } from '../../core/query/filter';
import { hasDrafts } from '../../core/schema/drafts';
import { type Field, type Key, type Resource, storedFields } from '../../core/schema/model';
import type { Context } from '../../records';
import type { Removal } from '../../records/delete';
import { parseId } from '../../records/lookup';
import { type LockedRecord, lockRecords, requirePreconditions } from '../../records/write/locked';
import {
  type Draft,
  readDrafts,
  valueIn,
  type Values,
  valuesOf,
} from '../../storage/postgres/drafts/store';

/** A record, with its draft and its live values. */
export interface Subject {
  id: Key;
  draft: Draft | undefined;
  /** The last live values, if it has been unpublished. Null if it was never published. */
  live: Values | null;
}

export interface LockedSubject extends Subject {
  /** The record as its draft shows it. */
  locked: LockedRecord;
}

export const showingDrafts = (context: Context): Context =>
  context.withOptions({ drafts: true, publishing: false });

export const publishing = (context: Context): Context =>
  context.withOptions({ drafts: true, publishing: true });

export const liveOnly = (context: Context): Context =>
  context.withOptions({ drafts: false, publishing: false });

/** The records whose drafts the caller is shown. */
export function draftRows(context: Context, resource: Resource): Filter {
  return showingDrafts(context).draftRows?.(resource) ?? nothing;
}

/** Throws unless the resource has drafts, and the caller may work on some of them. */
export function requireDrafting({ catalog, caller }: Context, resource: Resource): void {
  if (draftGrantsOf(catalog, resource, 'update', caller).length > 0) return;
  if (!hasDrafts(resource) && caller.via !== 'anonymous') throw noDrafts(resource);
  throw refusal(caller, `You may not work on drafts of ${resource.name}.`);
}

/** It asks for no permission. */
export async function subjectsOf(
  context: Context,
  resource: Resource,
  ids: Key[],
): Promise<Subject[]> {
  const drafts = await readDrafts(context.session, resource, ids);
  const query = { where: oneOf(resource.id, ids), fields: storedFields(resource) };
  const found = await liveOnly(context).adapter.find(resource, query);
  const liveById = new Map(found.map(({ row }) => [row.id, valuesOf(resource, row)]));
  return ids.map((id) => {
    const draft = drafts.get(String(id));
    return { id, draft, live: liveById.get(id) ?? draft?.lastLive ?? null };
  });
}

/** Within a transaction that shows drafts: locks records that the context lets the caller update. */
export async function lockSubjects(
  context: Context,
  resource: Resource,
  given: Removal[],
  alsoTest: (Filter | null)[] = [],
): Promise<LockedSubject[]> {
  requireDrafting(context, resource);
  const items = given.map((item) => ({ ...item, id: parseId(resource, item.id) }));
  const shown = draftRows(context, resource);
  const pairs = await lockRecords(context, resource, 'update', items, [shown, ...alsoTest]);
  for (const [item, locked] of pairs) {
    if (!locked.matches(shown)) {
      throw refusal(context.caller, `You may not work on this draft of ${resource.name}.`);
    }
    requirePreconditions(context, resource, item, locked);
  }
  const ids = items.map(({ id }) => id);
  const subjects = await subjectsOf(context, resource, ids);
  return pairs.flatMap(([, locked], at) => (subjects[at] ? { ...subjects[at], locked } : []));
}

/** The fields to which publishing would give another value. */
export function changedFields(resource: Resource, { draft, live }: Subject): Field[] {
  if (!draft) return [];
  return storedFields(resource).filter(
    (field) =>
      !field.system &&
      Object.hasOwn(draft.changes, field.uid) &&
      !sameJson(valueIn(draft.changes, field), valueIn(live ?? {}, field)),
  );
}

/** The changed fields whose live value has changed too. A generated one follows its source. */
export function conflictsOf(resource: Resource, subject: Subject): Field[] {
  const { draft, live } = subject;
  if (!draft || !live) return [];
  return changedFields(resource, subject).filter(
    (field) => !isRegenerated(field) && !sameJson(valueIn(draft.base, field), valueIn(live, field)),
  );
}

/** Publishing works its value out anew. */
export function isRegenerated(field: Field): boolean {
  return isDropped(field, 'update', system);
}

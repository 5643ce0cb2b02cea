import type { DraftState } from '../../client/drafts';
import { refusal } from '../../core/access/policy';
import { quote, validationFailed } from '../../core/errors';
import { and, equals, everything, or } from '../../core/query/filter';
import { emptyQuery } from '../../core/query/query';
import { originalOf } from '../../core/schema/locales/translations';
import {
  type Field,
  type Key,
  type Resource,
  type Row,
  storedFields,
} from '../../core/schema/model';
import { type Context, getRecord, narrowRead, updateRecord } from '../../records';
import { parseId, recordNotFound } from '../../records/lookup';
import { readDrafts, saveDrafts, statusOf, valueIn } from '../../storage/postgres/drafts/store';
import { actorsShownTo } from '../history/actors';
import { releasesWith } from './releases/store';
import {
  changedFields,
  conflictsOf,
  draftRows,
  lockSubjects,
  publishing,
  requireDrafting,
  showingDrafts,
  subjectsOf,
} from './subject';

/** The fields that the caller may read on a record whose draft they are shown. Throws if they are not. */
async function readableFields(context: Context, resource: Resource, id: Key): Promise<Field[]> {
  requireDrafting(context, resource);
  const { view } = await narrowRead(context, resource);
  const rules = resource.fields.map(view.field);
  const tests = [draftRows(context, resource), ...new Set(rules.filter((rule) => rule !== null))];
  const where = and(equals(resource.id, id), view.rows);
  const [found] = await context.adapter.find(resource, { where, fields: [resource.id], tests });
  if (!found) throw recordNotFound(resource, id);
  if (!found.passed[0]) {
    throw refusal(context.caller, `You may not work on this draft of ${resource.name}.`);
  }
  return resource.fields.filter((_, at) => {
    const rule = rules[at];
    return rule && (rule === everything || found.passed[tests.lastIndexOf(rule)]);
  });
}

/** A draft as the caller is shown it, and its fields in every language. A hook may hide the record, or some of them. */
export async function shownDraft(
  context: Context,
  resource: Resource,
  id: Key,
  locale?: string,
): Promise<{ record: Row; fields: Field[] }> {
  const readable = await readableFields(context, resource, id);
  const { record } = await getRecord(context, resource, id, { ...emptyQuery(), locale });
  const fields = readable.filter((field) => Object.hasOwn(record, originalOf(field).name));
  return { record, fields };
}

async function mayPublish(outer: Context, resource: Resource, id: Key): Promise<boolean> {
  const { policy, adapter } = publishing(outer);
  const rows = policy.grants(resource, 'update').map((grant) => (grant.ifAllowed ?? grant).rows);
  return (await adapter.count(resource, and(equals(resource.id, id), or(...rows)), [])) > 0;
}

/** How a record's draft differs from what is live, and what is planned for it. */
export async function draftState(
  outer: Context,
  resource: Resource,
  givenId: Key,
): Promise<DraftState> {
  const context = showingDrafts(outer);
  const id = parseId(resource, givenId);
  const { fields } = await shownDraft(context, resource, id);
  const [subject = { id, draft: undefined, live: null }] = await subjectsOf(context, resource, [
    id,
  ]);
  const { draft, live } = subject;
  const conflicts = conflictsOf(resource, subject);
  const changes = changedFields(resource, subject)
    .filter((field) => fields.includes(field))
    .map((field) => ({
      field: field.name,
      live: valueIn(live ?? {}, field),
      draft: valueIn(draft?.changes ?? {}, field),
      base: valueIn(draft?.base ?? {}, field),
      conflict: conflicts.includes(field),
    }));
  const releases = await releasesWith(context.session, resource, [id]);
  const schedule = releases.flatMap(({ id: releaseId, name, status, at, error, items }) =>
    items
      .filter((item) => item.resource === resource.uid && item.id === String(id))
      .map(({ action }) => ({
        action,
        status,
        at,
        release: name === null ? null : { id: releaseId, name },
        // A release's error may be about another record.
        error: name === null ? error : null,
      })),
  );
  const updatedBy = draft ? (await actorsShownTo(context, [draft.actor]))(draft.actor) : null;
  return {
    id,
    status: statusOf(draft),
    wasPublished: live !== null,
    mayPublish: await mayPublish(context, resource, id),
    updatedAt: draft?.updatedAt ?? null,
    updatedBy,
    changes,
    schedule,
  };
}

export type Choices = Record<string, 'draft' | 'live'>;

/** Settles fields, each for the value of the draft or for the live one. */
export function resolveConflicts(
  outer: Context,
  resource: Resource,
  item: { id: Key; ifMatch?: string | null },
  choices: Choices,
): Promise<void> {
  return showingDrafts(outer).transaction(async (context) => {
    const [subject] = await lockSubjects(context, resource, [item]);
    if (!subject) return;
    const { id, draft, live } = subject;
    const changed = live ? changedFields(resource, subject) : [];
    const strays = Object.keys(choices).filter((name) => !changed.some((f) => f.name === name));
    if (strays.length > 0) {
      const message = (name: string): string => `The draft has no change to ${quote(name)}.`;
      throw validationFailed(
        strays.map((field) => ({ field, rule: 'unknown', message: message(field) })),
      );
    }
    if (!draft || !live) return;
    const fields = storedFields(resource).filter(({ name }) => Object.hasOwn(choices, name));
    // As a write, so that it takes the right to write these fields.
    const values = fields.map((field) => [
      field.name,
      valueIn(choices[field.name] === 'live' ? live : draft.changes, field),
    ]);
    const options = { plain: true, linksDeferred: true, answer: false };
    await updateRecord(context, resource, id, Object.fromEntries(values), options);
    const left = (await readDrafts(context.session, resource, [id])).get(String(id));
    if (!left) return;
    for (const field of fields.filter(({ uid }) => Object.hasOwn(left.changes, uid)))
      left.base[field.uid] = valueIn(live, field);
    await saveDrafts(context.session, resource, [left]);
  });
}

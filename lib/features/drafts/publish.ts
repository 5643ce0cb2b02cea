import { refusal } from '../../core/access/policy';
import { quote, SnaplineError } from '../../core/errors';
import { sameJson } from '../../core/json/value';
import { and, equals, oneOf, or } from '../../core/query/filter';
import { type Field, type Resource } from '../../core/schema/model';
import { provisionalFields } from '../../core/schema/provisional';
import { linkedKeys } from '../../core/schema/structure/references';
import { type Context, createRecords, updateRecords } from '../../records';
import type { Removal } from '../../records/delete';
import { nextUpdatedAt } from '../../records/etag';
import { grantsOn } from '../../records/write/locked';
import { fieldsRefused } from '../../records/write/permit';
import { requireNoProblems } from '../../records/write/problems';
import {
  deleteDrafts,
  emptyValue,
  rowOf,
  shownValues,
  valueIn,
} from '../../storage/postgres/drafts/store';
import { linksOf } from '../../storage/postgres/structure';
import { unbound } from '../history/revive';
import {
  changedFields,
  conflictsOf,
  isRegenerated,
  liveOnly,
  type LockedSubject,
  lockSubjects,
  publishing,
  type Subject,
} from './subject';

const writeOptions = { plain: true, linksDeferred: true, answer: false };

function requireNoConflicts(resource: Resource, subjects: Subject[]): void {
  for (const [index, subject] of subjects.entries()) {
    const names = conflictsOf(resource, subject).map(({ name }) => name);
    if (names.length === 0) continue;
    const details = names.map((field) => ({
      field,
      rule: 'conflict',
      message: `The live value of ${field} has changed since the draft changed it.`,
    }));
    throw new SnaplineError(
      'DRAFT_CONFLICT',
      `In the record ${quote(subject.id)} of ${resource.name}, the live value of ${names.join(', ')} has changed since the draft changed it. Nothing was published. Choose which value stays with _resolve.`,
      { details, index: subjects.length > 1 ? index : undefined },
    );
  }
}

/** The values that someone chose, as against those of defaults and permissions. */
function chosenFields(context: Context, resource: Resource, subject: Subject): Field[] {
  const changed = changedFields(resource, subject).filter((field) => !isRegenerated(field));
  if (subject.live) return changed;
  const creating = context.policy.grants(resource, 'create');
  const provisional = provisionalFields(resource, rowOf(resource, subject.draft?.changes ?? {}));
  return changed.filter((field) => {
    if (provisional.includes(field)) return false;
    const { defaultValue = emptyValue(field) } = field.definition;
    const isFilled = creating.some(({ fills }) => fills.has(field));
    return !isFilled && !sameJson(valueIn(subject.draft?.changes ?? {}, field), defaultValue);
  });
}

/**
 * A record that is not live is published by someone who may update it, and if it is new, who may also
 * create. It is often not their own, so the checks of `update` apply and those of `create` do not.
 */
async function permitArrival(
  context: Context,
  resource: Resource,
  subjects: LockedSubject[],
): Promise<void> {
  const { policy } = context;
  const accepted = [];
  for (const subject of subjects) {
    const creating = subject.live ? [] : policy.requireGrants(resource, 'create');
    const input = rowOf(resource, subject.draft?.changes ?? {});
    const updating = await grantsOn(context, resource, 'update', subject.locked, input);
    const refused = chosenFields(context, resource, subject).filter((field) => {
      const isGranted = [...updating, ...creating].some((grant) => grant.allows(field));
      const rule = policy.fieldRows(resource, field, subject.live ? 'update' : 'create');
      const isAsked = policy.asksAbout(resource, field, subject.live ? 'update' : 'create');
      return !isGranted || (rule === null && !isAsked);
    });
    if (refused.length > 0) throw fieldsRefused(context, resource, refused);
    accepted.push(and(equals(resource.id, subject.id), or(...updating.map((each) => each.checks))));
  }
  if ((await context.adapter.count(resource, or(...accepted), [])) === subjects.length) return;
  const message = `This record of ${resource.name} would fail a check that your permission sets.`;
  throw refusal(context.caller, message);
}

/** Its values were checked against the rights of whoever saved them. */
async function createLive(
  context: Context,
  resource: Resource,
  subjects: LockedSubject[],
  restoring: boolean,
): Promise<void> {
  if (subjects.length === 0) return;
  const bodies = subjects.map(({ draft, locked }) => {
    const row = rowOf(resource, draft ? shownValues(draft) : {});
    for (const { name } of restoring ? [] : provisionalFields(resource, row))
      Reflect.deleteProperty(row, name);
    return { ...row, updated_at: nextUpdatedAt(locked.row) };
  });
  // A record that comes back keeps its address. A new one's slug is numbered now.
  const options = { ...writeOptions, keepTimes: true, keepSlugs: restoring, restoring };
  await createRecords(unbound(context), resource, bodies, options);
}

/** Within a transaction: makes the drafts live. `requireLiveTargets` must follow. */
export async function publishRecords(
  outer: Context,
  resource: Resource,
  items: Removal[],
): Promise<Subject[]> {
  const [context, live] = [publishing(outer), liveOnly(outer)];
  const subjects = await lockSubjects(context, resource, items);
  requireNoConflicts(resource, subjects);
  const arriving = subjects.filter(({ draft }) => draft?.isLive === false);
  if (arriving.length > 0) await permitArrival(context, resource, arriving);

  const ids = subjects.map(({ id }) => id);
  await deleteDrafts(context.session, resource, ids);
  for (const restoring of [false, true]) {
    const some = arriving.filter((subject) => (subject.live !== null) === restoring);
    await createLive(live, resource, some, restoring);
  }
  const changes = subjects.flatMap((subject) => {
    const { id, draft } = subject;
    const fields = changedFields(resource, subject);
    if (!draft?.isLive || fields.length === 0) return [];
    const values = fields.map((field) => [field.name, valueIn(draft.changes, field)]);
    return { id, body: Object.fromEntries(values) };
  });
  if (changes.length > 0) await updateRecords(live, resource, changes, writeOptions);
  return subjects;
}

/** Once all of a release is live: no link that a draft added may lead to a record that is not. */
export async function requireLiveTargets(
  context: Context,
  resource: Resource,
  subjects: Subject[],
): Promise<void> {
  for (const link of [...linksOf(resource), ...resource.references]) {
    const { field } = link;
    const added = subjects.map(({ draft, live }) => {
      const had = linkedKeys(link, valueIn(live ?? {}, field));
      return linkedKeys(link, valueIn(draft?.changes ?? {}, field)).filter(
        (key) => !had.includes(key),
      );
    });
    if (added.flat().length === 0) continue;
    const query = { where: oneOf(link.key, [...new Set(added.flat())]), fields: [link.key] };
    const found = await liveOnly(context).adapter.find(link.target, query);
    const published = new Set(found.map(({ row }) => row[link.key.name]));
    const problems = added.map((keys) =>
      keys
        .filter((key) => !published.has(key))
        .map((key) => ({
          field: field.name,
          rule: 'relation',
          message: `${field.name} refers to ${quote(key)} of ${link.target.name}, which is not published. Publish that first, or both in one release.`,
        })),
    );
    requireNoProblems(problems);
  }
}

import { isDropped, rowsByFieldRule } from '../access/field-rules';
import { SnaplineError } from '../errors';
import { and, type Filter } from '../query/filter';
import type { Query } from '../query/query';
import type { Field, Key, Resource } from '../schema/model';
import type { Context } from './context';
import { type Answer, nextUpdatedAt, requireMatch } from './etag';
import { parseId } from './lookup';
import { answer, planAnswer } from './write/answer';
import { readBody, requireObject } from './write/body';
import { checkDrafts } from './write/checks';
import { finishWrite } from './write/finish';
import { withUnshownKeys } from './write/links';
import { draftOf, type Pending, prepareEach, storedRow } from './write/pending';
import { fieldsRefused, grantsAllowing } from './write/permit';
import { writeFailure } from './write/problems';
import { numberSlugs } from './write/slugs';
import { lockTargets, type Target } from './write/target';
import { requireValid } from './write/valid';

export interface Change {
  id: Key;
  body: unknown;
  /** An `If-Match` header. */
  ifMatch?: string | null;
}

export interface UpdateOptions {
  /** Resets the writable fields that a body leaves out, as `PUT` does. */
  replace?: boolean;
  /** The fields and relations of the answer. */
  query?: Query;
  /** Leaves links to the foreign keys, for an admin's work inside `adapter.deferringLinks`. */
  linksDeferred?: boolean;
}

/** For each field, the rows on which its own rule lets the caller update it, and read it. */
interface FieldRows {
  update: Map<Field, Filter | null>;
  read: Map<Field, Filter | null>;
}

function fieldRows(
  { caller, policy }: Context,
  resource: Resource,
  { replace }: UpdateOptions,
): FieldRows {
  const view = replace ? policy.viewer(resource) : null;
  const readRows = (field: Field): Filter | null => {
    const rows = view?.field(field);
    return view && rows ? and(view.rows, rows) : null;
  };
  return {
    update: new Map(
      resource.fields.map((field) => [field, rowsByFieldRule(resource, field, 'update', caller)]),
    ),
    read: new Map(resource.fields.map((field) => [field, readRows(field)])),
  };
}

/**
 * The fields that a `PUT` resets. One that the caller cannot read is spared, since they could not
 * have sent it back; so is one that a check pins, and a list of children, which are other records.
 */
function omittedFields(
  context: Context,
  resource: Resource,
  record: Omit<Pending, 'draft'>,
  target: Target,
  rows: FieldRows,
): Field[] {
  const [grant] = record.grants;
  return resource.fields.filter(
    (field) =>
      !record.values.has(field) &&
      field.storage !== 'children' &&
      !isDropped(field, 'update', context.caller) &&
      grant?.allows(field) &&
      !grant.fills.has(field) &&
      target.matches(rows.update.get(field) ?? null) &&
      target.matches(rows.read.get(field) ?? null),
  );
}

async function prepare(
  context: Context,
  resource: Resource,
  change: Change,
  target: Target,
  rows: FieldRows,
): Promise<Pending> {
  const old = target.row;
  requireMatch(resource, old, change.ifMatch);
  const given = requireObject(change.body);
  const body = readBody(
    context,
    resource,
    'update',
    context.rules.get(resource.uid)?.prepare(context, given, old) ?? given,
  );
  const fields = [...body.values.keys()];
  const refused = fields.filter((field) => !target.matches(rows.update.get(field) ?? null));
  if (refused.length > 0) throw fieldsRefused(context, resource, refused);

  const values = new Map(body.values).set(resource.updatedAt, nextUpdatedAt(old));
  for (const field of body.populated)
    values.set(field, await withUnshownKeys(context, field, old, values.get(field)));
  const record = {
    old,
    body,
    values,
    grants: grantsAllowing(context, resource, target.grants, fields),
  };
  const omitted = omittedFields(context, resource, record, target, rows);
  for (const field of omitted) values.set(field, field.definition.defaultValue);
  const grants = record.grants.filter((grant) => omitted.every(grant.allows));
  return { ...record, grants, ifMatch: change.ifMatch, draft: draftOf(resource, values, old) };
}

/** Updates all the records or none. */
export async function updateRecords(
  context: Context,
  resource: Resource,
  changes: Change[],
  options: UpdateOptions = {},
): Promise<Answer[]> {
  context.policy.requireGrants(resource, 'update');
  const plan = planAnswer(context, resource, options.query);
  const ids = changes.map(({ id }) => parseId(resource, id));
  if (new Set(ids).size < ids.length) {
    throw new SnaplineError(
      'INVALID_BODY',
      `One record of ${resource.name} is changed twice in the same write.`,
    );
  }
  const rows = fieldRows(context, resource, options);

  const write = async (inside: Context): Promise<Answer[]> => {
    const targets = await lockTargets(inside, resource, 'update', ids, [
      ...rows.update.values(),
      ...rows.read.values(),
    ]);
    const pairs = targets.map((target, position) => ({
      target,
      change: changes[position] ?? { id: '', body: null },
    }));
    const records = await prepareEach(inside, pairs, ({ change, target }) =>
      prepare(inside, resource, change, target, rows),
    );
    checkDrafts(inside, resource, records);
    await numberSlugs(inside, resource, records);
    await requireValid(inside, resource, records, options);

    const updates = records.map((record) => ({
      old: record.old ?? {},
      new: storedRow(resource, record),
    }));
    await inside.adapter.update(resource, updates, inside.actor);
    await finishWrite(inside, resource, records, updateRecords);
    return answer(
      inside,
      plan,
      records.map(({ draft }) => draft.row),
    );
  };
  return context.transaction(write).catch((error: unknown) => {
    throw writeFailure(error, changes.length);
  });
}

export async function updateRecord(
  context: Context,
  resource: Resource,
  id: Key,
  body: unknown,
  options: UpdateOptions & Pick<Change, 'ifMatch'> = {},
): Promise<Answer> {
  const [written] = await updateRecords(
    context,
    resource,
    [{ id, body, ifMatch: options.ifMatch }],
    options,
  );
  if (!written) throw new Error('An update gave no answer.');
  return written;
}

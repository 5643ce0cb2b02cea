import type { Grant } from '../access/grants';
import { BrokenLinkError } from '../adapters/adapter';
import { own, sameJson } from '../json/value';
import { limitExceeded } from '../limits';
import type { Query } from '../query/query';
import { idKinds } from '../schema/fields/id';
import { adapterOf, type Field, type Resource, type Row } from '../schema/model';
import type { Context } from './context';
import type { Answer } from './etag';
import { updateRecords } from './update';
import { answer, planAnswer, readsForAnswer } from './write/answer';
import { readBody, requireObject } from './write/body';
import { checkDrafts, needsChecking } from './write/checks';
import { finishWrite, writesChildren } from './write/finish';
import { linksAreOpen } from './write/links';
import { draftOf, type Pending, prepareEach, storedRow } from './write/pending';
import { grantsAllowing, rowsByCreateRules } from './write/permit';
import { writeFailure } from './write/problems';
import { numberSlugs, uniqueSlugs } from './write/slugs';
import { hasProblems, requireValid } from './write/valid';

export interface CreateOptions {
  /** The fields and relations of the answer. */
  query?: Query;
  /** Keeps the `created_at` and `updated_at` of the bodies, as an import does. */
  keepTimes?: boolean;
  /** Keeps the unique slugs of the bodies, as an undelete does. */
  keepSlugs?: boolean;
  /** Leaves links to the foreign keys, for an admin's work inside `adapter.deferringLinks`. */
  linksDeferred?: boolean;
}

/** The fills of the first grant that the given values do not contradict. */
function fillsFor(grants: Grant[], values: Map<Field, unknown>): Grant['fills'] {
  const agrees = ({ fills }: Grant): boolean =>
    [...fills].every(([field, value]) => sameJson(values.get(field) ?? value, value));
  return (grants.find(agrees) ?? grants[0])?.fills ?? new Map();
}

/** Null leaves it to the adapter: a file is named for its title, and a Prisma model has defaults. */
function newId({ definition }: Resource): string | null {
  return adapterOf(definition) ? null : idKinds[definition.idType].generate();
}

function prepare(
  context: Context,
  resource: Resource,
  input: unknown,
  options: CreateOptions,
): Pending {
  const given = requireObject(input);
  const members = context.rules.get(resource.uid)?.prepare(context, given, null) ?? given;
  const body = readBody(context, resource, 'create', members);
  const fields = [...body.values.keys()];
  const grants = grantsAllowing(
    context,
    resource,
    context.policy.grants(resource, 'create'),
    fields,
  );
  const also = rowsByCreateRules(context, resource, fields);

  const values = new Map(body.values);
  for (const [field, value] of fillsFor(grants, values))
    values.set(field, values.get(field) ?? value);
  const supplied = context.rules.get(resource.uid)?.supplied?.(body.inputs) ?? {};
  for (const [name, value] of Object.entries(supplied)) {
    const field = resource.fieldsByName.get(name);
    if (field) values.set(field, value);
  }
  values.set(resource.id, own(members, 'id') ?? newId(resource));
  const now = new Date().toISOString();
  const kept = options.keepTimes ? members : {};
  values.set(resource.createdAt, own(kept, 'created_at') ?? now);
  values.set(resource.updatedAt, own(kept, 'updated_at') ?? now);
  return { old: null, body, values, draft: draftOf(resource, values, null), grants, also };
}

function keepSlugs(resource: Resource, records: Pending[], inputs: unknown[]): void {
  for (const [position, { draft }] of records.entries()) {
    for (const { name } of uniqueSlugs(resource)) {
      const slug = own(requireObject(inputs[position]), name);
      if (typeof slug === 'string') draft.row[name] = slug;
    }
  }
}

async function insert(context: Context, resource: Resource, records: Pending[]): Promise<Row[]> {
  const rows = records.map((record) => storedRow(resource, record));
  const ids = await context.adapter.insert(resource, rows, context.actor);
  for (const [position, { draft }] of records.entries()) draft.row.id = ids[position] ?? null;
  return records.map(({ draft }) => draft.row);
}

/** Whether the insert is the whole write, so that it needs no transaction around it. */
function isOneStatement(
  context: Context,
  resource: Resource,
  [record, another]: Pending[],
): boolean {
  if (!record || another || context.session.inTransaction || context.rules.has(resource.uid))
    return false;
  const needsMore =
    needsChecking(record) || writesChildren(record) || uniqueSlugs(resource).length > 0;
  return !needsMore && linksAreOpen(context, record);
}

/** Creates all the records or none. */
export async function createRecords(
  context: Context,
  resource: Resource,
  inputs: unknown[],
  options: CreateOptions = {},
): Promise<Answer[]> {
  context.policy.requireGrants(resource, 'create');
  if (inputs.length > context.limits.writeRecords) {
    throw limitExceeded(
      context.limits,
      'writeRecords',
      `${inputs.length} records are too many for one request.`,
    );
  }
  const plan = planAnswer(context, resource, options.query);
  const records = await prepareEach(context, inputs, (input) =>
    prepare(context, resource, input, options),
  );
  if (records.some(hasProblems)) await requireValid(context, resource, records, options);
  if (records.length === 0) return [];
  checkDrafts(context, resource, records);

  try {
    if (isOneStatement(context, resource, records) && !readsForAnswer(plan)) {
      const rows = await insert(context, resource, records).catch(async (error: unknown) => {
        if (error instanceof BrokenLinkError)
          await requireValid(context, resource, records, options);
        throw error;
      });
      return await answer(context, plan, rows);
    }
    return await context.transaction(async (inside) => {
      await numberSlugs(inside, resource, records);
      if (options.keepSlugs) keepSlugs(resource, records, inputs);
      await requireValid(inside, resource, records, options);
      const rows = await insert(inside, resource, records);
      await finishWrite(inside, resource, records, updateRecords);
      return answer(inside, plan, rows);
    });
  } catch (error) {
    throw writeFailure(error, records.length);
  }
}

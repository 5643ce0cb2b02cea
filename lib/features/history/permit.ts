import { isAdmin } from '../auth/accounts/guards';
import { isDropped } from '../../core/access/field-rules';
import type { Grant } from '../../core/access/grants';
import { guardedOwnerOf } from '../../core/access/members';
import { refusal } from '../../core/access/policy';
import { own, sameJson } from '../../core/json/value';
import { and, everything, type Filter, or } from '../../core/query/filter';
import type { Context } from '../../records';
import type { Question } from '../../records/code';
import { decideGrants } from '../../records/write/admit';
import { grantsAllowing, rowsByCreateRules } from '../../records/write/permit';
import { type Field, keysIn, type Resource, type Row, storedFields } from '../../core/schema/model';
import { isComputed } from '../../core/schema/sources';
import { followFormerMembers } from '../tenants/former-members';
import { requireRankToUndo } from '../tenants/undoing';
import { evaluateRules } from '../../records/evaluate';
import { groupedBy } from './deletion';
import type { Body } from './revive';
import type { Subject } from './subject';

/** A user's standing is not something that a delete may take and its undoing give. */
export function requireOrdinary({ caller, rules }: Context, resource: Resource): void {
  const added = rules.get(resource.uid);
  if (!added || added.revivable || isAdmin(caller)) return;
  throw refusal(caller, `Only an admin may bring back records of ${resource.name}.`);
}

/**
 * The fields that a create would have to write to give this row. One that goes back from its `last`
 * value counts even if it goes back to its default, or a delete and a restore would reset it.
 */
function setFields(resource: Resource, row: Row, last: Row, isOwnDelete: boolean): Field[] {
  return storedFields(resource).filter((field) => {
    const value = own(row, field.name);
    if (field.system || isComputed(field.definition) || value === undefined) return false;
    if (!sameJson(own(last, field.name), value)) return true;
    if (isOwnDelete || field.definition.generatedFrom) return false;
    const isBlank = field.storage === 'links' && keysIn(value).length === 0;
    return !sameJson(isBlank ? null : value, field.definition.defaultValue ?? null);
  });
}

/** The fields in which the record would not come back as it last was. */
function changedFields(resource: Resource, row: Row, last: Row, values: Body): Field[] {
  return storedFields(resource).filter(({ name, system, definition }) => {
    if (Object.hasOwn(values, name)) return true;
    return !system && !isComputed(definition) && !sameJson(own(row, name), own(last, name));
  });
}

/**
 * The owner field of a tenant's record that may come back as somebody else's. It may if the caller
 * changes nothing that an update would not let them, so that they put no words in the owner's mouth.
 */
async function keptOwner(
  context: Context,
  resource: Resource,
  last: Row,
  changed: Field[],
): Promise<Field | null> {
  const owner = guardedOwnerOf(resource);
  if (!owner || changed.includes(owner)) return null;
  if (changed.length === 0) return owner;
  const updating = context.policy.grants(resource, 'update');
  const rows = or(
    ...updating.filter(({ allows }) => changed.every(allows)).map(({ rows }) => rows),
  );
  const holds = await evaluateRules(context.adapter, [rows], [last], followFormerMembers(context));
  return holds(rows, last) ? owner : null;
}

function withoutChecksOn(field: Field | null, checks: Filter): Filter {
  if (checks.kind === 'and')
    return and(...checks.terms.map((term) => withoutChecksOn(field, term)));
  return checks.kind === 'compare' && checks.field === field ? everything : checks;
}

/** Only someone who could have deleted these records may bring them back. */
export async function requireDeletable(
  context: Context,
  resource: Resource,
  rows: Row[],
): Promise<void> {
  const { adapter, caller, policy } = context;
  requireOrdinary(context, resource);
  const granted = policy.requireGrants(resource, 'delete');
  const decided: { row: Row; grants: Grant[] }[] = [];
  for (const row of rows) {
    const question: Question = { action: 'delete', record: row };
    decided.push({ row, grants: await decideGrants(context, resource, granted, question) });
  }
  for (const [grants, some] of groupedBy(decided, (each) => each.grants)) {
    const deletable = or(...grants.map((grant) => grant.rows));
    const asked = some.map(({ row }) => row);
    const holds = await evaluateRules(adapter, [deletable], asked, followFormerMembers(context));
    if (asked.every((row) => holds(deletable, row))) continue;
    throw refusal(caller, `You may not delete this record of ${resource.name}, nor bring it back.`);
  }
}

/**
 * After `requireDeletable`: answers what the record must match once it is back. Undoing a delete of
 * your own gives you what you had; anything else is a create, which must not set a field that you
 * could not have set.
 */
export async function permitUndelete(
  context: Context,
  { resource, last, goneAt }: Subject,
  row: Row,
  values: Body,
): Promise<Filter> {
  const { caller, policy } = context;
  if (goneAt) await requireRankToUndo(context, resource, last.row, goneAt.actor);
  const isOwnDelete = caller.userId !== null && goneAt?.actor.id === caller.userId;
  const changed = changedFields(resource, row, last.row, values);
  const scope = caller.key?.scope;
  const isInScope = !scope || own(scope, resource.uid)?.create !== undefined;
  // A moderator removes what they could not have created, and must be able to take that back.
  if (resource.tenancy && isOwnDelete && changed.length === 0 && isInScope) return everything;

  const chosen = Object.keys(values).flatMap((name) => resource.fieldsByName.get(name) ?? []);
  const allowing = grantsAllowing(
    context,
    resource,
    await decideGrants(context, resource, policy.requireGrants(resource, 'create'), {
      action: 'create',
      input: { ...row, ...values },
    }),
    chosen,
  );
  const set = setFields(resource, row, last.row, isOwnDelete).filter(
    (field) => !chosen.includes(field),
  );
  const covers = ({ allows, fills }: Grant): boolean =>
    set.every((field) => allows(field) || fills.has(field));
  const grants = allowing.filter(covers);
  const rules = (isAdmin(caller) ? [] : set).map((field) =>
    isDropped(field, 'create', caller) ? null : policy.fieldRows(resource, field, 'create'),
  );
  if (grants.length === 0 || rules.includes(null)) {
    throw refusal(
      caller,
      `This record of ${resource.name} holds values that you may not write. Whoever deleted it, or an admin, can bring it back as it last was.`,
    );
  }
  const owner = await keptOwner(context, resource, last.row, changed);
  return and(
    or(...grants.map((grant) => withoutChecksOn(owner, grant.checks))),
    rowsByCreateRules(context, resource, chosen),
    ...rules.filter((rule) => rule !== null),
  );
}

import { rowsByFieldRule } from '../../access/field-rules';
import type { Grant } from '../../access/grants';
import { refusal } from '../../access/policy';
import type { SnaplineError } from '../../errors';
import { and, everything, type Filter, oneOf, or } from '../../query/filter';
import { type Field, idOf, type Resource } from '../../schema/model';
import type { Context } from '../context';
import type { Pending } from './pending';
import { labelled } from './problems';

export function fieldsRefused(
  { caller }: Context,
  resource: Resource,
  fields: Field[],
): SnaplineError {
  const names = fields.map(({ name }) => `"${name}"`).join(', ');
  return refusal(caller, `You may not write ${names} of ${resource.name}.`);
}

/** The grants that allow all these fields. One grant must cover a whole write. */
export function grantsAllowing(
  context: Context,
  resource: Resource,
  grants: Grant[],
  fields: Field[],
): Grant[] {
  const allowing = grants.filter((grant) => fields.every(grant.allows));
  if (allowing.length > 0) return allowing;
  const byNone = fields.filter((field) => !grants.some((grant) => grant.allows(field)));
  throw fieldsRefused(context, resource, byNone.length > 0 ? byNone : fields);
}

/** The rows on which the fields' own rules let the caller create them. */
export function rowsByCreateRules(context: Context, resource: Resource, fields: Field[]): Filter {
  const rules = fields.map((field) => rowsByFieldRule(resource, field, 'create', context.caller));
  const refused = fields.filter((_, position) => rules[position] === null);
  if (refused.length > 0) throw fieldsRefused(context, resource, refused);
  return and(...rules.filter((rule) => rule !== null));
}

export function needsChecking({ grants, also = everything }: Pending): boolean {
  return and(or(...grants.map((grant) => grant.checks)), also) !== everything;
}

function fieldsIn(filter: Filter): string[] {
  if ('terms' in filter) return filter.terms.flatMap(fieldsIn);
  if (filter.kind === 'not') return fieldsIn(filter.term);
  return [filter.kind === 'related' ? filter.relation.name : filter.field.name];
}

/** Tests the rows as they now stand in the transaction, so that a check can follow relations. */
export async function enforceChecks(
  context: Context,
  resource: Resource,
  written: Pending[],
): Promise<void> {
  if (!written.some(needsChecking)) return;
  const checks = [...new Set(written.flatMap(({ grants }) => grants.map((grant) => grant.checks)))];
  const tests = [...checks, and(...written.map(({ also = everything }) => also))];
  const where = oneOf(
    resource.id,
    written.map(({ draft }) => idOf(draft.row)),
  );
  const found = await context.adapter.find(resource, { where, fields: [resource.id], tests });
  const passedById = new Map(found.map(({ row, passed }) => [idOf(row), passed]));

  for (const [index, { draft, grants, also = everything }] of written.entries()) {
    const passed = passedById.get(idOf(draft.row)) ?? [];
    const accepted = grants.some((grant) => passed[checks.indexOf(grant.checks)]);
    if (accepted && (also === everything || passed.at(-1))) continue;
    const names = [
      ...new Set((accepted ? [also] : grants.map((grant) => grant.checks)).flatMap(fieldsIn)),
    ];
    const about = names.length > 0 ? ` on ${names.map((name) => `"${name}"`).join(', ')}` : '';
    const error = refusal(
      context.caller,
      `This record of ${resource.name} would fail a check${about} that your permission sets.`,
    );
    throw labelled(error, index, written.length);
  }
}

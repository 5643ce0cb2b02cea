import type { Grant } from '../../core/access/grants';
import { own, sameJson } from '../../core/json/value';
import { idKinds } from '../../core/schema/fields/id';
import { adapterOf, type Field, type Resource } from '../../core/schema/model';
import type { Context } from '../context';
import { type Admitted, readBody, requireObject, ruledFields, sentFields } from './body';
import { compose, type Pending } from './pending';
import { grantsAllowing, rowsByCreateRules } from './permit';

/** The fills of the first grant that the given values do not contradict. */
function fillsFor(grants: Grant[], values: Map<Field, unknown>): Grant['fills'] {
  const agrees = ({ fills }: Grant): boolean =>
    [...fills].every(([field, value]) => sameJson(values.get(field) ?? value, value));
  return (grants.find(agrees) ?? grants[0])?.fills ?? new Map();
}

/** Null leaves it to the adapter: a file is named for its title, and a Prisma model has defaults. */
function newId({ code }: Context, resource: Resource): string | null {
  const { definition } = resource;
  const provided = code?.newId(resource);
  return provided ?? (adapterOf(definition) ? null : idKinds[definition.idType].generate());
}

/** One new record, from a body and what permissions and the system add to it. */
export function prepareNew(
  context: Context,
  resource: Resource,
  input: unknown,
  keepTimes: boolean,
  admitted?: Admitted,
): Pending {
  const given = requireObject(input);
  const members = context.rules.get(resource.uid)?.prepare(context, given, null) ?? given;
  const body = readBody(context, resource, 'create', members, admitted);
  const grants = grantsAllowing(
    context,
    resource,
    admitted?.grants ?? context.policy.grants(resource, 'create'),
    sentFields(body),
  );
  const also = rowsByCreateRules(context, resource, ruledFields(body));

  const values = new Map(body.values);
  for (const [field, value] of fillsFor(grants, values))
    values.set(field, values.get(field) ?? value);
  const supplied = context.rules.get(resource.uid)?.supplied?.(body.inputs) ?? {};
  for (const [name, value] of Object.entries(supplied)) {
    const field = resource.fieldsByName.get(name);
    if (field) values.set(field, value);
  }
  values.set(resource.id, own(members, 'id') ?? newId(context, resource));
  const now = new Date().toISOString();
  const kept = keepTimes ? members : {};
  values.set(resource.createdAt, own(kept, 'created_at') ?? now);
  values.set(resource.updatedAt, own(kept, 'updated_at') ?? now);
  return { old: null, body, values, next: compose(context, resource, values, null), grants, also };
}

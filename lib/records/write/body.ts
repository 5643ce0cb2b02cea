import { system } from '../../core/access/caller';
import { isDropped } from '../../core/access/field-rules';
import type { Grant } from '../../core/access/grants';
import { type ErrorDetail, quote, SnaplineError, validationFailed } from '../../core/errors';
import { isPlainObject, own } from '../../core/json/value';
import { didYouMean } from '../../core/query/problem';
import type { View } from '../../core/query/view';
import type { Field, Relation, Resource } from '../../core/schema/model';
import type { Context } from '../context';

/** A body that has been through a resource's permission functions and before hooks. */
export interface Admitted {
  members: Record<string, unknown>;
  /** The fields that the caller sent. Any other is a hook's, and needs no right of theirs. */
  sent: Set<Field>;
  /** Those of them that their own functions have allowed. */
  approved: Set<Field>;
  populated: Set<Field>;
  grants: Grant[];
}

/** What a body asks to write. */
export interface Body {
  values: Map<Field, unknown>;
  /** Lists that came as populated records, which may be only the part that the caller was shown. */
  populated: Set<Field>;
  /** The values of the names that the resource's rules take. */
  inputs: Record<string, unknown>;
  /** The names that cannot be written: `strayProblems` says why. */
  strays: string[];
  admitted?: Admitted;
}

/** The fields that the caller must have the right to write. */
export function sentFields({ values, admitted }: Body): Field[] {
  const fields = [...values.keys()];
  return admitted ? fields.filter((field) => admitted.sent.has(field)) : fields;
}

/** Those of them that their own rules must yet allow. */
export function ruledFields(body: Body): Field[] {
  const { admitted } = body;
  const fields = sentFields(body);
  return admitted ? fields.filter((field) => !admitted.approved.has(field)) : fields;
}

export function requireObject(body: unknown): Record<string, unknown> {
  if (isPlainObject(body)) return body;
  throw new SnaplineError('INVALID_BODY', 'A record must be a JSON object.');
}

const isRecordList = (value: unknown): boolean =>
  Array.isArray(value) && value.every(isPlainObject);
const looksPopulated = (value: unknown): boolean =>
  value === null || isPlainObject(value) || isRecordList(value);

/** A populated record stands for its key. */
export function keysOf({ forward, link, target }: Relation, value: unknown): unknown {
  const keyName = forward ? link.key.name : target.id.name;
  const keyOf = (item: unknown): unknown =>
    isPlainObject(item) ? (own(item, keyName) ?? item) : item;
  return Array.isArray(value) ? value.map(keyOf) : keyOf(value);
}

function unknownField(view: View | null, resource: Resource, name: string): ErrorDetail {
  const readable = resource.fields.filter((field) => view?.field(field));
  const hint = didYouMean(
    name,
    readable.map((field) => field.name),
  );
  const message = `${resource.name} has no field ${quote(name)}.${hint}`;
  return { field: name.slice(0, 200), rule: 'unknown', message };
}

/** Keys under a relation's name, where they cannot be written. */
function misplacedKeys({ name, field, link }: Relation): ErrorDetail {
  const message = field
    ? `${name} and ${field.name} are the same relation; send only one of them.`
    : `${name} is the inverse of "${link.field.name}" of ${link.owner.name}; write that field instead.`;
  return { field: name, rule: 'unknown', message };
}

const mostStrays = 20;

/** A relation to records that the caller may not read looks like an unknown field. */
export async function strayProblems(
  { policy }: Context,
  resource: Resource,
  { strays }: Body,
): Promise<ErrorDetail[]> {
  const problems: ErrorDetail[] = [];
  for (const name of strays.slice(0, mostStrays)) {
    const relation = resource.relations.get(name);
    const isKnown = relation && (relation.field || (await policy.view(relation.target)));
    problems.push(
      isKnown ? misplacedKeys(relation) : unknownField(await policy.view(resource), resource, name),
    );
  }
  return problems;
}

/** Counts, rollups and `_status`. A read adds them, and a write drops them. */
export function isDerivedMember(resource: Resource, name: string): boolean {
  return name === '_counts' || name === resource.status?.name || resource.rollups.has(name);
}

/** Dropping this `_status` would publish what its sender takes for a draft. */
function requireMeantLive({ _status: status = 'published' }: Record<string, unknown>): void {
  if (status === 'published') return;
  const message = `_status is ${quote(status)}, but this would write the live record. To save a draft, add _draft=true.`;
  throw validationFailed([{ field: '_status', rule: 'unknown', message }]);
}

/** Sorts a body's members. Those that a read adds to a record are dropped, so it can be sent back. */
export function readBody(
  context: Context,
  resource: Resource,
  action: 'create' | 'update',
  members: Record<string, unknown>,
  admitted?: Admitted,
): Body {
  if (resource.status && !context.callOptions.drafts) requireMeantLive(members);
  const populated = new Set(admitted?.populated);
  const body: Body = { values: new Map(), populated, inputs: {}, strays: [], admitted };
  // What the caller may not write was dropped before the hooks ran.
  const writer = admitted ? system : context.caller;
  const inputNames = context.rules.get(resource.uid)?.inputs ?? [];
  for (const [name, value] of Object.entries(members)) {
    if (value === undefined || isDerivedMember(resource, name)) continue;
    const relation = resource.relations.get(name);
    const field = resource.fieldsByName.get(name) ?? relation?.field;
    const isBesideKey = field && field.name !== name && Object.hasOwn(members, field.name);

    if (inputNames.includes(name)) body.inputs[name] = value;
    else if (relation && (!field || isBesideKey) && looksPopulated(value)) continue;
    else if (!field || isBesideKey) body.strays.push(name);
    else if (!isDropped(field, action, writer)) {
      body.values.set(field, field.relation ? keysOf(field.relation, value) : value);
      if (field.relation?.many && isRecordList(value) && name === field.relation.name)
        body.populated.add(field);
    }
  }
  return body;
}

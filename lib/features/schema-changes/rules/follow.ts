import {
  type Comparison,
  type Condition,
  innerConditions,
  isComparison,
  type Permission,
} from '../../../core/access/permission';
import { targetOf, trailOf } from '../../../core/access/trail';
import {
  type Field,
  type Resource,
  type Schema,
  shownField,
  shownFields,
} from '../../../core/schema/model';
import { followTrail } from './trail';

/** One resource in the schema that its permissions were written for, and in the new one. */
export interface Passage {
  before: Schema;
  after: Schema;
  old: Resource;
  next: Resource;
}

/** Why a rule cannot come along. It continues a sentence about that rule. */
export class BrokenRule extends Error {}

const lost = (path: string): BrokenRule =>
  new BrokenRule(`depends on "${path}", which would be gone or lead elsewhere`);

/** The field of `users` that a claim reads, if it reads one. */
export function claimedField(schema: Schema, claim: string | undefined): Field | undefined {
  return schema.byUid('users')?.fieldsByName.get(claim?.split('.')[0] ?? '');
}

function followClaim({ before, after }: Passage, claim: string): string {
  const old = claimedField(before, claim);
  const [, ...rest] = claim.split('.');
  if (old) {
    const heir = after.byUid('users')?.fields.find(({ uid }) => uid === old.uid);
    if (!heir) throw new BrokenRule(`depends on "${old.name}" of users, which would be gone`);
    // A request in flight holds its claims under the old names, and would read the other field's.
    if (heir.name !== old.name && claimedField(before, heir.name)) {
      throw new BrokenRule(
        `depends on "${old.name}" of users, which can take the name "${heir.name}" only once that is free`,
      );
    }
    return [heir.name, ...rest].join('.');
  }
  const taker = claimedField(after, claim);
  if (taker && before.byUid('users')?.fields.some(({ uid }) => uid === taker.uid)) {
    throw new BrokenRule(`has the claim "${claim}", which would become a field of users`);
  }
  return claim;
}

export function followCondition(passage: Passage, condition: Comparison): Comparison {
  const trail = trailOf(passage.old, condition.field);
  const field = trail && followTrail(trail, passage.next);
  if (!field) throw lost(condition.field);
  const { claim } = condition;
  return {
    ...condition,
    field,
    ...(claim !== undefined && { claim: followClaim(passage, claim) }),
  };
}

/** A removed field leaves the list, so a later field of its name is not allowed by it. */
function followFields({ old, next }: Passage, names: string[]): string[] {
  return names.flatMap((name) => {
    if (name === '*') return [name];
    const uid = shownField(old, name)?.uid;
    return shownFields(next).find((field) => field.uid === uid)?.name ?? [];
  });
}

/** Gives a comparison its new form. Inside `some` or `none`, the passage is the related resource's. */
export type Carry = (passage: Passage, condition: Comparison) => Comparison | Promise<Comparison>;

async function followGroup(
  passage: Passage,
  condition: Condition,
  carry: Carry,
): Promise<Condition> {
  if (isComparison(condition)) return carry(passage, condition);
  if ('any' in condition) return { any: await followAll(passage, condition.any, carry) };
  // A relation must come along just as it would for a test of whether it leads to any record.
  const trail = trailOf(passage.old, `${condition.field}.id`);
  if (!trail || !followTrail(trail, passage.next)) throw lost(condition.field);
  const probe = await carry(passage, { field: `${condition.field}.id`, operator: 'exists' });
  const field = probe.field.slice(0, -'.id'.length);
  const [old, next] = [targetOf(passage.old, condition.field), targetOf(passage.next, field)];
  if (!old || !next) throw lost(condition.field);
  const inner = await followAll({ ...passage, old, next }, innerConditions(condition), carry);
  return 'some' in condition ? { field, some: inner } : { field, none: inner };
}

async function followAll(passage: Passage, list: Condition[], carry: Carry): Promise<Condition[]> {
  const carried: Condition[] = [];
  for (const condition of list) carried.push(await followGroup(passage, condition, carry));
  return carried;
}

/** The permission under the new names. */
export async function followPermission(
  passage: Passage,
  permission: Permission,
  carry: Carry = followCondition,
): Promise<Permission> {
  const followed = { ...permission };
  if (permission.fields) followed.fields = followFields(passage, permission.fields);
  for (const part of ['filters', 'checks'] as const) {
    const conditions = permission[part];
    if (conditions) followed[part] = await followAll(passage, conditions, carry);
  }
  return followed;
}

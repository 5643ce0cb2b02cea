import { everything, type Filter, or } from '../query/filter';
import type { AccessRule } from '../schema/definition';
import type { Field, Resource } from '../schema/model';
import { isComputed } from '../schema/sources';
import type { Caller } from './caller';
import { bindConditions } from './conditions';
import { rowsByMemberRule } from './members';
import { ownerCondition, wordsOf } from './shorthand';

export type FieldAction = 'read' | 'create' | 'update';

export function fieldRule({ definition }: Field, action: FieldAction): AccessRule | undefined {
  const { access } = definition;
  return action === 'read' ? access?.read : (access?.[action] ?? access?.write);
}

/** The rows on which a field's own `access` lets the caller act, or null for none. */
export function rowsByFieldRule(
  resource: Resource,
  field: Field,
  action: FieldAction,
  caller: Caller,
): Filter | null {
  const rule = fieldRule(field, action);
  if (rule === undefined || caller.via === 'system') return everything;
  // `false` is for values that must never pass through the API, so it binds admins too.
  if (rule === false) return null;
  const words = wordsOf(rule);
  if (caller.role === 'admin' || words.includes('public') || words.includes(caller.role)) {
    return everything;
  }
  const isOwner = words.includes('owner') && caller.userId !== null && ownerCondition(resource);
  const byOwner = isOwner ? bindConditions(resource, [isOwner], caller) : null;
  const byMember = rowsByMemberRule(resource, rule, caller);
  return byOwner && byMember ? or(byOwner, byMember) : (byOwner ?? byMember);
}

/** Such a field is dropped from a write, so that a record can be read and sent back. */
export function isDropped(field: Field, action: 'create' | 'update', caller: Caller): boolean {
  if (field.system || isComputed(field.definition)) return true;
  return caller.via !== 'system' && field.definition.access?.[action] === false;
}

import { anonymous } from '@/lib/core/access/caller';
import { withDraftRule } from '@/lib/core/access/drafts';
import type { Permission } from '@/lib/core/access/permission';
import { shorthandPermissions } from '@/lib/core/access/shorthand';
import type { PermissionAction } from '@/lib/core/schema/definition';
import type { Resource } from '@/lib/core/schema/model';

/** One cell of the matrix. */
export interface Cell {
  resource: Resource;
  role: string;
  action: PermissionAction;
}

export type Level = 'all' | 'some' | 'none';

export interface EffectiveAccess {
  level: Level;
  /** The saved permissions of this very role and action. */
  own: Permission[];
  /** What the definition's `access` adds. */
  fromDefinition: Permission[];
  fromPublic: Permission[];
}

export function isIn({ role, action }: Cell, permission: Permission): boolean {
  return permission.role === role && permission.action === action;
}

function isWhole({ fields, filters, checks }: Permission): boolean {
  return (!fields || fields.includes('*')) && !filters?.length && !checks?.length;
}

/** What a role may do and why, from the resource's saved permissions. */
export function effectiveAccessIn(cell: Cell, saved: Permission[]): EffectiveAccess {
  const { resource, role, action } = cell;
  const own = saved.filter((permission) => isIn(cell, permission));
  if (role === 'admin' && own.length === 0) {
    return { level: 'all', own, fromDefinition: [], fromPublic: [] };
  }
  // As on the server, the word `admin` in a definition does not undo a narrowing of admins.
  const member = { ...anonymous, role: role === 'admin' ? 'public' : role, userId: 'someone' };
  const caller = role === 'public' ? anonymous : member;
  const fromDefinition =
    action === 'draft'
      ? shorthandPermissions(withDraftRule(resource, 'update'), 'update', caller)
      : shorthandPermissions(resource, action, caller);
  const fromPublic =
    role === 'public' ? [] : saved.filter((each) => isIn({ ...cell, role: 'public' }, each));
  const all = [...own, ...fromDefinition, ...fromPublic];
  // Whoever may update a record may work on its draft.
  if (action === 'draft') {
    const updating = effectiveAccessIn({ ...cell, action: 'update' }, saved);
    all.push(...updating.own, ...updating.fromDefinition, ...updating.fromPublic);
  }
  const level = all.some(isWhole) ? 'all' : all.length > 0 ? 'some' : 'none';
  return { level, own, fromDefinition, fromPublic };
}

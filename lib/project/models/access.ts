import { isPlainObject, own } from '../../core/json/value';
import { type AccessSource, fieldRulesIn } from './compile/field-rules';
import type { FieldPermission, PermissionValue } from './fields';

type Members = Readonly<Record<string, unknown>>;

/** `ctx.user`, a token's claims, or either as JSON. Nothing stands for a caller who is not signed in. */
export type UserPayload = Members | string | null | undefined;

export type AccessDecision =
  | {
      allowed: true;
      user: Members | null;
      /** It holds only for the user's own records, so ask `ownsRecord` next. */
      ownerCheck: boolean;
    }
  | { allowed: false; code: 'UNAUTHENTICATED' | 'FORBIDDEN'; reason: string };

function userIn(payload: UserPayload): Members | null {
  if (typeof payload !== 'string') return payload ?? null;
  try {
    const parsed: unknown = JSON.parse(payload);
    return isPlainObject(parsed) ? parsed : null;
  } catch {
    return null;
  }
}

function wordsIn(rule: PermissionValue | undefined): string[] {
  if (rule === undefined || typeof rule === 'boolean') return rule ? ['public'] : [];
  return [rule].flat().map((part) => {
    if (typeof part === 'string') return part;
    throw new TypeError(
      'A permission function or a member rule needs the database. Use db.as(user), which applies every rule.',
    );
  });
}

/** Decides one rule of the `access` shorthand. Without a rule only admins pass, and with `false` nobody. */
export function evaluateAccess(
  rule: PermissionValue | undefined,
  payload: UserPayload,
): AccessDecision {
  const user = userIn(payload);
  const words = wordsIn(rule);
  const roles = [user?.role].flat();
  const byRole = words.some(
    (word) => word === 'public' || (word !== 'owner' && roles.includes(word)),
  );
  if (byRole || (roles.includes('admin') && rule !== false)) {
    return { allowed: true, user, ownerCheck: false };
  }
  if (!user) return { allowed: false, code: 'UNAUTHENTICATED', reason: 'Sign in to do this.' };
  if (words.includes('owner')) return { allowed: true, user, ownerCheck: true };
  return { allowed: false, code: 'FORBIDDEN', reason: 'Your role may not do this.' };
}

export function needsOwnerCheck(rule: PermissionValue | undefined): boolean {
  return [rule].flat().includes('owner');
}

/** A record without an owner is nobody's. A populated owner counts by its id. */
export function ownsRecord(
  record: Members | null | undefined,
  ownerField: string,
  payload: UserPayload,
): boolean {
  const user = userIn(payload);
  const held = own(record ?? {}, ownerField);
  const [owner, id] = [isPlainObject(held) ? held.id : held, user?.id ?? user?.sub];
  const isKey = (value: unknown): boolean => ['string', 'number'].includes(typeof value);
  return isKey(owner) && isKey(id) && String(owner) === String(id);
}

function stripped<T extends Members>(
  members: T,
  source: AccessSource,
  user: UserPayload,
  ruleOf: (rules: FieldPermission) => PermissionValue | undefined,
  ownerIn: Members | undefined,
): Partial<T> {
  const { byName, ownerFields } = fieldRulesIn(source);
  const ownerField = ownerFields.find((name) => ownerIn && Object.hasOwn(ownerIn, name));
  const isOwner = ownerField !== undefined && ownsRecord(ownerIn, ownerField, user);
  const kept = Object.entries(members).filter(([name]) => {
    const rule = ruleOf(byName.get(name) ?? {});
    const decision = rule === undefined ? undefined : evaluateAccess(rule, user);
    return !decision || (decision.allowed && (!decision.ownerCheck || isOwner));
  });
  // These are some of the members of `T`.
  return Object.fromEntries(kept) as Partial<T>;
}

/** A copy of the record without the fields whose own `read` rule leaves the user out. */
export function stripDeniedReadFields<T extends Members>(
  record: T,
  source: AccessSource,
  user: UserPayload,
): Partial<T> {
  return stripped(record, source, user, ({ read }) => read, record);
}

/** The same for a body. In an update, a field that is kept for the owner needs the `stored` record. */
export function stripDeniedWriteFields<T extends Members>(
  body: T,
  source: AccessSource,
  user: UserPayload,
  action: 'create' | 'update' = 'update',
  stored?: Members,
): Partial<T> {
  const { id, sub } = userIn(user) ?? {};
  const [ownerField = ''] = fieldRulesIn(source).ownerFields;
  // Whoever creates a record becomes its owner.
  const ownerIn = action === 'create' ? { [ownerField]: id ?? sub } : stored;
  return stripped(body, source, user, (rules) => rules[action] ?? rules.write, ownerIn);
}

import type { PermissionAction } from '../schema/definition';
import type { Key } from '../schema/model';

/** What an API key may reach: resource uid, to action, to field uids or `*`. Uids follow renames. */
export type KeyScope = Record<string, Partial<Record<PermissionAction, string[] | '*'>>>;

/** The one tenant that an API key reaches. */
export interface KeyTenant {
  resourceUid: string;
  id: string;
}

/** The one draft that a preview token reads, and the uids of the fields that it reads there. */
export interface Preview {
  resourceUid: string;
  id: Key;
  fields: string[];
}

/** Who is calling. lib/features/auth makes one for each request; everything below it only reads it. */
export interface Caller {
  /** `external` is an outside provider's token; `system` is Snapline itself, which no rule binds. */
  via: 'anonymous' | 'token' | 'session' | 'key' | 'external' | 'system';
  role: string;
  /** The id of the caller's record in `users`. */
  userId: string | null;
  /** What a rule's `claim` can name: the user's record, over an outside token's claims. */
  claims: Readonly<Record<string, unknown>>;
  /** A key that is bound to a tenant always has a scope. */
  key: { id: string; name?: string; scope: KeyScope | null; tenant?: KeyTenant } | null;
  /** The admin who is really calling, and who reads as this caller within their own rights. */
  viewedBy?: Caller;
  preview?: Preview;
}

/** Who made a change, as events and schema history keep it. */
export interface Actor {
  type: 'anonymous' | 'user' | 'key' | 'system';
  id?: string;
  email?: string;
  keyId?: string;
  /** As it was at the time, so that it outlasts the key. */
  keyName?: string;
}

export const anonymous: Caller = {
  via: 'anonymous',
  role: 'public',
  userId: null,
  claims: {},
  key: null,
};

export const system: Caller = { via: 'system', role: 'admin', userId: null, claims: {}, key: null };

export function actorOf(caller: Caller): Actor {
  if (caller.via === 'anonymous' || caller.via === 'system') return { type: caller.via };
  const { email } = caller.claims;
  return {
    type: caller.key ? 'key' : 'user',
    id: caller.userId ?? undefined,
    email: typeof email === 'string' ? email : undefined,
    keyId: caller.key?.id,
    keyName: caller.key?.name,
  };
}

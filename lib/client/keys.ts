import type { Json } from '../core/json/value';
import type { PermissionAction } from '../core/schema/definition';
import { type CallOptions, type Send, sendForData } from './transport';

/** Resource name, to action, to field names. `*` is every field. */
export type KeyPermissions = Record<string, Partial<Record<PermissionAction, string[]>>>;

/** Null puts a property back to its default. */
export interface KeyOptions {
  name?: string | null;
  enabled?: boolean;
  permissions?: KeyPermissions | null;
  /** The one tenant that the key reaches. */
  tenant?: { resource: string; id: string | number } | null;
  metadata?: Json;
  expiresAt?: string | null;
  rateLimitEnabled?: boolean;
  rateLimitMax?: number | null;
  rateLimitTimeWindow?: number | null;
  refillInterval?: number | null;
  refillAmount?: number | null;
}

export interface ApiKey extends Required<KeyOptions> {
  id: string;
  userId: string;
  /** The first characters of the secret. */
  start: string;
  rateLimitMax: number;
  rateLimitTimeWindow: number;
  requestCount: number;
  remaining: number | null;
  lastRequest: string | null;
  previousKeyExpiresAt: string | null;
  createdAt: string;
  updatedAt: string;
}

/** A key with its secret, which is never shown again. */
export type IssuedKey = ApiKey & { key: string };

export interface KeysQuery {
  userId?: string;
  limit?: number;
  offset?: number;
}

export interface KeysPage {
  data: ApiKey[];
  meta: { total: number; limit: number; offset: number };
}

export interface KeysClient {
  list(query?: KeysQuery, options?: CallOptions): Promise<KeysPage>;
  /** An admin may give a `userId`. */
  create(options: KeyOptions & { userId?: string }): Promise<IssuedKey>;
  update(id: string, options: KeyOptions): Promise<ApiKey>;
  /** The old secret works for `overlap` more milliseconds. */
  rotate(id: string, overlap?: number): Promise<IssuedKey>;
  revoke(id: string): Promise<void>;
}

export function keysClient(send: Send): KeysClient {
  const data = sendForData(send);
  const one = (id: string): string => `/api/_keys/${encodeURIComponent(id)}`;
  return {
    async list({ userId, limit, offset } = {}, options) {
      const params = new URLSearchParams();
      if (userId) params.set('userId', userId);
      if (limit !== undefined) params.set('_limit', String(limit));
      if (offset) params.set('_offset', String(offset));
      return (await send<KeysPage>('GET', '/api/_keys', { ...options, params })).body;
    },
    create: (body) => data('POST', '/api/_keys', { body }),
    update: (id, body) => data('PATCH', one(id), { body }),
    rotate: (id, overlap) => data('POST', `${one(id)}/rotate`, { body: { overlap } }),
    async revoke(id) {
      await send('DELETE', one(id));
    },
  };
}

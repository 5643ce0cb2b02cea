import type { KeyScope, KeyTenant } from '../../../core/access/caller';
import { scopeOfTenant } from '../../../core/access/tenant-keys';
import type { ApiKey } from '../../../platform/database/generated/client';
import type { AuthParts } from '../parts';
import { tokenInvalid } from '../sessions/access-tokens';
import { type RateLimit, rateLimitOf } from './rate-limit';
import { tenantOf } from './tenant';

export const keyPrefix = 'sna_';

/** What a request needs to know of its key. */
export interface KeyInUse {
  id: string;
  name?: string;
  scope: KeyScope | null;
  tenant?: KeyTenant;
  limit: RateLimit | null;
}

export function scopeOf(key: Pick<ApiKey, 'scope'>): KeyScope | null {
  // Only `toStoredScope` writes this column.
  return key.scope as KeyScope | null;
}

export async function findKey(
  parts: AuthParts,
  hash: string,
): Promise<{ key: KeyInUse; userId: string; expiresAt: number }> {
  const row = await parts.database.prisma.apiKey.findFirst({
    where: { OR: [{ hash }, { previousHash: hash }] },
  });
  if (!row) throw tokenInvalid('The API key is not valid.');
  if (!row.enabled) throw tokenInvalid('The API key is disabled.');
  const overlapEnd = row.hash === hash ? Infinity : (row.previousExpiresAt?.getTime() ?? 0);
  const tenant = tenantOf(row) ?? undefined;
  const scope =
    scopeOf(row) ??
    (tenant ? scopeOfTenant((await parts.catalogs.current()).schema, tenant) : null);
  return {
    key: {
      id: row.id,
      name: row.name ?? undefined,
      scope,
      tenant,
      limit: rateLimitOf(row, parts.config),
    },
    userId: row.userId,
    expiresAt: Math.min(row.expiresAt?.getTime() ?? Infinity, overlapEnd),
  };
}

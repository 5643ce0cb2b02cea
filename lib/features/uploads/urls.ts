import type { Caller } from '../../core/access/caller';
import type { ResolvedConfig } from '../../platform/config';
import { asMedia } from '../../core/schema/media';
import type { Key, Row } from '../../core/schema/model';
import { uploadIdOf } from './loose-files';
import { signToken } from './signatures';

/** Moves in steps, so that a URL stays the same for a while and browsers can cache its file. */
function expiryOf(lifetime: number): number {
  const step = lifetime / 2;
  return Math.floor(Date.now() / step) * step + lifetime;
}

function urlOf(
  config: ResolvedConfig,
  caller: Caller,
  id: Key,
  variant: string | null,
  key: string | undefined,
): string {
  const parameters = new URLSearchParams(variant === null ? {} : { variant });
  // A replaced file gets another URL, for the caches that go by URL alone.
  if (key && uploadIdOf(key) !== id) parameters.set('v', uploadIdOf(key).slice(-8));
  // What a stranger may read needs no token, so its URL can be kept for ever.
  if (caller.via !== 'anonymous') {
    const expiresAt = expiryOf(config.uploads.urlTtl);
    const token = signToken(config.auth.secret, ['file', String(id), variant], expiresAt);
    parameters.set('token', token);
  }
  const query = parameters.size > 0 ? `?${parameters}` : '';
  const { publicUrl = '', api } = config;
  return `${publicUrl}${api.basePath ?? ''}/api/media/${id}/_file${query}`;
}

/** Fills in the URLs of an outgoing media record, in those of its fields that the caller gets. */
export function addUrls(config: ResolvedConfig, caller: Caller, id: Key, record: Row): void {
  const { key, variants } = asMedia(record);
  if (Object.hasOwn(record, 'url')) record.url = urlOf(config, caller, id, null, key);
  if (!variants) return;
  record.variants = Object.fromEntries(
    Object.entries(variants).map(([name, variant]) => [
      name,
      { ...variant, url: urlOf(config, caller, id, name, variant.key) },
    ]),
  );
}

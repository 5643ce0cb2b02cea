import { LRUCache } from 'lru-cache';
import { anonymous, type Caller, system } from '../../../core/access/caller';
import { isSnaplineError } from '../../../core/errors';
import { getRecord } from '../../../records/get';
import type { Row } from '../../../core/schema/model';
import { passGate } from '../accounts/gate';
import type { KeyInUse } from '../keys/lookup';
import { createOutsideVerifier, type OutsideVerifier } from '../outside/tokens';
import type { AuthParts } from '../parts';
import type { RequestHead } from '../request';
import { isSetupCall, needsSetup, setupRequired } from '../second-factor/requirement';
import { tokenExpired, tokenInvalid } from '../sessions/access-tokens';
import { requireTrustedOrigin } from '../sessions/cookie';
import { type Credential, credentialOf, prove } from './credential';

export interface Identified {
  caller: Caller;
  key?: KeyInUse;
  /** The user's role requires two-factor, which they have not turned on. */
  needsSetup?: boolean;
}

interface Known extends Identified {
  userId: string;
  /** The entry holds only while `users` still has this very object. */
  user: Row;
  expiresAt: number;
}

const stranger: Identified = { caller: anonymous };
const bounds = { max: 10_000, maxSize: 8 * 1024 * 1024 };

/** A backstop for what the feed cannot see, such as a backup restored under a running server. */
const longestKept = 5 * 60_000;

const isRefusal = (error: unknown): boolean =>
  isSnaplineError(error) && (error.status === 401 || error.status === 403);

/** Tells who is calling. With a warm cache that takes no statement, and gives the same `Caller`. */
export class Authenticator {
  private readonly users = new LRUCache<string, Row>({
    ...bounds,
    ttl: longestKept,
    sizeCalculation: (user) => JSON.stringify(user).length,
  });
  private readonly credentials = new LRUCache<string, Known>({
    ...bounds,
    sizeCalculation: (known, name) => name.length + JSON.stringify(known.caller).length,
  });
  private readonly verifyOutside: OutsideVerifier | null;
  private readonly excluded: string[];
  /** Rises with each eviction. What was read across one may be stale, and is not kept. */
  private generation = 0;
  private catalogVersion = 0;

  constructor(private readonly parts: AuthParts) {
    const { auth } = parts.config;
    this.verifyOutside = createOutsideVerifier(auth, parts.logger);
    this.excluded = (auth.exclude ?? []).map((prefix) => prefix.replace(/\/*$/, '/'));
    parts.changes.listen((userIds) => this.evict(userIds));
  }

  async identify(request: RequestHead): Promise<Identified> {
    try {
      const credential = credentialOf(request);
      if (!credential) return stranger;
      const isCookie = credential.kind === 'cookie' && !credential.isDigest;
      const identified = await (isCookie
        ? this.identifyCookie(credential.text)
        : this.lookUp(credential));
      if (isCookie && identified !== stranger) requireTrustedOrigin(request, this.parts.config);
      if (identified.needsSetup && !isSetupCall(request))
        throw setupRequired(identified.caller.role);
      return identified;
    } catch (error) {
      const isExcluded = this.excluded.some((prefix) => `${request.path}/`.startsWith(prefix));
      if (isExcluded && isRefusal(error)) return stranger;
      throw error;
    }
  }

  /** While this stays the same, and is not null, no caller's rights have changed but by expiry. */
  rightsVersion(): string | null {
    const { changes, catalogs } = this.parts;
    const catalog = catalogs.peek();
    return catalog && changes.isCaughtUp() ? `${this.generation} ${catalog.version}` : null;
  }

  /** A browser keeps sending a dead cookie, which must not shut it out of what is public. */
  async identifyCookie(text: string): Promise<Identified> {
    try {
      return await this.lookUp({ kind: 'cookie', text });
    } catch (error) {
      if (isRefusal(error)) return stranger;
      throw error;
    }
  }

  /** For work that a user has scheduled: the caller that they, or their key, would be now. */
  async callerFor(userId: string, keyId?: string): Promise<Caller> {
    if (keyId !== undefined) {
      const key = await this.parts.database.prisma.apiKey.findUnique({ where: { id: keyId } });
      if (!key) throw tokenInvalid('The API key has been deleted.');
      return (await this.lookUp({ kind: 'key', text: key.hash, isDigest: true })).caller;
    }
    const user = await this.readUser(userId);
    if (user.disabled) throw tokenInvalid('This account is disabled.');
    return { via: 'token', role: String(user.role), userId, claims: user, key: null };
  }

  private async lookUp(credential: Credential): Promise<Identified> {
    const behind = this.parts.changes.catchUp();
    if (behind) await behind;
    const { version } = await this.parts.catalogs.current();
    if (version > this.catalogVersion) {
      // A field of users may have been added, renamed or removed.
      this.catalogVersion = version;
      this.evict('all');
    }
    const name = `${credential.isDigest ? 'digest of ' : ''}${credential.kind} ${credential.text}`;
    const known = this.credentials.get(name);
    const holds = known && known.user === this.users.get(known.userId);
    return holds && known.expiresAt > Date.now() ? known : this.load(name, credential);
  }

  private async load(name: string, credential: Credential): Promise<Identified> {
    const proofGeneration = this.generation;
    const { via, userId, expiresAt, claims, key } = await prove(
      this.parts,
      this.verifyOutside,
      credential,
    );
    if (expiresAt <= Date.now()) throw tokenExpired(key ? 'The API key' : 'The token');
    // Proving an outside token can change its user's role.
    await this.parts.changes.catchUp();
    const user = this.users.get(userId) ?? (await this.readUser(userId));
    if (user.disabled) throw tokenInvalid('This account is disabled.');
    // An outside token is a way in by itself, so it too must pass the gate.
    if (via === 'external') await passGate(this.parts, { id: userId });

    const caller: Caller = {
      via,
      role: String(user.role),
      userId,
      claims: { ...claims, ...user },
      key: key ? { id: key.id, name: key.name, scope: key.scope, tenant: key.tenant } : null,
    };
    const identified = {
      caller,
      key,
      needsSetup: await needsSetup(this.parts, userId, caller.role),
    };
    if (proofGeneration === this.generation) {
      if (!this.users.has(userId)) this.users.set(userId, user);
      this.credentials.set(name, { ...identified, userId, user, expiresAt });
    }
    return identified;
  }

  private readUser(userId: string): Promise<Row> {
    return this.parts.records.run(system, async (context) => {
      const { users } = context.catalog;
      try {
        const { record } = await getRecord(context, users, userId);
        // The keys of records that point at a user change without a write to the user.
        const isStored = (name: string): boolean =>
          users.fieldsByName.get(name)?.storage !== 'children';
        return Object.fromEntries(Object.entries(record).filter(([name]) => isStored(name)));
      } catch (error) {
        const isGone = isSnaplineError(error) && error.code === 'RECORD_NOT_FOUND';
        throw isGone ? tokenInvalid('This account no longer exists.') : error;
      }
    });
  }

  private evict(userIds: string[] | 'all'): void {
    this.generation++;
    if (userIds === 'all') this.users.clear();
    else for (const userId of userIds) this.users.delete(userId);
  }
}

import type { Caller } from '../../core/access/caller';
import type { Mailer } from '../../platform/email/mailer';
import type { JobQueue } from '../../platform/jobs/queue';
import { EmailSignIn } from './accounts/email-sign-in';
import { AccountEmails } from './accounts/emails';
import { createFirstAdmin, type FirstAdmin } from './accounts/first-admin';
import { userRules } from './accounts/rules';
import { Authenticator } from './callers/authenticator';
import { ChangeFeed } from './callers/changes';
import { viewedCaller } from './callers/view-as';
import { deleteExpired } from './expiry';
import { ApiKeys } from './keys/keys';
import { RateLimiter } from './keys/limiter';
import type { RateHeaders } from './keys/meter';
import { ProviderSignIn } from './outside/providers/flow';
import type { AuthParts } from './parts';
import type { RequestHead } from './request';
import { prepareSecrets, resealSecrets } from './second-factor/secrets';
import { ConsoleSessions } from './sessions/console';

export interface Admission {
  caller: Caller;
  /** For the response, whatever its status. */
  headers?: RateHeaders;
}

/** Accounts, sessions and keys, put together for one instance. */
export class Identity {
  readonly parts: AuthParts;
  readonly emails: AccountEmails;
  readonly emailSignIn: EmailSignIn;
  readonly providers: ProviderSignIn;
  readonly keys: ApiKeys;
  readonly consoleSessions: ConsoleSessions;
  private readonly authenticator: Authenticator;
  private readonly limiter: RateLimiter;

  constructor(given: Omit<AuthParts, 'changes'>, jobs: JobQueue, mailer: Mailer) {
    const { database, records, logger } = given;
    const parts = { ...given, changes: new ChangeFeed(database) };
    this.parts = parts;
    this.authenticator = new Authenticator(parts);
    this.limiter = new RateLimiter(database, logger);
    this.emails = new AccountEmails(parts, jobs, mailer);
    this.emailSignIn = new EmailSignIn(parts, jobs, mailer);
    this.providers = new ProviderSignIn(parts, this.emails);
    this.keys = new ApiKeys(parts, this.limiter);
    this.consoleSessions = new ConsoleSessions(parts, this.authenticator);
    records.addRules('users', userRules(parts));
    jobs.addChore(() => deleteExpired(database));
    // During a rotation, an instance that has not been restarted still encrypts with the old secret.
    if (given.config.auth.previousSecret)
      jobs.addChore(async () => void (await resealSecrets(parts)));
  }

  /** Who is calling. It counts nothing, so an open stream can ask again and again. */
  async authenticate(request: RequestHead): Promise<Caller> {
    return this.asViewed((await this.authenticator.identify(request)).caller, request);
  }

  callerFor(userId: string, keyId?: string): Promise<Caller> {
    return this.authenticator.callerFor(userId, keyId);
  }

  rightsVersion(): string | null {
    return this.authenticator.rightsVersion();
  }

  /** Who is calling, with the request counted against their key's rate limit. */
  async admit(request: RequestHead): Promise<Admission> {
    const { caller, key } = await this.authenticator.identify(request);
    const headers = key && (await this.limiter.admit(key));
    return { caller: await this.asViewed(caller, request), headers };
  }

  async prepare(): Promise<FirstAdmin | null> {
    const { config, catalogs, logger } = this.parts;
    const { defaultRole } = config.auth;
    if (!(await catalogs.current()).roles.some(({ name }) => name === defaultRole)) {
      logger.warn(
        `auth.defaultRole is "${defaultRole}": nobody can register until that role exists`,
      );
    }
    await prepareSecrets(this.parts);
    return createFirstAdmin(this.parts);
  }

  close(): Promise<void> {
    return this.limiter.close();
  }

  private asViewed(caller: Caller, request: RequestHead): Caller | Promise<Caller> {
    const viewAs = request.header('x-view-as');
    return viewAs === null ? caller : viewedCaller(this.parts, caller, request, viewAs);
  }
}

import { type Caller, system } from '../../core/access/caller';
import type { Session } from '../../platform/database/session';
import { isSnaplineError } from '../../core/errors';
import { limitExceeded, type Limits } from '../../core/limits';
import { currentTraceId, type Logger } from '../../platform/logging';
import type { Context, Records } from '../../records';
import { backOff } from '../../records/transaction/backoff';
import { ReadLog } from '../../records/transaction/read-log';
import { StaleRead } from '../../records/transaction/stale-reads';
import { LocalDatabase, type LocalParts } from './local/api';
import type { InstanceParts } from './local/instance';
import { withoutSizeLimits } from './local/query';
import { blame } from './refusal';
import { Scope, type ScopeOptions } from './scope';
import { Background, type BackgroundParts } from './services/background';
import { DurableKvStore, providedKvStore } from './services/kv-store';
import { codeLogger } from './services/logger';
import { Schedules } from './services/schedules';
import type { CodeAuth, CodeContext, CodeLogger, Extensions, KvStore, LocalApi } from './types';
import { userOf } from './user';

export interface RuntimeParts
  extends Omit<InstanceParts, 'project'>, Pick<BackgroundParts, 'jobs' | 'mailer' | 'sender'> {
  database: Session;
  records: Records;
  limits: Limits;
  logger: Logger;
  auth: CodeAuth;
}

export type Work<T> = (ctx: CodeContext) => T | Promise<T>;

/** Runs a project's code, and hands it its context. */
export class Runtime {
  readonly db: LocalApi;
  readonly logger: Logger;
  private readonly root: Scope;
  private readonly local: LocalParts;
  private readonly background: Background;
  private readonly schedules: Schedules | undefined;
  private readonly kvStore: KvStore | undefined;
  private readonly codeLogger: CodeLogger;

  constructor(
    private readonly parts: RuntimeParts,
    { workers, schedules = {}, queue, kvStore, project }: Extensions,
  ) {
    this.logger = parts.logger.child({ component: 'code' });
    this.codeLogger = codeLogger(this.logger);
    this.root = new Scope(() => this.db, null, { caller: system, depth: 0 });
    this.local = {
      ...parts,
      project,
      limits: withoutSizeLimits(parts.limits),
      logger: this.logger,
    };
    this.db = new LocalDatabase(this.local, this.root);
    this.kvStore = kvStore && providedKvStore(kvStore);
    const runCode = (work: Work<unknown>): Promise<unknown> => this.runGuarded(work);
    this.background = new Background({ ...parts, workers, queue, runCode });
    if (Object.keys(schedules).length > 0)
      this.schedules = new Schedules({ ...parts, runCode }, schedules);
  }

  async start(): Promise<void> {
    await this.schedules?.start();
    await this.background.start();
  }

  /** For code that no record operation called: an endpoint, a job, a plugin's start. */
  async run<T>(work: Work<T>, caller: Caller = system): Promise<T> {
    return this.enter(this.root.child({ caller, depth: 0 }), work);
  }

  /** The same for code that handles one request or one job, whose reads are guarded: see `guarded`. */
  runGuarded<T>(work: Work<T>, caller: Caller = system): Promise<T> {
    return this.guarded(
      (reads) => this.root.child({ caller, depth: 0, reads }),
      async (scope) => this.enter(scope, work),
    );
  }

  /** A scope inside the code that is running now, if any is. */
  nestedScope(what: string, options: Omit<ScopeOptions, 'depth'>): Scope {
    const { limits } = this.parts;
    const outer = this.root.innermost();
    if (outer.depth < limits.hookDepth) return outer.child({ ...options, depth: outer.depth + 1 });
    const problem = `${what} was set off by too many other hooks; use db.raw to break the circle.`;
    throw limitExceeded(limits, 'hookDepth', problem);
  }

  /** For code that takes part in a record operation, and in its transaction if it has one. */
  async during<T>(context: Context, what: string, work: Work<T>): Promise<T> {
    const open = context.session.inTransaction ? context : undefined;
    const scope = this.nestedScope(what, { caller: originOf(context), open });
    return this.settle(scope, what, () => this.enter(scope, work));
  }

  /** For code that follows a commit. It never rejects. */
  async afterwards(caller: Caller, what: string, work: Work<unknown>): Promise<void> {
    try {
      await this.guarded(
        (reads) => this.nestedScope(what, { caller, reads }),
        (scope) => this.settle(scope, what, () => this.enter(scope, work)),
      );
    } catch (err) {
      this.logger.error({ err }, `${what} failed after its write had been committed`);
    }
  }

  enter<T>(scope: Scope, work: (ctx: CodeContext) => T): T {
    return scope.enter(() => work(this.contextOf(scope)));
  }

  /** Waits for code that has been started in a scope, for as long as it is allowed, then ends the scope. */
  async settle<T>(scope: Scope, what: string, start: () => T | Promise<T>): Promise<T> {
    const { limits } = this.parts;
    let timer: NodeJS.Timeout | undefined;
    const timedOut = new Promise<never>((_, reject) => {
      const late = (): void =>
        reject(limitExceeded(limits, 'hookTimeout', `${what} took too long.`));
      timer = setTimeout(late, limits.hookTimeout);
    });
    try {
      const result = await Promise.race([start(), timedOut]);
      await scope.finish();
      return result;
    } catch (error) {
      await scope.abandon();
      throw blame(what, error);
    } finally {
      clearTimeout(timer);
    }
  }

  /**
   * Code outside a transaction cannot overwrite a value that has changed since it read it. It runs
   * again instead, if it has changed nothing yet.
   */
  private async guarded<T>(
    begin: (reads: ReadLog) => Scope,
    run: (scope: Scope) => Promise<T>,
  ): Promise<T> {
    const deadline = performance.now() + this.parts.limits.hookTimeout;
    for (let attempt = 1; ; attempt++) {
      const scope = begin(new ReadLog());
      try {
        return await run(scope);
      } catch (error) {
        const isStale = isSnaplineError(error) && error.cause instanceof StaleRead;
        if (!isStale || scope.effects > 0 || performance.now() > deadline) throw error;
        await backOff(attempt);
      }
    }
  }

  private contextOf(scope: Scope): CodeContext {
    return {
      db: new LocalDatabase(this.local, scope),
      user: userOf(scope.caller),
      logger: this.codeLogger,
      kvStore: this.kvStore ?? new DurableKvStore(this.parts.database, scope),
      queue: this.background.queueIn(scope),
      email: this.background.emailIn(scope),
      auth: this.parts.auth,
      traceId: currentTraceId(),
    };
  }
}

/** Whom an operation is for, whoever's rights it has. */
export function originOf({ callOptions, caller }: Context): Caller {
  return callOptions.onBehalfOf ?? caller;
}

import { AsyncLocalStorage } from 'node:async_hooks';
import { PrismaPg } from '@prisma/adapter-pg';
import type pg from 'pg';
import { SnaplineError } from '../../core/errors';
import { connectionOptions, type ConnectionSettings } from './connection';
import { databaseFailure, isOutage, unavailable } from './failure';
import { type Prisma, PrismaClient } from './generated/client';
import { grantAdvice, type GrantSettings, permissionDenied } from './grants';
import { HeldTables } from './held-tables';
import { ConnectionMonitor } from './monitor';
import { Participants } from './participants';
import { Pool } from './pool';
import { Runner, type RunnerOptions } from './runner';
import type { AfterCommit, RunOptions, Session, Statement } from './session';

export type SystemTables = Prisma.TransactionClient;

export interface DatabaseOptions extends ConnectionSettings, GrantSettings, RunnerOptions {
  poolSize: number;
  /** How many statements may wait for a connection before requests are refused. */
  maxWaiting?: number;
  /** After how many milliseconds an unused connection is closed. */
  idleTimeout?: number;
  /** Hears of a connection that broke while nothing was waiting on it. */
  onError(error: Error): void;
}

interface Claim {
  client?: pg.PoolClient;
}

const connectTimeout = 5_000;
const longestTransaction = 24 * 60 * 60 * 1_000;
const statement = (sql: string): Statement => ({ sql, parameters: [] });

class TransactionSession implements Session {
  readonly inTransaction = true;

  constructor(
    private readonly client: pg.PoolClient,
    private readonly runner: Runner,
    private readonly callbacks: AfterCommit[],
    readonly participants: Participants,
    /** Absent where this transaction may be the one that holds them. */
    private readonly held?: HeldTables,
  ) {}

  run(statement: Statement, options?: RunOptions): Promise<(string | null)[][]> {
    return this.runner.run(this.client, statement, options, this.held);
  }

  transaction<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return work(this);
  }

  async savepoint<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const callbacksBefore = this.callbacks.length;
    // A name stands for the newest savepoint that has it, so one name serves every depth.
    await this.run(statement('savepoint nested'));
    try {
      return await this.participants.savepoint(async () => {
        const result = await work(this);
        await this.run(statement('release nested'));
        return result;
      });
    } catch (error) {
      this.callbacks.length = callbacksBefore;
      await this.run(statement('rollback to nested'));
      await this.run(statement('release nested'));
      throw error;
    }
  }

  afterCommit(callback: AfterCommit): void {
    this.callbacks.push(callback);
  }

  async commitParticipants(): Promise<void> {
    if (this.participants.isEmpty) return;
    // After a failure that someone caught, `commit` rolls back without a word; a statement fails.
    await this.run(statement('select'));
    await this.participants.commit();
  }
}

/** The one pool, shared by Prisma (the system tables) and by plain SQL (the records). */
export class Database implements Session {
  readonly inTransaction = false;
  readonly pool: Pool;
  readonly monitor: ConnectionMonitor;
  readonly prisma: PrismaClient;
  readonly grants: GrantSettings;
  /** Hears when a statement or a transaction of this session has ended. */
  onUse: (() => void) | undefined;
  private readonly runner: Runner;
  private readonly held: HeldTables;
  private readonly maxWaiting: number;
  private readonly claims = new AsyncLocalStorage<Claim>();

  constructor(options: DatabaseOptions) {
    this.runner = new Runner(options);
    this.grants = { schema: options.schema, apiRoles: options.apiRoles };
    const connection = {
      ...connectionOptions(options),
      connectionTimeoutMillis: connectTimeout,
      application_name: 'snapline',
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
    };
    this.pool = new Pool({
      ...connection,
      max: options.poolSize,
      idleTimeoutMillis: options.idleTimeout ?? 10_000,
    });
    this.maxWaiting = options.maxWaiting ?? Infinity;
    this.monitor = new ConnectionMonitor(connection);
    this.held = new HeldTables(this.monitor);
    this.pool.on('error', options.onError);
    // A checked-out client without a listener would end the process; its next statement fails.
    this.pool.on('connect', (client) => client.on('error', () => undefined));
    this.prisma = new PrismaClient({ adapter: new PrismaPg(this.poolForPrisma()) });
  }

  /** Why a new request should be turned away at once, if it should. */
  refusal(): SnaplineError | null {
    if (this.monitor.isUnresponsive)
      return unavailable('The database does not answer; try again shortly.');
    if (this.pool.waitingCount < this.maxWaiting) return null;
    return unavailable(
      `The server is overloaded; try again shortly. At most ${this.maxWaiting} requests wait for the database (setting database.maxWaiting).`,
    );
  }

  async run(statement: Statement, options?: RunOptions): Promise<(string | null)[][]> {
    const client = await this.pool.connect().catch(this.notConnected);
    let broken = false;
    try {
      return await this.runner.run(client, statement, options, this.held, false);
    } catch (error) {
      broken = isOutage(error);
      throw error;
    } finally {
      client.release(broken || this.runner.isSpent(client));
      this.onUse?.();
    }
  }

  async transaction<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const client = await this.pool.connect().catch(this.notConnected);
    const callbacks: AfterCommit[] = [];
    const participants = new Participants();
    const session = new TransactionSession(client, this.runner, callbacks, participants, this.held);
    let broken = false;
    let result: T;
    try {
      await this.runner.run(client, statement('begin'));
      result = await work(session);
      await session.commitParticipants();
      await this.runner.run(client, statement('commit'));
    } catch (error) {
      await client.query('rollback').catch(() => (broken = true));
      throw error;
    } finally {
      client.release(broken || this.runner.isSpent(client));
      this.onUse?.();
      if (!participants.isEmpty) await participants.close();
    }
    for (const callback of callbacks) await callback();
    return result;
  }

  savepoint<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return this.transaction(work);
  }

  /** One transaction in which both Prisma and plain SQL write. */
  async systemTransaction<T>(
    work: (tables: SystemTables, session: Session) => Promise<T>,
  ): Promise<T> {
    const claim: Claim = {};
    const callbacks: AfterCommit[] = [];
    const participants = new Participants();
    const run = async (tables: SystemTables): Promise<T> => {
      if (!claim.client) throw new Error('Prisma began a transaction outside the shared pool.');
      const session = new TransactionSession(claim.client, this.runner, callbacks, participants);
      const result = await work(tables, session);
      await session.commitParticipants();
      return result;
    };
    const result = await this.claims
      .run(claim, async () =>
        this.prisma.$transaction(run, { maxWait: connectTimeout * 2, timeout: longestTransaction }),
      )
      .finally(() => participants.close())
      .catch(this.explainDenial);
    this.onUse?.();
    for (const callback of callbacks) await callback();
    return result;
  }

  afterCommit(callback: AfterCommit): void {
    void callback();
  }

  async close(): Promise<void> {
    await this.prisma.$disconnect();
    await Promise.all([this.pool.end(), this.monitor.close()]);
    // Until then, Node.js 20 visits it for every promise that the process makes.
    this.claims.disable();
  }

  private readonly explainDenial = async (cause: unknown): Promise<never> => {
    const isDenied = databaseFailure(cause)?.code === permissionDenied;
    if (!isDenied || !(cause instanceof Error)) throw cause;
    const advice = await grantAdvice(this, this.grants);
    const reason = advice ?? `The database refused Snapline's role: ${cause.message}.`;
    throw new SnaplineError('SCHEMA_CONFLICT', `Nothing was changed. ${reason}`, { cause });
  };

  private readonly notConnected = (error: unknown): never => {
    this.monitor.ping();
    throw error;
  };

  /** The pool, but noting which connection Prisma takes for a `systemTransaction`. */
  private poolForPrisma(): pg.Pool {
    const connect = async (): Promise<pg.PoolClient> => {
      const claim = this.claims.getStore();
      const client = await this.pool.connect();
      if (claim) claim.client ??= client;
      return client;
    };
    return new Proxy(this.pool, {
      get: (pool, property) => {
        if (property === 'connect') return connect;
        const value: unknown = Reflect.get(pool, property);
        return typeof value === 'function' ? value.bind(pool) : value;
      },
    });
  }
}

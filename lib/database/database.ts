import { AsyncLocalStorage } from 'node:async_hooks';
import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { isOutage } from './failure';
import { type Prisma, PrismaClient } from './generated/client';
import { HeldTables } from './held-tables';
import { Runner } from './runner';
import type { RunOptions, Session, Statement } from './session';

export type SystemTables = Prisma.TransactionClient;

export interface DatabaseOptions {
  url: string;
  poolSize: number;
  /** Prepared statements. A pooler in transaction mode may not support them. */
  prepare: boolean;
  /** Hears of a connection that broke while nothing was waiting on it. */
  onError(error: Error): void;
  /** Hears of each statement that a session runs. */
  onStatement?(sql: string): void;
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
    private readonly callbacks: (() => void)[],
    /** Absent where this transaction may be the one that holds them. */
    private readonly held?: HeldTables,
  ) {}

  run(statement: Statement, options?: RunOptions): Promise<(string | null)[][]> {
    return this.runner.run(this.client, statement, options, this.held);
  }

  transaction<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return work(this);
  }

  afterCommit(callback: () => void): void {
    this.callbacks.push(callback);
  }
}

/** The one pool, shared by Prisma (the system tables) and by plain SQL (the records). */
export class Database implements Session {
  readonly inTransaction = false;
  readonly pool: pg.Pool;
  readonly prisma: PrismaClient;
  private readonly runner: Runner;
  private readonly held: HeldTables;
  private readonly claims = new AsyncLocalStorage<Claim>();

  constructor(options: DatabaseOptions) {
    this.runner = new Runner(options.prepare, options.onStatement);
    const connection = {
      connectionString: options.url,
      connectionTimeoutMillis: connectTimeout,
      application_name: 'snapline',
    };
    this.pool = new pg.Pool({ ...connection, max: options.poolSize });
    this.held = new HeldTables(connection);
    this.pool.on('error', options.onError);
    // A checked-out client without a listener would end the process; its next statement fails.
    this.pool.on('connect', (client) => client.on('error', () => undefined));
    this.prisma = new PrismaClient({ adapter: new PrismaPg(this.poolForPrisma()) });
  }

  async run(statement: Statement, options?: RunOptions): Promise<(string | null)[][]> {
    const client = await this.pool.connect();
    let broken = false;
    try {
      return await this.runner.run(client, statement, options, this.held);
    } catch (error) {
      broken = isOutage(error);
      throw error;
    } finally {
      client.release(broken || this.runner.isSpent(client));
    }
  }

  async transaction<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const client = await this.pool.connect();
    const callbacks: (() => void)[] = [];
    let broken = false;
    let result: T;
    try {
      await this.runner.run(client, statement('begin'));
      result = await work(new TransactionSession(client, this.runner, callbacks, this.held));
      await this.runner.run(client, statement('commit'));
    } catch (error) {
      await client.query('rollback').catch(() => (broken = true));
      throw error;
    } finally {
      client.release(broken || this.runner.isSpent(client));
    }
    for (const callback of callbacks) callback();
    return result;
  }

  /** One transaction in which both Prisma and plain SQL write. */
  async systemTransaction<T>(
    work: (tables: SystemTables, session: Session) => Promise<T>,
  ): Promise<T> {
    const claim: Claim = {};
    const callbacks: (() => void)[] = [];
    const run = (tables: SystemTables): Promise<T> => {
      if (!claim.client) throw new Error('Prisma began a transaction outside the shared pool.');
      return work(tables, new TransactionSession(claim.client, this.runner, callbacks));
    };
    const result = await this.claims.run(claim, async () =>
      this.prisma.$transaction(run, { maxWait: connectTimeout * 2, timeout: longestTransaction }),
    );
    for (const callback of callbacks) callback();
    return result;
  }

  afterCommit(callback: () => void): void {
    callback();
  }

  async close(): Promise<void> {
    await this.prisma.$disconnect();
    await Promise.all([this.pool.end(), this.held.close()]);
  }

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

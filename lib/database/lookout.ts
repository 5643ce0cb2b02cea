import pg from 'pg';

const longestSilence = 3_000;
const retryInterval = 250;

const isTimeout = (error: unknown): boolean =>
  error instanceof Error && /timeout/i.test(error.message);

/**
 * A connection apart from the main pool, for asking why that pool's statements are waiting. A
 * database that is frozen or cut off refuses nothing, so only its silence here tells of the outage.
 */
export class Lookout {
  isSilent = false;
  private nextTry: NodeJS.Timeout | undefined;
  private readonly pool: pg.Pool;

  constructor(options: pg.PoolConfig) {
    this.pool = new pg.Pool({
      ...options,
      max: 1,
      idleTimeoutMillis: 1_000,
      connectionTimeoutMillis: longestSilence,
      query_timeout: longestSilence,
    });
    // A lost connection shows in the next question, and the main pool reports it.
    this.pool.on('error', () => undefined);
  }

  /** No rows after a failure. After silence, it goes on asking until the database is heard from. */
  async ask<Row extends pg.QueryResultRow>(sql: string): Promise<Row[]> {
    try {
      const { rows } = await this.pool.query<Row>(sql);
      this.isSilent = false;
      return rows;
    } catch (error) {
      this.isSilent = isTimeout(error);
      clearTimeout(this.nextTry);
      if (this.isSilent) this.nextTry = setTimeout(() => this.listen(), retryInterval).unref();
      return [];
    }
  }

  listen(): void {
    if (this.pool.waitingCount === 0) void this.ask('select');
  }

  async close(): Promise<void> {
    clearTimeout(this.nextTry);
    await this.pool.end();
  }
}

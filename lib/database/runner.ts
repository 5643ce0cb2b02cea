import type pg from 'pg';
import { cancelStatement } from './cancel';
import type { RunOptions, Statement } from './session';

const asText = { getTypeParser: () => (value: string) => value };
const preparedPerConnection = 200;

interface ConnectionState {
  /** The name of each prepared statement, by its tag and text. */
  prepared: Map<string, string>;
  cancelled: boolean;
}

/** Runs statements on pooled connections, and keeps what must be known about each connection. */
export class Runner {
  private readonly states = new WeakMap<pg.PoolClient, ConnectionState>();

  constructor(
    private readonly prepare: boolean,
    private readonly onStatement?: (sql: string) => void,
  ) {}

  async run(
    client: pg.PoolClient,
    statement: Statement,
    options: RunOptions = {},
  ): Promise<(string | null)[][]> {
    const state = this.stateOf(client);
    this.onStatement?.(statement.sql);
    const cancel = (): void => {
      state.cancelled = true;
      cancelStatement(client);
    };
    const timer = options.timeout ? setTimeout(cancel, options.timeout) : undefined;
    try {
      const result = await client.query<(string | null)[]>({
        name: this.nameOf(state, statement, options),
        text: statement.sql,
        values: [...statement.parameters],
        rowMode: 'array',
        types: asText,
      });
      return result.rows;
    } finally {
      clearTimeout(timer);
    }
  }

  /**
   * Whether a connection should be closed instead of used again: a late cancel could hit its next
   * statement, and prepared statements are freed only with their connection.
   */
  isSpent(client: pg.PoolClient): boolean {
    const state = this.stateOf(client);
    return state.cancelled || state.prepared.size >= preparedPerConnection;
  }

  private nameOf(
    state: ConnectionState,
    statement: Statement,
    options: RunOptions,
  ): string | undefined {
    if (!this.prepare || options.reuse === undefined) return undefined;
    const key = options.reuse + statement.sql;
    let name = state.prepared.get(key);
    if (name === undefined && state.prepared.size < preparedPerConnection) {
      name = `s${state.prepared.size}`;
      state.prepared.set(key, name);
    }
    return name;
  }

  private stateOf(client: pg.PoolClient): ConnectionState {
    let state = this.states.get(client);
    if (!state) {
      state = { prepared: new Map(), cancelled: false };
      this.states.set(client, state);
    }
    return state;
  }
}

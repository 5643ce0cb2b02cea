import pg from 'pg';

/** Runs SQL and answers its rows, as objects. */
export type RunSql = (text: string, parameters?: unknown[]) => Promise<pg.QueryResultRow[]>;

/** Each call has a connection of its own, so nothing is left to close. */
export function sqlOn(url: string): RunSql {
  return async (text, parameters) => {
    const client = new pg.Client(url);
    await client.connect();
    try {
      return (await client.query(text, parameters)).rows;
    } finally {
      await client.end();
    }
  };
}

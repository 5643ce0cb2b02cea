import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { inject } from 'vitest';

/** Runs SQL and answers its rows, as objects. */
export type RunSql = (text: string, parameters?: unknown[]) => Promise<pg.QueryResultRow[]>;

export interface TestDatabase {
  url: string;
  sql: RunSql;
  drop(): Promise<void>;
}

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

/** A fresh database, migrated unless asked otherwise. */
export async function createTestDatabase({ migrated = true } = {}): Promise<TestDatabase> {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  const onServer = sqlOn(inject('postgresUrl'));
  await onServer(`create database ${name} template ${migrated ? 'snapline' : 'template0'}`);
  const url = inject('postgresUrl').replace('/postgres?', `/${name}?`);
  return {
    url,
    sql: sqlOn(url),
    drop: async () => void (await onServer(`drop database if exists ${name} with (force)`)),
  };
}

import { randomUUID } from 'node:crypto';
import { inject } from 'vitest';
import { type RunSql, sqlOn } from './sql';

export interface TestDatabase {
  url: string;
  sql: RunSql;
  drop(): Promise<void>;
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

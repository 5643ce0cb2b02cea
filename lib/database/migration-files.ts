import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

export interface Migration {
  name: string;
  sql: string;
}

/** Each bundler defines this as the JSON of the migrations, so that a bundle needs no files. */
declare const BUNDLED_MIGRATIONS: string | undefined;

export function readMigrations(projectRoot: string): Migration[] {
  const folder = path.join(/* turbopackIgnore: true */ projectRoot, 'prisma', 'migrations');
  const fileOf = (name: string): string => path.join(folder, name, 'migration.sql');
  return readdirSync(folder)
    .filter((name) => existsSync(fileOf(name)))
    .sort()
    .map((name) => ({ name, sql: readFileSync(fileOf(name), 'utf8') }));
}

/** The migrations of this release, oldest first. */
export const migrations: readonly Migration[] =
  typeof BUNDLED_MIGRATIONS === 'string'
    ? JSON.parse(BUNDLED_MIGRATIONS)
    : readMigrations(path.join(import.meta.dirname, '..', '..'));

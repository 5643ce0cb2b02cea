import type { CodeContext, Extensions } from '../extensions/types';
import type { SchemaPermission } from '../models/define';

export interface SeederContext extends CodeContext {
  /** Started with `--seed-append`, so earlier runs may have left their records. */
  append: boolean;
}

export interface Seeder {
  /** Unset, the file's name. A database remembers by it that the seeder has run. */
  name?: string;
  /** `db` is one transaction. */
  run(context: SeederContext): unknown;
}

/** What the config and a plugin can both add to an app. */
export interface Contribution extends Omit<Extensions, 'listeners' | 'project'> {
  /** The rule for each action that a model of the project says nothing about. */
  defaultPermission?: SchemaPermission;
  /** Roles to create, besides those that the models' rules name. */
  roles?: readonly string[];
  /** By the names that models give as their `adapter`. */
  adapters?: Record<string, object>;
  seeders?: Seeder[];
}

export interface Contributor {
  source: string;
  gives: Contribution;
}

export const providerNames = [
  'logger',
  'email',
  'kvStore',
  'queue',
  'idGenerator',
  'storage',
] as const;

export function defineSeeder(seeder: Seeder | Seeder['run']): Seeder {
  return typeof seeder === 'function' ? { run: seeder } : seeder;
}

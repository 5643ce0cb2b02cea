import path from 'node:path';
import { z } from 'zod';
import { StartupError } from '../platform/config/startup-error';
import { crudAdapter } from './crud/adapter';
import { isCrudSource } from './crud/source';
import { jsonAdapter } from './json/adapter';
import { markdownAdapter } from './markdown/adapter';
import { memoryAdapter } from './memory';
import { isStorageAdapter, type StorageAdapter } from './storage';

const factories = { memory: memoryAdapter, json: jsonAdapter, markdown: markdownAdapter };
const described = z.looseObject({ type: z.enum(['memory', 'json', 'markdown']) });

function adapterFrom(name: string, value: unknown): StorageAdapter {
  if (name === 'postgres') throw new StartupError('The adapter name "postgres" is taken.');
  if (isStorageAdapter(value)) return value;
  if (isCrudSource(value)) return crudAdapter(value);
  if ('executeQuery' in Object(value)) {
    throw new StartupError(
      `adapters.${name} is one of Datrix's adapters. For PostgreSQL, remove it and set DATABASE_URL; for files, use jsonAdapter.`,
    );
  }
  const parsed = described.safeParse(value);
  if (!parsed.success) {
    const types = Object.keys(factories).join(', ');
    throw new StartupError(
      `adapters.${name} must be an adapter, or an object whose "type" is one of ${types}.`,
    );
  }
  const { type, ...options } = parsed.data;
  // Each factory checks its own options.
  return factories[type](options as never);
}

/** The `adapters` of a project's config. JSON and YAML give `{ type, ...options }` for each. */
export function adaptersFrom(
  given: Record<string, unknown> | undefined,
  folder: string,
): Record<string, StorageAdapter> {
  const entries = Object.entries(given ?? {}).map(([name, value]) => {
    const adapter = adapterFrom(name, value);
    adapter.anchor?.(folder);
    return [name, adapter] as const;
  });
  return Object.fromEntries(entries);
}

/** These two need no config, so the console can use them. */
export function withBuiltInAdapters(
  named: Record<string, StorageAdapter> | undefined,
  dataDir: string,
): Record<string, StorageAdapter> {
  const json = jsonAdapter({ root: path.join(/* turbopackIgnore: true */ dataDir, 'json') });
  return { memory: memoryAdapter(), json, ...named };
}

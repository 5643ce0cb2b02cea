import { type ConfigSource, loadConfig, type ResolvedConfig } from '../config';
import { createLogger } from '../logging';
import { type App, createApp } from './app';
import { prepareApp } from './first-admin';
import { type OpenDatabase, openDatabase, type OpenOptions } from './open-database';
import { exitOnSignal } from './signals';

/**
 * Runs a command's work on the migrated database: DATABASE_URL, the embedded server of a running
 * Snapline, or else the embedded server started for the purpose and stopped afterwards.
 */
export async function withDatabase<T>(
  source: ConfigSource,
  work: (config: ResolvedConfig) => Promise<T>,
  { unmigrated }: Pick<OpenOptions, 'unmigrated'> = {},
): Promise<T> {
  const restoreSignals = exitOnSignal();
  let database: OpenDatabase | undefined;
  try {
    database = await openDatabase(loadConfig(source), {
      join: true,
      unmigrated,
      onCrash: console.error,
    });
    return await work(database.config);
  } finally {
    await database?.close();
    restoreSignals();
  }
}

/** The same, with a ready app. Logs go to standard error, which leaves standard output to `work`. */
export function withApp<T>(
  source: ConfigSource,
  work: (app: App, config: ResolvedConfig) => Promise<T>,
): Promise<T> {
  return withDatabase(source, async (config) => {
    const app = createApp({ config, logger: createLogger(config, process.stderr) });
    try {
      process.stderr.write(await prepareApp(app));
      return await work(app, config);
    } finally {
      await app.close();
    }
  });
}

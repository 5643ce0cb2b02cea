import { anonymous } from '../access/caller';
import { CatalogStore } from '../catalog/store';
import type { ResolvedConfig } from '../config';
import { Database } from '../database/database';
import type { Serve } from '../http/message';
import { type FetchHandler, toFetchHandler } from '../http/mounts/fetch';
import { apiRoutes, type Services } from '../http/routes';
import { createServe } from '../http/serve';
import type { Logger } from '../logging';
import { Records } from '../records';

export interface AppOptions {
  config: ResolvedConfig;
  logger: Logger;
  /** Hears of each SQL statement of the record operations. */
  onStatement?(sql: string): void;
}

export interface FirstAdmin {
  email: string;
  /** Null when it came from the settings. */
  password: string | null;
}

export interface App extends Services {
  logger: Logger;
  serve: Serve;
  handle: FetchHandler;
  /** Run once the database is migrated. */
  prepare(): Promise<{ firstAdmin: FirstAdmin | null }>;
  close(): Promise<void>;
}

/** The composition root: every part is made here, and gets what it needs as arguments. */
export function createApp({ config, logger, onStatement }: AppOptions): App {
  const database = new Database({
    ...config.database,
    onStatement,
    onError: (err) => logger.warn({ err }, 'An idle database connection was lost'),
  });
  const catalogs = new CatalogStore(database);
  const records = new Records(database, catalogs, config.limits);
  const services = { config, database, catalogs, records };
  const serve = createServe({ routes: apiRoutes(services), logger, authenticate: () => anonymous });

  return {
    ...services,
    logger,
    serve,
    handle: toFetchHandler(serve),
    async prepare() {
      await catalogs.refresh();
      return { firstAdmin: null };
    },
    close: () => database.close(),
  };
}

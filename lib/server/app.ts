import { admitPreview, draftSteps, releaseClock } from '../features/drafts';
import { withBuiltInAdapters } from '../storage/config';
import { AdapterRegistry } from '../storage/registry';
import type { StorageAdapter } from '../storage/storage';
import type { FirstAdmin } from '../features/auth/accounts/first-admin';
import { Identity } from '../features/auth/identity';
import { CatalogStore } from '../platform/catalog/store';
import type { ResolvedConfig } from '../platform/config';
import { Database } from '../platform/database/database';
import { checkExtensions } from '../project/extensions/check';
import { declaredEndpoints } from '../project/extensions/endpoints';
import { requireNamesKept } from '../project/extensions/names';
import type { Work } from '../project/extensions/runtime';
import { providedLogger } from '../project/extensions/services/logger';
import type { Extensions, LocalApi } from '../project/extensions/types';
import { EventFeed } from '../features/events';
import { deleteOldEvents } from '../features/history';
import { deleteExpiredAnswers } from '../features/idempotency';
import { withCors } from '../api/http/cors';
import type { Serve } from '../api/http/message';
import { type FetchHandler, toFetchHandler } from '../api/http/mounts/fetch';
import { rebased } from '../api/http/rebase';
import { apiRoutes, type Services } from '../api/http/routes';
import { createServe } from '../api/http/serve';
import { JobQueue } from '../platform/jobs/queue';
import type { Logger } from '../platform/logging';
import { Migrator } from '../features/schema-changes/migrator';
import { Streams } from '../features/realtime';
import { Records } from '../records';
import { Invitations, tenantSteps } from '../features/tenants';
import { Staging } from '../features/transfer';
import { Uploads } from '../features/uploads';
import { connectCode } from './code';
import { checkGrants, closeOpenTables } from './grants';
import { Webhooks } from '../features/webhooks';

export interface AppOptions {
  config: ResolvedConfig;
  logger: Logger;
  /** The project's own code. */
  extensions?: Extensions;
  /** By the names that definitions use. */
  adapters?: Record<string, StorageAdapter>;
  /** Hears of each SQL statement of the record operations. */
  onStatement?(sql: string): void;
}

export interface App extends Services {
  serve: Serve;
  handle: FetchHandler;
  /** Whether a path is the API's or an endpoint's, rather than a page's. */
  serves(path: string): boolean;
  db: LocalApi;
  /** Gives a plugin's or a seeder's code the context that hooks have. */
  runCode<T>(work: Work<T>): Promise<T>;
  /** Run once the database is migrated. */
  prepare(): Promise<{ firstAdmin: FirstAdmin | null }>;
  close(): Promise<void>;
}

/** The composition root: every part is made here, and gets what it needs as arguments. */
export function createApp(options: AppOptions): App {
  const { config, extensions = {}, adapters: named, onStatement } = options;
  checkExtensions(extensions);
  const logger = extensions.logger ? providedLogger(config, extensions.logger) : options.logger;
  const database = new Database({
    ...config.database,
    onStatement,
    onError: (err) => logger.warn({ err }, 'An idle database connection was lost'),
  });
  const catalogs = new CatalogStore(database, config.migration.lockTimeout);
  const adapters = new AdapterRegistry(withBuiltInAdapters(named, config.dataDir), (message) =>
    logger.warn(message),
  );
  const records = new Records(
    database,
    catalogs,
    config.limits,
    adapters,
    config.database.poolSize,
    config.auth.secret,
  );
  const jobs = new JobQueue(database, logger.child({ component: 'jobs' }));
  jobs.addChore(() => deleteOldEvents(database, config.history.retention));
  jobs.addChore(() => deleteExpiredAnswers(database));
  jobs.addChore(() => closeOpenTables(database, logger));
  const feed = new EventFeed(database);
  const code = connectCode(extensions, {
    config,
    database,
    catalogs,
    adapters,
    records,
    jobs,
    logger,
    authParts: () => identity.parts,
  });
  const settings = config.webhooks;
  const webhooks = new Webhooks({ settings, database, catalogs, records, feed, logger }, jobs);
  jobs.addChore(async () =>
    feed.forgetOlderThan(config.realtime.retention, await webhooks.earliestUnread()),
  );
  const authLogger = logger.child({ component: 'auth' });
  const identity = new Identity(
    { config, database, catalogs, records, logger: authLogger },
    jobs,
    code.mailer,
  );
  records.addSteps(...tenantSteps(() => identity.parts.changes.expect()));
  records.addSteps(...draftSteps);
  jobs.addLanes(releaseClock(identity));
  const migrator = new Migrator(database, catalogs, config, adapters);
  migrator.addCheck((catalog, proposal) => requireNamesKept(extensions, catalog, proposal));
  const streams = new Streams({ config, feed, records, identity, logger });
  jobs.addChore(() => migrator.purgeExpired());
  const staging = new Staging(database.prisma, config.limits);
  jobs.addChore(() => staging.deleteExpired());
  const uploads = new Uploads({ config, database, records, logger }, extensions.storage);
  jobs.addChore(() => uploads.sweep());
  const services = {
    config,
    database,
    catalogs,
    adapters,
    records,
    feed,
    streams,
    identity,
    invitations: new Invitations(identity.parts, jobs, code.mailer),
    jobs,
    migrator,
    staging,
    uploads,
    webhooks,
    endpoints: declaredEndpoints(extensions),
    custom: { runtime: code.runtime, code: extensions.resources ?? [] },
    logger,
  };
  const routes = [...code.routes, ...apiRoutes(services)];
  const api = createServe({
    routes,
    logger,
    admit: (incoming) => admitPreview(config, incoming) ?? identity.admit(incoming),
    refusal: () => database.refusal(),
    around: code.around,
  });
  const { prefix, basePath = '' } = config.api;
  const serve = withCors(rebased(rebased(api, prefix, '/api'), basePath, ''), config.cors);

  return {
    ...services,
    serve,
    handle: toFetchHandler(serve),
    serves: code.serves,
    db: code.runtime.db,
    runCode: (work) => code.runtime.run(work),
    async prepare() {
      await catalogs.refresh();
      await checkGrants(database, logger);
      await code.start();
      const firstAdmin = await identity.prepare();
      jobs.start({
        idleInterval: config.database.isEmbedded ? undefined : config.jobs.idleInterval,
      });
      return { firstAdmin };
    },
    async close() {
      streams.close();
      await Promise.all([jobs.stop(), identity.close()]);
      await adapters.close();
      await database.close();
    },
  };
}

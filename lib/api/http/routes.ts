import type { AdapterRegistry } from '../../storage/registry';
import type { Identity } from '../../features/auth/identity';
import type { CatalogStore } from '../../platform/catalog/store';
import type { ResolvedConfig } from '../../platform/config';
import type { Database } from '../../platform/database/database';
import type { EventFeed } from '../../features/events';
import type { Runtime } from '../../project/extensions/runtime';
import type { ResourceCode } from '../../project/extensions/types';
import type { DeclaredEndpoint } from '../../project/extensions/endpoints';
import type { JobQueue } from '../../platform/jobs/queue';
import type { Logger } from '../../platform/logging';
import type { Migrator } from '../../features/schema-changes/migrator';
import type { Streams } from '../../features/realtime';
import type { Records } from '../../records';
import type { Invitations } from '../../features/tenants';
import type { Staging } from '../../features/transfer';
import type { Uploads } from '../../features/uploads';
import type { Webhooks } from '../../features/webhooks';
import { offeringCookie } from './cookie-session';
import type { Route } from './router';
import { abilitiesRoute } from './routes/abilities';
import { activityRoutes } from './routes/activity';
import { adaptersRoute } from './routes/adapters';
import { authRoutes } from './routes/auth';
import { batchRoutes } from './routes/batch';
import { cronRoute } from './routes/cron';
import { exportRoutes } from './routes/export';
import { graphqlRoutes } from './routes/graphql';
import { healthRoute } from './routes/health';
import { historyRoutes } from './routes/history';
import { importRoutes } from './routes/import';
import { keyRoutes } from './routes/keys';
import { mcpRoute } from './routes/mcp';
import { openapiRoutes } from './routes/openapi';
import { passkeyRoutes } from './routes/passkeys';
import { permissionRoutes } from './routes/permissions';
import { recordRoutes } from './routes/records';
import { previewRoutes, releaseRoutes } from './routes/releases';
import { removedRoutes } from './routes/removed';
import { resourceRoutes } from './routes/resources';
import { roleRoutes } from './routes/roles';
import { schemaFileRoutes } from './routes/schema-file';
import { secondFactorRoutes } from './routes/second-factor';
import { sessionRoutes } from './routes/sessions';
import { signInRoutes } from './routes/sign-in';
import { streamRoutes } from './routes/stream';
import { tenantRoutes } from './routes/tenants';
import { uploadRoutes } from './routes/uploads';
import { sharedViewRoutes } from './routes/shared-views';
import { viewRoutes } from './routes/views';
import { webhookRoutes } from './routes/webhooks';
import { localeRoutes } from './routes/locales';

/** What the routes work with. */
export interface Services {
  config: ResolvedConfig;
  database: Database;
  catalogs: CatalogStore;
  adapters: AdapterRegistry;
  records: Records;
  feed: EventFeed;
  streams: Streams;
  identity: Identity;
  invitations: Invitations;
  jobs: JobQueue;
  migrator: Migrator;
  staging: Staging;
  logger: Logger;
  uploads: Uploads;
  webhooks: Webhooks;
  /** The project's own, for the OpenAPI document. */
  endpoints: DeclaredEndpoint[];
  /** The project's code and what runs it, for the fields that it adds to GraphQL. */
  custom: { runtime: Runtime; code: ResourceCode[] };
}

/** For a route whose answers can hold a token, a key, a ticket or a link that signs someone in. */
function carryingSecrets(route: Route): Route {
  return {
    ...route,
    handle: async (call) => ({ ...(await route.handle(call)), compressible: false }),
  };
}

/** The first route that matches wins, so `/api/:resource/_x` must stand before `recordRoutes`. */
export function apiRoutes(services: Services): Route[] {
  const { config, database, catalogs, records, identity } = services;
  const { limits } = config;
  return [
    ...historyRoutes(records, limits),
    ...exportRoutes(records, limits),
    ...uploadRoutes(services),
    ...recordRoutes(records, config),
    ...batchRoutes(records, config),
    ...releaseRoutes(records, config),
    ...previewRoutes(records, config).map(carryingSecrets),
    ...resourceRoutes(services),
    ...removedRoutes(services),
    ...schemaFileRoutes(services),
    ...permissionRoutes(services),
    ...roleRoutes(catalogs, limits),
    ...localeRoutes(services),
    abilitiesRoute(services),
    adaptersRoute(services.adapters),
    ...viewRoutes(services),
    ...sharedViewRoutes(services),
    ...[
      ...streamRoutes(services),
      ...authRoutes(identity),
      ...secondFactorRoutes(identity.parts),
      ...passkeyRoutes(identity.parts),
      ...sessionRoutes(identity.parts),
      ...signInRoutes(identity),
      ...keyRoutes(identity),
      ...tenantRoutes(identity, services.invitations),
      ...webhookRoutes(services.webhooks, limits),
    ].map((route) => carryingSecrets(offeringCookie(identity.parts, route))),
    ...importRoutes({ ...services, tableSchema: config.database.schema }, limits),
    ...activityRoutes(records),
    ...graphqlRoutes(services),
    ...openapiRoutes(services),
    mcpRoute(services),
    cronRoute(services.jobs, config.jobs.cronSecret),
    healthRoute(database),
  ];
}

/** Whether a path is the API's, rather than a page's or next-auth's. */
export function isApiPath(path: string): boolean {
  return /^\/(api(?!\/auth(\/|$))|v1|stream|auth|token|graphql|openapi\.json|docs|health)(\/|$)/.test(
    path,
  );
}

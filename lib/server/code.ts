import { senderOf } from '../features/auth/accounts/emails';
import type { AuthParts } from '../features/auth/parts';
import type { CatalogStore } from '../platform/catalog/store';
import type { ResolvedConfig } from '../platform/config';
import type { Database } from '../platform/database/database';
import { createMailer, type Mailer } from '../platform/email/mailer';
import { unknownNames } from '../project/extensions/names';
import { concernsRecords, ProjectCode } from '../project/extensions/project-code';
import { Runtime } from '../project/extensions/runtime';
import { codeAuth } from '../project/extensions/services/auth';
import { deleteExpiredKeys } from '../project/extensions/services/kv-store';
import type { Extensions } from '../project/extensions/types';
import { endpointRoutes } from '../api/http/code/endpoints';
import { middlewareAround } from '../api/http/code/middleware';
import { pathUnder } from '../api/http/rebase';
import type { Route } from '../api/http/router';
import { isApiPath } from '../api/http/routes';
import type { Around } from '../api/http/serve';
import type { JobQueue } from '../platform/jobs/queue';
import type { Logger } from '../platform/logging';
import type { Records } from '../records';
import type { AdapterRegistry } from '../storage/registry';

interface CodeParts {
  config: ResolvedConfig;
  database: Database;
  catalogs: CatalogStore;
  adapters: AdapterRegistry;
  records: Records;
  jobs: JobQueue;
  logger: Logger;
  /** Accounts are made later, since they send their emails through the project's mailer. */
  authParts(): AuthParts;
}

/** A project's code, connected to the parts of an app. */
export interface ConnectedCode {
  runtime: Runtime;
  mailer: Mailer;
  routes: Route[];
  around: Around | undefined;
  serves(path: string): boolean;
  start(): Promise<void>;
}

const isPagePath = (path: string): boolean => /^\/(admin|account)(\/|$)/.test(path);

/** next-auth signs the console in, and runs in Next.js although its paths are under /api. */
const isNextAuthPath = (path: string): boolean => /^\/api\/auth(\/|$)/.test(path);

function mailerOf({ email }: Extensions, { config, logger }: CodeParts): Mailer {
  if (email) return async (message) => void (await email.send(message));
  return createMailer(config.email.smtpUrl, logger.child({ component: 'email' }));
}

export function connectCode(extensions: Extensions, parts: CodeParts): ConnectedCode {
  const { config, database, records, jobs } = parts;
  const { api, limits } = config;
  const mailer = mailerOf(extensions, parts);
  const auth = codeAuth(parts.authParts);
  const runtime = new Runtime(
    { ...parts, limits, mailer, auth, sender: senderOf(config) },
    extensions,
  );
  const hasRecordCode = concernsRecords(extensions, api);
  if (hasRecordCode) records.useCode(new ProjectCode(runtime, extensions, api));
  jobs.addChore(() => deleteExpiredKeys(database));

  const isOwn = (path: string): boolean => isApiPath(path) || pathUnder(api.prefix, path) !== null;
  const routes = endpointRoutes(
    runtime,
    extensions,
    limits,
    (path) => isOwn(path) || isPagePath(path),
  );
  const tops = new Set(
    routes.filter(({ path }) => !isApiPath(path)).map(({ path }) => path.split('/')[1]),
  );
  return {
    runtime,
    mailer,
    routes,
    around: middlewareAround(runtime, extensions.middleware),
    serves(given) {
      const path = (api.basePath && pathUnder(api.basePath, given)) || given;
      if (isNextAuthPath(path)) return false;
      return isOwn(path) || tops.has(path.split('/', 2)[1]);
    },
    async start() {
      // Opening the queue takes connections of its own, which a hook in a transaction must not wait for.
      if (hasRecordCode || extensions.workers) await jobs.ready();
      await runtime.start();
      if (extensions.resources?.some(({ graphql }) => graphql)) {
        const { checkCustomFields } = await import('../api/graphql/custom/check');
        for (const warning of await checkCustomFields(records, extensions.resources)) {
          parts.logger.warn(warning);
        }
      }
      const unknown = unknownNames(extensions, await parts.catalogs.current());
      if (unknown.length === 0) return;
      parts.logger.warn(`The project has code for what does not exist yet: ${unknown.join(', ')}`);
    },
  };
}

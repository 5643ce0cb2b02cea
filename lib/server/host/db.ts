import { Scope } from '../../project/extensions/scope';
import { codeAuth } from '../../project/extensions/services/auth';
import type { AuthUser, CodeAuth, Crud, Instance, LocalApi } from '../../project/extensions/types';
import { userOf } from '../../project/extensions/user';
import { currentApp, openedApp, shutdown } from './current';

type Find<Api> = () => Api | Promise<Api>;

const crudMethods = [
  'findOne',
  'findById',
  'findMany',
  'getAll',
  'getById',
  'search',
  'count',
  'aggregate',
  'create',
  'createMany',
  'update',
  'updateMany',
  'upsert',
  'upsertMany',
  'delete',
  'deleteMany',
] as const satisfies (keyof Crud)[];

const draftMethods = [...crudMethods, 'publish', 'unpublish', 'discard', 'state'] as const;

const instanceMethods = [
  'getSchemas',
  'getSchema',
  'hasSchema',
  'getAllSchemas',
  'getPlugins',
  'getPlugin',
  'hasPlugin',
  'getConfig',
  'getAdapter',
] as const satisfies (keyof Instance)[];

const openedDb = (): LocalApi | undefined => Scope.running()?.db() ?? openedApp()?.db;

/** These answer at once, so they cannot open the app. */
function openedInstance(): Instance {
  const methods = instanceMethods.map((name) => [
    name,
    (...call: unknown[]) => {
      const api = openedDb();
      if (api) return Reflect.apply(api[name], api, call);
      throw new Error(`db.${name} needs an open app. Call \`await connect()\` first.`);
    },
  ]);
  return { ...Object.fromEntries(methods), isInitialized: () => !!openedDb(), shutdown };
}

/** What is there already is used at once, so that a call keeps its place in a transaction. */
function using<Api, T>(found: Api | Promise<Api>, use: (api: Api) => T): T | Promise<T> {
  return found instanceof Promise ? found.then(use) : use(found);
}

function lazy<Name extends string, Api extends Record<Name, (...call: never[]) => unknown>>(
  names: readonly Name[],
  find: Find<Api>,
): Pick<Api, Name> {
  const methods = names.map((name) => [
    name,
    (...call: unknown[]) => using(find(), (api) => Reflect.apply(api[name], api, call)),
  ]);
  return Object.fromEntries(methods);
}

function lazyApi(find: Find<LocalApi>): LocalApi {
  return {
    ...lazy(crudMethods, find),
    ...openedInstance(),
    raw: lazy(crudMethods, () => using(find(), (api) => api.raw)),
    drafts: lazy(draftMethods, () => using(find(), (api) => api.drafts)),
    as: (user) => lazyApi(() => using(find(), (api) => api.as(user))),
    transaction: async (work) => using(find(), (api) => api.transaction(work)),
  };
}

/** The local API of this process's app, which the first call opens if need be. */
export const db: LocalApi = lazyApi(
  () => Scope.running()?.db() ?? currentApp().then((app) => app.db),
);

/** Opens this process's app now, and answers `db`. */
export async function connect(): Promise<LocalApi> {
  if (!Scope.running()) await currentApp();
  return db;
}

/** Checks passwords and starts sessions in this process's app. */
export const auth: CodeAuth = codeAuth(async () => (await currentApp()).identity.parts);

/**
 * Who a request is from, by its token, key or console cookie; undefined for the public. Given headers
 * alone, as a server component has them, it takes the request for a read.
 */
export async function authenticate(
  from: Request | { get(name: string): string | null },
): Promise<AuthUser | undefined> {
  const { method, headers } = 'method' in from ? from : { method: 'GET', headers: from };
  const { identity } = await currentApp();
  const header = (name: string): string | null => headers.get(name);
  return userOf(await identity.authenticate({ method, path: '', header, remoteAddress: null }));
}

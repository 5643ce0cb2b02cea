import { actorOf, type Caller } from '../access/caller';
import { Policy, refusal } from '../access/policy';
import { PostgresAdapter } from '../adapters/postgres/adapter';
import { AdapterRegistry } from '../adapters/registry';
import { AdapterRouter } from '../adapters/routing/router';
import type { Catalog } from '../catalog/catalog';
import type { CatalogStore } from '../catalog/store';
import { databaseFailure, isOutage, unavailable } from '../database/failure';
import { TableHeld } from '../database/held-tables';
import type { Session } from '../database/session';
import { type ErrorCode, isSnaplineError } from '../errors';
import type { Limits } from '../limits';
import type { Context, ResourceRules } from './context';

const mostAttempts = 6;
const deadlock = '40P01';

/** Refusals that a newer definition might not make. */
const aboutNames: ErrorCode[] = ['RESOURCE_NOT_FOUND', 'INVALID_QUERY', 'VALIDATION_FAILED'];

function mayComeFromOldCatalog(error: unknown): boolean {
  return isSnaplineError(error) ? aboutNames.includes(error.code) : !isOutage(error);
}

/** The way in to the record operations, for every surface. */
export class Records {
  private readonly rules = new Map<string, ResourceRules>();
  private readonly policies = new WeakMap<Catalog, WeakMap<Caller, Policy>>();

  constructor(
    private readonly database: Session,
    private readonly catalogs: CatalogStore,
    private readonly limits: Limits,
    private readonly adapters = new AdapterRegistry(),
  ) {}

  addRules(resourceUid: string, rules: ResourceRules): void {
    this.rules.set(resourceUid, rules);
  }

  /**
   * Runs `work` under the current catalog. It runs again if it failed because another instance had
   * changed a definition or was changing one, or in a deadlock, so all that it writes must be in
   * one transaction.
   */
  async run<T>(caller: Caller, work: (context: Context) => Promise<T>): Promise<T> {
    let catalog = await this.catalogs.current();
    let deadline: number | undefined;
    for (let attempt = 1; ; attempt++) {
      try {
        return await work(this.contextFor(caller, catalog, this.database));
      } catch (error) {
        if (isSnaplineError(error) && error.cause instanceof TableHeld) {
          deadline ??= performance.now() + this.limits.queryTimeout;
          if (!(await error.cause.wait(deadline))) throw error;
          catalog = await this.catalogs.refresh();
          continue;
        }
        const newest = mayComeFromOldCatalog(error) ? await this.catalogs.refresh() : catalog;
        if (newest === catalog && databaseFailure(error)?.code !== deadlock) {
          throw hidingNamesFromStrangers(error, caller);
        }
        if (attempt >= mostAttempts) {
          throw unavailable(
            'Other changes kept getting in the way. Nothing was written; try again.',
            error,
          );
        }
        catalog = newest;
      }
    }
  }

  contextFor(caller: Caller, catalog: Catalog, session: Session): Context {
    const within = (inner: Session): Context => this.contextFor(caller, catalog, inner);
    return {
      catalog,
      caller,
      actor: actorOf(caller),
      policy: this.policyFor(caller, catalog),
      limits: this.limits,
      session,
      adapter: catalog.usesAdapters
        ? new AdapterRouter(session, catalog, this.limits, this.adapters)
        : new PostgresAdapter(session, catalog, this.limits),
      rules: this.rules,
      transaction(work) {
        return session.inTransaction
          ? work(this)
          : session.transaction((inner) => work(within(inner)));
      },
    };
  }

  private policyFor(caller: Caller, catalog: Catalog): Policy {
    let byCaller = this.policies.get(catalog);
    if (!byCaller) this.policies.set(catalog, (byCaller = new WeakMap()));
    let policy = byCaller.get(caller);
    if (!policy) byCaller.set(caller, (policy = new Policy(catalog, caller)));
    return policy;
  }
}

/** A stranger gets the same answer for a resource that is closed and for one that does not exist. */
function hidingNamesFromStrangers(error: unknown, caller: Caller): unknown {
  const isMissing = isSnaplineError(error) && error.code === 'RESOURCE_NOT_FOUND';
  return isMissing && caller.via === 'anonymous' ? refusal(caller, '') : error;
}

import { actorOf, type Caller } from '../core/access/caller';
import { DraftPolicy } from '../core/access/drafts';
import { Policy, refusal } from '../core/access/policy';
import { type ReadFunctions, RequestPolicy } from '../core/access/request-policy';
import type { Adapter } from '../storage/adapter';
import { postgresAdapter } from '../storage/postgres/drafts/adapter';
import type { DraftRows } from '../storage/postgres/drafts/overlay';
import type { AdapterRegistry } from '../storage/registry';
import { AdapterRouter } from '../storage/routing/router';
import type { Catalog } from '../platform/catalog/catalog';
import type { CatalogStore } from '../platform/catalog/store';
import { databaseFailure, isOutage, unavailable } from '../platform/database/failure';
import { TableHeld } from '../platform/database/held-tables';
import type { Session } from '../platform/database/session';
import { type ErrorCode, isSnaplineError } from '../core/errors';
import type { Limits } from '../core/limits';
import type { Resource } from '../core/schema/model';
import type { Code, CallOptions } from './code';
import type { Context, OpenTransaction, ResourceRules } from './context';
import { operations } from './operations';
import { backOff } from './transaction/backoff';
import { lockOrderOf } from './transaction/lock-order';
import { Conflict, lockTimedOut } from './transaction/locks';
import { TransactionState } from './transaction/state';
import { WaitSlots } from './transaction/wait-slots';
import type { FeatureStep } from './write/feature-steps';
import { indexReferences } from './write/reference-index';

const mostAttempts = 6;
const deadlock = '40P01';

/** Refusals that a newer definition might not make. */
const aboutNames: ErrorCode[] = ['RESOURCE_NOT_FOUND', 'INVALID_QUERY', 'VALIDATION_FAILED'];

function mayComeFromOldCatalog(error: unknown): boolean {
  return isSnaplineError(error) ? aboutNames.includes(error.code) : !isOutage(error);
}

const keptInTheWay = (cause: unknown): Error =>
  unavailable('Other changes kept getting in the way. Nothing was written; try again.', cause);

/** A caller's policy without permission functions, which holds for as long as its catalog, unless it is timed. */
interface StoredPolicy {
  plain: Policy;
  forRequests: RequestPolicy;
}

/** The way in to the record operations, for every surface. */
export class Records {
  private readonly rules = new Map<string, ResourceRules>();
  private readonly featureSteps: FeatureStep[] = [indexReferences];
  private readonly policies = new WeakMap<Catalog, WeakMap<Caller, StoredPolicy>>();
  private readonly lockOrders = new WeakMap<Catalog, Map<Resource, number>>();
  private readonly states = new WeakMap<Session, TransactionState>();
  private readonly slots: WaitSlots;
  private code: Code | undefined;

  constructor(
    private readonly database: Session,
    private readonly catalogs: CatalogStore,
    private readonly limits: Limits,
    private readonly adapters: AdapterRegistry,
    poolSize: number,
    private readonly secret: string,
  ) {
    this.slots = new WaitSlots(Math.ceil(poolSize / 2));
  }

  addRules(resourceUid: string, rules: ResourceRules): void {
    this.rules.set(resourceUid, rules);
  }

  addSteps(...steps: FeatureStep[]): void {
    this.featureSteps.push(...steps);
  }

  /** Before the first call. The code needs these records, so it cannot come with the constructor. */
  useCode(code: Code): void {
    this.code = code;
  }

  /**
   * Runs `work` under the current catalog. It runs again if another transaction got in its way, or
   * another instance had changed a definition, so all that it writes must be in one transaction.
   */
  async run<T>(
    caller: Caller,
    work: (context: Context) => Promise<T>,
    given: CallOptions = {},
  ): Promise<T> {
    let callOptions = given;
    let catalog = await this.catalogs.current();
    let deadline: number | undefined;
    for (let attempt = 1; ; attempt++) {
      try {
        return await work(this.contextFor(caller, catalog, this.database, callOptions));
      } catch (error) {
        deadline ??= performance.now() + this.limits.queryTimeout;
        if (isSnaplineError(error) && error.cause instanceof TableHeld) {
          if (!(await error.cause.wait(deadline))) throw error;
          catalog = await this.catalogs.refresh();
          continue;
        }
        const isContention = error instanceof Conflict || databaseFailure(error)?.code === deadlock;
        if (isContention) {
          if (attempt >= mostAttempts && performance.now() > deadline) throw keptInTheWay(error);
          if (error instanceof Conflict) callOptions = { ...given, conflict: error };
          await backOff(attempt);
          continue;
        }
        const newest = mayComeFromOldCatalog(error) ? await this.catalogs.refresh() : catalog;
        if (newest === catalog) throw hidingNamesFromStrangers(error, caller);
        if (attempt >= mostAttempts) throw keptInTheWay(error);
        catalog = newest;
      }
    }
  }

  /** Runs `work` under a savepoint, so that the transaction can go on if it fails. */
  runWithin<T>(
    open: OpenTransaction,
    caller: Caller,
    work: (context: Context) => Promise<T>,
    callOptions: CallOptions,
  ): Promise<T> {
    return open.session.savepoint((session) =>
      work(this.contextFor(caller, open.catalog, session, callOptions)),
    );
  }

  /** Within `run`, give the `callOptions` of its context, which holds what functions have answered. */
  contextFor(caller: Caller, catalog: Catalog, session: Session, given: CallOptions = {}): Context {
    const callOptions = this.withFunctions(given, caller);
    const { limits = this.limits } = callOptions;
    const begin: Context['transaction'] = (work) => this.begin(caller, catalog, callOptions, work);
    const { policy, draftRows } = this.policyFor(caller, { catalog, session }, callOptions);
    const derive = (changes: CallOptions): Context =>
      this.contextFor(caller, catalog, session, { ...callOptions, ...changes });
    return {
      catalog,
      caller,
      actor: actorOf(callOptions.onBehalfOf ?? caller),
      policy,
      draftRows,
      limits,
      secret: this.secret,
      session,
      adapter: this.adapterFor(catalog, session, this.limits, draftRows),
      rules: this.rules,
      featureSteps: this.featureSteps,
      code: this.code,
      callOptions,
      state: session.inTransaction ? this.states.get(session) : undefined,
      operations,
      withOptions(changes) {
        return { ...derive(changes), budget: this.budget };
      },
      transaction(work) {
        return session.inTransaction ? work(this) : begin(work);
      },
    };
  }

  private async begin<T>(
    caller: Caller,
    catalog: Catalog,
    callOptions: CallOptions,
    work: (context: Context) => Promise<T>,
  ): Promise<T> {
    const { limits, slots } = this;
    const { conflict, isLong } = callOptions;
    const deadline = performance.now() + limits.queryTimeout;
    const release = conflict && (await slots.take(limits.queryTimeout));
    if (release === null) throw lockTimedOut(limits);

    const inside = async (session: Session): Promise<T> => {
      if (isLong) return work(this.contextFor(caller, catalog, session, callOptions));
      const state = new TransactionState({ order: this.lockOrderIn(catalog), slots, limits });
      this.states.set(session, state);
      if (conflict) {
        const queryTimeout = Math.max(1, Math.ceil(deadline - performance.now()));
        await state.locks.takeAgain(
          this.adapterFor(catalog, session, { ...limits, queryTimeout }),
          conflict,
        );
        release?.();
      }
      const result = await work(this.contextFor(caller, catalog, session, callOptions)).catch(
        (error: unknown) => {
          throw state.locks.conflict ?? error;
        },
      );
      if (state.locks.conflict) throw state.locks.conflict;
      return result;
    };
    return this.database.transaction(inside).finally(() => release?.());
  }

  private adapterFor(
    catalog: Catalog,
    session: Session,
    limits: Limits,
    draftRows?: DraftRows,
  ): Adapter {
    return catalog.usesAdapters
      ? new AdapterRouter(session, catalog, limits, this.adapters, draftRows)
      : postgresAdapter(session, catalog, limits, draftRows);
  }

  private lockOrderIn(catalog: Catalog): Map<Resource, number> {
    let order = this.lockOrders.get(catalog);
    if (!order) this.lockOrders.set(catalog, (order = lockOrderOf(catalog.schema)));
    return order;
  }

  private readonly hides = (resource: Resource): boolean => this.code?.hides(resource) === true;

  private withFunctions(callOptions: CallOptions, caller: Caller): CallOptions {
    const functions = callOptions.functions ? undefined : this.code?.functionsFor(caller);
    return functions ? { ...callOptions, functions } : callOptions;
  }

  private policyFor(
    caller: Caller,
    at: OpenTransaction,
    { functions, drafts, publishing }: CallOptions,
  ): Pick<Context, 'policy' | 'draftRows'> {
    const { plain, forRequests } = this.storedPolicy(caller, at.catalog);
    if (!functions && !drafts) return { policy: forRequests };
    const open = at.session.inTransaction ? at : undefined;
    const code = { hides: this.hides, functions, plain };
    const asking: ReadFunctions | undefined = functions && {
      covers: (resource) => functions.covers(resource),
      has: (...question) => functions.has(...question),
      ask: (resource, field) => functions.ask(open, resource, field),
    };
    if (!drafts) return { policy: new RequestPolicy(new Policy(at.catalog, caller, code), asking) };
    const policy = new DraftPolicy(at.catalog, caller, code, publishing);
    return { policy: new RequestPolicy(policy, asking), draftRows: policy.draftRows };
  }

  private storedPolicy(caller: Caller, catalog: Catalog): StoredPolicy {
    let byCaller = this.policies.get(catalog);
    if (!byCaller) this.policies.set(catalog, (byCaller = new WeakMap()));
    let stored = byCaller.get(caller);
    if (!stored || stored.plain.isTimed) {
      const plain = new Policy(catalog, caller, { hides: this.hides });
      byCaller.set(caller, (stored = { plain, forRequests: new RequestPolicy(plain) }));
    }
    return stored;
  }
}

/** A stranger gets the same answer for a resource that is closed and for one that does not exist. */
function hidingNamesFromStrangers(error: unknown, caller: Caller): unknown {
  const isMissing = isSnaplineError(error) && error.code === 'RESOURCE_NOT_FOUND';
  return isMissing && caller.via === 'anonymous' ? refusal(caller, '') : error;
}

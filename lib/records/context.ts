import type { Actor, Caller } from '../core/access/caller';
import type { RequestPolicy } from '../core/access/request-policy';
import type { Adapter } from '../storage/adapter';
import type { Catalog } from '../platform/catalog/catalog';
import type { Session } from '../platform/database/session';
import type { Limits } from '../core/limits';
import type { Filter } from '../core/query/filter';
import type { Key, Resource, Row } from '../core/schema/model';
import type { Budget } from './budget';
import type { Code, CallOptions } from './code';
import type { Operations } from './operations';
import type { TransactionState } from './transaction/state';
import type { FeatureStep } from './write/feature-steps';

/** One record's write, as a resource's rules see it. */
export interface RuleWrite {
  /** Null on create. */
  old: Row | null;
  /** Null on delete. */
  new: Row | null;
  /** The values of the rules' own `inputs` that the body held. */
  inputs: Record<string, unknown>;
}

/** Behaviour that a built-in resource adds to its writes, whichever surface makes them. */
export interface ResourceRules {
  /** Names that a body may hold which are not fields, such as `password`. */
  inputs: string[];
  /** Adjusts or refuses a body before it is checked. `old` is null on create. */
  prepare(
    context: Context,
    body: Record<string, unknown>,
    old: Row | null,
  ): Record<string, unknown>;
  /** Values for a record, made from its `inputs`, which the caller needs no right to write. */
  supplied?(inputs: Record<string, unknown>): Row;
  /** What a body needs, beside the fields that differ, to set a record back to a version. */
  reverting?(version: Row, current: Row): Record<string, unknown>;
  /** Fills in, on a record that is going out, the values that are not stored. */
  derive?(context: Context, id: Key, record: Row): void;
  /** Others than admins may bring deleted records back, as their permissions allow. */
  revivable?: boolean;
  /** Runs in the write's transaction once the rows are written, cascades too. A throw undoes it. */
  written(context: Context, writes: RuleWrite[]): Promise<void>;
}

/** A transaction that is under way, and the definitions that it works with. */
export type OpenTransaction = Pick<Context, 'catalog' | 'session'>;

/** All that a record operation works with. */
export interface Context {
  catalog: Catalog;
  caller: Caller;
  actor: Actor;
  policy: RequestPolicy;
  limits: Limits;
  /** Keys the hashes that go out, so that nobody can test a guess of a hidden value against one. */
  secret: string;
  session: Session;
  adapter: Adapter;
  /** By resource uid. */
  rules: ReadonlyMap<string, ResourceRules>;
  featureSteps: readonly FeatureStep[];
  /** Absent when the project has none. */
  code?: Code;
  callOptions: CallOptions;
  /** Where drafts are shown: the records whose drafts this caller gets. */
  draftRows?(resource: Resource): Filter;
  /** Set when several operations make one answer, and so share its limit of records. */
  budget?: Budget;
  /** Records that this write may link to, though the caller cannot read them before it does. */
  alsoLinkable?: ReadonlyMap<Resource, Filter>;
  /** Present within a transaction that can be run again. */
  state?: TransactionState;
  /** For the steps of a write, which write other records in their turn. */
  operations: Operations;
  /** The same caller in the same transaction, with these options changed. */
  withOptions(changes: CallOptions): Context;
  /** Runs `work` in a transaction, or in the one that this context is already in. */
  transaction<T>(work: (context: Context) => Promise<T>): Promise<T>;
}

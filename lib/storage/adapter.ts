import type { Actor } from '../core/access/caller';
import type { AggregateQuery, FoundGroups } from '../core/aggregate/plan';
import type { Filter, Kept, OrderTerm } from '../core/query/filter';
import type { Field, Key, Relation, Resource, Row } from '../core/schema/model';

export interface Selection {
  where: Filter;
  /** Fields stored as columns or as links. */
  fields: Field[];
  /** Each found record says which of these it matches. */
  tests?: Filter[];
  order?: OrderTerm[];
  limit?: number;
  offset?: number;
  /** Hears the length of each value that comes from PostgreSQL, and throws to stop the read. */
  meter?(length: number): void;
}

/** The one record, if any, that a relation leads to. Its first field is the id. */
export interface Join extends Pick<Selection, 'where' | 'fields' | 'tests'> {
  relation: Relation;
}

export interface FindQuery extends Selection {
  /** An adapter may read these along with the records, which saves a `findRelated` for each. */
  joins?: Join[];
  /** Only records in one of these, which do not overlap. Each is a range of the order's index. */
  ranges?: Filter[];
  /** Only the first record, in `order`, of each combination of these fields' values. */
  distinct?: Field[];
  /** Holds the records against other writers until the transaction ends. */
  lock?: LockMode;
  /** Throws `LockedError` where `lock` would have to wait. */
  nowait?: boolean;
}

/** What a transaction means to do with a record. `link` only keeps it from being deleted. */
export type LockMode = 'link' | 'update' | 'delete';

export interface Found {
  row: Row;
  passed: boolean[];
  /** In the order of the query's `joins`, if the adapter has read them. */
  joined?: (Found | null)[];
}

export interface FoundRelated extends Found {
  /** The key, among those asked for, that this record is related to. */
  parent: Key;
}

/** One record before and after a write, with all its stored fields. */
export interface Update {
  old: Row;
  new: Row;
}

/**
 * Where records are kept. An adapter knows nothing of callers' rights or of validation.
 * Each write also appends its events, and both commit or neither does.
 */
export interface Adapter {
  find(resource: Resource, query: FindQuery): Promise<Found[]>;
  count(resource: Resource, where: Filter, distinct: Field[]): Promise<number>;
  aggregate(query: AggregateQuery): Promise<FoundGroups>;
  /**
   * The records related to each of `parents`, and at most `most` in all. Order, limit and offset
   * hold for each parent. An empty order is a many-to-many's own, or else by id.
   */
  findRelated(
    relation: Relation,
    parents: Key[],
    selection: Selection,
    most: number,
  ): Promise<FoundRelated[]>;
  /** Those of these files, stored or deleted, that a tenant keeps as `filter` asks. */
  findKept(filter: Kept, ids: Key[]): Promise<Key[]>;
  /** A record as it was while it had this `updated_at`, if an event under today's definition says. */
  findVersion(resource: Resource, id: Key, updatedAt: string): Promise<Row | null>;
  /** Gives the ids, in order; a row whose id is null gets the next integer. */
  insert(resource: Resource, rows: Row[], actor: Actor): Promise<Key[]>;
  /**
   * An insert of many rows in two steps, so that the next can be made ready while one runs. It does
   * not move the counter past given ids, nor say which row broke a unique index.
   */
  prepareLoad(resource: Resource, rows: Row[], actor: Actor): () => Promise<void>;
  /** `deletionId` ties the events to the delete that released these links. */
  update(resource: Resource, updates: Update[], actor: Actor, deletionId?: string): Promise<void>;
  /**
   * Deletes records of several resources as one step, whatever the links between them.
   * Those of a `softDelete` resource are noted in its trash.
   */
  delete(toDelete: Map<Resource, Key[]>, actor: Actor, deletionId: string): Promise<void>;
  /** Within a transaction: lets `work` write links before their targets exist. */
  deferringLinks<T>(work: () => Promise<T>): Promise<T>;
  /** Within a transaction: waits for, then holds off, others who ask for the same field. */
  reserve(resource: Resource, field: Field, nowait?: boolean): Promise<void>;
  /** Moves the counter of integer ids past `id`. */
  passId(resource: Resource, id: number): Promise<void>;
}

/** Past this, a supplied id does not move the counter, so no caller can use up the ids. */
export const highestCountedId = 2 ** 52;

type Named = Pick<Field, 'name' | 'uid'>;

const asNamed = (given: Named | string): Named =>
  typeof given === 'string' ? { name: given, uid: '' } : given;

/** A write would give two records the same value in `fields`. */
export class UniqueConstraintError extends Error {
  override readonly name = 'UniqueConstraintError';

  /** Goes by name, because an adapter from a package may have its own copy of the class. */
  static override [Symbol.hasInstance](error: unknown): boolean {
    return error instanceof Error && error.name === 'UniqueConstraintError';
  }

  readonly resource: Named;
  readonly fields: Named[];

  /** An adapter that knows only names can give those. */
  constructor(
    resource: Named | string,
    fields: (Named | string)[] | string,
    /** The position of the row, when several were written. */
    readonly index?: number,
  ) {
    const [owner, named] = [asNamed(resource), [fields].flat().map(asNamed)];
    super(`${owner.name} already has a record with this ${named.map((f) => f.name).join(', ')}`);
    this.resource = owner;
    this.fields = named;
  }
}

/** A write would leave a link without its target. */
export class BrokenLinkError extends Error {
  override readonly name = 'BrokenLinkError';

  static override [Symbol.hasInstance](error: unknown): boolean {
    return error instanceof Error && error.name === 'BrokenLinkError';
  }
}

/** Another transaction holds a lock for which this one was not to wait. */
export class LockedError extends Error {}

/** The definition that a statement was made for is no longer the current one. */
export class OutdatedSchemaError extends Error {}

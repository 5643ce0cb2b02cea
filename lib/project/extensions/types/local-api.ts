import type { DraftState } from '../../../client/drafts';
import type { Key, Row } from '../../../core/schema/model';
import type { AggregateGroup, AggregateOptions } from './aggregates';
import type { AuthUser } from './context';
import type { Instance } from './instance';

/** A resource's name, or a model, which also gives the records their type. */
export type ResourceRef<T = Row> = string | { readonly name: string; readonly $record?: T };

/** A filter in the API's JSON spelling: `{price: {$gte: 5}, $or: [...]}`. */
export type WhereClause = Record<string, unknown>;

export type SelectClause = string | readonly string[];

export interface OrderByTerm {
  field: string;
  direction: 'asc' | 'desc';
  nulls?: 'first' | 'last';
}

export type OrderByClause =
  string | readonly (string | OrderByTerm)[] | Readonly<Record<string, 'asc' | 'desc'>>;

export type PopulateClause =
  true | string | readonly string[] | { readonly [relation: string]: boolean | PopulateOptions };

export interface ShapeOptions {
  /** The language that is read and written, or `all`. */
  locale?: string;
  /** False gives null where a translation is missing. */
  fallback?: boolean;
  select?: SelectClause;
  populate?: PopulateClause;
  /** Relations to count. Each record gets `_counts`. */
  counts?: SelectClause;
}

export interface PopulateOptions extends Omit<ShapeOptions, 'locale' | 'fallback'> {
  where?: WhereClause;
  orderBy?: OrderByClause;
  limit?: number;
  offset?: number;
}

export interface FindOptions extends PopulateOptions, ShapeOptions {
  search?: string;
  /** The time zone of paths such as `created_at.day`. UTC unless given. */
  tz?: string;
}

export interface Expanding {
  /** JSONExpress's name for `populate`. */
  expand?: PopulateClause;
}

export interface LockOptions {
  /** Holds the records against other writers until the transaction ends. */
  lock?: boolean;
}

export interface WriteOptions extends ShapeOptions {
  /** Answers each record's `id` alone. */
  noReturning?: boolean;
}

export interface CreateOptions extends WriteOptions {
  /** Stores the related records in the data too, and removes the children that it leaves out. */
  deep?: boolean;
}

export interface DeleteOptions extends WriteOptions {
  /** The write is refused with `STALE_RECORD` unless the record matches this at that moment. */
  if?: WhereClause;
}

export interface UpdateOptions extends CreateOptions, DeleteOptions {}

export interface ManyOptions extends WriteOptions {
  /** With more matches than this, nothing is changed. */
  max?: number;
}

export interface UpsertOptions extends CreateOptions {
  /** A unique field, or the fields of a unique index. */
  on: string | readonly string[];
  /** `ignore` leaves a record that exists as it is. */
  onConflict?: 'update' | 'ignore';
}

export interface UpsertResult<T> {
  /** In the order of the data. Under `db.as`, one that was ignored and is hidden is left out. */
  records: T[];
  created: number;
  updated: number;
  unchanged: number;
}

/** What a delete would do, as counts by resource name. */
export interface DeletePreview {
  deleted: Record<string, number>;
  unlinked: Record<string, number>;
}

/** What a write takes: fields, and any other names that the resource's hooks take out again. */
export type Input<T = Row> = { [Name in keyof T]?: T[Name] | Date } & Record<string, unknown>;

/** In place of a value: a change to the stored one, or writes of related records. */
export interface Operators {
  $inc?: number | string;
  $add?: readonly unknown[];
  $remove?: readonly unknown[];
  $create?: object;
  $update?: object;
  $delete?: true | Key | readonly Key[];
  create?: object;
  connect?: object;
}

/** Unlike `T` itself, this takes no part in inferring it. */
type InputFor<T> = NoInfer<
  { [Name in keyof T]?: T[Name] | Date | Operators } & Record<string, unknown>
>;

export interface Crud {
  findOne<T = Row>(
    resource: ResourceRef<T>,
    where: WhereClause,
    options?: Omit<FindOptions, 'where' | 'limit'> & LockOptions,
  ): Promise<T | null>;
  findById<T = Row>(
    resource: ResourceRef<T>,
    id: Key,
    options?: ShapeOptions & LockOptions,
  ): Promise<T | null>;
  /** Every match, unless `limit` is given. */
  findMany<T = Row>(resource: ResourceRef<T>, options?: FindOptions & LockOptions): Promise<T[]>;
  count(resource: ResourceRef<unknown>, where?: WhereClause): Promise<number>;
  /** Counts, sums and the like. Without `groupBy` there is one row. Every group, unless `limit` is given. */
  aggregate<T = Row, const Options extends AggregateOptions = AggregateOptions>(
    resource: ResourceRef<T>,
    options?: Options,
  ): Promise<AggregateGroup<T, Options>[]>;
  create<T = Row>(resource: ResourceRef<T>, data: InputFor<T>, options?: CreateOptions): Promise<T>;
  createMany<T = Row>(
    resource: ResourceRef<T>,
    data: readonly InputFor<T>[],
    options?: CreateOptions,
  ): Promise<T[]>;
  update<T = Row>(
    resource: ResourceRef<T>,
    id: Key,
    data: InputFor<T>,
    options?: UpdateOptions,
  ): Promise<T>;
  updateMany<T = Row>(
    resource: ResourceRef<T>,
    where: WhereClause,
    data: InputFor<T>,
    options?: ManyOptions,
  ): Promise<T[]>;
  /** Creates the record, or updates the one that has the same values in the fields of `on`. */
  upsert<T = Row>(resource: ResourceRef<T>, data: InputFor<T>, options: UpsertOptions): Promise<T>;
  upsertMany<T = Row>(
    resource: ResourceRef<T>,
    data: readonly InputFor<T>[],
    options: UpsertOptions,
  ): Promise<UpsertResult<T>>;
  /** With `dryRun` it changes nothing, and answers what it would do. */
  delete(
    resource: ResourceRef<unknown>,
    id: Key,
    options: DeleteOptions & { dryRun: true },
  ): Promise<DeletePreview>;
  /** Answers the record as it was. */
  delete<T = Row>(resource: ResourceRef<T>, id: Key, options?: DeleteOptions): Promise<T>;
  deleteMany(
    resource: ResourceRef<unknown>,
    where: WhereClause,
    options: ManyOptions & { dryRun: true },
  ): Promise<DeletePreview>;
  deleteMany<T = Row>(
    resource: ResourceRef<T>,
    where: WhereClause,
    options?: ManyOptions,
  ): Promise<T[]>;
  /** `findMany`, under JSONExpress's name. */
  getAll<T = Row>(resource: ResourceRef<T>, options?: FindOptions & Expanding): Promise<T[]>;
  /** `findById`, under JSONExpress's name. */
  getById<T = Row>(
    resource: ResourceRef<T>,
    id: Key,
    options?: ShapeOptions & Expanding,
  ): Promise<T | null>;
  /** The records that match a filter, or whose searchable fields have these words. */
  search<T = Row>(
    resource: ResourceRef<T>,
    query: WhereClause | string,
    options?: Omit<FindOptions, 'where' | 'search'> & Expanding,
  ): Promise<T[]>;
}

export interface Timing {
  /** Schedules it. A time that has passed means now. */
  at?: Date;
}

/** Reads show drafts over the live records, and writes save drafts. Deletes are refused. */
export interface Drafts extends Crud {
  publish(resource: ResourceRef<unknown>, id: Key, timing?: Timing): Promise<void>;
  unpublish(resource: ResourceRef<unknown>, id: Key, timing?: Timing): Promise<void>;
  discard(resource: ResourceRef<unknown>, id: Key): Promise<void>;
  state(resource: ResourceRef<unknown>, id: Key): Promise<DraftState>;
}

/** The records, for code on the server. No permission binds it, unless it came from `as`. */
export interface LocalApi extends Crud, Instance {
  /** The same without hooks. Values are still checked, and events still written. */
  readonly raw: Crud;
  readonly drafts: Drafts;
  /** The same under a user's permissions, given the user or their id. Null is the public. */
  as(user: Pick<AuthUser, 'id'> | string | null | undefined): LocalApi;
  /** All that `work` writes, or nothing. Inside another transaction it is a savepoint. */
  transaction<T>(work: (tx: Transaction) => T | Promise<T>): Promise<T>;
}

export interface Transaction extends LocalApi {
  savepoint(name: string): Promise<void>;
  /** Undoes what was written since the savepoint, which stays. */
  rollbackTo(name: string): Promise<void>;
  release(name: string): Promise<void>;
}

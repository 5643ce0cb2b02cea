import type { Key } from '../../core/schema/model';

type Awaitable<T> = T | Promise<T>;

/** What Snapline asks `parseQuery` to translate. It filters and sorts the records itself. */
export interface CrudQuery {
  limit?: number;
  skip?: number;
}

/** An adapter in the shape of next-crud's `IAdapter`, or of JSONExpress's `IDatabaseAdapter`. */
export interface CrudSource<Query = unknown> {
  getAll(model: string, query?: Query): Awaitable<unknown>;
  create(model: string, data: object, query?: Query): Awaitable<unknown>;
  /** `data` holds only what has changed. */
  update(model: string, id: Key, data: object, query?: Query): Awaitable<unknown>;
  delete(model: string, id: Key, query?: Query): Awaitable<unknown>;
  /** Null for a record that does not exist. */
  getOne?(model: string, id: Key, query?: Query): Awaitable<unknown>;
  parseQuery?(model: string, query?: CrudQuery): Query;
  getPaginationData?(model: string, query: Query): Awaitable<{ total: number }>;
  models?: readonly string[];
  getModels?(): readonly string[];
  getModelsJsonSchema?(): unknown;
  mapModelsToRouteNames?(): Awaitable<Partial<Record<string, string>>>;
  init?(): unknown;
  connect?(): unknown;
  disconnect?(): unknown;
  /** May throw an error of its own. The caller sees one that has a `statusCode` from 400 to 499. */
  handleError?(error: Error): unknown;
}

export function isCrudSource(value: unknown): value is CrudSource {
  const has = (name: string): boolean => typeof Reflect.get(Object(value), name) === 'function';
  return ['getAll', 'create', 'update', 'delete'].every(has);
}

import { isSnaplineError, SnaplineError } from '../../core/errors';
import { own } from '../../core/json/value';
import { idOf, type Key, type Resource, type Row, storedFields } from '../../core/schema/model';
import { sameName } from '../../core/schema/names';
import { Problem } from '../../core/schema/problem';
import { readValue } from '../files/values';
import { requireOverridden, type ResourceOverrides } from '../found';
import { type CrudModel, modelsOf, timeSpellings } from './models';
import type { CrudQuery, CrudSource } from './source';

export interface StoreOptions {
  resources: Record<string, ResourceOverrides>;
  timestamps: boolean;
  maxScan: number;
}

const pageSize = 1_000;
const noTime = new Date(0).toISOString();

const faulty = ({ name }: Resource, problem: string): SnaplineError =>
  new SnaplineError('UNAVAILABLE', `The adapter of ${name} ${problem}.`);

function wireValue(value: unknown): unknown {
  if (value instanceof Date) return value.toISOString();
  return typeof value === 'bigint' ? Number(value) : value;
}

function rowOf(resource: Resource, record: unknown): Row {
  if (typeof record !== 'object' || record === null) throw faulty(resource, 'gave no record');
  const row: Row = {};
  for (const field of storedFields(resource)) {
    const spellings = own(timeSpellings, field.name);
    const given = (spellings ?? [field.name])
      .map((name) =>
        name in Object.prototype ? own({ ...record }, name) : Reflect.get(record, name),
      )
      .find((each) => each !== undefined && each !== null);
    const isTime = given instanceof Date && field.type.fromTime;
    const wire = isTime ? field.type.fromTime?.(given.toISOString()) : wireValue(given);
    const value = readValue(field, wire ?? (spellings && noTime));
    if (value instanceof Problem) {
      throw faulty(resource, `gave a record whose ${field.name} ${value.message}`);
    }
    row[field.name] = value;
  }
  if (row.id === null) throw faulty(resource, 'gave a record without an id');
  return row;
}

/** next-crud's `HttpError` has `statusCode`. Any other error is not for the caller. */
function refusalIn(error: unknown): unknown {
  const status = Number(Reflect.get(Object(error), 'statusCode'));
  if (isSnaplineError(error) || !(error instanceof Error) || !(status >= 400 && status < 500)) {
    return error;
  }
  return new SnaplineError('REFUSED', error.message, { status, cause: error });
}

/** A `CrudSource` in Snapline's terms: resources and rows. Each write takes effect at once. */
export class CrudStore {
  private started: Promise<void> | undefined;
  private routes: Partial<Record<string, string>> = {};
  models: CrudModel[] = [];
  leftOut: string[] = [];

  constructor(
    private readonly source: CrudSource,
    private readonly options: StoreOptions,
  ) {}

  start(): Promise<void> {
    return (this.started ??= this.open().catch((error: unknown) => {
      this.started = undefined;
      throw error;
    }));
  }

  async close(): Promise<void> {
    const { started } = this;
    this.started = undefined;
    if (started) await this.source.disconnect?.();
  }

  /** A source may give a page where it is asked for everything, so its total is checked. */
  async all(resource: Resource): Promise<Map<Key, Row>> {
    const { source, options } = this;
    const counted = await this.call(resource, (...call) => source.getPaginationData?.(...call));
    const rows = new Map<Key, Row>();
    const requireFew = (count: number): void => {
      if (count <= options.maxScan) return;
      const message = `${resource.name} has over ${options.maxScan} records, which is its adapter's maxScan.`;
      throw new SnaplineError('LIMIT_EXCEEDED', message);
    };
    let total = counted?.total ?? 0;
    requireFew(total);
    do {
      const skip = rows.size;
      const query = skip > 0 ? { skip, limit: pageSize } : {};
      const page = await this.call(resource, (...call) => source.getAll(...call), query);
      if (!Array.isArray(page)) throw faulty(resource, 'did not answer getAll with a list');
      for (const row of page.map((record) => rowOf(resource, record))) rows.set(idOf(row), row);
      requireFew(rows.size);
      // An empty page means that records were deleted since they were counted.
      if (page.length === 0) total = 0;
      else if (rows.size === skip)
        throw faulty(resource, 'gives only some records, and ignores skip');
    } while (rows.size < total);
    return rows;
  }

  /** At least the records that have these ids. */
  async some(resource: Resource, ids: Key[]): Promise<Map<Key, Row>> {
    const { source } = this;
    const [id, another] = ids;
    if (id === undefined) return new Map();
    if (!source.getOne || another !== undefined) return this.all(resource);
    const record = await this.call(resource, (model, query) =>
      source.getOne?.(model, id, query),
    ).catch((error: unknown) => {
      if (isSnaplineError(error) && error.status === 404) return null;
      throw error;
    });
    return new Map(record ? [[id, rowOf(resource, record)]] : []);
  }

  /** Nulls are left out, so that the source's defaults apply. Answers the record's id. */
  async create(resource: Resource, row: Row): Promise<Key> {
    const given = Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null));
    const made = await this.call(resource, (model, query) =>
      this.source.create(model, this.dataOf(resource, given), query),
    );
    const id = Reflect.get(Object(made), 'id');
    return idOf(rowOf(resource, { id: id ?? row.id }));
  }

  async update(resource: Resource, id: Key, changes: Row): Promise<void> {
    await this.call(resource, (model, query) =>
      this.source.update(model, id, this.dataOf(resource, changes), query),
    );
  }

  async delete(resource: Resource, id: Key): Promise<void> {
    await this.call(resource, (model, query) => this.source.delete(model, id, query));
  }

  private async open(): Promise<void> {
    const { source, options } = this;
    await source.init?.();
    await source.connect?.();
    this.routes = (await source.mapModelsToRouteNames?.()) ?? {};
    if (!source.getModelsJsonSchema) return;
    ({ models: this.models, leftOut: this.leftOut } = modelsOf(
      source,
      this.routes,
      options.resources,
    ));
    const definitions = this.models.map(({ definition }) => definition);
    requireOverridden(definitions, options.resources);
  }

  private modelName({ name }: Resource): string {
    const { source, routes } = this;
    const names = source.getModels?.() ?? source.models ?? Object.keys(routes);
    return names.find((each) => sameName(own(routes, each) ?? each, name)) ?? name;
  }

  private dataOf(resource: Resource, values: Row): object {
    const model = this.models.find(({ definition }) => definition.name === resource.name);
    const entries = Object.entries(structuredClone(values)).flatMap(([name, value]) => {
      if (!own(timeSpellings, name)) return [[name, value]];
      const spelling = model ? model.times[name] : name;
      return spelling && this.options.timestamps ? [[spelling, value]] : [];
    });
    return Object.fromEntries(entries);
  }

  private async call<T>(
    resource: Resource,
    work: (model: string, query: unknown) => T,
    query: CrudQuery = {},
  ): Promise<Awaited<T>> {
    const { source } = this;
    await this.start();
    const model = this.modelName(resource);
    try {
      return await work(model, source.parseQuery ? source.parseQuery(model, query) : query);
    } catch (error) {
      try {
        if (error instanceof Error) await source.handleError?.(error);
      } catch (thrown) {
        throw refusalIn(thrown);
      }
      throw refusalIn(error);
    }
  }
}

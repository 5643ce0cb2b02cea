import { isSnaplineError, SnaplineError } from '../../../core/errors';
import { equals } from '../../../core/query/filter';
import type { Query } from '../../../core/query/query';
import type { Logger } from '../../../platform/logging';
import {
  aggregateRecords,
  type Answer,
  type Context,
  countRecords,
  createRecords,
  deleteRecord,
  getRecord,
  listRecords,
  lockListed,
  previewDelete,
  resourceNamed,
  tallyUpserts,
  updateRecords,
  upsertRecords,
  warningsIn,
} from '../../../records';
import { parseId } from '../../../records/lookup';
import { findAndLock } from '../../../records/transaction/state';
import { answer, planAnswer } from '../../../records/write/answer';
import { idOf, type Key, type Resource, type Row, storedFields } from '../../../core/schema/model';
import type {
  AggregateGroup,
  AggregateOptions,
  CreateOptions,
  Crud,
  DeleteOptions,
  DeletePreview,
  Expanding,
  FindOptions,
  LockOptions,
  ManyOptions,
  ResourceRef,
  ShapeOptions,
  UpdateOptions,
  UpsertOptions,
  UpsertResult,
  WhereClause,
  WriteOptions,
} from '../types';
import { bodyFrom } from '../values';
import { aggregateFrom } from './aggregate';
import { allRecords, queryFrom, requireFilter } from './query';
import { conditionIn, lockMatching } from './selection';

export type Perform = <T>(work: (context: Context) => Promise<T>, isRead?: boolean) => Promise<T>;

type Work<T> = (context: Context, resource: Resource) => Promise<T>;
type DryRun = { dryRun: true };

function resourceOf(context: Context, ref: ResourceRef<unknown>): Promise<Resource> {
  return resourceNamed(context, typeof ref === 'string' ? ref : ref.name);
}

function only<T>([record]: T[]): T {
  if (record === undefined) throw new Error('A write of one record gave no answer.');
  return record;
}

function shapeFrom({ noReturning, ...shape }: WriteOptions): Query {
  return queryFrom(noReturning ? { select: 'id' } : shape, [
    'select',
    'populate',
    'counts',
    'locale',
    'fallback',
  ]);
}

function expanded({ expand, ...options }: FindOptions & Expanding): FindOptions {
  return expand === undefined ? options : { populate: expand, ...options };
}

const recordsOf = (answers: Answer[]): Row[] => answers.map(({ record }) => record);

const isNotFound = (error: unknown): boolean =>
  isSnaplineError(error) && error.code === 'RECORD_NOT_FOUND';

async function deleteUnlessGone(context: Context, resource: Resource, id: Key): Promise<void> {
  try {
    await deleteRecord(context, resource, id);
  } catch (error) {
    if (!isNotFound(error)) throw error;
    // The cascade of an earlier record may have taken it.
    if ((await context.adapter.count(resource, equals(resource.id, id), [])) > 0) throw error;
  }
}

/** The record operations, for code. `perform` says as whom, and in which transaction. */
export class LocalCrud implements Crud {
  constructor(
    private readonly perform: Perform,
    private readonly logger: Logger,
  ) {}

  async findOne<T>(ref: ResourceRef<T>, where: WhereClause, options = {}): Promise<T | null> {
    requireFilter(where);
    const [record] = await this.findMany(ref, { ...options, where, limit: 1 });
    return record ?? null;
  }

  async findById<T>(
    ref: ResourceRef<T>,
    id: Key,
    { lock, ...shape }: ShapeOptions & LockOptions = {},
  ): Promise<T | null> {
    const [record] = await this.reading(ref, async (context, resource) => {
      try {
        if (lock)
          await lockListed(
            context,
            resource,
            queryFrom({ where: { id: { $eq: parseId(resource, id) } } }),
            1,
          );
        return recordsOf([await getRecord(context, resource, id, shapeFrom(shape))]);
      } catch (error) {
        if (isNotFound(error)) return [];
        throw error;
      }
    });
    return record ?? null;
  }

  findMany<T>(
    ref: ResourceRef<T>,
    { lock, ...options }: FindOptions & LockOptions = {},
  ): Promise<T[]> {
    return this.reading(ref, async (context, resource) => {
      const query = queryFrom(options);
      if (lock) await lockListed(context, resource, query, allRecords);
      return (await listRecords(context, resource, query, allRecords)).records;
    });
  }

  getAll<T>(ref: ResourceRef<T>, options: FindOptions & Expanding = {}): Promise<T[]> {
    return this.findMany(ref, expanded(options));
  }

  getById<T>(ref: ResourceRef<T>, id: Key, options: Expanding = {}): Promise<T | null> {
    return this.findById(ref, id, expanded(options));
  }

  async search<T>(
    ref: ResourceRef<T>,
    query: WhereClause | string,
    options: Expanding = {},
  ): Promise<T[]> {
    if (typeof query === 'string') return this.getAll(ref, { ...options, search: query });
    requireFilter(query);
    return this.getAll(ref, { ...options, where: query });
  }

  count(ref: ResourceRef<unknown>, where?: WhereClause): Promise<number> {
    return this.perform(
      async (context) =>
        countRecords(context, await resourceOf(context, ref), queryFrom({ where })),
      true,
    );
  }

  aggregate<T, Options extends AggregateOptions>(
    ref: ResourceRef<T>,
    options?: Options,
  ): Promise<AggregateGroup<T, Options>[]> {
    return this.perform(async (context) => {
      const [resource, request] = [await resourceOf(context, ref), aggregateFrom(options ?? {})];
      const { groups } = await aggregateRecords(context, resource, request, allRecords);
      // A group has the members that the options ask for.
      return groups as AggregateGroup<T, Options>[];
    }, true);
  }

  async create<T>(ref: ResourceRef<T>, data: object, options?: CreateOptions): Promise<T> {
    return only(await this.createMany(ref, [data], options));
  }

  createMany<T>(
    ref: ResourceRef<T>,
    data: readonly object[],
    { deep, ...shape }: CreateOptions = {},
  ): Promise<T[]> {
    return this.on(ref, async (context, resource) => {
      const bodies = data.map((each) => bodyFrom(resource, each));
      return this.written(
        resource,
        await createRecords(context, resource, bodies, { query: shapeFrom(shape), deep }),
      );
    });
  }

  async upsert<T>(ref: ResourceRef<T>, data: object, options: UpsertOptions): Promise<T> {
    const [record] = (await this.upsertMany(ref, [data], options)).records;
    if (record) return record;
    throw new SnaplineError(
      'RECORD_NOT_FOUND',
      'A record with this key exists, and was left as it is. You may not read it.',
    );
  }

  upsertMany<T>(
    ref: ResourceRef<T>,
    data: readonly object[],
    options: UpsertOptions,
  ): Promise<UpsertResult<T>> {
    return this.perform(async (context) => {
      const resource = await resourceOf(context, ref);
      const { on = [], onConflict, deep, ...shape } = options ?? {};
      const bodies = data.map((each) => bodyFrom(resource, each));
      const names = [on].flat().flatMap((each) => each.split(','));
      const results = await upsertRecords(context, resource, bodies, {
        on: names,
        onConflict,
        deep,
        query: shapeFrom(shape),
      });
      // As in `on`.
      const records = this.written(
        resource,
        results.flatMap((each) => each.answer ?? []),
      ) as T[];
      return { records, ...tallyUpserts(results) };
    });
  }

  async update<T>(
    ref: ResourceRef<T>,
    id: Key,
    data: object,
    options: UpdateOptions = {},
  ): Promise<T> {
    const { deep, if: _, ...shape } = options;
    const updated = await this.on(ref, async (context, resource) => {
      const changes = [
        {
          id,
          body: bodyFrom(resource, data),
          condition: await conditionIn(context, resource, options),
        },
      ];
      return this.written(
        resource,
        await updateRecords(context, resource, changes, { query: shapeFrom(shape), deep }),
      );
    });
    return only(updated);
  }

  updateMany<T>(
    ref: ResourceRef<T>,
    where: WhereClause,
    data: object,
    { max, ...shape }: ManyOptions = {},
  ): Promise<T[]> {
    return this.atomically(ref, async (context, resource) => {
      context.policy.requireGrants(resource, 'update');
      const [body, query] = [bodyFrom(resource, data), shapeFrom(shape)];
      const rows = await lockMatching(context, resource, where, 'update', max);
      if (rows.length === 0) return [];
      const changes = rows.map((row) => ({ id: idOf(row), body }));
      return this.written(resource, await updateRecords(context, resource, changes, { query }));
    });
  }

  delete(
    ref: ResourceRef<unknown>,
    id: Key,
    options: DeleteOptions & DryRun,
  ): Promise<DeletePreview>;
  delete<T>(ref: ResourceRef<T>, id: Key, options?: DeleteOptions): Promise<T>;
  async delete(
    ref: ResourceRef<unknown>,
    id: Key,
    options: DeleteOptions & Partial<DryRun> = {},
  ): Promise<unknown> {
    const { dryRun, if: _, ...shape } = options;
    return this.inTransaction(ref, dryRun, async (context, resource) => {
      context.policy.requireGrants(resource, 'delete');
      const condition = await conditionIn(context, resource, options);
      if (dryRun) return previewDelete(context, resource, [{ id, condition }]);
      const plan = await planAnswer(context, resource, shapeFrom(shape));
      const where = equals(resource.id, parseId(resource, id));
      const fields = storedFields(resource);
      const found = await findAndLock(context, resource, { where, fields, lock: 'delete' });
      const shown = await answer(
        context,
        plan,
        found.map(({ row }) => row),
      );
      await deleteRecord(context, resource, id, { condition });
      return only(recordsOf(shown));
    });
  }

  deleteMany(
    ref: ResourceRef<unknown>,
    where: WhereClause,
    options: ManyOptions & DryRun,
  ): Promise<DeletePreview>;
  deleteMany<T>(ref: ResourceRef<T>, where: WhereClause, options?: ManyOptions): Promise<T[]>;
  deleteMany(
    ref: ResourceRef<unknown>,
    where: WhereClause,
    options: ManyOptions & Partial<DryRun> = {},
  ): Promise<unknown> {
    const { dryRun, max, ...shape } = options;
    return this.inTransaction(ref, dryRun, async (context, resource) => {
      context.policy.requireGrants(resource, 'delete');
      const plan = await planAnswer(context, resource, shapeFrom(shape));
      const rows = await lockMatching(context, resource, where, 'delete', max);
      if (dryRun)
        return previewDelete(
          context,
          resource,
          rows.map((row) => ({ id: idOf(row) })),
        );
      const shown = await answer(context, plan, rows);
      for (const row of rows) await deleteUnlessGone(context, resource, idOf(row));
      return recordsOf(shown);
    });
  }

  /** A call answers only records, so what it had no effect on goes to the log. */
  private written({ name }: Resource, answers: Answer[]): Row[] {
    for (const { field, message } of warningsIn(answers, false) ?? []) {
      this.logger.warn({ resource: name, field }, `A write of ${name} from code: ${message}`);
    }
    return recordsOf(answers);
  }

  private async on<T>(ref: ResourceRef<T>, work: Work<Row[]>, isRead = false): Promise<T[]> {
    const records = await this.perform(
      async (context) => work(context, await resourceOf(context, ref)),
      isRead,
    );
    // `T` is the record type of the model that `ref` is, or the caller's own word for it.
    return records as T[];
  }

  private reading<T>(ref: ResourceRef<T>, work: Work<Row[]>): Promise<T[]> {
    return this.on(ref, work, true);
  }

  private atomically<T>(ref: ResourceRef<T>, work: Work<Row[]>): Promise<T[]> {
    return this.on(ref, (context, resource) =>
      context.transaction((inside) => work(inside, resource)),
    );
  }

  private inTransaction(
    ref: ResourceRef<unknown>,
    isRead: boolean | undefined,
    work: Work<unknown>,
  ): Promise<unknown> {
    return this.perform(async (context) => {
      const resource = await resourceOf(context, ref);
      return context.transaction((inside) => work(inside, resource));
    }, isRead);
  }
}

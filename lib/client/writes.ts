import type { Warning } from '../core/errors';
import type { Key, Row } from '../core/schema/model';
import { type BatchOperation, sendBatch } from './batch';
import type { LanguageOptions, RecordQuery } from './query';
import type { AnyResource, Exactly, IdOf, ResourceTypes, Shaped } from './resource-types';
import type { Send } from './transport';
import {
  asDryRun,
  type Condition,
  createRequest,
  type Deep,
  filterRequest,
  pathSegment,
  recordRequest,
  requireNoDryRun,
  resourcePath,
  type Selector,
  type SendOptions,
  type Upsert,
  upsertRequest,
  type WriteRequest,
} from './write-requests';
import type { ChangedValues, NewValues, UpsertValues } from './write-types';

/** A record, and the tag that `ifMatch` takes to be sure that it has not changed since. */
export interface TaggedRecord<Data = Row> {
  data: Data;
  etag: string | null;
  /** After a write: the parts of it that were accepted and had no effect. */
  warnings?: Warning[];
}

export interface RecordChange<R extends ResourceTypes = AnyResource>
  extends Condition<R>, Deep, LanguageOptions {
  id: IdOf<R>;
  values: R['update'] | ChangedValues<R>;
}

export interface ChangedRecord<Data = Row> extends TaggedRecord<Data> {
  before: Data;
}

export interface Upserted<Data = Row> {
  data: Data;
  meta: { created: number; updated: number; unchanged: number };
  warnings?: Warning[];
}

export interface Affected {
  affected: number;
  warnings?: Warning[];
}

/** What a delete would do, as counts by resource name. */
export interface DeletePreview {
  deleted: Record<string, number>;
  unlinked: Record<string, number>;
}

type CreateOptions = SendOptions & Deep & LanguageOptions;
type DeleteOptions<R extends ResourceTypes> = SendOptions & Condition<R> & LanguageOptions;
type UpdateOptions<R extends ResourceTypes> = DeleteOptions<R> & Deep;
type UpsertOptions<R extends ResourceTypes> = SendOptions & Upsert<R> & RecordQuery<R>;
type New<R extends ResourceTypes> = R['create'] | NewValues<R>;
type Changed<R extends ResourceTypes> = R['update'] | ChangedValues<R>;

/** Options with `fields` or `populate`, which the type of the answer follows. */
type Shaping<R extends ResourceTypes, Given, Options> = Exactly<
  R,
  Given,
  Options & RecordQuery<R>
> &
  ({ fields: unknown } | { populate: unknown });

interface Update<R extends ResourceTypes> {
  <const Options extends UpdateOptions<R> & RecordQuery<R>>(
    id: IdOf<R>,
    values: Changed<R>,
    options: Shaping<R, Options, UpdateOptions<R>>,
  ): Promise<TaggedRecord<Shaped<R, Options>>>;
  (id: IdOf<R>, values: Changed<R>, options?: UpdateOptions<R>): Promise<TaggedRecord<R['record']>>;
}

/** A record that exists is null in the answer if it was left alone and the caller may not read it. */
type UpsertedRecord<R extends ResourceTypes, Options> =
  | Shaped<R, Options>
  | (Options extends { onConflict: infer Choice }
      ? 'ignore' extends Choice
        ? null
        : never
      : never);

export interface RecordWrites<R extends ResourceTypes = AnyResource> {
  create<const Options extends CreateOptions & RecordQuery<R>>(
    values: New<R>,
    options: Shaping<R, Options, CreateOptions>,
  ): Promise<TaggedRecord<Shaped<R, Options>>>;
  create(values: New<R>, options?: CreateOptions): Promise<TaggedRecord<R['record']>>;
  /** Creates all of them or none. */
  createMany<const Options extends CreateOptions & RecordQuery<R>>(
    records: New<R>[],
    options: Shaping<R, Options, CreateOptions>,
  ): Promise<Shaped<R, Options>[]>;
  createMany(records: New<R>[], options?: CreateOptions): Promise<R['record'][]>;
  /** Changes the record that has these values in the fields `on`, or else creates it. */
  upsert<const Options extends UpsertOptions<R>>(
    values: UpsertValues<R>,
    options: Exactly<R, Options, UpsertOptions<R>>,
  ): Promise<Upserted<UpsertedRecord<R, Options>> & { etag: string | null }>;
  upsertMany<const Options extends UpsertOptions<R>>(
    records: UpsertValues<R>[],
    options: Exactly<R, Options, UpsertOptions<R>>,
  ): Promise<Upserted<UpsertedRecord<R, Options>[]>>;
  /** Changes the given fields and leaves the rest. */
  update: Update<R>;
  /** Also resets the fields that are left out. */
  replace: Update<R>;
  /** Changes all of them or none, and answers each record as it is and as it was. */
  updateMany(
    changes: RecordChange<R>[],
    options?: SendOptions,
  ): Promise<ChangedRecord<R['record']>[]>;
  /** Changes all the records that match, or none. */
  updateWhere(selector: Selector<R>, values: Changed<R>, options?: SendOptions): Promise<Affected>;
  delete(id: IdOf<R>, options?: DeleteOptions<R>): Promise<void>;
  /** Deletes all of them or none. */
  deleteMany(ids: IdOf<R>[], options?: SendOptions): Promise<void>;
  /** Deletes all the records that match, or none. */
  deleteWhere(selector: Selector<R>, options?: SendOptions): Promise<Affected>;
  /** A dry run of `delete`. */
  previewDelete(id: IdOf<R>, options?: DeleteOptions<R>): Promise<DeletePreview>;
  /** A dry run of `deleteWhere`. */
  previewDeleteWhere(
    selector: Selector<R>,
    options?: SendOptions,
  ): Promise<DeletePreview & Affected>;
}

export function recordWrites(write: Send, resource: string): RecordWrites {
  const path = resourcePath(resource);
  const one = (id: Key): string => `${path}/${pathSegment(id)}`;

  /** The answer's body, with its tag. */
  async function send<Body>(
    { method, path, ...call }: WriteRequest,
    options: SendOptions = {},
  ): Promise<Body & { etag: string | null }> {
    const { signal, idempotencyKey, onWarning } = options;
    requireNoDryRun(options);
    const { body, headers } = await write<Body & { warnings?: Warning[] }>(method, path, {
      ...call,
      signal,
      idempotencyKey,
    });
    for (const warning of body?.warnings ?? []) onWarning?.(warning);
    return { ...body, etag: headers.get('etag') };
  }

  async function sendByFilter(
    request: WriteRequest,
    options?: SendOptions,
  ): Promise<DeletePreview & Affected> {
    type Body = { data: DeletePreview; meta: Affected; warnings?: Warning[] };
    const { data, meta, warnings } = await send<Body>(request, options);
    return { ...data, ...meta, ...(warnings && { warnings }) };
  }

  const update =
    (method: 'PATCH' | 'PUT') =>
    async (
      id: Key,
      values: object,
      options: UpdateOptions<AnyResource> = {},
    ): Promise<TaggedRecord> =>
      send<{ data: Row }>(recordRequest(method, one(id), values, options), options);

  return {
    create: async (values: object, options: CreateOptions = {}) =>
      send<{ data: Row }>(createRequest(path, values, options), options),
    createMany: async (records: object[], options: CreateOptions = {}) =>
      (await send<{ data: Row[] }>(createRequest(path, records, options), options)).data,
    upsert: async (values: object, options: UpsertOptions<AnyResource>) =>
      send<Upserted>(upsertRequest(path, values, options), options),
    async upsertMany(records: object[], options: UpsertOptions<AnyResource>) {
      const { etag, ...body } = await send<Upserted<Row[]>>(
        upsertRequest(path, records, options),
        options,
      );
      return body;
    },
    update: update('PATCH'),
    replace: update('PUT'),
    async updateMany(changes, options) {
      const operations = changes.flatMap((change): BatchOperation[] => [
        {
          resource,
          action: 'get',
          id: change.id,
          locale: change.locale,
          fallback: change.fallback,
        },
        { ...change, resource, action: 'update' },
      ]);
      const onWarning = ({ index = 0, ...warning }: Warning): void =>
        options?.onWarning?.({ ...warning, index: Math.floor(index / 2) });
      const results = await sendBatch(write, operations, { ...options, onWarning });
      return results.flatMap(({ data, etag = null, warnings }, position) => {
        const before = position % 2 === 1 && results[position - 1]?.data;
        return before && data ? { data, etag, before, ...(warnings && { warnings }) } : [];
      });
    },
    updateWhere: async (selector, values, options) =>
      sendByFilter(filterRequest('PATCH', path, values, selector), options),
    async delete(id, options = {}) {
      await send(recordRequest('DELETE', one(id), undefined, options), options);
    },
    async deleteMany(ids, options) {
      await sendBatch(
        write,
        ids.map((id): BatchOperation => ({ resource, action: 'delete', id })),
        options,
      );
    },
    deleteWhere: async (selector, options) =>
      sendByFilter(filterRequest('DELETE', path, undefined, selector), options),
    async previewDelete(id, options = {}) {
      const request = asDryRun(recordRequest('DELETE', one(id), undefined, options));
      return (await send<{ data: DeletePreview }>(request, options)).data;
    },
    previewDeleteWhere: async (selector, options) =>
      sendByFilter(asDryRun(filterRequest('DELETE', path, undefined, selector)), options),
  };
}

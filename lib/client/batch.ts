import type { Warning } from '../core/errors';
import { isPlainObject } from '../core/json/value';
import type { Key, Row } from '../core/schema/model';
import { ApiError } from './error';
import type { LanguageOptions, RecordQuery } from './query';
import type { AnyResource, IdOf, ResourceTypes } from './resource-types';
import type { Send } from './transport';
import {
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

/** A value from the record of an earlier operation, such as `{$ref: 'order.id'}`. */
export interface Reference {
  $ref: string;
}

type Referring<Value> = Value extends Date | string | number | bigint | boolean | null | undefined
  ? Value
  : Value extends readonly (infer Item)[]
    ? readonly (Referring<Item> | Reference)[]
    : { [Name in keyof Value]: Referring<Value[Name]> | Reference };

type One<R extends ResourceTypes> = { id: IdOf<R> | Reference };

type Action<R extends ResourceTypes> =
  | ({ action: 'get' } & One<R>)
  | ({ action: 'create'; values: Referring<NewValues<R>> } & Deep)
  | ({ action: 'upsert'; values: Referring<UpsertValues<R>> } & Upsert<R>)
  | ({ action: 'update' | 'replace'; values: Referring<ChangedValues<R>> } & One<R> &
      Condition<R> &
      Deep)
  | ({ action: 'delete' } & One<R> & Condition<R>)
  | ({ action: 'updateWhere'; values: Referring<ChangedValues<R>> } & Selector<R>)
  | ({ action: 'deleteWhere' } & Selector<R>);

/** `as` names the operation's record for later ones. */
export type BatchAction<R extends ResourceTypes> = Action<R> & LanguageOptions & { as?: string };

export type BatchOperation<
  Resources extends Record<keyof Resources, ResourceTypes> = Record<string, AnyResource>,
> = {
  [Name in keyof Resources & string]: { resource: Name } & BatchAction<Resources[Name]>;
}[keyof Resources & string];

export interface BatchResult<Data = Row> {
  status: number;
  /** Absent after a delete or a write by filter. */
  data?: Data | null;
  etag?: string;
  meta?: Partial<Record<'affected' | 'created' | 'updated' | 'unchanged', number>>;
  warnings?: Warning[];
}

const isReference = (id: unknown): id is Reference =>
  isPlainObject(id) && typeof id.$ref === 'string' && /^[\w.-]+$/.test(id.$ref);

function requestOf(operation: BatchOperation & RecordQuery): WriteRequest {
  const path = resourcePath(operation.resource);
  const one = (id: Key | Reference): string =>
    `${path}/${isReference(id) ? `{${id.$ref}}` : pathSegment(id)}`;
  switch (operation.action) {
    case 'get':
      return recordRequest('GET', one(operation.id), undefined, operation);
    case 'create':
      return createRequest(path, operation.values, operation);
    case 'upsert':
      return upsertRequest(path, operation.values, operation);
    case 'update':
      return recordRequest('PATCH', one(operation.id), operation.values, operation);
    case 'replace':
      return recordRequest('PUT', one(operation.id), operation.values, operation);
    case 'delete':
      return recordRequest('DELETE', one(operation.id), undefined, operation);
    case 'updateWhere':
      return filterRequest('PATCH', path, operation.values, operation);
    case 'deleteWhere':
      return filterRequest('DELETE', path, undefined, operation);
    default: {
      const message =
        'The action of an operation must be get, create, upsert, update, replace, delete, updateWhere or deleteWhere.';
      throw new ApiError(0, { code: 'INVALID_BODY', message });
    }
  }
}

export async function sendBatch(
  write: Send,
  given: readonly BatchOperation[],
  { onWarning, ...options }: SendOptions = {},
): Promise<BatchResult[]> {
  requireNoDryRun(options);
  const operations = given.map((operation) => {
    const { method, path, params, body, ifMatch } = requestOf(operation);
    const search = String(params);
    const headers = ifMatch ? { 'x-if-match': ifMatch } : undefined;
    return { method, path: search ? `${path}?${search}` : path, body, headers, as: operation.as };
  });
  type Outcomes = {
    data: { status: number; etag?: string; body: Omit<BatchResult, 'status'> | null }[];
  };
  const answer = await write<Outcomes>('POST', '/api/_batch', { ...options, body: { operations } });
  const results = answer.body.data.map(({ body, ...outcome }) => ({ ...outcome, ...body }));
  for (const [index, { warnings = [] }] of results.entries()) {
    for (const warning of warnings) onWarning?.({ ...warning, index });
  }
  return results;
}

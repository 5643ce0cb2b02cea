import type { Warning } from '../core/errors';
import { isPlainObject } from '../core/json/value';
import type { Key } from '../core/schema/model';
import { ApiError } from './error';
import { type LanguageOptions, queryToParams, type RecordQuery } from './query';
import type { AnyResource, ResourceTypes, Where } from './resource-types';
import type { CallOptions, Method } from './transport';
import type { UniqueName } from './write-types';

export interface SendOptions extends CallOptions {
  /** In place of a random one, so that a write stays single even if your program starts again. */
  idempotencyKey?: string;
  /** Hears of each part of the request that was accepted and had no effect. */
  onWarning?(warning: Warning): void;
}

export interface Condition<R extends ResourceTypes = AnyResource> {
  ifMatch?: string | null;
  /** Fails with `STALE_RECORD` unless the record matches at that moment. */
  where?: Where<R>;
}

export interface Deep {
  /** Stores the related records as they are sent, and deletes or unlinks those that are missing. */
  deep?: boolean;
}

export interface Upsert<R extends ResourceTypes = AnyResource> extends Deep {
  /** A unique field, or the fields of a unique index. */
  on: UniqueName<R> | readonly UniqueName<R>[];
  onConflict?: 'update' | 'ignore';
}

/** Which records a write by filter is for. */
export interface Selector<R extends ResourceTypes = AnyResource> extends LanguageOptions {
  where?: Where<R>;
  search?: string;
  /** Allows a write to every record. */
  all?: boolean;
  /** More matches than this change nothing. The default is 1,000. */
  max?: number;
}

/** A write, which can be sent alone or in a batch. */
export interface WriteRequest {
  method: Method;
  path: string;
  params: URLSearchParams;
  body?: unknown;
  ifMatch?: string | null;
}

/** No record has such an id, and in a URL it would reach another route, such as the whole trash. */
export function pathSegment(id: Key): string {
  const isMissing = id === undefined || id === null || Number.isNaN(id);
  if (!isMissing && !/^(_[a-z]+|\.{0,2})$/.test(String(id))) return encodeURIComponent(id);
  throw new ApiError(404, { code: 'RECORD_NOT_FOUND', message: `No record has the id "${id}".` });
}

export const resourcePath = (resource: string): string => `/api/${encodeURIComponent(resource)}`;

function widening(place: string, value: string): ApiError {
  const message = `${place} is ${value}. Leaving it out would let the write reach more records, so nothing was sent.`;
  return new ApiError(0, { code: 'INVALID_QUERY', message });
}

/** JSON drops these values without a word, and with them a part of the filter. */
function requireWhole(value: unknown, place: string): void {
  const type = typeof value;
  if (type === 'undefined' || type === 'function' || type === 'symbol') {
    throw widening(place, value === undefined ? type : `a ${type}`);
  }
  if (Array.isArray(value)) {
    for (const [position, item] of value.entries()) requireWhole(item, `${place}[${position}]`);
  } else if (isPlainObject(value)) {
    for (const [name, member] of Object.entries(value)) requireWhole(member, `${place}.${name}`);
  }
}

/** The local API has this option. Passing over it would delete what someone only meant to look at. */
export function requireNoDryRun(options: object): void {
  if (!('dryRun' in options && options.dryRun)) return;
  const message = 'There is no option dryRun. Call previewDelete or previewDeleteWhere.';
  throw new ApiError(0, { code: 'INVALID_QUERY', message });
}

function filterParams(
  given: Pick<Selector, 'where' | 'search' | keyof LanguageOptions>,
  shape: RecordQuery = {},
): URLSearchParams {
  const { where, search } = given;
  requireNoDryRun(given);
  if ('where' in given) requireWhole(where, 'where');
  if (where === null) throw widening('where', 'null');
  if ('search' in given && !search?.trim()) throw widening('search', 'empty');
  const { locale, fallback } = { ...given, ...shape };
  return queryToParams({
    where,
    search,
    locale,
    fallback,
    fields: shape.fields,
    populate: shape.populate,
  });
}

function withOptions(
  params: URLSearchParams,
  options: Record<string, string | number | boolean | undefined>,
): URLSearchParams {
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && value !== false) params.set(name, String(value));
  }
  return params;
}

/** `path` is the resource's. */
export function createRequest(
  path: string,
  body: unknown,
  options: Deep & RecordQuery,
): WriteRequest {
  return {
    method: 'POST',
    path,
    body,
    params: withOptions(filterParams({}, options), { _deep: options.deep }),
  };
}

export function upsertRequest(
  path: string,
  body: unknown,
  options: Upsert & RecordQuery,
): WriteRequest {
  const request = createRequest(path, body, options);
  const { on, onConflict } = options;
  withOptions(request.params, { _upsert: [on].flat().join(','), _onConflict: onConflict });
  return request;
}

/** `path` is the record's. */
export function recordRequest(
  method: Method,
  path: string,
  body: unknown,
  options: Condition & Deep & RecordQuery,
): WriteRequest {
  const params = withOptions(filterParams(options, options), { _deep: options.deep });
  return { method, path, body, params, ifMatch: options.ifMatch };
}

export function filterRequest(
  method: Method,
  path: string,
  body: unknown,
  selector: Selector,
): WriteRequest {
  const params = withOptions(filterParams(selector), { _all: selector.all, _max: selector.max });
  return { method, path, body, params };
}

export function asDryRun(request: WriteRequest): WriteRequest {
  request.params.set('_dryRun', 'true');
  return request;
}

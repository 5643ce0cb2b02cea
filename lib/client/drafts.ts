import type { Actor } from '../core/access/caller';
import type { ErrorDetail } from '../core/errors';
import type { Json } from '../core/json/value';
import type { Status } from '../core/schema/drafts';
import type { Key } from '../core/schema/model';
import type { ValueFilter } from './filters';
import { type Page, type RecordsClient, recordsClient } from './records';
import type { AnyResource, IdOf, ResourceTypes } from './resource-types';
import type { CallOptions, Send, Transport } from './transport';
import { pathSegment, resourcePath, type SendOptions } from './write-requests';
import type { TaggedRecord } from './writes';

export type { Status };
export type ReleaseAction = 'publish' | 'unpublish';
export type ReleaseStatus = 'open' | 'scheduled' | 'published' | 'failed';

export interface ReleaseError {
  code: string;
  message: string;
  details?: ErrorDetail[];
}

export interface Difference {
  field: string;
  live: Json;
  draft: Json;
  /** The live value that the draft's was made from. */
  base: Json;
  /** The live value has changed since. Publishing is refused until `resolve` settles it. */
  conflict: boolean;
}

/** A release that holds a record, or the record's own schedule. */
export interface Planned {
  action: ReleaseAction;
  status: ReleaseStatus;
  at: string | null;
  /** Null for the record's own schedule. */
  release: { id: string; name: string } | null;
  error: ReleaseError | null;
}

export interface DraftState {
  id: Key;
  status: Status;
  /** It is live, or has been. */
  wasPublished: boolean;
  mayPublish: boolean;
  updatedAt: string | null;
  updatedBy: Actor | null;
  changes: Difference[];
  schedule: Planned[];
}

export interface PreviewLink {
  /** Null when the resource has no `previewUrl`. */
  url: string | null;
  token: string;
  expiresAt: string;
}

export interface ReleaseItem {
  resource: string;
  id: Key;
  /** The default is `publish`. */
  action?: ReleaseAction;
}

export interface Release {
  id: string;
  /** Null for the schedule of a single record. */
  name: string | null;
  status: ReleaseStatus;
  /** `missing` marks a record that has been deleted. */
  items: (Required<ReleaseItem> & { missing?: true })[];
  /** When it is due, or when it was published. */
  at: string | null;
  error: ReleaseError | null;
  createdBy: Actor;
  publishedBy: Actor | null;
  createdAt: string;
}

export interface ReleaseChange {
  name?: string;
  /** Replaces the list. `add` and `remove` then change it. */
  items?: ReleaseItem[];
  add?: ReleaseItem[];
  remove?: ReleaseItem[];
}

export interface PublishOptions extends SendOptions {
  /** A time that has passed means now. */
  at?: Date | string;
  ifMatch?: string | null;
}

type Gaps<Values> = { [Name in keyof Values]?: Values[Name] | null };

/** A resource as drafts show it: each record has a `_status`, and any value may be missing. */
export type WithDrafts<R extends ResourceTypes> = string extends keyof R['record']
  ? R
  : Omit<R, 'record' | 'create' | 'update' | 'filters' | 'sortable'> & {
      record: {
        [Name in keyof R['record']]:
          R['record'][Name] | (Name extends 'id' | 'created_at' | 'updated_at' ? never : null);
      } & { _status: Status };
      create: Gaps<R['create']>;
      update: Gaps<R['update']>;
      filters: R['filters'] & { _status?: ValueFilter<Status> };
      sortable: R['sortable'] | '_status';
    };

type LiveOnly = 'subscribe' | `${'delete' | 'previewDelete'}${string}`;

/** Reads drafts over the live records, and saves drafts. */
export interface DraftsClient<R extends ResourceTypes = AnyResource> extends Omit<
  RecordsClient<WithDrafts<R>>,
  LiveOnly
> {
  publish(id: IdOf<R>, options?: PublishOptions): Promise<TaggedRecord<WithDrafts<R>['record']>>;
  unpublish(id: IdOf<R>, options?: PublishOptions): Promise<TaggedRecord<WithDrafts<R>['record']>>;
  /** Cancels what `publish` or `unpublish` has scheduled. */
  unschedule(id: IdOf<R>, action: ReleaseAction, options?: SendOptions): Promise<void>;
  /** Drops a live record's changes. A record that is not live is deleted. */
  discard(id: IdOf<R>, options?: Omit<PublishOptions, 'at'>): Promise<void>;
  state(id: IdOf<R>, options?: CallOptions): Promise<DraftState>;
  /** Says which value stays, by field name. */
  resolve(
    id: IdOf<R>,
    choices: Record<string, 'draft' | 'live'>,
    options?: Omit<PublishOptions, 'at'>,
  ): Promise<DraftState>;
  preview(id: IdOf<R>, options?: CallOptions & { locale?: string }): Promise<PreviewLink>;
}

export interface ReleasesClient {
  /** Newest first. */
  list(
    query?: { status?: ReleaseStatus; limit?: number; offset?: number },
    options?: CallOptions,
  ): Promise<Page<Release>>;
  get(id: string, options?: CallOptions): Promise<Release>;
  create(values: { name: string; items?: ReleaseItem[] }, options?: SendOptions): Promise<Release>;
  update(id: string, change: ReleaseChange, options?: SendOptions): Promise<Release>;
  /** Its drafts stay. */
  delete(id: string, options?: SendOptions): Promise<void>;
  publish(id: string, options?: Omit<PublishOptions, 'ifMatch'>): Promise<Release>;
  unschedule(id: string, options?: SendOptions): Promise<Release>;
}

const withDraft = (path: string): string => `${path}${path.includes('?') ? '&' : '?'}_draft=true`;

/** A batch takes `_draft` in each of its operations. */
function askingForDrafts(send: Send): Send {
  return (method, path, call = {}) => {
    if (path.endsWith('/_batch')) {
      // Only `sendBatch` calls this route.
      const { operations } = call.body as { operations: { path: string }[] };
      const body = {
        operations: operations.map((each) => ({ ...each, path: withDraft(each.path) })),
      };
      return send(method, path, { ...call, body });
    }
    const params = new URLSearchParams(call.params);
    params.set('_draft', 'true');
    return send(method, path, { ...call, params });
  };
}

export function draftsClient(transport: Transport, resource: string): DraftsClient {
  const { send, write } = transport;
  const one = (id: Key, action: string): string =>
    `${resourcePath(resource)}/${pathSegment(id)}/_${action}`;
  const drafting = { ...transport, send: askingForDrafts(send), write: askingForDrafts(write) };
  const {
    subscribe,
    delete: discard,
    deleteMany,
    deleteWhere,
    previewDelete,
    previewDeleteWhere,
    ...records
  } = recordsClient(drafting, resource);
  const carryOut =
    (action: ReleaseAction): DraftsClient['publish'] =>
    async (id, { at, ...options } = {}) => {
      const answer = await write<TaggedRecord>('POST', one(id, action), {
        ...options,
        body: { at },
      });
      return { data: answer.body.data, etag: answer.headers.get('etag') };
    };
  return {
    ...records,
    discard,
    publish: carryOut('publish'),
    unpublish: carryOut('unpublish'),
    unschedule: async (id, action, options) =>
      void (await write('DELETE', one(id, action), options)),
    state: async (id, options) =>
      (await send<{ data: DraftState }>('GET', one(id, 'draft'), options)).body.data,
    resolve: async (id, body, options) =>
      (await write<{ data: DraftState }>('POST', one(id, 'resolve'), { ...options, body })).body
        .data,
    preview: async (id, { locale, ...options } = {}) => {
      const params = new URLSearchParams(locale === undefined ? {} : { _locale: locale });
      const call = { ...options, params };
      return (await send<{ data: PreviewLink }>('POST', one(id, 'preview'), call)).body.data;
    },
  };
}

export function releasesClient({ send, write }: Transport): ReleasesClient {
  const path = '/api/_releases';
  const one = (id: string): string => `${path}/${pathSegment(id)}`;
  const change = async (...call: Parameters<Send>): Promise<Release> =>
    (await write<{ data: Release }>(...call)).body.data;
  return {
    async list(query = {}, options) {
      const given = Object.entries(query).filter(([, value]) => value !== undefined);
      const params = new URLSearchParams(
        given.map(([name, value]) => [name === 'status' ? name : `_${name}`, String(value)]),
      );
      return (await send<Page<Release>>('GET', path, { ...options, params })).body;
    },
    get: async (id, options) => (await send<{ data: Release }>('GET', one(id), options)).body.data,
    create: (body, options) => change('POST', path, { ...options, body }),
    update: (id, body, options) => change('PATCH', one(id), { ...options, body }),
    delete: async (id, options) => void (await write('DELETE', one(id), options)),
    publish: (id, { at, ...options } = {}) =>
      change('POST', `${one(id)}/_publish`, { ...options, body: { at } }),
    unschedule: (id, options) => change('DELETE', `${one(id)}/_publish`, options),
  };
}

import type { Key, Row } from '../core/schema/model';
import { ApiError, type ApiErrorBody, hasCode } from './error';
import { type ListQuery, queryToParams } from './query';
import type { AnyResource, IdOf, ResourceTypes, Shaped } from './resource-types';
import { type Frame, framesOf } from './sse';
import type { CallOptions, Transport } from './transport';

export interface StreamQuery<R extends ResourceTypes = AnyResource> extends Pick<
  ListQuery<R>,
  'where' | 'search' | 'tz' | 'locale' | 'fallback' | 'fields'
> {
  /** By default all. `left` comes with `updated`. */
  events?: readonly ('created' | 'updated' | 'deleted')[];
}

type WithoutRollups<R, Data> = R extends { rollups: infer Name extends string }
  ? Omit<Data, Name>
  : Data;

/** A stream sends the system fields whatever `fields` names, and no rollups. */
export type Streamed<R extends ResourceTypes, Query> = WithoutRollups<R, Shaped<R, Query>> &
  Pick<R['record'], keyof R['record'] & ('id' | 'created_at' | 'updated_at')>;

/** Field names. */
interface Changes {
  added: string[];
  updated: string[];
  removed: string[];
}

export type RecordEvent<Data = Row, Id = Key> = { id: Id; eventId: string } & (
  | { type: 'created'; old: null; new: Data; changes: Changes }
  /** `old` is null when the subscriber could not read the record before. */
  | { type: 'updated'; old: Data | null; new: Data; changes: Changes }
  | { type: 'deleted'; old: Data; new: null; changes: Changes }
  /** The record no longer matches the filter, or may no longer be read. */
  | { type: 'left'; old: null; new: null }
);

export type ResetReason = 'expired' | 'definition' | 'access';
export type StreamStatus = 'live' | 'reconnecting';

export interface SubscribeOptions<Data = Row, Id = Key> extends CallOptions {
  /** The next event waits until a promise from this has resolved. */
  onEvent(event: RecordEvent<Data, Id>): unknown;
  /** The events no longer tell all that has changed: list again. It is awaited too. */
  onReset?(reason: ResetReason): unknown;
  onStatus?(status: StreamStatus): void;
  /** The subscription has ended: the server refused it, or a handler threw. By default, logged. */
  onError?(error: unknown): void;
  /** An earlier subscription's, to go on where that one stopped. */
  lastEventId?: string;
  /** Milliseconds of silence after which the connection counts as lost. */
  idleTimeout?: number;
}

export interface Subscription {
  /** Resolves once no later write can be missed. It rejects if the subscription ends before. */
  ready: Promise<void>;
  /** How far the handlers have got. */
  readonly lastEventId: string | undefined;
  close(): void;
}

export type StreamOptions<R extends ResourceTypes, Query> = SubscribeOptions<
  Streamed<R, Query>,
  IdOf<R>
>;

/** Two and a half of the server's default heartbeats. */
const defaultIdleTimeout = 75_000;
const shortestPause = 200;
const longestPause = 10_000;

function mayPass({ status }: ApiError): boolean {
  return status === 0 || status === 429 || status >= 500;
}

/** Spread out, so that the clients of a server that restarts do not all return at once. */
function pauseAfter(failures: number, retryAfter = 0): number {
  const most = Math.min(shortestPause * 2 ** failures, longestPause);
  return retryAfter * 1_000 + most * (0.5 + Math.random() / 2);
}

function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, milliseconds);
    signal.addEventListener('abort', wake);
  });
}

function recordEventOf({ event = '', data = '', id: eventId }: Frame): RecordEvent {
  const type = event.slice(event.lastIndexOf('.') + 1);
  const body = JSON.parse(data);
  if (type === 'left') return { type, id: body.id, eventId: String(eventId), old: null, new: null };
  return { type, id: (body.new ?? body.old).id, eventId, ...body };
}

class Follower implements Subscription {
  readonly ready: Promise<void>;
  lastEventId: string | undefined;
  private readonly closing = new AbortController();
  private status: StreamStatus | null = null;
  /** Connections that have failed since the last one that worked. */
  private failures = 0;
  private becomeReady = (): void => undefined;

  constructor(
    private readonly connect: (call: CallOptions, lastEventId?: string) => Promise<Response>,
    private readonly options: SubscribeOptions,
  ) {
    const { signal, onError = console.error } = options;
    this.lastEventId = options.lastEventId;
    if (signal?.aborted) this.close();
    signal?.addEventListener('abort', this.close);
    this.ready = new Promise((resolve, reject) => {
      this.becomeReady = resolve;
      const ended = this.follow().catch((error: unknown) => {
        if (this.closing.signal.aborted) return;
        this.close();
        reject(error);
        onError(error);
      });
      void ended.finally(() => reject(this.closing.signal.reason));
    });
    // Nobody has to wait for it, and `onError` hears of a failure.
    this.ready.catch(() => undefined);
  }

  readonly close = (): void => {
    this.options.signal?.removeEventListener('abort', this.close);
    this.closing.abort();
  };

  private async follow(): Promise<void> {
    const { signal } = this.closing;
    while (!signal.aborted) {
      const failure = await this.listen();
      if (signal.aborted) return;
      if (this.status !== null || failure) this.setStatus('reconnecting');
      await sleep(pauseAfter(this.failures, failure?.retryAfter), signal);
    }
  }

  /** One connection. Answers the failure that ended it, if another try may succeed. */
  private async listen(): Promise<ApiError | undefined> {
    const { signal } = this.closing;
    const response = await this.connect({ signal }, this.lastEventId).catch((error: unknown) => {
      if (error instanceof ApiError && mayPass(error)) return error;
      throw error;
    });
    const failuresBefore = this.failures++;
    if (response instanceof ApiError) return response;
    if (!response.body) return undefined;

    const { idleTimeout = defaultIdleTimeout } = this.options;
    for await (const frame of framesOf(response.body, idleTimeout)) {
      if (signal.aborted) break;
      if (frame.event === 'error') {
        const failure = this.failureIn(frame);
        if (mayPass(failure)) this.failures = failuresBefore + 1;
        return failure;
      }
      this.failures = 0;
      // A new stream's place comes in its second frame.
      if ((frame.id ?? this.lastEventId) !== undefined) this.setStatus('live');
      await this.deliver(frame);
      this.lastEventId = frame.id ?? this.lastEventId;
    }
    return undefined;
  }

  /** The next connection renews a token, or is refused for good. */
  private failureIn({ data = '' }: Frame): ApiError {
    const { status, error }: { status: number; error: ApiErrorBody } = JSON.parse(data);
    const failure = new ApiError(status, error);
    if (hasCode(failure, 'TOKEN_EXPIRED') || mayPass(failure)) return failure;
    throw failure;
  }

  private deliver(frame: Frame): unknown {
    const { event, data } = frame;
    if (event === undefined || data === undefined) return undefined;
    if (event === 'reset' || event === 'outdated') {
      return this.options.onReset?.(JSON.parse(data).reason);
    }
    return this.options.onEvent(recordEventOf(frame));
  }

  private setStatus(status: StreamStatus): void {
    if (status === 'live') this.becomeReady();
    if (status !== this.status) this.options.onStatus?.(status);
    this.status = status;
  }
}

/** Follows a resource's events, and resumes by itself after a lost connection. */
export function subscribe(
  open: Transport['open'],
  resource: string,
  { where, search, tz, locale, fallback, fields, events = [] }: StreamQuery,
  options: SubscribeOptions,
): Subscription {
  const path = `/stream/${encodeURIComponent(resource)}`;
  const wanted = events.length > 0 ? events : ['created', 'updated', 'deleted'];
  const params = queryToParams({ where, search, tz, locale, fallback, fields });
  params.set('events', [...wanted, 'outdated'].join(','));
  return new Follower((call, lastEventId) => {
    const headers = {
      accept: 'text/event-stream',
      ...(lastEventId !== undefined && { 'last-event-id': lastEventId }),
    };
    return open('GET', path, { ...call, params, headers });
  }, options);
}

import { isPlainObject } from '../core/json/value';
import { cookieSessions } from './cookie-session';
import { ApiError, type ApiErrorBody } from './error';
import { toJson } from './json';
import { retrying } from './retry';
import {
  isRefusedToken,
  type Session,
  type Sessions,
  type SessionStorage,
  SessionStore,
} from './session';

export interface ClientOptions {
  /** Where Snapline is served. In a page that Snapline serves, leave it out. */
  baseUrl?: string;
  /**
   * An API key or an access token, or a function that gives one for each call. It is used while
   * nobody is signed in through `auth`. Without either, a browser sends the console's cookie.
   */
  token?: string | (() => string | undefined | Promise<string | undefined>);
  /** Where the session of `auth.login` is kept. By default it lasts as long as the client. */
  storage?: SessionStorage;
  /** Keeps the session in an HttpOnly cookie instead, for a page on the same site as Snapline. */
  session?: 'cookie';
  /** For admins: read as this role or user would. Writes are then refused. */
  viewAs?: `role:${string}` | `user:${string}`;
  /** How often a record write is sent again after a passing failure. The default is 3. */
  retries?: number;
  fetch?: typeof fetch;
}

export interface CallOptions {
  signal?: AbortSignal;
}

export interface Call extends CallOptions {
  params?: URLSearchParams;
  /** A `Blob` or a form goes as it is, anything else as JSON. */
  body?: unknown;
  /** The body, already as JSON. */
  json?: string;
  ifMatch?: string | null;
  idempotencyKey?: string;
  headers?: Record<string, string>;
  /** The answer is a project's own, and need not be JSON. */
  anyFormat?: boolean;
  /** Sends no token. */
  anonymous?: boolean;
}

export interface Answer<Body> {
  body: Body;
  headers: Headers;
}

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
export type Send = <Body>(method: Method, path: string, call?: Call) => Promise<Answer<Body>>;
/** Like `Send`, but leaves the body of a success unread, to be streamed. */
export type Open = (method: Method, path: string, call?: Call) => Promise<Response>;

export interface Transport {
  send: Send;
  /** Like `send`, for a record write, which is repeated when that is safe. */
  write: Send;
  open: Open;
  sessions: Sessions;
  storage: SessionStorage | undefined;
}

/** For a failure that is not the API's own. A host in front, such as Vercel, has its own size limit. */
function unreachable(status: number, cause?: unknown): ApiError {
  if (status === 413) {
    const message =
      'The request is larger than the host of the server allows. Nothing was changed.';
    return new ApiError(status, { code: 'PAYLOAD_TOO_LARGE', message }, { cause });
  }
  const message =
    status === 0
      ? 'The server could not be reached. Check the connection and try again.'
      : `The server answered with status ${status}, and not in Snapline's format.`;
  return new ApiError(status, { code: 'UNREACHABLE', message }, { cause });
}

async function overNetwork<Result>(call: Call, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    throw call.signal?.aborted ? cause : unreachable(0, cause);
  }
}

async function readBody(response: Response, call: Call): Promise<unknown> {
  const text = await overNetwork(call, () => response.text());
  const isJson = /[/+]json\b/.test(response.headers.get('content-type') ?? '');
  if (call.anyFormat && !isJson) return text || undefined;
  try {
    return text === '' ? undefined : JSON.parse(text);
  } catch (cause) {
    throw unreachable(response.status, cause);
  }
}

function refusalIn({ status, headers }: Response, body: unknown, call: Call): ApiError {
  const error: unknown = isPlainObject(body) ? body.error : undefined;
  if (!isPlainObject(error) || typeof error.code !== 'string') {
    // Snapline adds a trace id to whatever an endpoint answers, and a proxy does not.
    const traceId = call.anyFormat && headers.get('x-trace-id');
    if (!traceId) return unreachable(status);
    const message = `The endpoint answered with status ${status}.`;
    return new ApiError(status, { code: 'REFUSED', message, traceId }, { cause: body });
  }
  const retryAfter = Number(headers.get('retry-after')) || undefined;
  // An error with a code is in the API's own format.
  return new ApiError(status, { ...(error as unknown as ApiErrorBody), retryAfter });
}

function requestFor(method: Method, call: Call, token?: string, viewAs?: string): RequestInit {
  const headers = new Headers({ accept: 'application/json', ...call.headers });
  if (token) headers.set('authorization', `Bearer ${token}`);
  if (viewAs) headers.set('x-view-as', viewAs);
  if (call.ifMatch) headers.set('x-if-match', call.ifMatch);
  const request: RequestInit = { method, headers, signal: call.signal, cache: 'no-store' };
  if (call.body === undefined) return request;
  if (call.body instanceof Blob || call.body instanceof FormData)
    return { ...request, body: call.body };
  headers.set('content-type', 'application/json');
  return { ...request, body: call.json ?? toJson(call.body, 'INVALID_BODY') };
}

function withCookie(request: RequestInit, path: string): RequestInit {
  const headers = new Headers(request.headers);
  if (path.startsWith('/auth/')) headers.set('x-session', 'cookie');
  return { ...request, headers, credentials: 'include' };
}

export function createTransport(options: ClientOptions): Transport {
  const baseUrl = (options.baseUrl ?? '').replace(/\/+$/, '');
  const { storage } = options;
  const inCookie = options.session === 'cookie';
  const sessions = inCookie
    ? cookieSessions(send)
    : new SessionStore(`snapline.session ${baseUrl}`, refresh, storage);

  async function refresh(refreshToken: string): Promise<Session> {
    const call = { body: { refreshToken }, anonymous: true };
    return (await send<Session>('POST', '/auth/refresh', call)).body;
  }

  async function open(method: Method, path: string, call: Call = {}): Promise<Response> {
    const search = call.params?.toString();
    const url = baseUrl + path + (search ? `?${search}` : '');
    const attempt = async (token?: string): Promise<Response> => {
      const plain = requestFor(method, call, token, options.viewAs);
      const request = inCookie ? withCookie(plain, path) : plain;
      const response = await overNetwork(call, () => (options.fetch ?? fetch)(url, request));
      if (response.ok) return response;
      throw refusalIn(response, await readBody(response, call), call);
    };
    if (call.anonymous) return attempt();

    const session = await sessions.usable();
    const { token } = options;
    if (!session) return attempt(typeof token === 'function' ? await token() : token);
    try {
      return await attempt(session.accessToken);
    } catch (error) {
      // A token is refused before anything is done, so a write too can be sent again.
      const renewed = isRefusedToken(error) && (await sessions.renew(session));
      if (!renewed || renewed.user.id !== session.user.id) throw error;
      return attempt(renewed.accessToken);
    }
  }

  async function send<Body>(method: Method, path: string, call: Call = {}): Promise<Answer<Body>> {
    const response = await open(method, path, call);
    // Each caller names the shape that the API documents for its route.
    return { body: (await readBody(response, call)) as Body, headers: response.headers };
  }

  return { send, write: retrying(send, sessions, options.retries), open, sessions, storage };
}

/** Sends a call, and answers the `data` of its body. */
export function sendForData(
  send: Send,
): <Data>(method: Method, path: string, call?: Call) => Promise<Data> {
  return async <Data>(method: Method, path: string, call?: Call): Promise<Data> =>
    (await send<{ data: Data }>(method, path, call)).body.data;
}

/** The switches that are on, as `name=true`. */
export function switches(values: Record<string, boolean | undefined>): URLSearchParams {
  const on = Object.entries(values).filter(([, value]) => value);
  return new URLSearchParams(on.map(([name]) => [name, 'true']));
}

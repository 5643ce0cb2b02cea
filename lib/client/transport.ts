import { isPlainObject } from '../json/value';
import { ApiError, type ApiErrorBody } from './error';

export interface ClientOptions {
  /** Where Snapline is served. In a page that Snapline serves, leave it out. */
  baseUrl?: string;
  /** An access token or an API key. Without one, a browser sends the console's cookie. */
  token?: string;
  /** For admins: read as this role or user would. Writes are then refused. */
  viewAs?: `role:${string}` | `user:${string}`;
  fetch?: typeof fetch;
}

export interface CallOptions {
  signal?: AbortSignal;
}

export interface Call extends CallOptions {
  params?: URLSearchParams;
  /** A `Blob` goes as it is, anything else as JSON. */
  body?: unknown;
  ifMatch?: string | null;
}

export interface Answer<Body> {
  body: Body;
  headers: Headers;
}

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
export type Send = <Body>(method: Method, path: string, call?: Call) => Promise<Answer<Body>>;
/** Like `Send`, but leaves the body of a success unread, to be streamed. */
export type Open = (method: Method, path: string, call?: Call) => Promise<Response>;

function unreachable(status: number, cause?: unknown): ApiError {
  const message =
    status === 0
      ? 'The server could not be reached. Check the connection and try again.'
      : `The server answered with status ${status}, and not in Snapline's format.`;
  return new ApiError(status, { code: 'UNREACHABLE', message }, { cause });
}

function readBody(response: Response, text: string): unknown {
  try {
    return text === '' ? undefined : JSON.parse(text);
  } catch (cause) {
    throw unreachable(response.status, cause);
  }
}

function refusalIn(response: Response, text: string): ApiError {
  const body = readBody(response, text);
  const error: unknown = isPlainObject(body) ? body.error : undefined;
  if (!isPlainObject(error) || typeof error.code !== 'string') return unreachable(response.status);
  // An error with a code is in the API's own format.
  return new ApiError(response.status, error as unknown as ApiErrorBody);
}

function requestFor(method: Method, call: Call, { token, viewAs }: ClientOptions): RequestInit {
  const headers = new Headers({ accept: 'application/json' });
  if (token) headers.set('authorization', `Bearer ${token}`);
  if (viewAs) headers.set('x-view-as', viewAs);
  if (call.ifMatch) headers.set('if-match', call.ifMatch);
  const request: RequestInit = { method, headers, signal: call.signal, cache: 'no-store' };
  if (call.body === undefined) return request;
  if (call.body instanceof Blob) return { ...request, body: call.body };
  headers.set('content-type', 'application/json');
  return { ...request, body: JSON.stringify(call.body) };
}

async function reaching<Result>(call: Call, attempt: () => Promise<Result>): Promise<Result> {
  try {
    return await attempt();
  } catch (cause) {
    throw call.signal?.aborted ? cause : unreachable(0, cause);
  }
}

export function createOpener(options: ClientOptions): Open {
  const baseUrl = (options.baseUrl ?? '').replace(/\/+$/, '');

  return async (method, path, call = {}) => {
    const search = call.params?.toString();
    const url = baseUrl + path + (search ? `?${search}` : '');
    const request = (): Promise<Response> =>
      (options.fetch ?? fetch)(url, requestFor(method, call, options));
    const response = await reaching(call, request);
    if (response.ok) return response;
    throw refusalIn(response, await reaching(call, () => response.text()));
  };
}

export function createTransport(options: ClientOptions): Send {
  const open = createOpener(options);

  return async <Body>(method: Method, path: string, call: Call = {}): Promise<Answer<Body>> => {
    const response = await open(method, path, call);
    const text = await reaching(call, () => response.text());
    // Each caller names the shape that the API documents for its route.
    return { body: readBody(response, text) as Body, headers: response.headers };
  };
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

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

function unreachable(status: number, cause?: unknown): ApiError {
  const message =
    status === 0
      ? 'The server could not be reached. Check the connection and try again.'
      : `The server answered with status ${status}, and not in Snapline's format.`;
  return new ApiError(status, { code: 'UNREACHABLE', message }, { cause });
}

function readBody(response: Response, text: string): unknown {
  let body: unknown;
  try {
    body = text === '' ? undefined : JSON.parse(text);
  } catch (cause) {
    throw unreachable(response.status, cause);
  }
  if (response.ok) return body;
  const error: unknown = isPlainObject(body) ? body.error : undefined;
  if (!isPlainObject(error) || typeof error.code !== 'string') throw unreachable(response.status);
  // An error with a code is in the API's own format.
  throw new ApiError(response.status, error as unknown as ApiErrorBody);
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

export function createTransport(options: ClientOptions): Send {
  const baseUrl = (options.baseUrl ?? '').replace(/\/+$/, '');

  return async <Body>(method: Method, path: string, call: Call = {}): Promise<Answer<Body>> => {
    const search = call.params?.toString();
    const url = baseUrl + path + (search ? `?${search}` : '');
    let response: Response;
    let text: string;
    try {
      response = await (options.fetch ?? fetch)(url, requestFor(method, call, options));
      text = await response.text();
    } catch (cause) {
      throw call.signal?.aborted ? cause : unreachable(0, cause);
    }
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

import type { AuthUser, CodeContext } from './context';
import type { Awaitable } from './hooks';
import type { EndpointValidation } from './validation';

export interface EndpointRequest {
  method: string;
  path: string;
  /** The values of the `:name` segments. */
  params: Record<string, string>;
  /** A name that is repeated has a list. */
  query: Record<string, string | string[] | undefined>;
  /** Names are in lower case. */
  headers: Record<string, string | undefined>;
  /** Parsed JSON or form, text, or else the bytes. Undefined when there is none. */
  body: unknown;
  /** The body as it was sent, for checking a signature. */
  rawBody: Uint8Array;
  user: AuthUser | undefined;
}

/** The part of Express's response that an endpoint needs. */
export interface EndpointResponse {
  status(code: number): this;
  set(name: string, value: string): this;
  setHeader(name: string, value: string): this;
  json(value: unknown): this;
  /** Text, bytes, a stream, or else JSON. */
  send(body?: unknown): this;
  redirect(url: string, status?: number): this;
  end(): this;
}

/** Answers through `res`, or returns a `Response` or a value to send as JSON. */
export type EndpointHandler = (
  req: EndpointRequest,
  res: EndpointResponse,
  ctx: CodeContext,
) => unknown;

export type EndpointRule = (req: EndpointRequest, ctx: CodeContext) => Awaitable<boolean>;

export interface Endpoint {
  /** `public` or `true`, roles, or functions, of which any one may allow. Unset: anyone signed in. */
  access?: boolean | string | EndpointRule | readonly (string | EndpointRule)[];
  /** The handler gets what these make of the body and the query. */
  validation?: EndpointValidation;
  handler: EndpointHandler;
}

/** By method and path: `GET /metrics`, `POST /:id/publish`. */
export type Endpoints = Record<string, EndpointHandler | Endpoint>;

export interface MiddlewareRequest extends Pick<EndpointRequest, 'method' | 'path' | 'user'> {
  query: EndpointRequest['query'];
  headers: EndpointRequest['headers'];
}

export interface MiddlewareReply {
  status: number;
  /** Names are in lower case. */
  headers: Record<string, string>;
  body: string | ReadableStream<Uint8Array> | null;
  /** Values for `Set-Cookie`. */
  cookies?: string[];
}

/** Stands around every API request, once its caller is known. `next` never rejects. */
export type Middleware = (
  req: MiddlewareRequest,
  next: () => Promise<MiddlewareReply>,
  ctx: CodeContext,
) => Awaitable<MiddlewareReply | Response>;

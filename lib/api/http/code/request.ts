import { type ErrorDetail, SnaplineError, validationFailed } from '../../../core/errors';
import { parseInput } from '../../../project/extensions/input-schema';
import { userOf } from '../../../project/extensions/user';
import type {
  EndpointRequest,
  EndpointValidation,
  MiddlewareRequest,
} from '../../../project/extensions/types';
import type { Limits } from '../../../core/limits';
import { jsonIn, readBytes } from '../body';
import type { RouteCall } from '../router';

function membersOf(encoded: string): EndpointRequest['query'] {
  const parameters = new URLSearchParams(encoded);
  const members = new Map<string, string | string[]>();
  for (const [name, value] of parameters) {
    const earlier = members.get(name);
    if (Array.isArray(earlier)) earlier.push(value);
    else members.set(name, earlier === undefined ? value : [earlier, value]);
  }
  return Object.fromEntries(members);
}

export function requestHead({ incoming, caller }: Omit<RouteCall, 'param'>): MiddlewareRequest {
  const { method, path, query } = incoming;
  const user = userOf(caller);
  // Code from JSONExpress trusts this header, so what a client sends in it must never arrive.
  const { 'x-user-payload': forged, ...headers } = incoming.headers?.() ?? {};
  if (user) {
    // Not enumerable, so that code which passes the headers on does not pass the user's record on.
    const get = (): string => JSON.stringify({ sub: user.id, ...user });
    Object.defineProperty(headers, 'x-user-payload', { get });
  }
  return { method, path, query: membersOf(query), headers, user };
}

function parseBody(bytes: Buffer, contentType: string | null, limits: Limits): unknown {
  if (bytes.length === 0) return undefined;
  const type = contentType?.split(';', 1)[0]?.trim().toLowerCase() ?? '';
  if (/[/+]json$/.test(type)) return jsonIn(bytes, limits);
  const isForm = type === 'application/x-www-form-urlencoded';
  if (type !== '' && !isForm && !type.startsWith('text/')) return bytes;
  const text = bytes.toString();
  // `curl -d` and `fetch` send JSON under these types, and the rest of the API takes it so.
  if (/^\s*[[{]/.test(text)) {
    try {
      return jsonIn(bytes, limits);
    } catch (error) {
      if (isForm || !(error instanceof SnaplineError) || error.code !== 'INVALID_BODY') throw error;
    }
  }
  return isForm ? membersOf(text) : text;
}

export async function endpointRequest(
  call: RouteCall,
  paramNames: string[],
  limits: Limits,
): Promise<EndpointRequest> {
  const rawBody = await readBytes(call.incoming, limits, 'bodySize');
  return {
    ...requestHead(call),
    params: Object.fromEntries(paramNames.map((name) => [name, call.param(name)])),
    body: parseBody(rawBody, call.incoming.header('content-type'), limits),
    rawBody,
  };
}

function invalidQuery(details: ErrorDetail[]): SnaplineError {
  return new SnaplineError('INVALID_QUERY', validationFailed(details).message, { details });
}

/** The request with what an endpoint's schemas make of its query and its body. */
export async function validated(
  req: EndpointRequest,
  { body, query }: EndpointValidation = {},
): Promise<EndpointRequest> {
  const parsed = query ? await parseInput(query, req.query, invalidQuery) : req.query;
  return {
    ...req,
    // A schema may turn the texts into other values, which its own handler then expects.
    query: parsed as EndpointRequest['query'],
    body: body ? await parseInput(body, req.body, validationFailed) : req.body,
  };
}

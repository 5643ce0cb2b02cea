import type { Caller } from '../../core/access/caller';
import { quote, SnaplineError } from '../../core/errors';
import { isValidName } from '../../core/schema/names';
import type { Incoming, Reply } from './message';

export interface RouteCall {
  incoming: Incoming;
  caller: Caller;
  /** The decoded value of a `:name` segment of the route's path. */
  param(name: string): string;
}

export interface Route {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Literal and `:name` segments. The first route that matches wins. */
  path: string;
  /** The route takes its credentials from the body, or needs none: the caller is anonymous. */
  ignoresCredentials?: boolean;
  /** An `Authorization` header of another scheme than Bearer is the route's own to read. */
  takesOtherSchemes?: boolean;
  handle(call: RouteCall): Promise<Reply>;
  /** For a protocol with its own form of errors. */
  errorReply?(error: SnaplineError, traceId: string): Reply;
}

export interface RouteMatch<Entry> {
  route: Entry;
  param: RouteCall['param'];
}

export type Router<Entry> = (method: string, path: string) => RouteMatch<Entry>;

function pathSegments(path: string): string[] {
  const segments = path.split('/').slice(1);
  if (segments.length > 1 && segments.at(-1) === '') segments.pop();
  return segments.map(decodeSegment);
}

function decodeSegment(segment: string): string {
  try {
    return segment.includes('%') ? decodeURIComponent(segment) : segment;
  } catch {
    return segment;
  }
}

/** No resource's name starts with `_`, so `/api/_roles` never falls through to `/api/:resource`. */
function fits(pattern: string[], segments: string[]): boolean {
  return (
    pattern.length === segments.length &&
    pattern.every((part, position) => {
      const segment = segments[position];
      if (part === ':resource') return !segment?.startsWith('_');
      return part.startsWith(':') || part === segment;
    })
  );
}

export function createRouter<Entry extends Pick<Route, 'method' | 'path'>>(
  routes: Entry[],
): Router<Entry> {
  const table = routes.map((route) => ({ route, pattern: pathSegments(route.path) }));
  return (method, path) => {
    const segments = pathSegments(path);
    const wanted = method === 'HEAD' ? 'GET' : method;
    const found = table.find((row) => row.route.method === wanted && fits(row.pattern, segments));
    if (found) {
      const param = (name: string): string => segments[found.pattern.indexOf(`:${name}`)] ?? '';
      return { route: found.route, param };
    }
    const others = table.filter((row) => fits(row.pattern, segments));
    if (others.length === 0) {
      // The hint depends on the path alone, so it tells nobody which resources exist.
      const isOwn = table.some(({ pattern }) => pattern[0] === segments[0]);
      const isRecords =
        !isOwn &&
        isValidName(segments[0] ?? '') &&
        table.some(({ pattern }) => fits(pattern, ['api', ...segments]));
      const hint = isRecords ? ` Records are under /api: try ${quote(`/api${path}`)}.` : '';
      throw new SnaplineError('RESOURCE_NOT_FOUND', `There is no route ${quote(path)}.${hint}`);
    }
    const allow = [...new Set(others.map((row) => row.route.method))].join(', ');
    throw new SnaplineError('METHOD_NOT_ALLOWED', `${quote(path)} takes ${allow}, not ${method}.`, {
      headers: { allow },
    });
  };
}

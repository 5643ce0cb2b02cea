import { quote, SnaplineError } from '../../core/errors';
import { encodePairs, type Pair } from '../../core/query/parse/decode';
import { didYouMean } from '../../core/query/problem';
import { actions } from '../../core/schema/definition';
import type { Resource, Row } from '../../core/schema/model';
import type { Context } from '../../records';
import { recordEndpoints } from '../http/records/calls';
import type { Route } from '../http/router';
import type { Session } from './tool';

/* Tools call the handlers of the REST API, so that both mean the same by every parameter. */

const endpoints = recordEndpoints(25);
const namesInMessage = 50;

/** The members that the answers of those handlers have. */
export interface RestBody<Data = Row> {
  data: Data;
  meta?: { total?: number | null; nextCursor?: string | null };
  warnings?: object[];
}

export type QueryValues = Record<string, unknown>;

/** A list of names is joined with commas, and any other object is sent as JSON. */
export function pairsOf(query: QueryValues): Pair[] {
  return Object.entries(query).flatMap(([name, value]): Pair[] => {
    if (value === undefined || (Array.isArray(value) && value.length === 0)) return [];
    const isJson = typeof value === 'object' && !Array.isArray(value);
    const text = isJson ? JSON.stringify(value) : String(value);
    // Half of a surrogate pair cannot be percent-encoded.
    return [[name, text.replace(/\p{Surrogate}/gu, '\uFFFD')]];
  });
}

interface RestCall {
  method: Route['method'];
  /** What follows the resource in the route's path. */
  suffix?: '/:id' | '/_aggregate';
  id?: string | number;
  query?: QueryValues;
  body?: unknown;
}

export async function callRest<Data = Row>(
  context: Context,
  resource: Resource,
  { method, suffix, id = '', query = {}, body }: RestCall,
): Promise<RestBody<Data>> {
  const path = `/api/:resource${suffix ?? ''}`;
  const endpoint = endpoints.find((each) => each.method === method && each.path === path);
  if (!endpoint) throw new Error(`There is no endpoint ${method} ${path}.`);
  const outcome = await endpoint.run(context, {
    path,
    resourceName: resource.name,
    id: String(id),
    queryString: encodePairs(pairsOf(query)),
    ifMatch: null,
    body: async () => body,
  });
  // Each caller names the `data` of the route that it calls.
  return outcome.body as RestBody<Data>;
}

/** The same for a resource that is closed to the caller as for one that does not exist. */
export function unknownResource({ offered }: Session, name: string): SnaplineError {
  const names = offered.map((each) => each.resource.name);
  const known = names.slice(0, namesInMessage).join(', ') || 'none';
  return new SnaplineError(
    'RESOURCE_NOT_FOUND',
    `There is no resource ${quote(name)} that you may use.${didYouMean(name, names)} You may use: ${known}.`,
  );
}

export function withResource<T>(
  session: Session,
  name: string,
  work: (context: Context, resource: Resource) => Promise<T>,
): Promise<T> {
  return session.records.run(session.caller, async (context) => {
    const resource = context.catalog.schema.find(name);
    const policy = resource && (await context.policy.about([resource]));
    const isDrafted = session.drafting.some(({ uid }) => uid === resource?.uid);
    if (
      !resource ||
      !(isDrafted || actions.some((each) => policy?.grants(resource, each).length))
    ) {
      throw unknownResource(session, name);
    }
    return work(context, resource);
  });
}

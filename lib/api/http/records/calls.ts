import { parseAggregate } from '../../../core/aggregate/parse';
import { parseQuery, queryPairs } from '../../../core/query/parse';
import type { Action } from '../../../core/schema/definition';
import type { Resource } from '../../../core/schema/model';
import {
  aggregateRecords,
  type Context,
  getRecord,
  listRecords,
  resourceNamed,
} from '../../../records';
import { publicPath } from '../rebase';
import type { Route } from '../router';
import {
  type Handler,
  type Mount,
  mounts,
  type Outcome,
  type RecordCall,
  shapeOf,
  withDefaults,
} from './call';
import { pageBody } from './page';
import { create, remove, removeMatching, update, updateMatching } from './writes';

export { type Mount, mounts, type Outcome, shapeOf } from './call';

export interface RecordEndpoint extends Pick<Route, 'method' | 'path'> {
  /** The resource, if the caller may make this kind of call on it. */
  admit(context: Context, resourceName: string): Promise<Resource>;
  run(context: Context, call: RecordCall): Promise<Outcome>;
}

const list: Handler = async (context, resource, call, mount) => {
  const pairs = queryPairs(call.queryString);
  const query = withDefaults(parseQuery(pairs, context.limits), mount);
  const page = await listRecords(context, resource, query, mount.pageSize);
  const path = publicPath(call, `${mount.prefix}/${resource.name}`);
  return { status: 200, body: pageBody(path, pairs, query, page) };
};

const aggregate: Handler = async (context, resource, call, mount) => {
  const pairs = queryPairs(call.queryString);
  const request = parseAggregate(pairs, context.limits);
  const { groups, ...page } = await aggregateRecords(context, resource, request, mount.pageSize);
  const path = publicPath(call, `${mount.prefix}/${resource.name}/_aggregate`);
  return { status: 200, body: pageBody(path, pairs, request.query, { ...page, records: groups }) };
};

const get: Handler = async (context, resource, call, mount) => {
  const { record, etag } = await getRecord(
    context,
    resource,
    call.id,
    shapeOf(context, call, mount),
  );
  return { status: 200, body: { data: record }, etag };
};

const table: [Route['method'], string, Action, Handler][] = [
  ['GET', '/:resource', 'read', list],
  ['GET', '/:resource/_aggregate', 'read', aggregate],
  ['GET', '/:resource/:id', 'read', get],
  ['POST', '/:resource', 'create', create],
  ['PATCH', '/:resource/:id', 'update', update(false)],
  ['PUT', '/:resource/:id', 'update', update(true)],
  ['DELETE', '/:resource/:id', 'delete', remove],
  ['PATCH', '/:resource', 'update', updateMatching],
  ['DELETE', '/:resource', 'delete', removeMatching],
];

export function recordEndpoints(apiPageSize: number): RecordEndpoint[] {
  return mounts.flatMap((mount) =>
    endpointsOf(mount.prefix === '/api' ? { ...mount, pageSize: apiPageSize } : mount),
  );
}

function endpointsOf(mount: Mount): RecordEndpoint[] {
  return table.map(([method, path, action, handler]) => {
    const admit: RecordEndpoint['admit'] = async (context, resourceName) => {
      const resource = await resourceNamed(context, resourceName);
      // Someone who may do nothing here learns nothing from how their request is parsed.
      await context.policy.requireAction(resource, action);
      return resource;
    };
    const run: RecordEndpoint['run'] = async (context, call) =>
      handler(context, await admit(context, call.resourceName), call, mount);
    return { method, path: mount.prefix + path, admit, run };
  });
}

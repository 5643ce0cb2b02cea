import { parseAggregate } from '../../../core/aggregate/parse';
import { parseQuery, queryPairs } from '../../../core/query/parse';
import type { Pair } from '../../../core/query/parse/decode';
import type { PermissionAction } from '../../../core/schema/definition';
import type { Resource } from '../../../core/schema/model';
import { requireDrafting, showingDrafts } from '../../../features/drafts';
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
import * as drafts from './drafts';
import { pageBody } from './page';
import { create, remove, removeMatching, update, updateMatching } from './writes';

export { type Mount, mounts, type Outcome, shapeOf } from './call';

export interface RecordEndpoint extends Pick<Route, 'method' | 'path'> {
  /** The resource, if the caller may make this kind of call on it. */
  admit(context: Context, resourceName: string, queryString?: string): Promise<Resource>;
  bodyIsOptional: boolean;
  run(context: Context, call: RecordCall): Promise<Outcome>;
}

const list: Handler = async (context, resource, call, mount) => {
  const pairs = queryPairs(call.queryString);
  const query = withDefaults(parseQuery(pairs, context.limits), mount);
  const page = await listRecords(context, resource, query, mount.pageSize);
  const path = publicPath(call, `${mount.prefix}/${resource.name}`);
  return { status: 200, body: pageBody(path, [...pairs, ...(call.carried ?? [])], query, page) };
};

const aggregate: Handler = async (context, resource, call, mount) => {
  const pairs = queryPairs(call.queryString);
  const request = parseAggregate(pairs, context.limits);
  const { groups, ...page } = await aggregateRecords(context, resource, request, mount.pageSize);
  const path = publicPath(call, `${mount.prefix}/${resource.name}/_aggregate`);
  return {
    status: 200,
    body: pageBody(path, [...pairs, ...(call.carried ?? [])], request.query, {
      ...page,
      records: groups,
    }),
  };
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

const table: [Route['method'], string, PermissionAction, Handler][] = [
  ['GET', '/:resource', 'read', list],
  ['GET', '/:resource/_aggregate', 'read', aggregate],
  ['GET', '/:resource/:id', 'read', get],
  ['POST', '/:resource', 'create', create],
  ['PATCH', '/:resource/:id', 'update', update(false)],
  ['PUT', '/:resource/:id', 'update', update(true)],
  ['DELETE', '/:resource/:id', 'delete', remove],
  ['PATCH', '/:resource', 'update', updateMatching],
  ['DELETE', '/:resource', 'delete', removeMatching],
  ['GET', '/:resource/:id/_draft', 'draft', drafts.state],
  ['POST', '/:resource/:id/_resolve', 'draft', drafts.resolve],
  ['POST', '/:resource/:id/_publish', 'draft', drafts.carryOut('publish')],
  ['POST', '/:resource/:id/_unpublish', 'draft', drafts.carryOut('unpublish')],
  ['DELETE', '/:resource/:id/_publish', 'draft', drafts.cancel('publish')],
  ['DELETE', '/:resource/:id/_unpublish', 'draft', drafts.cancel('unpublish')],
];

export function recordEndpoints(apiPageSize: number): RecordEndpoint[] {
  return mounts.flatMap((mount) =>
    endpointsOf(mount.prefix === '/api' ? { ...mount, pageSize: apiPageSize } : mount),
  );
}

function endpointsOf(mount: Mount): RecordEndpoint[] {
  return table.map(([method, path, action, handler]) => {
    const isDiscard = (isDraft: boolean): boolean => isDraft && handler === remove;
    const admitTo = async (context: Context, name: string): Promise<Resource> => {
      const isDraft = context.callOptions.drafts === true;
      const resource = await resourceNamed(context, name);
      // Someone who may do nothing here learns nothing from how their request is parsed.
      if (action === 'draft' || isDiscard(isDraft)) requireDrafting(context, resource);
      else await context.policy.requireAction(resource, action);
      if (isDraft && action === 'read') drafts.requireSomeDrafts(context, resource);
      return resource;
    };
    const admit: RecordEndpoint['admit'] = (context, name, queryString = '') =>
      admitTo(drafts.splitDraft(queryString).isDraft ? showingDrafts(context) : context, name);
    const run: RecordEndpoint['run'] = async (outer, given) => {
      const { isDraft, rest } = drafts.splitDraft(given.queryString);
      const context = isDraft ? showingDrafts(outer) : outer;
      const carried: Pair[] = isDraft ? [['_draft', 'true']] : [];
      const call = rest === given.queryString ? given : { ...given, queryString: rest, carried };
      const resource = await admitTo(context, call.resourceName);
      return (isDiscard(isDraft) ? drafts.discard : handler)(context, resource, call, mount);
    };
    return { method, path: mount.prefix + path, admit, run, bodyIsOptional: action === 'draft' };
  });
}

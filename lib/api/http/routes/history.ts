import { z } from 'zod';
import { quote, validationFailed } from '../../../core/errors';
import {
  emptyTrash,
  type EntryPage,
  listDeleted,
  listHistory,
  listTrash,
  type Paging,
  purgeRecord,
  restoreRecord,
} from '../../../features/history';
import { isPlainObject } from '../../../core/json/value';
import type { Limits } from '../../../core/limits';
import { isPagingParameter, parseQuery, queryPairs } from '../../../core/query/parse';
import { invalidQuery } from '../../../core/query/problem';
import { type Context, type Records, resourceNamed } from '../../../records';
import type { Resource } from '../../../core/schema/model';
import { issueDetails } from '../../../core/schema/parse';
import { readOptionalJson } from '../body';
import { withIdempotencyKey } from '../idempotency';
import { ifMatchOf } from '../if-match';
import { json, noContent, type Reply } from '../message';
import { requireNoParameters } from '../parameters';
import { publicPath } from '../rebase';
import { type Mount, mounts, shapeOf } from '../records/calls';
import { pageBody } from '../records/page';
import type { Route, RouteCall } from '../router';

interface Call extends RouteCall {
  context: Context;
  resource: Resource;
  mount: Mount;
  body(): Promise<unknown>;
}

const restoreShape = z.strictObject({
  eventId: z.string().optional(),
  values: z.custom<Record<string, unknown>>(isPlainObject, 'must be an object').optional(),
  related: z.boolean().optional(),
});

async function paged(
  { incoming, context }: Call,
  list: (paging: Paging) => Promise<EntryPage<object>>,
): Promise<Reply> {
  const pairs = queryPairs(incoming.query);
  const [stray] = pairs.find(([name]) => !isPagingParameter(name) || /^cursor/.test(name)) ?? [];
  if (stray !== undefined) {
    const message = `Unknown parameter ${quote(stray)}: this list takes only a limit, and an offset, a page or _after.`;
    throw invalidQuery(stray, 'unknown', message);
  }
  const query = parseQuery(pairs, context.limits);
  const { entries, ...page } = await list(query);
  const path = publicPath(incoming, incoming.path);
  return json(pageBody(path, pairs, query, { ...page, records: entries }));
}

function history(call: Call): Promise<Reply> {
  const { context, resource, param, mount } = call;
  return paged(call, (paging) =>
    listHistory(context, resource, param('id'), paging, mount.pageSize),
  );
}

function trash(call: Call): Promise<Reply> {
  const { context, resource, mount } = call;
  return paged(call, (paging) => listTrash(context, resource, paging, mount.pageSize));
}

function deleted(call: Call): Promise<Reply> {
  const { context, resource, mount } = call;
  return paged(call, (paging) => listDeleted(context, resource, paging, mount.pageSize));
}

async function restore({ context, resource, incoming, param, mount, body }: Call): Promise<Reply> {
  const query = shapeOf(context, { queryString: incoming.query }, mount);
  const parsed = restoreShape.safeParse((await body()) ?? {});
  if (!parsed.success) throw validationFailed(issueDetails(parsed.error, 'body'));
  const options = { ...parsed.data, ifMatch: ifMatchOf(incoming), query };
  const { record, etag } = await restoreRecord(context, resource, param('id'), options);
  return json({ data: record }, 200, { etag });
}

async function purge({ context, resource, incoming, param }: Call): Promise<Reply> {
  requireNoParameters(incoming.query);
  await purgeRecord(context, resource, param('id'));
  return noContent();
}

async function empty({ context, resource, incoming }: Call): Promise<Reply> {
  requireNoParameters(incoming.query);
  // `/_trash/${id}` with an empty id must not empty the whole trash.
  if (incoming.path.endsWith('/')) await purgeRecord(context, resource, '');
  await emptyTrash(context, resource);
  return noContent();
}

const table: [Route['method'], string, (call: Call) => Promise<Reply>][] = [
  ['GET', '/:resource/_deleted', deleted],
  ['GET', '/:resource/_trash', trash],
  ['DELETE', '/:resource/_trash', empty],
  ['DELETE', '/:resource/_trash/:id', purge],
  ['GET', '/:resource/:id/_history', history],
  ['POST', '/:resource/:id/_restore', restore],
];

export function historyRoutes(records: Records, limits: Limits): Route[] {
  return mounts.flatMap((mount) =>
    table.map(([method, path, handler]): Route => ({
      method,
      path: mount.prefix + path,
      handle: (call) =>
        withIdempotencyKey(call, limits, (incoming, key) => {
          // The body can be read only once, and the call may run again.
          let read: Promise<unknown> | undefined;
          const body = (): Promise<unknown> => (read ??= readOptionalJson(incoming, limits));
          const requireAccess = async (context: Context): Promise<Resource> => {
            const resource = await resourceNamed(context, call.param('resource'));
            await context.policy.requireAction(resource, 'read');
            return resource;
          };
          const work = async (context: Context): Promise<Reply> =>
            handler({ ...call, context, resource: await requireAccess(context), mount, body });
          return key ? key.once(records, work, { requireAccess }) : records.run(call.caller, work);
        }),
    })),
  );
}

import { z } from 'zod';
import { quote } from '../../../core/errors';
import { isPagingParameter, parseQuery, queryPairs } from '../../../core/query/parse';
import { invalidQuery } from '../../../core/query/problem';
import { storedText } from '../../../core/schema/parse';
import {
  changeRelease,
  createRelease,
  deleteRelease,
  getRelease,
  issuePreview,
  listReleases,
  publishRelease,
  releaseActions,
  releaseStatuses,
  requireDraftsSomewhere,
  unscheduleRelease,
} from '../../../features/drafts';
import type { ResolvedConfig } from '../../../platform/config';
import { type Context, type Records, resourceNamed } from '../../../records';
import { readOptionalJson, requireShape } from '../body';
import { withIdempotencyKey } from '../idempotency';
import { type Incoming, json, noContent, type Reply } from '../message';
import { readParameters, requireNoParameters } from '../parameters';
import { publicPath } from '../rebase';
import { mounts } from '../records/calls';
import { timing } from '../records/drafts';
import { pageBody } from '../records/page';
import type { Route } from '../router';

const name = storedText(200).min(1);
const items = z.array(
  z.strictObject({
    resource: z.string(),
    id: z.union([z.string(), z.number()]),
    action: z.enum(releaseActions).optional(),
  }),
);
const newRelease = z.strictObject({ name, items: items.default([]) });
const change = z.strictObject({ name, items, add: items, remove: items }).partial();

async function list(context: Context, incoming: Incoming): Promise<Reply> {
  const pairs = queryPairs(incoming.query);
  const isPaging = (each: string): boolean =>
    isPagingParameter(each) && !/^(cursor|_after)/.test(each);
  const [stray] = pairs.find(([each]) => each !== 'status' && !isPaging(each)) ?? [];
  if (stray !== undefined) {
    const message = `Unknown parameter ${quote(stray)}: this list takes only status, a limit, and an offset or a page.`;
    throw invalidQuery(stray, 'unknown', message);
  }
  const [, asked] = pairs.find(([each]) => each === 'status') ?? [];
  const status = releaseStatuses.find((each) => each === asked);
  if (asked !== undefined && !status) {
    throw invalidQuery('status', 'type', `status must be one of: ${releaseStatuses.join(', ')}.`);
  }
  const query = parseQuery(
    pairs.filter(([each]) => isPaging(each)),
    context.limits,
  );
  const { limit = 100, page = 1, offset = (page - 1) * limit } = query;
  const all = await listReleases(context, status);
  const records = all.slice(offset, offset + limit);
  const shown = { records, total: all.length, limit, offset, nextCursor: null };
  return json(pageBody(publicPath(incoming, incoming.path), pairs, query, shown));
}

type Handler = (context: Context, id: string, body: unknown) => Promise<Reply>;

const data = async (release: Promise<object>, status = 200): Promise<Reply> =>
  json({ data: await release }, status);

const table: [Route['method'], string, Handler][] = [
  [
    'POST',
    '',
    (context, _, body) => {
      const given = requireShape(body, newRelease);
      return data(createRelease(context, given.name, given.items), 201);
    },
  ],
  ['GET', '/:id', (context, id) => data(getRelease(context, id))],
  [
    'PATCH',
    '/:id',
    (context, id, body) => data(changeRelease(context, id, requireShape(body, change))),
  ],
  ['DELETE', '/:id', (context, id) => deleteRelease(context, id).then(noContent)],
  [
    'POST',
    '/:id/_publish',
    (context, id, body) => data(publishRelease(context, id, requireShape(body, timing).at)),
  ],
  ['DELETE', '/:id/_publish', (context, id) => data(unscheduleRelease(context, id))],
];

export function releaseRoutes(records: Records, { limits }: ResolvedConfig): Route[] {
  const requireAccess = async (context: Context): Promise<void> => requireDraftsSomewhere(context);
  return [
    {
      method: 'GET',
      path: '/api/_releases',
      handle: ({ caller, incoming }) => records.run(caller, (context) => list(context, incoming)),
    },
    ...table.map(([method, path, handler]): Route => ({
      method,
      path: `/api/_releases${path}`,
      async handle(call) {
        await records.run(call.caller, requireAccess);
        requireNoParameters(call.incoming.query);
        return withIdempotencyKey(call, limits, async (incoming, key) => {
          const takesBody = method === 'POST' || method === 'PATCH';
          const body = (takesBody ? await readOptionalJson(incoming, limits) : null) ?? {};
          const work = (context: Context): Promise<Reply> =>
            handler(context, call.param('id'), body);
          return key ? key.once(records, work, { requireAccess }) : records.run(call.caller, work);
        });
      },
    })),
  ];
}

export function previewRoutes(records: Records, config: ResolvedConfig): Route[] {
  return mounts.map(({ prefix }) => ({
    method: 'POST',
    path: `${prefix}/:resource/:id/_preview`,
    handle: ({ caller, incoming, param }) =>
      records.run(caller, async (context) => {
        const resource = await resourceNamed(context, param('resource'));
        const locale = readParameters(incoming.query, ['_locale']).text('_locale');
        return data(issuePreview(context, config, resource, param('id'), locale));
      }),
  }));
}

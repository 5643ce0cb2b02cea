import { z } from 'zod';
import { refusal } from '../../../core/access/policy';
import type { Config } from '../../../platform/config';
import { isSnaplineError, quote, SnaplineError } from '../../../core/errors';
import { isPlainObject } from '../../../core/json/value';
import { limitExceeded, type Limits } from '../../../core/limits';
import { type Context, lockAhead, type PlannedWrite, type Records } from '../../../records';
import { budgetOf } from '../../../records/budget';
import { actions } from '../../../core/schema/definition';
import { storableText } from '../../../core/schema/fields/string';
import { Problem } from '../../../core/schema/problem';
import { readObject, requireShape } from '../body';
import { withIdempotencyKey } from '../idempotency';
import { ifMatchOf } from '../if-match';
import { json, type Reply } from '../message';
import { requireNoParameters } from '../parameters';
import { type Outcome, type RecordEndpoint, recordEndpoints } from '../records/calls';
import { References } from '../records/references';
import { createRouter, type Route, type Router } from '../router';

/** What a request of its own could carry. */
const longestPath = 128 * 1024;
const mostHeaders = 50;

const operationShape = z.strictObject({
  method: z
    .string()
    .toUpperCase()
    .pipe(z.enum(['GET', 'POST', 'PATCH', 'PUT', 'DELETE'])),
  path: z
    .string()
    .startsWith('/')
    .max(longestPath)
    .refine((path) => !(storableText(path) instanceof Problem), 'must be text that a URL can hold'),
  body: z.unknown().optional(),
  /** The name under which later operations can refer to this one's `data`. */
  as: z
    .string()
    .regex(/^[A-Za-z]\w{0,62}$/, 'must be a letter, and then letters, digits or _')
    .optional(),
  /** Only `If-Match` and `X-If-Match` are read. */
  headers: z
    .unknown()
    .refine(
      (headers) => !isPlainObject(headers) || Object.keys(headers).length <= mostHeaders,
      `must have at most ${mostHeaders} members`,
    )
    .pipe(z.record(z.string(), z.string()))
    .optional(),
});
const batchShape = z.strictObject({ operations: z.array(operationShape) });

type Operation = z.infer<typeof operationShape>;

/** They are counted first, so that a million wrong ones are not each looked at. */
function operationsIn(body: Record<string, unknown>, limits: Limits): Operation[] {
  const count = Array.isArray(body.operations) ? body.operations.length : 0;
  if (count <= limits.writeRecords) return requireShape(body, batchShape).operations;
  throw limitExceeded(limits, 'writeRecords', `${count} operations are too many for one batch.`);
}

function route(
  router: Router<RecordEndpoint>,
  method: string,
  path: string,
): ReturnType<typeof router> {
  try {
    return router(method, path);
  } catch {
    throw new SnaplineError(
      'INVALID_BODY',
      `${method} ${quote(path)} is not a call on records, such as POST /api/posts, and a batch takes no other.`,
    );
  }
}

function runOperation(
  context: Context,
  router: Router<RecordEndpoint>,
  operation: Operation,
  references: References,
): Promise<Outcome> {
  const [path = '', ...query] = references.inPath(operation.path).split('?');
  const { route: endpoint, param } = route(router, operation.method, path);
  const headers = Object.entries(operation.headers ?? {});
  const header = (wanted: string): string | null =>
    headers.find(([name]) => name.toLowerCase() === wanted)?.[1] ?? null;
  return endpoint.run(context, {
    path,
    resourceName: param('resource'),
    id: param('id'),
    queryString: query.join('?'),
    ifMatch: ifMatchOf({ header }),
    body: async () => references.inBody(operation.body),
  });
}

function referencesAmong(operations: Operation[]): References {
  const names = operations.flatMap((operation) => operation.as ?? []);
  const repeated = names.find((name, position) => names.indexOf(name) < position);
  if (repeated === undefined) return new References(new Set(names));
  throw new SnaplineError('INVALID_BODY', `Two operations have ${quote(repeated)} as their name.`);
}

/** The records that the paths name. An operation that is wrong is refused when its turn comes. */
function plannedWrites(
  { catalog }: Context,
  router: Router<RecordEndpoint>,
  operations: Operation[],
): PlannedWrite[] {
  return operations.flatMap(({ method, path }): PlannedWrite[] => {
    if (method === 'GET' || method === 'POST') return [];
    try {
      const { param } = router(method, path.split('?', 1)[0] ?? '');
      const resource = catalog.schema.find(param('resource'));
      const action = method === 'DELETE' ? 'delete' : 'update';
      return resource && param('id') ? [{ resource, id: param('id'), action }] : [];
    } catch {
      return [];
    }
  });
}

async function runAll(
  context: Context,
  router: Router<RecordEndpoint>,
  operations: Operation[],
): Promise<Outcome[]> {
  const { limits } = context;
  const shared = { ...context, budget: budgetOf(limits) };
  const references = referencesAmong(operations);
  await lockAhead(context, plannedWrites(context, router, operations));
  const outcomes: Outcome[] = [];
  let readingTime = 0;
  for (const [index, operation] of operations.entries()) {
    const start = performance.now();
    try {
      if (readingTime > limits.queryTimeout) {
        throw limitExceeded(limits, 'queryTimeout', 'The reads of this batch took too long.');
      }
      const { status, body, etag } = await runOperation(shared, router, operation, references);
      if (operation.as)
        references.define(operation.as, body && 'data' in body ? body.data : undefined);
      outcomes.push({ status, body, etag });
    } catch (error) {
      throw isSnaplineError(error) ? error.at(`Operation at index ${index}`, index) : error;
    }
    if (operation.method === 'GET') readingTime += performance.now() - start;
  }
  return outcomes;
}

async function requireSomeGrant({ catalog, policy, caller }: Context): Promise<void> {
  for (const resource of catalog.schema.resources) {
    const answers = await policy.about([resource]);
    if (actions.some((action) => answers.grants(resource, action).length > 0)) return;
  }
  throw refusal(caller, 'You may not use any resource.');
}

async function admitAll(
  context: Context,
  router: Router<RecordEndpoint>,
  operations: Operation[],
): Promise<void> {
  for (const { method, path } of operations) {
    const { route: endpoint, param } = route(router, method, path.split('?', 1)[0] ?? '');
    // A name that came from an earlier answer is no longer at hand.
    if (!param('resource').includes('{'))
      await endpoint.admit(context, param('resource'), path.split('?')[1]);
  }
}

export function batchRoutes(records: Records, { limits, api }: Config): Route[] {
  const router = createRouter(recordEndpoints(api.defaultPageSize));
  const handle: Route['handle'] = async (call) => {
    const { caller } = call;
    await records.run(caller, requireSomeGrant);
    requireNoParameters(call.incoming.query);
    return withIdempotencyKey(call, limits, async (incoming, key) => {
      const operations = operationsIn(await readObject(incoming, limits), limits);
      const work = async (context: Context): Promise<Reply> =>
        json({ data: await runAll(context, router, operations) });
      // Storing these answers would let someone who may only read fill the database.
      const onlyReads = operations.length > 0 && operations.every(({ method }) => method === 'GET');
      if (!key || onlyReads) return records.run(caller, (context) => context.transaction(work));
      return key.once(records, work, {
        requireAccess: (context) => admitAll(context, router, operations),
      });
    });
  };
  return ['/api/_batch', '/v1/_batch'].map((path) => ({ method: 'POST', path, handle }));
}

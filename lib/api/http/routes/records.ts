import type { Config } from '../../../platform/config';
import type { Context, Records } from '../../../records';
import { tagsIn } from '../../../records/etag';
import { readJson, readOptionalJson } from '../body';
import { withIdempotencyKey } from '../idempotency';
import { ifMatchOf } from '../if-match';
import { type Incoming, json, noContent, type Reply } from '../message';
import { type Outcome, recordEndpoints } from '../records/calls';
import type { Route } from '../router';

function toReply(incoming: Incoming, { status, body, etag, location }: Outcome): Reply {
  if (body === null) return noContent();
  if (etag === undefined) return json(body, status);
  const known = incoming.method === 'GET' ? incoming.header('if-none-match') : null;
  if (known !== null && tagsIn(known).includes(etag.slice(1, -1))) {
    return { status: 304, headers: { etag }, body: null };
  }
  return json(body, status, location ? { etag, location } : { etag });
}

export function recordRoutes(records: Records, { limits, api }: Config): Route[] {
  return recordEndpoints(api.defaultPageSize).map(
    ({ method, path, admit, run, bodyIsOptional }) => ({
      method,
      path,
      handle: ({ incoming: sent, caller, param }) =>
        withIdempotencyKey({ incoming: sent, caller }, limits, async (incoming, key) => {
          // The body can be read only once, and the call may run again.
          let body: Promise<unknown> | undefined;
          const call = {
            path: incoming.path,
            resourceName: param('resource'),
            id: param('id'),
            queryString: incoming.query,
            outside: incoming.outside,
            ifMatch: ifMatchOf(incoming),
            body: () => (body ??= (bodyIsOptional ? readOptionalJson : readJson)(incoming, limits)),
          };
          const work = async (context: Context): Promise<Reply> =>
            toReply(incoming, await run(context, call));
          if (!key) return records.run(caller, work);
          return key.once(records, work, {
            requireAccess: (context) => admit(context, call.resourceName, call.queryString),
          });
        }),
    }),
  );
}

import { z } from 'zod';
import type { ReleaseAction } from '../../../client/drafts';
import { draftGrantsOf } from '../../../core/access/drafts';
import { refusal } from '../../../core/access/policy';
import { equals } from '../../../core/query/filter';
import { queryPairs } from '../../../core/query/parse';
import { encodePairs } from '../../../core/query/parse/decode';
import { flag, parameterOf, singleValue } from '../../../core/query/parse/parameter';
import { hasDrafts } from '../../../core/schema/drafts';
import { fieldTypes } from '../../../core/schema/fields';
import type { Resource } from '../../../core/schema/model';
import { Problem } from '../../../core/schema/problem';
import {
  cancelSchedule,
  carryOutAt,
  discardDraft,
  draftState,
  resolveConflicts,
  showingDrafts,
} from '../../../features/drafts';
import type { Context } from '../../../records';
import { parseId } from '../../../records/lookup';
import { answer, planAnswer } from '../../../records/write/answer';
import { requireShape } from '../body';
import { requireNoParameters } from '../parameters';
import { type Handler, shapeOf } from './call';

/** Takes `_draft` out of a query string. */
export function splitDraft(queryString: string): { isDraft: boolean; rest: string } {
  if (!/draft/i.test(queryString)) return { isDraft: false, rest: queryString };
  const pairs = queryPairs(queryString);
  const values = pairs.filter(([name]) => name === '_draft').map(([, value]) => value);
  if (values.length === 0) return { isDraft: false, rest: queryString };
  return {
    isDraft: flag('_draft', singleValue('_draft', parameterOf(...values))),
    rest: encodePairs(pairs.filter(([name]) => name !== '_draft')),
  };
}

/** Someone who asks for drafts and may see none is told so, and is not quietly shown the live records. */
export function requireSomeDrafts({ catalog, caller }: Context, resource: Resource): void {
  if (!hasDrafts(resource) || caller.preview) return;
  if (draftGrantsOf(catalog, resource, 'update', caller).length > 0) return;
  throw refusal(caller, `You may not read drafts of ${resource.name}.`);
}

const time = z.string().transform((text, context) => {
  const parsed = fieldTypes.datetime.parse(text, { type: 'datetime' });
  if (!(parsed instanceof Problem)) return String(parsed);
  context.addIssue(parsed.message);
  return z.NEVER;
});

export const timing = z.strictObject({ at: time.optional() });

/** Publishes or unpublishes, and answers the record as `_draft` shows it afterwards. */
export const carryOut =
  (action: ReleaseAction): Handler =>
  async (outer, resource, call, mount) => {
    const query = shapeOf(outer, call, mount);
    const { at } = requireShape((await call.body()) ?? {}, timing);
    const id = parseId(resource, call.id);
    return showingDrafts(outer).transaction(async (context) => {
      const plan = await planAnswer(context, resource, query);
      const scheduledAt = await carryOutAt(
        context,
        { resource, id, action, ifMatch: call.ifMatch },
        at,
      );
      const fields = resource.fields.filter((field) => field.system);
      const found = await context.adapter.find(resource, {
        where: equals(resource.id, id),
        fields,
      });
      const rows = found.map(({ row }) => row);
      const [shown] = await answer(context, plan, rows, true);
      const body = { data: shown?.record ?? { id }, meta: { scheduledAt } };
      return { status: 200, body, etag: shown?.etag };
    });
  };

export const cancel =
  (action: ReleaseAction): Handler =>
  async (context, resource, call) => {
    requireNoParameters(call.queryString);
    await cancelSchedule(context, { resource, id: parseId(resource, call.id), action });
    return { status: 204, body: null };
  };

export const discard: Handler = async (context, resource, { id, ifMatch, queryString }) => {
  requireNoParameters(queryString);
  await discardDraft(context, resource, { id, ifMatch });
  return { status: 204, body: null };
};

export const state: Handler = async (context, resource, call) => {
  requireNoParameters(call.queryString);
  return { status: 200, body: { data: await draftState(context, resource, call.id) } };
};

const choices = z.record(z.string(), z.enum(['draft', 'live']));

export const resolve: Handler = async (outer, resource, call, mount) => {
  requireNoParameters(call.queryString);
  const chosen = requireShape(await call.body(), choices);
  return outer.transaction(async (context) => {
    await resolveConflicts(context, resource, { id: call.id, ifMatch: call.ifMatch }, chosen);
    return state(context, resource, call, mount);
  });
};

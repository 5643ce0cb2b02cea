import { z } from 'zod';
import { isAdmin } from '../../../features/auth/accounts/guards';
import { listHistory } from '../../../features/history';
import { own } from '../../../core/json/value';
import { sameName } from '../../../core/schema/names';
import type { Row } from '../../../core/schema/model';
import { abridged, fitted, fittingPage, longestAnswer, omittedNote, sizeOf } from '../bounds';
import { describeResource, outlineResource } from '../describe';
import * as inputs from '../inputs';
import { callRest, unknownResource, withResource } from '../rest';
import { anyObject, defineTool, readOnly, toThoseWhoMay } from '../tool';

export const describeSchema = defineTool({
  name: 'describe_schema',
  title: 'Describe the schema',
  description:
    'Start here. Without arguments, it lists the resources (tables) that you may use, with their fields and relations. ' +
    "With a resource, it gives that one's details: required fields, allowed values, rules, and what can be sorted or written.",
  input: z.strictObject({ resource: inputs.resource.optional() }),
  annotations: readOnly,
  isOffered: () => true,
  async run(session, { resource: name }) {
    const { offered, caller } = session;
    if (name === undefined) {
      const resources = offered.map(outlineResource);
      if (sizeOf(resources) <= longestAnswer) return { resources };
      const note = 'The schema is large, so these are only names. Describe the ones that you need.';
      return { resources: offered.map(({ resource }) => resource.name), note };
    }
    const found = offered.find(({ resource }) => sameName(resource.name, name));
    if (!found) throw unknownResource(session, name);
    const { fields, uid, name: _, ...options } = found.resource.definition;
    return { ...describeResource(session, found), options: isAdmin(caller) ? options : undefined };
  },
});

export const listRecords = defineTool({
  name: 'list_records',
  title: 'List records',
  description:
    'Finds records, and gives one page with the total number of matches. To count, sum or group, use aggregate_records instead of reading every page. ' +
    'Decimals are exact strings. Example: {"resource": "orders", "where": {"status": "open"}, "sort": ["-created_at"], "fields": ["id", "total"]}.',
  input: z.strictObject({
    resource: inputs.resource,
    where: inputs.where,
    search: inputs.search,
    sort: inputs.names(
      'Sortable fields, with "-" for descending: ["-total", "name"]. Also "author.name", "-comments._count", a path into a json field, and "_rank" for the best matches of a search first.',
    ),
    counts: inputs.names(
      'Relations whose number of records to add to each record, under "_counts".',
    ),
    timeZone: inputs.timeZone,
    fields: inputs.fields,
    populate: inputs.populate,
    limit: inputs.limit,
    after: inputs.after,
    draft: inputs.draft,
    parameters: inputs.parameters,
  }),
  annotations: readOnly,
  isOffered: toThoseWhoMay('read'),
  run: (
    session,
    { resource: name, search, counts, timeZone, after, limit, draft, parameters, ...rest },
  ) =>
    withResource(session, name, async (context, resource) => {
      const query = {
        ...parameters,
        ...(counts && { _counts: counts }),
        ...(timeZone && { _tz: timeZone }),
        _draft: draft || undefined,
        ...rest,
        _search: search,
        _after: after,
      };
      const { data, meta, warnings } = await fittingPage(
        (_limit) =>
          callRest<Row[]>(context, resource, { method: 'GET', query: { ...query, _limit } }),
        limit,
      );
      return { total: meta?.total, ...fitted(data), nextCursor: meta?.nextCursor, warnings };
    }),
});

/** JSON can double the length of text. */
const partLength = longestAnswer / 2;

export const getRecord = defineTool({
  name: 'get_record',
  title: 'Get a record',
  description: 'Reads one record by its id. To find a record by another field, use list_records.',
  input: z.strictObject({
    resource: inputs.resource,
    id: inputs.id,
    fields: inputs.fields,
    populate: inputs.populate,
    part: z
      .strictObject({ field: z.string(), offset: z.int().min(0).optional() })
      .optional()
      .describe('Reads a piece of one value that was omitted as too long.'),
    draft: inputs.draft,
    parameters: inputs.parameters,
  }),
  annotations: readOnly,
  isOffered: toThoseWhoMay('read'),
  run: (session, { resource: name, id, part, draft, parameters, ...shape }) =>
    withResource(session, name, async (context, resource) => {
      const query = {
        ...parameters,
        _draft: draft || undefined,
        ...(part ? { fields: [part.field] } : shape),
      };
      const { data } = await callRest(context, resource, {
        method: 'GET',
        suffix: '/:id',
        id,
        query,
      });
      if (!part) {
        const record = abridged(data, longestAnswer);
        return { record, note: record === data ? undefined : omittedNote };
      }
      const { field, offset = 0 } = part;
      const value = own(data, field) ?? null;
      const whole = typeof value === 'string' ? value : JSON.stringify(value);
      const end = offset + partLength;
      return { text: whole.slice(offset, end), nextOffset: end < whole.length ? end : null };
    }),
});

export const aggregateRecords = defineTool({
  name: 'aggregate_records',
  title: 'Count, sum and group records',
  description:
    'Answers "how many", "how much" and "top N" in one call. Each group has "count", and the figures that you ask for. Without groupBy there is one group. ' +
    'Revenue per month: {"resource": "invoices", "groupBy": ["issued_at.month"], "sum": ["total"]}. ' +
    'Top five countries: {"resource": "invoices", "groupBy": ["customer.country"], "sum": ["total"], "sort": ["-sum.total"], "limit": 5}.',
  input: z.strictObject({
    resource: inputs.resource,
    groupBy: inputs.names(
      'Fields, or dotted paths through relations. A date or time can end in .day, .week, .month, .quarter or .year.',
    ),
    sum: inputs.names('Numeric fields to add up.'),
    avg: inputs.names('Numeric fields to average.'),
    min: inputs.names('Fields whose least value to give.'),
    max: inputs.names('Fields whose greatest value to give.'),
    countDistinct: inputs.names('Fields whose different values to count.'),
    where: inputs.where,
    search: inputs.search,
    having: anyObject
      .optional()
      .describe('A filter on the groups: {"count": {"$gt": 5}, "sum.total": {"$gte": 100}}.'),
    sort: inputs.names(
      '"count", a figure such as "sum.total", or a groupBy path. "-" is descending.',
    ),
    timeZone: inputs.timeZone,
    limit: inputs.limit,
    after: inputs.after,
    draft: inputs.draft,
    parameters: inputs.parameters,
  }),
  annotations: readOnly,
  isOffered: toThoseWhoMay('read'),
  run: (session, { resource: name, search, timeZone, after, limit, draft, parameters, ...rest }) =>
    withResource(session, name, async (context, resource) => {
      const query = {
        ...parameters,
        _draft: draft || undefined,
        ...rest,
        _search: search,
        _tz: timeZone,
        _after: after,
      };
      const read = { method: 'GET', suffix: '/_aggregate' } as const;
      const { data, meta, warnings } = await fittingPage(
        (_limit) => callRest<Row[]>(context, resource, { ...read, query: { ...query, _limit } }),
        limit,
      );
      const groups = fitted(data).records;
      return { totalGroups: meta?.total, groups, nextCursor: meta?.nextCursor, warnings };
    }),
});

export const recordHistory = defineTool({
  name: 'record_history',
  title: "Read a record's history",
  description:
    'Says who changed a record, when, and what changed, newest first. It also works for a deleted record.',
  input: z.strictObject({
    resource: inputs.resource,
    id: inputs.id,
    limit: inputs.limit,
    after: inputs.after,
  }),
  annotations: readOnly,
  isOffered: toThoseWhoMay('read'),
  run: (session, { resource: name, id, limit: asked, after }) =>
    withResource(session, name, async (context, resource) => {
      const { data, nextCursor } = await fittingPage(async (limit) => {
        const page = await listHistory(context, resource, id, { limit, after }, 25);
        const entries = page.entries.map(({ type, at, actor, changes, old, new: now }) => ({
          ...{ type, at, actor },
          ...(old && now ? { changes } : { record: now ?? old }),
        }));
        return { ...page, data: entries };
      }, asked);
      return { events: fitted(data).records, nextCursor };
    }),
});

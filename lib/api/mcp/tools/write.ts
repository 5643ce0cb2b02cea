import { z } from 'zod';
import type { Row } from '../../../core/schema/model';
import { undoWrite as undo } from '../../../features/history';
import { abridged, fitted, fittingCount, longestAnswer } from '../bounds';
import * as inputs from '../inputs';
import { callRest, unknownResource, withResource } from '../rest';
import { anyObject, defineTool, destructive, toDraftersAnd, toThoseWhoMay } from '../tool';
import { finishWrite, howToUndo } from '../undo';

export const createRecords = defineTool({
  name: 'create_records',
  title: 'Create records',
  description:
    'Creates all of the records, or none. See describe_schema for the required fields; id and the times are filled in. ' +
    'Link to a record by its key ("author_id": 7), or create related records under the name of the relation ("lines": [{"qty": 1}]). ' +
    'Send decimals as strings, and dates as "2026-03-01". The answer says how to undo it.',
  input: z.strictObject({
    resource: inputs.resource,
    records: z.array(anyObject).min(1).max(inputs.mostListed),
    upsertOn: inputs.names(
      'A unique field, such as ["sku"]. A record with that value is updated instead.',
    ),
    draft: inputs.draft,
    parameters: inputs.parameters,
  }),
  // An upsert overwrites.
  annotations: destructive,
  isOffered: toDraftersAnd('create'),
  run: (session, { resource: name, records: body, upsertOn, draft, parameters }) =>
    withResource(session, name, (outside, resource) =>
      outside.transaction(async (context) => {
        const query = { ...parameters, _draft: draft || undefined, _upsert: upsertOn };
        const answer = await callRest<(Row | null)[]>(context, resource, {
          method: 'POST',
          query,
          body,
        });
        const records = answer.data.filter((record) => record !== null);
        const shown = records.slice(0, fittingCount(records));
        return {
          ...(answer.meta ?? { created: records.length }),
          ...fitted(shown),
          ids: shown.length < records.length ? records.map(({ id }) => id) : undefined,
          warnings: answer.warnings,
          undo: await finishWrite(context, resource, body),
        };
      }),
    ),
});

export const updateRecords = defineTool({
  name: 'update_records',
  title: 'Update records',
  description:
    'Sets some fields of one record (give "id"), or of all that match a filter (give "where"). Other fields stay, and null empties one. ' +
    'With both, the record changes only if it matches. A value can be an operator: {"stock": {"$inc": -1}}, {"tag_ids": {"$add": [3], "$remove": [1]}}. ' +
    'The answer says how to undo it.',
  input: z.strictObject({
    resource: inputs.resource,
    id: inputs.id.optional(),
    where: inputs.where,
    values: anyObject.describe('The fields to set: {"status": "done"}.'),
    max: inputs.max,
    all: inputs.all,
    draft: inputs.draft,
    parameters: inputs.parameters,
  }),
  annotations: destructive,
  isOffered: toDraftersAnd('update'),
  run: (session, { resource: name, id, where, values: body, max, all, draft, parameters }) =>
    withResource(session, name, (outside, resource) =>
      outside.transaction(async (context) => {
        const query = { ...parameters, _draft: draft || undefined, where };
        const bulk = { _max: max ?? inputs.usualMax, _all: all };
        const { data, meta, warnings } = await callRest<Row | undefined>(context, resource, {
          ...{ method: 'PATCH', body },
          ...(id === undefined ? { query: { ...query, ...bulk } } : { suffix: '/:id', id, query }),
        });
        return {
          ...(data ? { affected: 1, record: abridged(data, longestAnswer) } : meta),
          warnings,
          undo: await finishWrite(context, resource, body),
        };
      }),
    ),
});

export const undoWrite = defineTool({
  name: 'undo_write',
  title: 'Undo a write',
  description:
    'Undoes one of your creates, updates or deletes. Pass the arguments from the "undo" of its answer, unchanged. ' +
    'It refuses, and changes nothing, if those records have been changed since. Undo several writes newest first.',
  input: z.strictObject({ write: z.string(), resources: z.array(z.string()).min(1).max(100) }),
  annotations: destructive,
  isOffered: toThoseWhoMay('create', 'update', 'delete'),
  run: (session, { write, resources: names }) =>
    session.records.run(session.caller, (outside) =>
      outside.transaction(async (context) => {
        const resources = names.map((name) => {
          const found = context.catalog.schema.find(name);
          const isOffered = session.offered.some(({ resource }) => resource.uid === found?.uid);
          if (!found || !isOffered) throw unknownResource(session, name);
          return found;
        });
        const undone = await undo(context, write, resources);
        return { ...undone, undo: await howToUndo(context, resources) };
      }),
    ),
});

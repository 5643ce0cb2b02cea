import { z } from 'zod';
import { SnaplineError } from '../../../core/errors';
import { parseQuery } from '../../../core/query/parse';
import { displayFieldOf } from '../../../core/schema/display';
import { idOf, type Resource, type Row } from '../../../core/schema/model';
import { type Context, previewDelete, previewDeleteByFilter } from '../../../records';
import { deleteRecords as deleteAll } from '../../../records/delete';
import { abridged } from '../bounds';
import { askingToConfirm, confirms } from '../confirmation';
import * as inputs from '../inputs';
import { callRest, pairsOf, withResource } from '../rest';
import { defineTool, destructive, toThoseWhoMay } from '../tool';
import { howToUndo } from '../undo';

const sampleSize = 20;
const roomPerRecord = 500;

const input = z.strictObject({
  resource: inputs.resource,
  ids: z.array(inputs.id).min(1).max(inputs.mostListed).optional(),
  where: inputs.where,
  max: inputs.max,
  all: inputs.all,
  confirm: inputs.confirm,
});

/** The matches as far as the caller may read them: what names each, and when it last changed. */
async function readMatches(
  context: Context,
  resource: Resource,
  where: unknown,
  _limit: number,
): Promise<Row[]> {
  const view = await context.policy.view(resource);
  if (!view) return [];
  const display = displayFieldOf(resource);
  const fields = ['id', ...(display && view.field(display) ? [display.name] : []), 'updated_at'];
  const query = { where, fields: [...new Set(fields)], _limit, _count: false };
  return (await callRest<Row[]>(context, resource, { method: 'GET', query })).data;
}

/** Locks the records, so that what is compared with the dry run is also what is deleted. */
async function dryRun(
  context: Context,
  resource: Resource,
  { ids, where, all, max = inputs.usualMax }: z.output<typeof input>,
): Promise<{ ids: z.output<typeof inputs.id>[]; records: Row[]; effects: object }> {
  if (ids) {
    if (where || all) throw new SnaplineError('INVALID_QUERY', 'Give "ids" or "where", not both.');
    const unique = [...new Set(ids.map(String))];
    const effects = await previewDelete(
      context,
      resource,
      unique.map((id) => ({ id })),
    );
    const records = await readMatches(context, resource, { id: { $in: unique } }, unique.length);
    return { ids: unique, records, effects };
  }
  const query = parseQuery(pairsOf({ where }), context.limits);
  const { affected, ...effects } = await previewDeleteByFilter(context, resource, {
    query,
    all,
    max,
  });
  const records = await readMatches(context, resource, where, affected);
  return { ids: records.map(idOf), records, effects };
}

export const deleteRecords = defineTool({
  name: 'delete_records',
  title: 'Delete records',
  description:
    'Deletes records by "ids" or by a filter, in two calls. The first deletes nothing: it shows the records, what goes with them, and a "confirm" code. ' +
    'Repeat the call with that code to delete. The answer then says how to undo it.',
  input,
  annotations: destructive,
  isOffered: toThoseWhoMay('delete'),
  run: (session, given) =>
    withResource(session, given.resource, (outside, resource) =>
      outside.transaction(async (context) => {
        await context.policy.requireAction(resource, 'delete');
        const run = await dryRun(context, resource, given);
        const { ids, records, effects } = run;
        if (ids.length === 0)
          return { affected: 0, note: 'No record matches. Nothing was changed.' };
        const shown = { resource: resource.uid, ...run };
        if (confirms(session, given.confirm, shown)) {
          await deleteAll(
            context,
            resource,
            ids.map((id) => ({ id })),
          );
          return { affected: ids.length, ...effects, undo: await howToUndo(context, [resource]) };
        }
        return {
          dryRun: true,
          matches: ids.length,
          sample: records.slice(0, sampleSize).map((record) => abridged(record, roomPerRecord)),
          wouldBe: effects,
          ...askingToConfirm(session, 'delete_records', shown, given.confirm),
        };
      }),
    ),
});

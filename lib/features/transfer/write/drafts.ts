import { hasDrafts, statusName } from '../../../core/schema/drafts';
import type { Context } from '../../../records';
import type { Load, RowBody } from './bodies';

const isDraft = ({ body }: RowBody): boolean =>
  body[statusName] === 'draft' || body[statusName] === 'changed';

/** Parts rows into those for the live records and those that `_status` calls drafts, each with its context. */
export function byStatus(
  context: Context,
  { resource }: Load,
  rows: RowBody[],
): [Context, RowBody[]][] {
  const drafts = hasDrafts(resource) ? rows.filter(isDraft) : [];
  if (drafts.length === 0) return [[context, rows]];
  return [
    [context, rows.filter((row) => !isDraft(row))],
    [context.withOptions({ drafts: true }), drafts],
  ];
}

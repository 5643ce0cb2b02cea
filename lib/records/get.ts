import { bindShape } from '../query/bind/plan';
import { and, equals } from '../query/filter';
import { emptyQuery, type Query } from '../query/query';
import type { Key, Resource } from '../schema/model';
import type { Context } from './context';
import { type Answer, etagOf } from './etag';
import { parseId, recordNotFound } from './lookup';
import { present, selectionFor } from './present';

export async function getRecord(
  context: Context,
  resource: Resource,
  id: Key,
  query: Query = emptyQuery(),
): Promise<Answer> {
  const scope = context.policy.scope(resource);
  const shape = bindShape(scope, query, context.limits);
  const where = and(equals(resource.id, parseId(resource, id)), scope.view.rows);

  const found = await context.adapter.find(resource, {
    ...selectionFor(shape, [resource.updatedAt]),
    where,
  });
  const [record] = await present(context, shape, found);
  if (!found[0] || !record) throw recordNotFound(resource, id);
  return { record, etag: etagOf(found[0].row, shape, record) };
}

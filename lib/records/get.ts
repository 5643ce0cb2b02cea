import { bindFilter, bindShape } from '../core/query/bind/plan';
import { and, equals, everything } from '../core/query/filter';
import { emptyQuery, type Query } from '../core/query/query';
import type { Key, Resource } from '../core/schema/model';
import type { Context } from './context';
import { type Answer, etagOf, versionFields } from './etag';
import { parseId, recordNotFound } from './lookup';
import { narrowRead } from './narrow';
import { present } from './present';
import { joinsFor, selectionFor } from './selection';

function byId(query: Query, id: Key): Query {
  return { ...query, where: [{ kind: 'condition', path: ['id'], operator: 'eq', value: id }] };
}

export async function getRecord(
  context: Context,
  resource: Resource,
  id: Key,
  asked: Query = emptyQuery(),
): Promise<Answer> {
  await context.policy.requireAction(resource, 'read');
  const key = parseId(resource, id);
  const { rows, query, code, bind } = await narrowRead(context, resource, byId(asked, key));
  const { shape, narrowed } = await bind((scope) => ({
    shape: bindShape(scope, query, context.limits),
    // Only a hook can have added to the condition on the id.
    narrowed: code ? bindFilter(scope, query) : everything,
  }));
  const where = and(equals(resource.id, key), rows, narrowed);

  const found = await context.adapter.find(resource, {
    ...selectionFor(shape, versionFields(resource)),
    joins: joinsFor(shape),
    where,
  });
  const [record] = await present(context, shape, found, code);
  if (!found[0] || !record) throw recordNotFound(resource, id);
  return { record, etag: etagOf(context, found[0].row, shape, record, code !== undefined) };
}

import { isSnaplineError, quote, SnaplineError, type Warning } from '../core/errors';
import { limitExceeded } from '../core/limits';
import { bindFilter } from '../core/query/bind/plan';
import { and, everything, type Filter } from '../core/query/filter';
import { invalidQuery } from '../core/query/problem';
import type { Query } from '../core/query/query';
import { idOf, type Key, type Resource } from '../core/schema/model';
import { chunksOf } from '../storage/chunks';
import type { Context } from './context';
import { deleteRecords, previewDelete } from './delete';
import { narrowRead } from './narrow';
import { findAndLock } from './transaction/state';
import { updateRecords } from './update';
import { requireObject } from './write/body';
import type { DeletePreview } from './write/delete-preview';

export const defaultMax = 1_000;

/** Which records a write is for: those that a list with this query would show. */
export interface Selector {
  /** Only its filters and search count. */
  query: Query;
  /** Allows a query that leaves no record out. */
  all?: boolean;
  /** More matches than this change nothing. */
  max?: number;
}

export interface Affected {
  affected: number;
  warnings?: Warning[];
}

/** The records that the caller may read and that a query's filters match. No find hook runs. */
export async function readableMatches(
  context: Context,
  resource: Resource,
  query: Query,
): Promise<Filter> {
  const { rows, bind } = await narrowRead(context, resource);
  return and(rows, await bind((scope) => bindFilter(scope, query)));
}

/** The filters of a write of one record, for its `condition`. */
export async function conditionOf(
  context: Context,
  resource: Resource,
  query: Query,
): Promise<Filter | undefined> {
  if (query.where.length + query.search.length === 0) return undefined;
  return readableMatches(context, resource, query);
}

async function lockMatches(
  context: Context,
  resource: Resource,
  selector: Selector,
  action: 'update' | 'delete',
): Promise<Key[]> {
  const { limits, policy } = context;
  const { all = false, max = Math.min(defaultMax, limits.bulkRecords) } = selector;
  policy.requireGrants(resource, action);
  if (max > limits.bulkRecords) throw limitExceeded(limits, 'bulkRecords', `_max is ${max}.`);
  const asked = await policy.bind(resource, (scope) => bindFilter(scope, selector.query));
  if (asked === everything && !all) {
    const message = `Without a filter this would ${action} every record of ${resource.name}. Add a filter, or _all=true if you mean that.`;
    throw invalidQuery('_all', 'required', message);
  }
  const { rows, query, bind } = await narrowRead(context, resource, selector.query);
  const where = and(rows, await bind((scope) => bindFilter(scope, query)));
  const found = await findAndLock(context, resource, {
    where,
    fields: [resource.id],
    limit: max + 1,
    lock: action,
  });
  if (found.length <= max) return found.map(({ row }) => idOf(row));
  const message =
    `More than ${max} records of ${resource.name} match, so none was changed. Narrow the ` +
    `filter, or raise _max (up to ${limits.bulkRecords}, the setting limits.bulkRecords).`;
  throw new SnaplineError('LIMIT_EXCEEDED', message, {
    details: [{ field: '_max', rule: 'limit', message }],
  });
}

/** The caller sent no list, so a refusal names its record by id and not by position. */
async function namingRecords<T>(ids: Key[], work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => {
    if (!isSnaplineError(error) || error.options.index === undefined) throw error;
    const { index, reason = error.message, path, details } = error.options;
    const own = details
      ?.filter((each) => (each.index ?? index) === index)
      .map(({ index: _, ...detail }) => detail);
    const message = `The record ${quote(ids[index])}: ${path ? `${path}: ` : ''}${reason} No record was changed.`;
    throw new SnaplineError(error.code, message, {
      ...error.options,
      index: undefined,
      details: own,
    });
  });
}

/** Updates every match or none. Each passes its own permissions, hooks and validation. */
export function updateByFilter(
  outside: Context,
  resource: Resource,
  selector: Selector,
  input: unknown,
): Promise<Affected> {
  const body = requireObject(input);
  return outside.transaction(async (context) => {
    const ids = await lockMatches(context, resource, selector, 'update');
    const warnings = new Map<string, Warning>();
    for (const some of chunksOf(ids)) {
      const changes = some.map((id) => ({ id, body }));
      const answers = await namingRecords(
        some,
        updateRecords(context, resource, changes, { answer: false, language: selector.query }),
      );
      for (const warning of answers.flatMap((each) => each.warnings ?? []))
        warnings.set(warning.field, warning);
    }
    return {
      affected: ids.length,
      warnings: warnings.size > 0 ? [...warnings.values()] : undefined,
    };
  });
}

export function deleteByFilter(
  outside: Context,
  resource: Resource,
  selector: Selector,
): Promise<Affected> {
  return outside.transaction(async (context) => {
    const ids = await lockMatches(context, resource, selector, 'delete');
    if (ids.length > 0)
      await namingRecords(
        ids,
        deleteRecords(
          context,
          resource,
          ids.map((id) => ({ id })),
        ),
      );
    return { affected: ids.length };
  });
}

export function previewDeleteByFilter(
  outside: Context,
  resource: Resource,
  selector: Selector,
): Promise<Affected & DeletePreview> {
  return outside.transaction(async (context) => {
    const ids = await lockMatches(context, resource, selector, 'delete');
    const preview = await namingRecords(
      ids,
      previewDelete(
        context,
        resource,
        ids.map((id) => ({ id })),
      ),
    );
    return { affected: ids.length, ...preview };
  });
}

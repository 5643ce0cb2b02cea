import { databaseFailure } from '../../platform/database/failure';
import { SnaplineError } from '../../core/errors';
import { limitExceeded, type Limits } from '../../core/limits';
import { invalidQuery } from '../../core/query/problem';
import type { Resource } from '../../core/schema/model';
import { BrokenLinkError, OutdatedSchemaError, UniqueConstraintError } from '../adapter';
import { objectName } from './names';
import { wideRowAdvice } from './row-size';
import { indexesOf } from './structure';

/** The guard's own code, then what a statement meets when a table, column or type has changed. */
const outdatedCodes = ['SL001', '42P01', '42703', '42804', '42883', '42846', '0A000'];

/** PostgreSQL's error in the terms of the adapter interface; any other error as it is. */
export function translateFailure(
  error: unknown,
  resource: Resource | null,
  limits: Limits,
): unknown {
  const failure = databaseFailure(error);
  if (!failure) return error;
  const { code, constraint, message } = failure;

  if (outdatedCodes.includes(code)) return new OutdatedSchemaError(message, { cause: error });
  if (code === '23503') return new BrokenLinkError(message, { cause: error });
  if (code === '23505' && resource) {
    const index = indexesOf(resource).find(({ name }) => name === constraint);
    const isId = constraint === objectName('pk', resource);
    return new UniqueConstraintError(resource, isId ? [resource.id] : (index?.fields ?? []));
  }
  if (code === '57014')
    return limitExceeded(limits, 'queryTimeout', 'The query took too long.', error);
  if (code === '2201B') {
    return new SnaplineError(
      'INVALID_QUERY',
      `A pattern in the filter cannot be used: ${message}.`,
    );
  }
  if (code === '22023' && message.includes('time zone')) {
    return invalidQuery('_tz', 'type', `The database cannot use _tz: ${message}.`);
  }
  if (code === '54000' && resource) {
    const fields = indexesOf(resource).find(({ name }) => name === constraint)?.fields;
    const what = fields ? `The index on ${fields.map(({ name }) => name).join(', ')}` : 'One row';
    const advice = message.startsWith('row is too big') ? ` ${wideRowAdvice}` : '';
    return new SnaplineError(
      'LIMIT_EXCEEDED',
      `${what} of ${resource.name} cannot hold values this large.${advice}`,
    );
  }
  return error;
}

import { databaseFailure } from '../../platform/database/failure';
import { type ErrorCode, isSnaplineError, SnaplineError } from '../../core/errors';
import { Conflict } from '../../records/transaction/locks';
import { withWay } from './left-out';

export interface RefusalOptions {
  /** From 400 to 499. The default is 400. */
  status?: number;
  /** The field that the console shows the message beside. */
  field?: string;
}

const codeOfStatus: Record<number, ErrorCode> = {
  401: 'UNAUTHENTICATED',
  403: 'FORBIDDEN',
  404: 'RECORD_NOT_FOUND',
};

/** What a project's code throws to turn a request down, with a message for the caller. */
export class Refusal extends SnaplineError {
  constructor(message: string, { status = 400, field }: RefusalOptions = {}) {
    if (!Number.isInteger(status) || status < 400 || status > 499) {
      throw new RangeError(`A Refusal takes a status from 400 to 499, not ${status}.`);
    }
    const details = field === undefined ? undefined : [{ field, rule: 'refused', message }];
    const isAboutValue = details && status === 400;
    const code = isAboutValue ? 'VALIDATION_FAILED' : (codeOfStatus[status] ?? 'REFUSED');
    super(code, message, { status, details });
  }
}

/** A fault in a project's code. The caller gets a bare 500, and the log gets this. */
export class CodeFailure extends Error {
  override readonly name = 'CodeFailure';

  constructor(what: string, cause: unknown) {
    super(`${what} failed: ${withWay(cause instanceof Error ? cause.message : String(cause))}`, {
      cause,
    });
  }
}

/**
 * The convention of `http-errors`. A status alone is not enough: the errors of API clients have one
 * too, and their messages are not for the caller.
 */
function exposedRefusal(error: unknown): Refusal | null {
  if (!(error instanceof Error) || !('expose' in error) || error.expose !== true) return null;
  const status = 'status' in error ? Number(error.status) : NaN;
  return status >= 400 && status <= 499 ? new Refusal(error.message, { status }) : null;
}

/** Refusals pass, and so do the database's own failures, on which the operation may be repeated. */
export function blame(what: string, error: unknown): unknown {
  if (isSnaplineError(error) || error instanceof CodeFailure) return error;
  if (error instanceof Conflict || databaseFailure(error)) return error;
  return exposedRefusal(error) ?? new CodeFailure(what, error);
}

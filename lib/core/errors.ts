export const statusOfCode = {
  INVALID_QUERY: 400,
  INVALID_BODY: 400,
  VALIDATION_FAILED: 400,
  UNIQUE_VIOLATION: 400,
  LIMIT_EXCEEDED: 400,
  REFUSED: 400,
  UNAUTHENTICATED: 401,
  INVALID_CREDENTIALS: 401,
  SECOND_FACTOR_REQUIRED: 401,
  SECOND_FACTOR_SETUP_REQUIRED: 403,
  TOKEN_INVALID: 403,
  TOKEN_EXPIRED: 403,
  FORBIDDEN: 403,
  RESOURCE_NOT_FOUND: 404,
  RECORD_NOT_FOUND: 404,
  METHOD_NOT_ALLOWED: 405,
  RECORD_IN_USE: 409,
  DRAFT_CONFLICT: 409,
  SCHEMA_CONFLICT: 409,
  CONFIRMATION_REQUIRED: 409,
  EMAIL_TAKEN: 409,
  STALE_RECORD: 412,
  PAYLOAD_TOO_LARGE: 413,
  RANGE_NOT_SATISFIABLE: 416,
  IDEMPOTENCY_KEY_REUSED: 422,
  RATE_LIMITED: 429,
  INTERNAL_ERROR: 500,
  UNAVAILABLE: 503,
} as const;

export type ErrorCode = keyof typeof statusOfCode;

export interface ErrorDetail {
  field: string;
  rule: string;
  message: string;
  /** The position of the record, when several were written at once. */
  index?: number;
}

/** A part of a request that was accepted and had no effect. */
export interface Warning {
  field: string;
  message: string;
  /** The position of the record, when several were written at once. */
  index?: number;
}

export interface ErrorOptions {
  details?: ErrorDetail[];
  /** The position of the failing record in an array, or of the failing operation in a batch. */
  index?: number;
  /** The message without the name of the record that it is about. */
  reason?: string;
  /** Where a nested record stands in the body, such as `lines[1].product`. */
  path?: string;
  /** Response headers that belong to the refusal, such as `Retry-After`. */
  headers?: Record<string, string>;
  /** Stands for the first factor of a sign-in that still needs its second. */
  challenge?: string;
  /** In place of the code's own. */
  status?: number;
  cause?: unknown;
}

/** A refusal whose message is meant for the caller. Any other error goes out as a bare 500. */
export class SnaplineError extends Error {
  override readonly name = 'SnaplineError';
  readonly status: number;

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly options: ErrorOptions = {},
  ) {
    super(message, { cause: options.cause });
    this.status = options.status ?? statusOfCode[code];
  }

  /** The same refusal, said of one item among many. */
  at(label: string, index: number): SnaplineError {
    const options = { reason: this.message, ...this.options, index };
    return new SnaplineError(this.code, `${label}: ${this.message}`, options);
  }
}

/** Goes by name, because Next.js bundles its own copy of the class. */
export function isSnaplineError(error: unknown): error is SnaplineError {
  return error instanceof Error && error.name === 'SnaplineError';
}

const detailsInMessage = 5;

export function validationFailed(details: ErrorDetail[], index?: number): SnaplineError {
  const shown = details.slice(0, detailsInMessage).map((detail) => detail.message);
  const more = details.length - shown.length;
  if (more > 0) shown.push(`There ${more === 1 ? 'is 1 more problem' : `are ${more} more`}.`);
  return new SnaplineError('VALIDATION_FAILED', shown.join(' '), { details, index });
}

/** A caller's text as it appears in a message: quoted, and cut short when it is long. */
export function quote(value: unknown): string {
  const text = typeof value === 'string' ? value : (JSON.stringify(value) ?? String(value));
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text);
}

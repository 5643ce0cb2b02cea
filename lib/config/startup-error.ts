/** A reason not to start that the operator can act on. It is shown without a stack trace. */
export class StartupError extends Error {
  override readonly name: string = 'StartupError';
}

/** The code of a system error, such as `ENOENT`. */
export function errorCode(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : String(error);
}

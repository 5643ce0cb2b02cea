import { createHmac, timingSafeEqual } from 'node:crypto';
import { isPlainObject } from '../../core/json/value';
import type { Session } from './tool';

/*
 * A code is a signature of a dry run, so the server stores nothing. It confirms a call only while
 * that call would still do what was shown, and only for the caller to whom it was shown.
 */

const lifetime = 15 * 60_000;

/** A model may repeat an object with its members in another order. */
function inOrder(_: string, value: unknown): unknown {
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

export function confirmationCode(
  { config, caller }: Session,
  shown: object,
  expiresAt = Date.now() + lifetime,
): string {
  const signed = ['mcp confirmation', expiresAt, caller.userId, caller.key?.id, shown];
  const signature = createHmac('sha256', config.auth.secret).update(
    JSON.stringify(signed, inOrder),
  );
  return `${expiresAt.toString(36)}-${signature.digest('hex').slice(0, 24)}`;
}

export function confirms(session: Session, code: string | undefined, shown: object): boolean {
  const expiresAt = parseInt(code ?? '', 36);
  if (code === undefined || !(expiresAt > Date.now())) return false;
  const [given, right] = [
    Buffer.from(code),
    Buffer.from(confirmationCode(session, shown, expiresAt)),
  ];
  return given.length === right.length && timingSafeEqual(given, right);
}

/** What a dry run ends with. `given` is the code that the call came with, and that did not fit. */
export function askingToConfirm(
  session: Session,
  tool: string,
  shown: object,
  given: string | undefined,
): { confirm: string; next: string } {
  const why =
    given === undefined
      ? ''
      : 'The code did not fit: it has expired, or the arguments or the data have changed. This is a new dry run. ';
  return {
    confirm: confirmationCode(session, shown),
    next: `${why}Nothing was changed. Check that this is what the user wants, then call ${tool} with the same arguments and this "confirm" code.`,
  };
}

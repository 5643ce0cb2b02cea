import type { Session } from '../database/session';

/** Tokens are kept a day past their end, so that a late use is told that it has expired. */
const expiredRows = [
  "snapline.sessions where expires_at < now() - interval '1 day'",
  "snapline.refresh_tokens where expires_at < now() - interval '1 day'",
  "snapline.email_tokens where expires_at < now() - interval '1 day'",
  "snapline.identity_changes where at < now() - interval '2 days'",
  'snapline.throttles where resets_at < now()',
];

export async function deleteExpired(session: Session): Promise<void> {
  for (const rows of expiredRows) await session.run({ sql: `delete from ${rows}`, parameters: [] });
}

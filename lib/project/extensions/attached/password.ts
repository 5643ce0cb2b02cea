import { isAdmin } from '../../../features/auth/accounts/guards';
import { traitsOf } from '../../../core/schema/built-in';
import type { Resource } from '../../../core/schema/model';
import type { Logger } from '../../../platform/logging';
import type { Context } from '../../../records';
import type { Members } from '../../../records/code';

/** How argon2, bcrypt, scrypt and PBKDF2 libraries start their hashes. */
const hashFormat = /^\$(argon2|2[aby]\$|scrypt|pbkdf2)/;

/** Whether hooks have hashed the password, in place or into another member. */
function isHashed(sent: Members, made: Members): boolean {
  if (made.password !== undefined) return hashFormat.test(String(made.password));
  return Object.keys(made).some((name) => /password|hash/i.test(name) && made[name] !== sent[name]);
}

/**
 * Snapline hashes a user's password itself, and signs in with nothing else. So a hook that hashes it
 * and takes it out would leave an account that cannot sign in, or that keeps its old password.
 */
export function keepingPassword(
  { caller }: Context,
  resource: Resource,
  logger: Logger,
  sent: Members,
  made: Members,
): Members {
  const { password } = sent;
  if (!traitsOf(resource).takesPassword || typeof password !== 'string') return made;
  if (made.password === password || !isHashed(sent, made)) return made;
  if (isAdmin(caller)) return { ...made, password };
  logger.warn(
    'A hook of users hashed a password, which /auth/login will not take. People set their own with /auth/register and /auth/password/change.',
  );
  return made;
}

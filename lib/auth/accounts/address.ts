import type { ErrorDetail } from '../../errors';
import { isEmail } from '../../schema/rules';

export function normalAddress(email: string): string {
  return email.trim().normalize('NFC').toLowerCase();
}

/** A host without a dot is allowed, as in `admin@local`. */
export function isAddress(email: string): boolean {
  const isPrintable = !/\p{C}/u.test(email);
  return isPrintable && isEmail(/@[^.]+$/.test(email) ? `${email}.xx` : email);
}

export function addressProblems(email: string): ErrorDetail[] {
  if (isAddress(email)) return [];
  return [{ field: 'email', rule: 'email', message: 'email must be an email address.' }];
}

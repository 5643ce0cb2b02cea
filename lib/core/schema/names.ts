import { builtInTraits, traitsOf } from './built-in';

export const systemFieldNames = ['id', 'created_at', 'updated_at'];
export const builtInResources = [...builtInTraits.keys()];
export const reservedResources = [...builtInResources, 'auth'];
export const longestName = 63;

/** Snapline's own code depends on such a field, so only its labels can change. */
export function isBuiltInField(resourceUid: string, fieldUid: string): boolean {
  return traitsOf({ uid: resourceUid }).fixedFields.includes(fieldUid);
}

export const nameRule = `must start with a letter, hold only letters, digits and single underscores, and have at most ${longestName} characters`;

export function isValidName(name: string): boolean {
  return /^[A-Za-z][A-Za-z0-9_]*$/.test(name) && name.length <= longestName && !name.includes('__');
}

export const roleNamePattern = /^[A-Za-z][\w-]{0,62}$/;
export const roleNameRule = 'must start with a letter and hold only letters, digits, _ and -';

export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

function plural(word: string): string {
  if (/[^aeiou]y$/i.test(word)) return `${word.slice(0, -1)}ies`;
  if (/(ss|us|x|ch|sh)$/i.test(word)) return `${word}es`;
  return /s$/i.test(word) ? word : `${word}s`;
}

/** A relation field's name less its id suffix, or null when it has none. */
export function shortRelationName(fieldName: string): string | null {
  const match = /^(.+)_id(s?)$/i.exec(fieldName) ?? /^(.*[a-z0-9])I[dD](s?)$/.exec(fieldName);
  if (!match?.[1]) return null;
  return match[2] ? plural(match[1]) : match[1];
}

export function newUid(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(6));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** The field that an index's entry is on: `attrs` for `attrs.color`. */
export function fieldOfPath(path: string): string {
  return path.split('.', 1)[0] ?? path;
}

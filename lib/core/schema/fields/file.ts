import type { FileOptions } from '../definition';
import { spellingsOf, withBroaderType } from '../mime-types';
import { Problem } from '../problem';
import type { FieldType } from './field-type';
import { jsonValues } from './json';

/** A relation to `media` in all but its spelling. */
export const file: FieldType<string> = {
  ...jsonValues,
  position: 14,
  holdsFiles: true,
  relationOf: ({ multiple }) => ({
    resource: 'media',
    type: multiple ? 'many-to-many' : 'many-to-one',
  }),
  itemRefusal: 'cannot hold files; use a file field with multiple',
  graphql: () => ({ scalar: 'ID' }),
  jsonSchema: () => ({ type: 'string', format: 'uuid' }),
};

export const mimePattern = /^[a-z0-9][a-z0-9.+-]*\/(\*|[a-z0-9][a-z0-9.+_-]*)$/i;
export const mimePatternRule = 'a MIME type such as image/png, or a family such as image/*';

/** No list, or an empty one, allows every type. */
export function isAllowedType(mimeType: string, allowed: readonly string[] = []): boolean {
  const names = withBroaderType(mimeType).flatMap((type) => [
    ...spellingsOf(type),
    type.replace(/\/.*/, '/*'),
  ]);
  return allowed.length === 0 || allowed.some((pattern) => names.includes(pattern.toLowerCase()));
}

export function limitsFiles({ allowedTypes = [], maxSize }: FileOptions): boolean {
  return allowedTypes.length > 0 || maxSize !== undefined;
}

/** Why a `file` field does not take this file. */
export function fileProblem(
  { allowedTypes = [], maxSize = Infinity }: FileOptions,
  upload: { mimeType: string; size: number },
): Problem | null {
  if (!isAllowedType(upload.mimeType, allowedTypes)) {
    return new Problem('allowedTypes', `must be a file of type ${allowedTypes.join(', ')}`);
  }
  if (upload.size <= maxSize) return null;
  return new Problem('maxSize', `must be a file of at most ${maxSize} bytes`);
}

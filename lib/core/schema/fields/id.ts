import { v7 as timeOrderedUuid } from 'uuid';
import type { IdType } from '../definition';
import { Problem, wrongType } from '../problem';
import type { FieldType } from './field-type';
import { numberValues } from './number';
import { string } from './string';
import { uuid } from './uuid';

const integerId: FieldType = {
  ...numberValues,
  approximate: false,
  column: 'bigint',
  parse(input) {
    const value = typeof input === 'string' && /^-?\d+$/.test(input) ? Number(input) : input;
    const valid = typeof value === 'number' && Number.isSafeInteger(value);
    return valid ? value + 0 : wrongType('a whole number');
  },
  parseText: undefined,
  rules: [],
  jsonSchema: () => ({ type: 'integer', format: 'int64' }),
};

const longestId = 255;
/** `_export` and its like are routes, and URLs drop `.` and `..`. */
const unreachableInPath = /^(_[a-z]+|\.{0,2})$/;

const stringId: FieldType = {
  ...string,
  parse(input, options) {
    if (typeof input === 'string' && (input.length > longestId || unreachableInPath.test(input))) {
      const message = `must have 1 to ${longestId} characters, and not be ".", ".." or "_" and a word`;
      return new Problem('type', message);
    }
    return string.parse(input, options);
  },
};

interface IdKind {
  type: FieldType;
  /** The field type that these ids look like on the wire. */
  looksLike: 'uuid' | 'number' | 'string';
  /** A new id, or null when the adapter counts them. Ids rise with time, so lists keep order. */
  generate(): string | null;
}

export const idKinds: Record<IdType, IdKind> = {
  uuid: { type: uuid, looksLike: 'uuid', generate: () => timeOrderedUuid() },
  integer: { type: integerId, looksLike: 'number', generate: () => null },
  string: { type: stringId, looksLike: 'string', generate: () => timeOrderedUuid() },
};

import type { Json } from '../../json/value';
import type { FieldInput } from '../definition';
import { Problem, wrongType } from '../problem';
import { compareNatively, type FieldType, textRules } from './field-type';
import { fileMentions } from './file-mentions';

/** English adds nothing to Unicode's root order, which is PostgreSQL's `und-x-icu`. */
const rootOrder = new Intl.Collator('en');
const unstorable = /[\0\p{Surrogate}]/u;

export function storableText(text: string): string | Problem {
  if (!unstorable.test(text)) return text;
  return new Problem('type', 'must not contain a NUL character or half of a surrogate pair');
}

export function compareText(a: Json, b: Json): number {
  return rootOrder.compare(String(a), String(b)) || compareNatively(a, b);
}

/** The options of text in a model. */
export interface TextOptions extends Pick<FieldInput, 'searchable' | 'generatedFrom'> {
  minLength?: number;
  maxLength?: number;
  pattern?: RegExp | string;
}

/** What the types that hold text have in common. */
export const textValues = {
  column: 'text',
  // Text sorts by ICU's root order, whatever the database's own locale is.
  collation: 'und-x-icu',
  parse: (input) => (typeof input === 'string' ? storableText(input) : wrongType('a string')),
  compare: compareText,
  textual: true,
  rules: textRules,
  graphql: () => ({ scalar: 'String' }),
  jsonSchema: () => ({ type: 'string' }),
  typescript: () => 'string',
  cell: 'text',
} satisfies FieldType;

/** A sortable string holds 2,000 bytes, and a character takes up to four. */
const longestSortable = 500;

export const string: FieldType<string, TextOptions> = {
  ...textValues,
  position: 1,
  mentions: fileMentions,
  freeText: true,
  namesRecord: true,
  holdsUserId: true,
  idType: 'string',
  importable: true,
  sortsByDefault: ({ unique, maxLength = Infinity }) => unique || maxLength <= longestSortable,
};

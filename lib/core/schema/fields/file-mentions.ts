import type { FieldInput } from '../definition';
import type { Mentions } from './field-type';

const markup = ['richtext', 'markdown', 'html'];
const fileAddress = /\/(?:api|v1)\/media\/([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})\/_file/g;

/** The ids of the library's files that a text shows or links to, on whichever host. */
export function fileIdsIn(text: string): string[] {
  return Array.from(text.matchAll(fileAddress), ([, id = '']) => id);
}

export function fileMentions({ contentType = '' }: FieldInput): Mentions | undefined {
  if (!markup.includes(contentType)) return undefined;
  return { resource: 'media', keysIn: (value) => fileIdsIn(String(value)) };
}

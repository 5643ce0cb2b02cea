import type { FieldType } from './field-type';
import { fileMentions } from './file-mentions';
import { type TextOptions, textValues } from './string';

export const text: FieldType<string, TextOptions> = {
  ...textValues,
  position: 2,
  mentions: fileMentions,
  freeText: true,
  unbounded: true,
  importable: true,
};

import { fieldTypeOf } from '@/lib/core/schema/fields';
import type { Field, Kind } from '@/lib/core/schema/model';

const longestSummary = 120;

export function kindLabel({ displayName, name }: Kind): string {
  return displayName || name || 'Item';
}

/** The first text of an object, by which people tell it from its neighbours. */
export function summaryOf({ fields }: Kind, valueOf: (field: Field) => unknown): string {
  for (const field of fields) {
    const value = fieldTypeOf(field.definition).textual ? valueOf(field) : null;
    if (typeof value !== 'string') continue;
    const start = value.slice(0, longestSummary * 8);
    const isMarkup = field.definition.contentType === 'richtext';
    const text = (isMarkup ? start.replace(/<[^>]*>?/g, ' ') : start).trim();
    if (text) return text.slice(0, longestSummary);
  }
  return '';
}

import type { Json } from '../../core/json/value';
import type { Field } from '../../core/schema/model';

export function columnType({ type }: Field): string {
  return type.collation ? `${type.column} collate "${type.collation}"` : type.column;
}

/** The first of some columns that is not null. One alone is left as it is, so that its indexes serve. */
export function firstColumn(columns: string[]): string {
  return columns.length > 1 ? `coalesce(${columns.join(', ')})` : columns.join();
}

export const prefixLength = 200;

/** Long text is ordered by its start first, because only that fits in an index. */
export function textPrefix(expression: string): string {
  return `left(${expression}, ${prefixLength})`;
}

/** What a unique index holds in place of a value that may not fit in it. */
export function valueHash(expression: string): string {
  return `md5(${expression}::text)`;
}

export const searchFunction = 'snapline.search_words';

export function searchVector(expression: string): string {
  return `${searchFunction}(${expression})`;
}

export function encode({ type }: Field, value: Json): unknown {
  return type.structured ? JSON.stringify(value) : value;
}

export function decode({ type }: Field, text: string | null): Json {
  return text === null || !type.decode ? text : type.decode(text);
}

import type { Shape } from '../core/query/bind/plan';
import { firstValue } from '../core/query/language';
import type { Field, Row } from '../core/schema/model';

/** Gathers each of these fields and its translations into one object, by language. */
export function gatherLanguages(fields: Field[], record: Row): void {
  for (const field of fields) {
    if (!Object.hasOwn(record, field.name)) continue;
    const languages = [...(field.languages ?? [])];
    const values = languages.map(([code, { name }]) => [code, record[name] ?? null]);
    for (const [, { name }] of languages.slice(1)) Reflect.deleteProperty(record, name);
    record[field.name] = Object.fromEntries(values);
  }
}

/** A stored row, as a read of this shape would have found it. */
export function asFoundIn({ resource, fields }: Shape, row: Row): Row {
  if (!resource.definition.locales) return row;
  const shown = fields.flatMap(({ field: { name, derived } }) =>
    derived?.kind === 'first' ? [[name, firstValue(derived.terms, row)]] : [],
  );
  return { ...row, ...Object.fromEntries(shown) };
}

/** A found row without the values that stand under the name of another language's field. */
export function storedPartOf({ resource, fields }: Shape, row: Row): Row {
  if (!resource.definition.locales) return row;
  const shown = new Set(
    fields.flatMap(({ field }) => (field.derived?.kind === 'first' ? field.name : [])),
  );
  return Object.fromEntries(Object.entries(row).filter(([name]) => !shown.has(name)));
}

import type { Field, Resource } from './model';
import { indexesInEveryLanguage } from './locales/translations';

/**
 * For each unique constraint on a generated slug, the other fields in it. Two slugs clash where all
 * of those are equal. None for any other field.
 */
export function slugScopes({ definition, fieldsByName }: Resource, field: Field): Field[][] {
  const { generatedFrom, unique } = field.definition;
  if (generatedFrom?.formula !== undefined || generatedFrom?.transform !== 'slug') return [];
  if (unique) return [[]];
  return indexesInEveryLanguage(definition)
    .filter((index) => index.unique && index.fields.includes(field.name))
    .filter((index) => index.fields.every((name) => fieldsByName.has(name)))
    .map(({ fields }) => fields.flatMap((name) => fieldsByName.get(name) ?? []))
    .map((fields) => fields.filter((each) => each !== field));
}

/** What a record holds of each constraint with this slug. A constraint does not bind a null. */
export function seatsOf(scopes: Field[][], row: Record<string, unknown>, slug: unknown): string[] {
  return scopes.flatMap((scope, position) => {
    const values = scope.map(({ name, type }) => {
      const value = row[name] ?? null;
      return typeof value === 'string' ? (type.canonical?.(value) ?? value) : value;
    });
    return values.includes(null) ? [] : JSON.stringify([position, slug, ...values]);
  });
}

import type { Shape } from '../../../core/query/bind/plan';
import { isEveryLanguage, storedIn } from '../../../core/query/language';
import type { Query } from '../../../core/query/query';
import { originalOf } from '../../../core/schema/locales/translations';
import type { Resource } from '../../../core/schema/model';
import type { Context } from '../../../records';

/** Unless one language is asked for, each translation is a column, so that the file can be imported whole. */
export async function withTranslations(
  { policy }: Context,
  resource: Resource,
  query: Query,
): Promise<Query> {
  const isEvery = isEveryLanguage(query);
  if (!resource.definition.locales || (!isEvery && (query.locale ?? query.fields) !== null))
    return query;
  const view = await policy.view(resource);
  const named = query.fields ?? ['*'];
  const translations = resource.fields.filter(
    (field) =>
      field.translates &&
      view?.field(field) &&
      ['*', originalOf(field).name].some((name) => named.includes(name)),
  );
  return {
    ...query,
    locale: undefined,
    fields: [...named, ...translations.map(({ name }) => name)],
  };
}

/**
 * The columns that hold another language than the default, each with its translation's name. Under
 * the field's own name, an import of the file would overwrite the default language.
 */
export function translatedColumns({ resource, fields }: Shape, query: Query): Map<string, string> {
  const pairs = fields.map(({ field: { name } }): [string, string] => {
    const field = resource.fieldsByName.get(name);
    return [name, field ? storedIn(field, query).name : name];
  });
  return new Map(pairs.filter(([shown, stored]) => shown !== stored));
}

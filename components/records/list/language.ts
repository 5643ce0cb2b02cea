import type { ListQuery, RelatedQuery, Where } from '@/lib/client';
import { fieldIn, type Language } from '@/lib/core/query/language';
import { translationName } from '@/lib/core/schema/locales/translations';
import type { Resource } from '@/lib/core/schema/model';
import type { Rights } from '../../data/abilities';
import type { View } from './view';

/** A grid shows a language's gaps, so that a cell holds what an edit of it would replace. */
export function languageIn({ locale }: View): Language {
  return locale ? { locale, fallback: false } : {};
}

/** The records in which some field that people enter has a value in the default language alone. */
function lacking({ definition, fields }: Resource, locale: string, rights: Rights): Where {
  const code = definition.locales?.[0]?.code ?? '';
  const gaps = fields.flatMap((field): Where[] => {
    const translation = fieldIn(field, locale);
    if (!translation || field.definition.generatedFrom || !rights.mayRead(field)) return [];
    return [
      {
        [translationName(field.name, code)]: { $notNull: true },
        [field.name]: { $null: true },
      },
    ];
  });
  return gaps.length > 0 ? { $or: gaps } : { id: { $null: true } };
}

/** Also asks for the default language's texts, which the grid shows faintly in the gaps. */
export function withOriginals({ definition, fieldsByName }: Resource, query: ListQuery): ListQuery {
  const code = definition.locales?.[0]?.code;
  if (!code || !query.locale || !query.fields) return query;
  const originals = query.fields.flatMap((name) => {
    const field = fieldsByName.get(name);
    return field?.languages && field.type.textual ? translationName(name, code) : [];
  });
  return { ...query, fields: [...query.fields, ...originals] };
}

/** A list's query in the language of the view. `resource` has its translations. */
export function inLanguage(
  resource: Resource,
  query: ListQuery,
  view: View,
  rights: Rights,
): ListQuery {
  if (!view.locale) return query;
  const gaps = view.untranslated ? lacking(resource, view.locale, rights) : undefined;
  // A related record is only named, which its fallback does better than a gap.
  const populate = Object.entries(query.populate ?? {}).map(
    ([name, related]): [string, RelatedQuery] => [
      name,
      { ...(related === true ? {} : related), fallback: true },
    ],
  );
  return {
    ...query,
    ...languageIn(view),
    where: query.where && gaps ? { $and: [query.where, gaps] } : (query.where ?? gaps),
    populate: Object.fromEntries(populate),
  };
}

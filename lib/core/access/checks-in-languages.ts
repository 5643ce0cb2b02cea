import { and, type Filter } from '../query/filter';
import { firstOf } from '../query/language';
import type { Resource } from '../schema/model';

/** The same filter, in which a localized field stands for its translation wherever it has one. */
function inLanguage(filter: Filter, code: string): Filter {
  if ('terms' in filter) {
    const terms = filter.terms.map((term) => inLanguage(term, code));
    return terms.every((term, at) => term === filter.terms[at]) ? filter : { ...filter, terms };
  }
  if (filter.kind === 'not') {
    const term = inLanguage(filter.term, code);
    return term === filter.term ? filter : { ...filter, term };
  }
  const translation = 'field' in filter && filter.field.languages?.get(code);
  if (!translation) return filter;
  return { ...filter, field: firstOf(filter.field, [translation, filter.field]) };
}

/** What a permission's checks forbid in a localized field, they forbid in each translation. */
export function checksInEveryLanguage({ definition }: Resource, checks: Filter): Filter {
  const others = (definition.locales?.slice(1) ?? [])
    .map(({ code }) => inLanguage(checks, code))
    .filter((each) => each !== checks);
  return others.length > 0 ? and(checks, ...others) : checks;
}

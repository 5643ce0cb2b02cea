import { displayFieldOf } from '../../schema/display';
import type { Field, Resource } from '../../schema/model';
import { type Derived, derivedField, rollupValue, shownWhen } from '../derived/derived';
import { and, everything, type Filter, nothing, or, related } from '../filter';
import { invalidQuery } from '../problem';
import { searchWords } from '../search';
import { crossing, type View } from '../view';
import { isEveryLanguage, type Language, shownIn } from '../language';
import type { Guarded, Scope } from './scope';

const mostWords = 32;
const longestSearch = 4_000;

const isSearchable = ({ definition }: Field): boolean => definition.searchable === true;

const ownTexts = ({ fields }: Resource): Field[] =>
  fields.filter((field) => isSearchable(field) && !field.relation && !field.translates);

/** What a search reads of related records: their searchable text, or else their display field. */
function relatedTexts(target: Resource): Field[] {
  const texts = ownTexts(target);
  const display = displayFieldOf(target);
  return texts.length > 0 || !display.type.textual || display.system ? texts : [display];
}

/** The searchable relations that the caller may follow. A search goes one relation deep. */
function searchedRelations({ resource, view, viewer }: Scope) {
  return resource.fields.filter(isSearchable).flatMap(({ relation }) => {
    const across = relation && crossing(viewer, view, relation);
    return relation && across ? { relation, across, texts: relatedTexts(relation.target) } : [];
  });
}

function wordsIn(text: string): string[] {
  if (text.length > longestSearch) {
    throw invalidQuery('_search', 'type', `_search takes at most ${longestSearch} characters.`);
  }
  const words = searchWords(text);
  if (words.length <= mostWords) return words;
  throw invalidQuery('_search', 'type', `_search takes at most ${mostWords} words.`);
}

/** The texts that the reader is shown, each with the rows on which they may read it. */
function shownTexts(language: Language, view: View, texts: Field[]): (Guarded & { text: Field })[] {
  return texts.flatMap((text) => {
    const on = view.field(text);
    const every = isEveryLanguage(language) ? text.languages?.values() : undefined;
    return on
      ? [...(every ?? [shownIn(text, language)])].map((field) => ({ text, field, on }))
      : [];
  });
}

const inSomeText = (texts: Guarded[], word: string): Filter =>
  or(...texts.map(({ field, on }) => and(on, { kind: 'word', field, word })));

/** Every word must start a word of some searchable field that the caller may read. */
export function bindSearch(scope: Scope, text: string): Filter {
  const { resource, view } = scope;
  if (text.trim() === '') return everything;
  if (!resource.fields.some(isSearchable)) {
    const message = `${resource.name} has no searchable field, so _search cannot be used.`;
    throw invalidQuery('_search', 'unknown', message);
  }
  const words = wordsIn(text);
  const relations = searchedRelations(scope);
  const somewhere = (word: string): Filter =>
    or(
      inSomeText(shownTexts(scope, view, ownTexts(resource)), word),
      ...relations.map(({ relation, across, texts }) =>
        and(
          across.source,
          related(
            relation,
            and(across.target, inSomeText(shownTexts(scope, across.view, texts), word)),
          ),
        ),
      ),
    );
  return words.length === 0 ? nothing : and(...words.map(somewhere));
}

const score = (derived: Derived): Field =>
  derivedField(derived, { name: '_rank', uid: '_rank', options: { type: 'number' } });

function scoresOf(
  texts: ReturnType<typeof shownTexts>,
  words: string[],
  weightOf: (of: Field) => number,
): Field[] {
  return texts.map(({ text, field: of, on }) =>
    shownWhen(on, score({ kind: 'relevance', words, weight: weightOf(text), of })),
  );
}

/**
 * How well each record matches the searches, by the fields that the caller may read. The display
 * field counts four times as much as a related record's text, and other fields twice as much.
 */
export function bindRank(scope: Scope, searches: string[]): Field {
  const { resource, view } = scope;
  if (searches.every((text) => text.trim() === '')) {
    throw invalidQuery('_rank', 'required', 'Sorting by _rank needs a search to rank by.');
  }
  const words = [...new Set(searches.flatMap(wordsIn))];
  const display = displayFieldOf(resource);
  const own = scoresOf(shownTexts(scope, view, ownTexts(resource)), words, (of) =>
    of === display ? 4 : 2,
  );
  const others = searchedRelations(scope).map(({ relation, across, texts }) => {
    const each = score({
      kind: 'total',
      terms: scoresOf(shownTexts(scope, across.view, texts), words, () => 1),
    });
    return shownWhen(across.source, rollupValue(relation, across.target, 'max', each));
  });
  return score({ kind: 'total', terms: [...own, ...others] });
}

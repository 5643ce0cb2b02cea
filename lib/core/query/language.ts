import { quote } from '../errors';
import type { Json } from '../json/value';
import type { Locale } from '../schema/definition';
import { inEveryLanguage, translationName, withFallbacks } from '../schema/locales/translations';
import type { Field, Resource, Row } from '../schema/model';
import { sameName } from '../schema/names';
import { invalidQuery } from './problem';

/** The language of a call. Without a `locale` it is the default one. */
export interface Language {
  /** A language's code, or `all`. */
  locale?: string;
  /** False shows null where a translation is missing. */
  fallback?: boolean;
}

export const isEveryLanguage = ({ locale }: Language): boolean => locale === 'all';

/** That of a query, or else that of what it is part of. */
export function languageOf(query: Language = {}, outer: Language = {}): Language {
  return { locale: query.locale ?? outer.locale, fallback: query.fallback ?? outer.fallback };
}

export function unknownLanguage(code: string, codes: string[]): Error {
  const known =
    codes.length > 0
      ? `The languages are ${codes.join(', ')}.`
      : 'Set the languages with PUT /api/_locales.';
  return invalidQuery('_locale', 'unknown', `There is no language ${quote(code)}. ${known}`);
}

export function requireKnownLanguage(locales: Locale[], { locale }: Language = {}): void {
  if (locale === undefined || locales.some(({ code }) => sameName(code, locale))) return;
  if (isEveryLanguage({ locale }) && locales.length > 0) return;
  throw unknownLanguage(
    locale,
    locales.map(({ code }) => code),
  );
}

export function fieldIn({ languages }: Field, code: string): Field | undefined {
  return [...(languages ?? [])].find(([each]) => sameName(each, code))?.[1];
}

/** The field that stores a value in one language. With `all`, that is the default. */
export function storedIn(field: Field, { locale }: Language): Field {
  if (!field.languages || locale === undefined || isEveryLanguage({ locale })) return field;
  const stored = fieldIn(field, locale);
  if (stored) return stored;
  throw unknownLanguage(locale, [...field.languages.keys()]);
}

/** The value that a reader of the language is shown, under the field's own name. */
export function shownIn(field: Field, language: Language): Field {
  const stored = storedIn(field, language);
  if (stored === field) return field;
  const terms = language.fallback === false ? [stored] : withFallbacks(stored);
  return firstOf(field, terms);
}

/** What readers are shown in each language in which this stored field's value can show. */
export function shownWherever(field: Field): Field[] {
  if (!field.languages && !field.translates) return [field];
  return inEveryLanguage(field)
    .filter((each) => withFallbacks(each).includes(field))
    .map((each) => firstOf(each, withFallbacks(each)));
}

/** The first value that one of `terms` has. They are `field` in some of its languages. */
export function firstOf(field: Field, terms: Field[]): Field {
  const required = field.definition.required === true && terms.includes(field);
  return {
    ...field,
    uid: terms.map(({ uid }) => uid).join('|'),
    definition: { ...field.definition, required },
    languages: undefined,
    derived: { kind: 'first', terms },
  };
}

/** A row lacks the translations that were added after it was written, and had none then. */
export function firstValue(terms: Field[], row: Row): Json {
  return terms.map(({ name }) => row[name] ?? null).find((value) => value !== null) ?? null;
}

/** `title__en` names the default language's value, whichever language the call is in. */
export function inDefaultLanguage({ definition, fields }: Resource, name = ''): Field | undefined {
  const code = definition.locales?.[0]?.code;
  return code
    ? fields.find((field) => field.languages && translationName(field.name, code) === name)
    : undefined;
}

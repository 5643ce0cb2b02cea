import type { Definition, FieldDefinition, IndexDefinition, Locale } from '../definition';
import { mentionsIn } from '../formula/syntax';
import type { Field, Resource } from '../model';
import { fieldOfPath } from '../names';

/*
 * A localized field holds the default language. Each other language has a stored field of its own,
 * its translation, such as `title__de`. So rules, indexes, conversions, events and drafts treat a
 * translation as they treat any field, and two languages never share a value that one write replaces.
 */

export const longestCode = 12;

const suffixOf = (code: string): string => code.replaceAll('-', '_');

/** No user's name has `__` in it. */
export const translationName = (name: string, code: string): string => `${name}__${suffixOf(code)}`;

export const translationUid = (uid: string, code: string): string =>
  `${uid}__${suffixOf(code).toLowerCase()}`;

/** A language, and then those that stand in for it, in order. */
export function fallbacksOf(locales: Locale[], code: string): string[] {
  const chain = new Set([code]);
  for (const each of chain) {
    const fallback = locales.find((locale) => locale.code === each)?.fallback;
    if (fallback !== undefined) chain.add(fallback);
  }
  return [...chain];
}

/** A definition carries the project's languages for as long as it has a localized field. */
export function withLocales(definition: Definition, locales: Locale[]): Definition {
  const { locales: old, ...rest } = definition;
  if (locales.length > 0 && definition.fields.some(({ localized }) => localized)) {
    return { ...rest, locales };
  }
  return old ? rest : definition;
}

const isLocalized = ({ fields }: Definition, name: string): boolean =>
  fields.some((field) => field.localized && field.name === name);

function nameIn(definition: Definition, name: string, code: string): string {
  const isDefault = code === definition.locales?.[0]?.code;
  return !isDefault && isLocalized(definition, name) ? translationName(name, code) : name;
}

/** A formula works with the values that a reader of that language is shown. */
function formulaIn(definition: Definition, formula: string, code: string): string {
  const chain = fallbacksOf(definition.locales ?? [], code);
  return mentionsIn(formula).reduceRight((text, { name, at, end }) => {
    if (!isLocalized(definition, name)) return text;
    const names = chain.map((each) => `{${nameIn(definition, name, each)}}`);
    const shown = names.length > 1 ? `coalesce(${names.join(', ')})` : names.join();
    return text.slice(0, at) + shown + text.slice(end);
  }, formula);
}

/** A translation may be missing, so it is never required, and takes no default. */
function translationOf(
  definition: Definition,
  field: FieldDefinition,
  code: string,
): FieldDefinition {
  const { required, defaultValue, localized, generatedFrom: how, displayName, ...shared } = field;
  const generatedFrom =
    how?.formula === undefined
      ? how && { ...how, sourceField: nameIn(definition, how.sourceField, code) }
      : { formula: formulaIn(definition, how.formula, code) };
  return {
    ...shared,
    uid: translationUid(field.uid, code),
    name: translationName(field.name, code),
    ...(displayName && { displayName: `${displayName} (${code})` }),
    ...(generatedFrom && { generatedFrom }),
  };
}

/** The definition's fields, each followed by its translations. */
export function fieldsInEveryLanguage(definition: Definition): FieldDefinition[] {
  const others = definition.locales?.slice(1) ?? [];
  if (others.length === 0) return definition.fields;
  return definition.fields.flatMap((field) => [
    field,
    ...(field.localized ? others.map(({ code }) => translationOf(definition, field, code)) : []),
  ]);
}

/** An index that has a localized field is there once for each language. */
export function indexesInEveryLanguage(definition: Definition): IndexDefinition[] {
  const others = definition.locales?.slice(1) ?? [];
  return (definition.indexes ?? []).flatMap((index) => {
    if (!index.fields.some((path) => isLocalized(definition, fieldOfPath(path)))) return [index];
    const pathsIn = (code: string): string[] =>
      index.fields.map((path) => path.replace(/^[^.]+/, (name) => nameIn(definition, name, code)));
    return [index, ...others.map(({ code }) => ({ ...index, fields: pathsIn(code) }))];
  });
}

export function connectTranslations({ definition, fields, fieldsByName }: Resource): void {
  const { locales } = definition;
  if (!locales) return;
  for (const original of fields.filter((field) => field.definition.localized)) {
    const languages = new Map<string, Field>();
    for (const { code } of locales) {
      const field = fieldsByName.get(nameIn(definition, original.name, code));
      if (field) languages.set(code, field);
    }
    original.languages = languages;
    for (const { code, fallback = '' } of locales.slice(1)) {
      const field = languages.get(code);
      if (field) field.translates = { original, code, fallback: languages.get(fallback) };
    }
  }
}

/** The field whose rules hold for this one. */
export const originalOf = (field: Field): Field => field.translates?.original ?? field;

/** A field, and then those whose values are shown where it has none. */
export function withFallbacks(field: Field): Field[] {
  const fallback = field.translates?.fallback;
  return fallback ? [field, ...withFallbacks(fallback)] : [field];
}

/** The same field in every language, the default first. */
export function inEveryLanguage(field: Field): Field[] {
  return [...(originalOf(field).languages?.values() ?? [field])];
}

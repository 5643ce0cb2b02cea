import { type ErrorDetail, quote, validationFailed } from '../../core/errors';
import { isPlainObject, own, sameJson } from '../../core/json/value';
import {
  fieldIn,
  firstValue,
  isEveryLanguage,
  type Language,
  storedIn,
} from '../../core/query/language';
import { inEveryLanguage, originalOf, withFallbacks } from '../../core/schema/locales/translations';
import type { Field, Resource, Row } from '../../core/schema/model';
import type { Members } from '../code';
import type { Context } from '../context';
import type { Write } from './pending';
import { eachRecord } from './problems';
import type { Step } from './steps';

/** The stored fields that one member of a body is for, each with its value. */
function spread(
  field: Field,
  value: unknown,
  language: Language,
  problems: ErrorDetail[],
): [Field, unknown][] {
  if (!isEveryLanguage(language)) return [[storedIn(field, language), value]];
  if (value === null) return inEveryLanguage(field).map((each) => [each, null]);
  const codes = [...(field.languages?.keys() ?? [])];
  if (!isPlainObject(value)) {
    const message = `With _locale=all, ${field.name} must be an object such as {"${codes[0]}": …}.`;
    problems.push({ field: field.name, rule: 'type', message });
    return [];
  }
  return Object.entries(value).flatMap(([code, each]): [Field, unknown][] => {
    const stored = fieldIn(field, code);
    if (stored) return [[stored, each]];
    const message = `${field.name} has a value for ${quote(code)}, but the languages are ${codes.join(', ')}.`;
    problems.push({ field: `${field.name}.${code.slice(0, 100)}`, rule: 'unknown', message });
    return [];
  });
}

/** The same body, with each localized value under the name of the field that stores its language. */
export function underStoredNames(resource: Resource, body: unknown, language: Language): unknown {
  if (!resource.definition.locales || language.locale === undefined || !isPlainObject(body))
    return body;
  const members = new Map<string, unknown>();
  const problems: ErrorDetail[] = [];
  const put = (name: string, value: unknown): void => {
    if (members.has(name) && !sameJson(members.get(name), value)) {
      problems.push({
        field: name,
        rule: 'conflict',
        message: `The body has two values for ${name}.`,
      });
    }
    members.set(name, value);
  };
  for (const [name, value] of Object.entries(body)) {
    if (value === undefined) continue;
    const [head = '', ...path] = name.split('.');
    const field = resource.fieldsByName.get(head);
    if (!field?.languages) put(name, value);
    else {
      // With `all`, a path starts with its language.
      const sent =
        isEveryLanguage(language) && path.length > 0 ? { [path.shift() ?? '']: value } : value;
      for (const [stored, each] of spread(field, sent, language, problems))
        put([stored.name, ...path].join('.'), each);
    }
  }
  if (problems.length > 0) throw validationFailed(problems.slice(0, 100));
  return Object.fromEntries(members);
}

/** Whether a `PUT` in this language resets the field when its body leaves it out. */
export function isReplacedIn(field: Field, language: Language): boolean {
  return isEveryLanguage(language) || storedIn(originalOf(field), language) === field;
}

/** What the writer was shown of a field. An operator or a path starts from that. */
export function shownValue(field: Field, old: Row, { locale, fallback }: Language): Row[string] {
  const fallsBack = locale !== undefined && !isEveryLanguage({ locale }) && fallback !== false;
  return firstValue(fallsBack ? withFallbacks(field) : [field], old);
}

/** A record that is read and sent back must not turn the fallbacks that it showed into translations. */
export async function withoutFallbacks(
  { policy }: Context,
  resource: Resource,
  body: Members,
  old: Row,
  language: Language,
): Promise<Members> {
  if (!resource.definition.locales) return body;
  const view = await policy.view(resource);
  const isFallback = (field: Field): boolean =>
    field.translates !== undefined &&
    old[field.name] === null &&
    !!view?.field(field) &&
    sameJson(own(body, field.name), shownValue(field, old, language));
  const gaps = resource.fields.filter(isFallback).map(({ name }) => [name, null]);
  return { ...body, ...Object.fromEntries(gaps) };
}

/** A body is a record that was read if it has the time of that version. */
export const isSentBack = (body: Members): boolean => own(body, 'updated_at') !== undefined;

/** Comes before any step reads a body, so that none of them needs to know of languages. */
export const nameTranslations: Step<Write & { replace?: boolean }> = {
  isNeeded: (_, { resource, nesting, hasStoredNames }) =>
    resource.definition.locales !== undefined &&
    nesting.language.locale !== undefined &&
    !hasStoredNames,
  needsTransaction: false,
  async run(context, write) {
    const { resource, olds, replace } = write;
    const { language } = write.nesting;
    write.inputs = await eachRecord(write.inputs, async (input, at) => {
      const [body, old] = [underStoredNames(resource, input, language), olds[at]];
      if (!old || !isPlainObject(body) || !(replace || isSentBack(body))) return body;
      return withoutFallbacks(context, resource, body, old, language);
    });
  },
};

import { z } from 'zod';
import { type ErrorDetail, quote, validationFailed } from '../../errors';
import type { Locale } from '../definition';
import { sameName } from '../names';
import { issueDetails, storedText } from '../parse';
import { fallbacksOf, longestCode } from './translations';

/** Each is a column for every localized field, and a table has at most 1,600. */
export const mostLocales = 50;

const code = z
  .string()
  .max(longestCode)
  .regex(/^[a-z]{2,3}(-[a-z0-9]{2,8})*$/i, 'must be a language tag such as en, de or pt-BR')
  .refine((text) => !sameName(text, 'all'), 'cannot be "all", which stands for every language');

const list = z
  .array(z.strictObject({ code, name: storedText(100).min(1).nullish(), fallback: code.nullish() }))
  .max(mostLocales);

function faultOf(locales: Locale[], { code, fallback }: Locale, at: number): string | undefined {
  if (locales.findIndex((each) => sameName(each.code, code)) < at) return 'is listed twice';
  if (fallback === undefined) return undefined;
  if (at === 0) return 'is the default language, so it cannot have a fallback';
  if (!locales.some((each) => each.code === fallback)) {
    return `falls back to ${quote(fallback)}, which is not in the list`;
  }
  return fallbacksOf(locales, fallback).includes(code) ? 'falls back to itself' : undefined;
}

export function parseLocales(input: unknown): Locale[] {
  const result = list.safeParse(input);
  if (!result.success) throw validationFailed(issueDetails(result.error, 'locales'));
  const spelled = (text: string): string =>
    result.data.find((each) => sameName(each.code, text))?.code ?? text;
  const locales = result.data.map(({ code, name, fallback }) => ({
    code,
    ...(name && { name }),
    ...(fallback && { fallback: spelled(fallback) }),
  }));
  const details = locales.flatMap((locale, at): ErrorDetail[] => {
    const fault = faultOf(locales, locale, at);
    const message = `The language ${locale.code} ${fault}.`;
    return fault ? [{ field: String(at), rule: 'locale', message }] : [];
  });
  if (details.length > 0) throw validationFailed(details);
  return locales;
}

import { createContext, use } from 'react';
import type { RecordQuery } from '@/lib/client';
import { buildSchema } from '@/lib/core/schema/build';
import type { Definition, Locale } from '@/lib/core/schema/definition';
import { withLocales } from '@/lib/core/schema/locales/translations';
import type { Resource, Schema } from '@/lib/core/schema/model';
import { useRights } from './abilities';

export interface Languages {
  /** The default first. There are none here until some field is localized. */
  locales: Locale[];
  /** The schema in which each translation is a field. Other screens know only the originals. */
  schema: Schema | null;
}

export function languagesOf(definitions: Definition[], locales: Locale[]): Languages {
  if (locales.length < 2) return { locales, schema: null };
  return { locales, schema: buildSchema(definitions.map((each) => withLocales(each, locales))) };
}

export const LanguagesContext = createContext<Languages>({ locales: [], schema: null });

/** The resource with its translations as fields, as a form edits it. */
export function useTranslated(resource: Resource): Resource {
  const translated = use(LanguagesContext).schema?.byUid(resource.uid);
  return translated?.definition.locales ? translated : resource;
}

/** None unless the resource has something to translate. */
export function useLocales(resource: Resource): Locale[] {
  return useTranslated(resource).definition.locales ?? [];
}

/** Asks for a record with every translation that the user may read. */
export function useWholeRecord(resource: Resource): Pick<RecordQuery, 'fields'> {
  const { mayRead } = useRights(resource);
  const translations = useTranslated(resource).fields.filter(
    (field) => field.translates && mayRead(field),
  );
  return translations.length > 0 ? { fields: ['*', ...translations.map(({ name }) => name)] } : {};
}

/** The server takes some tags that the browser does not. */
function unlessUnknown<Result>(ask: () => Result): Result | undefined {
  try {
    return ask();
  } catch {
    return undefined;
  }
}

export function languageLabel({ code, name }: Locale): string {
  return (
    name ?? unlessUnknown(() => new Intl.DisplayNames('en', { type: 'language' }).of(code)) ?? code
  );
}

const rightToLeft = ['Arab', 'Hebr', 'Thaa', 'Syrc', 'Nkoo', 'Adlm', 'Rohg', 'Mand', 'Samr'];

export function isRightToLeft(code: string): boolean {
  return rightToLeft.includes(unlessUnknown(() => new Intl.Locale(code).maximize().script) ?? '');
}

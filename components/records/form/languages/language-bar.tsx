import { Languages } from 'lucide-react';
import { useSearchParams } from 'next/navigation';
import { type ReactNode, useState } from 'react';
import { own } from '@/lib/core/json/value';
import type { Locale } from '@/lib/core/schema/definition';
import type { Resource } from '@/lib/core/schema/model';
import { languageLabel, useLocales } from '../../../data/languages';
import { type Choice, Select } from '../../../ui/inputs';
import type { RecordForm } from '../use-record-form';

/** The languages that a form shows. It keeps the edits of the others, and saves them too. */
export interface LanguagePair {
  locales: Locale[];
  first: string;
  /** Empty when one language fills the width. */
  second: string;
  choose(first: string, second: string): void;
}

/** It starts with the default language, beside that of the list which it was opened from. */
export function useLanguagePair(resource: Resource): LanguagePair {
  const locales = useLocales(resource);
  const listed = useSearchParams().get('locale');
  const [chosen, setChosen] = useState<[string, string]>();
  const [main, ...others] = locales.map(({ code }) => code);
  const beside = others.find((code) => code === listed) ?? others[0];
  const [first, second] = chosen ?? [main ?? '', beside ?? ''];
  return { locales, first, second, choose: (...codes) => setChosen(codes) };
}

function gapsIn({ fields, preview }: RecordForm, code: string): number {
  const isEmpty = (name: string): boolean => (own(preview, name) ?? null) === null;
  return fields.filter(
    ({ name, translates, definition }) =>
      translates?.code === code &&
      !definition.generatedFrom &&
      isEmpty(name) &&
      !isEmpty(translates.original.name),
  ).length;
}

export function LanguageBar({ pair, form }: { pair: LanguagePair; form: RecordForm }): ReactNode {
  const { locales, first, second, choose } = pair;
  if (!form.fields.some(({ translates }) => translates)) return null;
  const choices = locales.map((locale): Choice<string> => {
    const gaps = gapsIn(form, locale.code);
    return {
      value: locale.code,
      label: languageLabel(locale) + (gaps > 0 ? ` · ${gaps} to translate` : ''),
    };
  });
  return (
    <div role="group" aria-label="Languages" className="flex items-center gap-2 border-b pb-4">
      <Languages className="text-muted" />
      <Select
        aria-label="First language"
        className="flex-1"
        value={first}
        choices={choices}
        onChange={(code) => choose(code, code === second ? first : second)}
      />
      <Select
        aria-label="Second language"
        className="flex-1"
        value={second}
        choices={[
          { value: '', label: 'No second language' },
          ...choices.filter(({ value }) => value !== first),
        ]}
        onChange={(code) => choose(first, code)}
      />
    </div>
  );
}

import type { ReactNode } from 'react';
import type { Resource } from '@/lib/core/schema/model';
import { languageLabel, useLocales } from '../../data/languages';
import { CheckRow, Select } from '../../ui/inputs';
import type { ViewControls } from '../list/use-view';

export function LanguagePicker({
  resource,
  view,
  go,
}: ViewControls & { resource: Resource }): ReactNode {
  const locales = useLocales(resource);
  if (locales.length < 2) return null;
  const choices = locales.map((locale, at) => ({
    value: at === 0 ? '' : locale.code,
    label: languageLabel(locale),
  }));
  return (
    <div className="flex items-center gap-3 px-1">
      <Select
        aria-label="Language"
        className="max-w-44"
        value={view.locale ?? ''}
        choices={choices}
        onChange={(code) => go({ locale: code || undefined, page: 1 })}
      />
      {view.locale && (
        <CheckRow
          label="Untranslated"
          checked={view.untranslated === true}
          onChange={(untranslated) => go({ untranslated, page: 1 })}
        />
      )}
    </div>
  );
}

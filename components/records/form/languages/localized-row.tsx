import { clsx } from 'clsx';
import { Copy } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { own } from '@/lib/core/json/value';
import { withFallbacks } from '@/lib/core/schema/locales/translations';
import type { Field } from '@/lib/core/schema/model';
import { fieldLabel } from '../../../data/labels';
import { isRightToLeft, languageLabel } from '../../../data/languages';
import { Button } from '../../../ui/button';
import { hasTrouble } from '../arranged-fields';
import { FieldRow } from '../field-row';
import type { RecordForm } from '../use-record-form';
import type { LanguagePair } from './language-bar';

interface LocalizedRowProps {
  field: Field;
  form: RecordForm;
  pair: LanguagePair;
}

/** Left to itself, an input runs left to right while it is empty, or starts with a Latin word. */
const rightToLeft = [
  '[&_:is(input[dir]:not([inputmode]),textarea,[contenteditable=true])]:[direction:rtl]',
  '[&_:is(input[dir]:not([inputmode]),textarea)]:[unicode-bidi:isolate]',
];

/** Under a translation that is missing: what readers get instead, and a start for the translator. */
function Gap({ field, form, pair }: LocalizedRowProps): ReactNode {
  const hasValue = ({ name }: Field): boolean => (own(form.preview, name) ?? null) !== null;
  const original = field.translates?.original;
  const fallback = withFallbacks(field).find(hasValue);
  const source = fallback ?? (original && hasValue(original) ? original : undefined);
  if (!original || !source || hasValue(field) || field.definition.generatedFrom) return null;
  const locale = pair.locales.find(({ code }) => original.languages?.get(code) === source);
  const language = locale && languageLabel(locale);
  return (
    <div className="flex flex-wrap items-center justify-between gap-x-2 text-xs text-muted">
      {fallback ? `Not translated. Readers get ${language}.` : 'Not translated.'}
      {form.isWritable(field) && (
        <Button
          small
          tone="quiet"
          icon={Copy}
          aria-label={`Copy ${language} into ${fieldLabel(field)}`}
          onClick={() => form.edit(field, form.draftOf(source))}
        >
          Copy
        </Button>
      )}
    </div>
  );
}

/** A field in the two chosen languages, and in any other in which a save has met a problem. */
export function LocalizedRow({ field, form, pair }: LocalizedRowProps): ReactNode {
  const [revealed, setRevealed] = useState<string[]>([]);
  const languages = new Map(
    [...(field.languages ?? [])].filter(([, each]) => form.fields.includes(each)),
  );
  const codes = [...new Set([pair.first, pair.second, ...revealed])];
  const troubled = [...languages].filter(
    ([code, each]) => !codes.includes(code) && hasTrouble(form, each),
  );
  if (troubled.length > 0) setRevealed([...revealed, ...troubled.map(([code]) => code)]);
  const shown = codes.flatMap((code) => {
    const each = languages.get(code);
    return each ? [{ code, each }] : [];
  });
  // Blocks and rich text need more room than half of the panel.
  const isWide = Boolean(field.structure ?? field.definition.contentType);
  return (
    <div className="@container">
      <div
        className={clsx(
          'grid gap-4',
          shown.length > 1 && (isWide ? '@2xl:grid-cols-2' : '@md:grid-cols-2'),
        )}
      >
        {shown.map(({ code, each }) => (
          <div
            key={code}
            className={clsx('flex min-w-0 flex-col gap-1', isRightToLeft(code) && rightToLeft)}
          >
            <FieldRow field={each} form={form} lang={code} />
            <Gap field={each} form={form} pair={pair} />
          </div>
        ))}
      </div>
    </div>
  );
}

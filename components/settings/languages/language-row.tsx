import type { ReactNode } from 'react';
import type { Locale } from '@/lib/core/schema/definition';
import { languageLabel } from '../../data/languages';
import { FormRow } from '../../ui/form-row';
import { Input, Select } from '../../ui/inputs';
import { ListOrder } from '../../ui/list-order';

/** A language while it is edited. Its fallback is another's `key`, which outlasts a change of code. */
export interface LanguageDraft {
  key: string;
  code: string;
  name: string;
  fallback: string;
}

export const draftsOf = (locales: Locale[]): LanguageDraft[] =>
  locales.map(({ code, name = '', fallback = '' }) => ({ key: code, code, name, fallback }));

export function localesOf(drafts: LanguageDraft[]): Locale[] {
  return drafts.map(({ code, name, fallback }, at) => {
    const other = at > 0 ? drafts.find(({ key }) => key === fallback) : undefined;
    return {
      code: code.trim(),
      ...(name.trim() && { name: name.trim() }),
      ...(other && { fallback: other.code.trim() }),
    };
  });
}

const labelOf = ({ code, name }: LanguageDraft): string =>
  code.trim()
    ? languageLabel({ code: code.trim(), name: name.trim() || undefined })
    : 'the new language';

interface LanguageRowProps {
  drafts: LanguageDraft[];
  draft: LanguageDraft;
  problem?: string;
  onChange(drafts: LanguageDraft[]): void;
}

export function LanguageRow({ drafts, draft, problem, onChange }: LanguageRowProps): ReactNode {
  const position = drafts.indexOf(draft);
  const change = (part: Partial<LanguageDraft>): void =>
    onChange(drafts.with(position, { ...draft, ...part }));
  const others = drafts.filter((other) => other !== draft);
  return (
    <div
      role="group"
      aria-label={`Language ${position + 1}`}
      className="grid grid-cols-2 items-start gap-3 p-3 sm:grid-cols-[9rem_1fr_1fr_auto]"
    >
      <FormRow label="Code" error={problem}>
        {(links) => (
          <Input
            {...links}
            placeholder="pt-BR"
            spellCheck={false}
            value={draft.code}
            onChange={(event) => change({ code: event.target.value })}
          />
        )}
      </FormRow>
      <FormRow label="Name">
        {(links) => (
          <Input
            {...links}
            placeholder={draft.code.trim() && labelOf({ ...draft, name: '' })}
            value={draft.name}
            onChange={(event) => change({ name: event.target.value })}
          />
        )}
      </FormRow>
      <FormRow label="Falls back to">
        {(links) =>
          position === 0 ? (
            <Input
              {...links}
              readOnly
              className="bg-canvas text-muted"
              value="This is the default"
            />
          ) : (
            <Select
              {...links}
              value={others.some(({ key }) => key === draft.fallback) ? draft.fallback : ''}
              choices={[
                { value: '', label: 'Nothing' },
                ...others.map((other) => ({ value: other.key, label: labelOf(other) })),
              ]}
              onChange={(fallback) => change({ fallback })}
            />
          )
        }
      </FormRow>
      <div className="mt-7 flex justify-end">
        <ListOrder name={labelOf(draft)} items={drafts} position={position} onChange={onChange} />
      </div>
    </div>
  );
}

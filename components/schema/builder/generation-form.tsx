import type { ReactNode } from 'react';
import type { Transform } from '@/lib/core/schema/definition';
import { fieldTypes } from '@/lib/core/schema/fields';
import { generate } from '@/lib/core/schema/generate';
import { CheckRow } from '../../ui/inputs';
import type { DraftContext } from './abilities';
import type { FieldDraft, GenerationDraft } from './draft';
import { Columns, fieldChoices, type PartProps, SelectRow, TextRow } from './rows';

const example = 'Hello World';

const transformChoices: { value: Transform; label: string }[] = [
  { value: 'slug', label: 'Slug' },
  { value: 'lowercase', label: 'Lower case' },
  { value: 'uppercase', label: 'Upper case' },
  { value: 'trim', label: 'Trim spaces' },
  { value: 'prefix', label: 'Add a prefix' },
  { value: 'suffix', label: 'Add a suffix' },
];

export function GenerationForm(
  props: PartProps<FieldDraft> & { context: DraftContext },
): ReactNode {
  const { part: field, onChange } = props;
  const { generation } = field;
  const path = `${props.path}.generatedFrom`;
  const sources = props.context.draft.fields.filter(
    ({ uid, type }) => uid !== field.uid && fieldTypes[type].compare,
  );
  const start: GenerationDraft = {
    source: sources[0]?.uid ?? '',
    transform: 'slug',
    prefix: '',
    suffix: '',
    once: true,
  };
  const set = (change: Partial<GenerationDraft>): void =>
    onChange({ generation: { ...(generation ?? start), ...change } });

  return (
    <>
      <CheckRow
        label="Generate from another field"
        checked={generation !== null}
        onChange={(on) => onChange({ generation: on ? start : null })}
      />
      {generation && (
        <Columns>
          <SelectRow
            label="Source field"
            path={`${path}.sourceField`}
            value={generation.source}
            choices={fieldChoices(sources)}
            onChange={(source) => set({ source })}
          />
          <SelectRow
            label="Transform"
            path={`${path}.transform`}
            hint={`“${example}” gives “${generate({ ...generation, sourceField: '' }, example)}”.`}
            value={generation.transform}
            choices={transformChoices}
            onChange={(transform) => set({ transform, once: transform === 'slug' })}
          />
          <TextRow
            label="Prefix"
            path={`${path}.prefix`}
            value={generation.prefix}
            onChange={(prefix) => set({ prefix })}
          />
          <TextRow
            label="Suffix"
            path={`${path}.suffix`}
            value={generation.suffix}
            onChange={(suffix) => set({ suffix })}
          />
          <CheckRow
            label="Only when a record is created"
            hint="It can then be edited, and stays when its source changes."
            checked={generation.once === true}
            onChange={(once) => set({ once })}
          />
        </Columns>
      )}
    </>
  );
}

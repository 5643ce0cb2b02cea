import type { ReactNode } from 'react';
import type { IdType } from '@/lib/core/schema/definition';
import { builtInResources } from '@/lib/core/schema/names';
import { namedAsTyped } from '../../data/naming';
import { CheckRow } from '../../ui/inputs';
import { Section } from '../../ui/section';
import { holdsKeys, nameOf } from './abilities';
import { AdapterRow } from './adapter-row';
import type { ResourceDraft } from './draft';
import { DraftsRows } from './drafts-rows';
import { Columns, fieldChoices, type PartProps, ProblemAt, SelectRow, TextRow } from './rows';

type SectionProps = Omit<PartProps<ResourceDraft>, 'path'>;

const idChoices: { value: IdType; label: string }[] = [
  { value: 'uuid', label: 'UUID' },
  { value: 'integer', label: 'Counted: 1, 2, 3' },
  { value: 'string', label: 'Text that you choose' },
];

export function NameSection({ part: draft, onChange }: SectionProps): ReactNode {
  return (
    <Columns>
      <TextRow
        label="Name"
        path="name"
        placeholder="articles"
        hint={`Names the table, and the API at /api/${draft.name.trim() || '…'}`}
        disabled={builtInResources.includes(draft.uid)}
        value={draft.name}
        onChange={(name) => onChange({ name })}
        onBlur={() => {
          const named = namedAsTyped(draft, 'resource', []);
          if (named.name !== draft.name) onChange(named);
        }}
      />
      <TextRow
        label="Display name"
        path="displayName"
        placeholder={draft.name}
        hint="What the console calls it."
        value={draft.displayName}
        onChange={(displayName) => onChange({ displayName })}
      />
      <TextRow
        label="Description"
        path="description"
        className="sm:col-span-2"
        value={draft.description}
        onChange={(description) => onChange({ description })}
      />
    </Columns>
  );
}

export function RecordsSection({ part: draft, onChange }: SectionProps): ReactNode {
  const columns = [{ uid: 'id', name: 'id' }, ...draft.fields.filter((f) => !holdsKeys(f))];
  return (
    <Section title="Records" lead="How records are named and identified.">
      <Columns>
        <SelectRow
          label="Display field"
          path="displayField"
          hint="Stands for a record in relations and pickers."
          value={nameOf(draft.displayField, draft) === undefined ? '' : draft.displayField}
          choices={[{ value: '', label: 'Automatic' }, ...fieldChoices(columns)]}
          onChange={(displayField) => onChange({ displayField })}
        />
        <SelectRow
          label="Ids"
          path="idType"
          hint="It can change later only if every id stays as it is spelt."
          disabled={builtInResources.includes(draft.uid)}
          value={draft.idType}
          choices={idChoices}
          onChange={(idType) => onChange({ idType })}
        />
        {!builtInResources.includes(draft.uid) && <AdapterRow part={draft} onChange={onChange} />}
      </Columns>
      {!builtInResources.includes(draft.uid) && (
        <CheckRow
          label="Keep deleted records in a trash"
          hint="They are listed there until they are restored or purged."
          checked={draft.softDelete === true}
          onChange={(on) => onChange({ softDelete: on || undefined })}
        />
      )}
      {!builtInResources.includes(draft.uid) && <DraftsRows part={draft} onChange={onChange} />}
      {!builtInResources.includes(draft.uid) && (
        <div>
          <CheckRow
            label="Hold only one record"
            hint="For such things as a site's settings. It opens as a form, without a list."
            checked={draft.singleton === true}
            onChange={(on) => onChange({ singleton: on || undefined })}
          />
          <ProblemAt path="singleton" />
        </div>
      )}
    </Section>
  );
}

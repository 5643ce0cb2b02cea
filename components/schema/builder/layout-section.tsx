import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import {
  type FormLayout,
  type LayoutSection,
  mostFieldsInRow,
} from '@/lib/core/schema/form-layout';
import { Button } from '../../ui/button';
import { FieldError, FormRow } from '../../ui/form-row';
import { Input, Select } from '../../ui/inputs';
import { ListOrder } from '../../ui/list-order';
import { Section } from '../../ui/section';
import { listed } from '../../ui/wording';
import type { FieldDraft, ResourceDraft } from './draft';
import { LayoutConditions } from './layout-conditions';
import { fieldChoices, type PartProps, useProblem } from './rows';

const texts = [
  { key: 'title', label: 'Heading', longest: 200 },
  { key: 'tab', label: 'Tab', longest: 60 },
  { key: 'description', label: 'Help text', longest: 500 },
] as const;

interface SectionCardProps {
  section: LayoutSection;
  fields: FieldDraft[];
  unplaced: FieldDraft[];
  onChange(section: LayoutSection): void;
  /** The buttons that move and remove it. */
  children: ReactNode;
}

function SectionCard({
  section,
  fields,
  unplaced,
  onChange,
  children,
}: SectionCardProps): ReactNode {
  const nameOf = (uid: string): string | undefined => fields.find((each) => each.uid === uid)?.name;
  const rows = section.rows
    .map((row) => row.filter((uid) => nameOf(uid) !== undefined))
    .filter((row) => row.length > 0);
  const setRows = (next: string[][]): void => onChange({ ...section, rows: next });
  const picker = (label: string, onPick: (uid: string) => void): ReactNode => (
    <Select
      aria-label={label}
      className="w-44"
      value=""
      choices={[{ value: '', label: `${label}…` }, ...fieldChoices(unplaced)]}
      onChange={onPick}
    />
  );
  return (
    <>
      <div className="flex items-start gap-2">
        <div className="grid flex-1 gap-3 sm:grid-cols-3">
          {texts.map(({ key, label, longest }) => (
            <FormRow key={key} label={label}>
              {(links) => (
                <Input
                  {...links}
                  maxLength={longest}
                  placeholder="None"
                  value={section[key] ?? ''}
                  onChange={(event) =>
                    onChange({ ...section, [key]: event.target.value || undefined })
                  }
                />
              )}
            </FormRow>
          ))}
        </div>
        {children}
      </div>
      <ul className="divide-y rounded-md border empty:hidden">
        {rows.map((row, position) => (
          <li key={row[0]} className="flex items-center gap-2 p-1.5">
            <div className="flex min-w-0 flex-1 flex-wrap gap-1.5">
              {row.map((uid) => (
                <Button
                  key={uid}
                  aria-label={`Take ${nameOf(uid)} out of the section`}
                  onClick={() =>
                    setRows(
                      rows.with(
                        position,
                        row.filter((other) => other !== uid),
                      ),
                    )
                  }
                >
                  {nameOf(uid) || 'Unnamed field'}
                  <X className="size-3 text-muted" />
                </Button>
              ))}
              {unplaced.length > 0 &&
                row.length < mostFieldsInRow &&
                picker('Put a field beside', (uid) => setRows(rows.with(position, [...row, uid])))}
            </div>
            <ListOrder
              name={`row ${position + 1}`}
              items={rows}
              position={position}
              onChange={setRows}
            />
          </li>
        ))}
      </ul>
      {unplaced.length > 0 && picker('Start a row with', (uid) => setRows([...rows, [uid]]))}
    </>
  );
}

export function FormLayoutSection({
  part: draft,
  onChange,
}: Omit<PartProps<ResourceDraft>, 'path'>): ReactNode {
  const { sections = [], conditions = [] } = draft.layout ?? {};
  const change = (next: FormLayout): void => onChange({ layout: { ...draft.layout, ...next } });
  const setSections = (next: LayoutSection[]): void => change({ sections: next });
  const fields = draft.fields.filter(({ rollup }) => !rollup);
  const placed = new Set(sections.flatMap(({ rows }) => rows.flat()));
  const unplaced = fields.filter(({ uid }) => !placed.has(uid));
  return (
    <Section
      title="Form"
      lead="How a record's form arranges its fields. Sections that name the same tab share it."
    >
      {sections.map((section, position) => (
        <div
          key={position}
          role="group"
          aria-label={`Section ${position + 1}`}
          className="flex flex-col gap-3 rounded-lg border p-3"
        >
          <SectionCard
            {...{ section, fields, unplaced }}
            onChange={(next) => setSections(sections.with(position, next))}
          >
            <ListOrder
              name={`section ${position + 1}`}
              items={sections}
              position={position}
              onChange={setSections}
            />
          </SectionCard>
        </div>
      ))}
      {sections.length > 0 && unplaced.length > 0 && (
        <p className="text-muted">
          Shown last, in no section: {listed(fieldChoices(unplaced).map(({ label }) => label))}.
        </p>
      )}
      <Button
        icon={Plus}
        className="self-start"
        onClick={() => setSections([...sections, { rows: [] }])}
      >
        Add section
      </Button>
      <LayoutConditions
        fields={fields}
        conditions={conditions}
        onChange={(next) => change({ conditions: next })}
      />
      <FieldError>{useProblem('layout')}</FieldError>
    </Section>
  );
}

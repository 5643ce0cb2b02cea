import { createElement, type ReactNode, useId } from 'react';
import { own } from '@/lib/core/json/value';
import { resolvePath } from '@/lib/core/schema/display-template';
import { fieldTypeOf } from '@/lib/core/schema/fields';
import { labelFromName } from '../../data/naming';
import { resourceIcons } from '../../data/resource-icon';
import { FormRow } from '../../ui/form-row';
import { type Choice, Input, Select } from '../../ui/inputs';
import { Section } from '../../ui/section';
import { type DraftContext, holdsKeys } from './abilities';
import type { ResourceDraft } from './draft';
import { Columns, TextRow, useProblem } from './rows';

interface SectionProps {
  context: DraftContext;
  onChange(change: Partial<ResourceDraft>): void;
}

/** The draft's own single values, and those of the records that it links to. */
function placeholderChoices({ draft, schema }: DraftContext): Choice<string>[] {
  const paths = draft.fields.flatMap((field) => {
    const { structured, list, relational } = fieldTypeOf(field);
    const name = field.name.trim();
    const isSingle = relational ? !holdsKeys(field) : !structured && !list;
    if (!name || field.rollup || !isSingle) return [];
    const target = relational ? schema.byUid(field.relation.target) : undefined;
    const beyond = target?.fields.filter((each) => !each.system && resolvePath(target, each.name));
    return [name, ...(beyond ?? []).map((each) => `${name}.${each.name}`)];
  });
  return ['id', ...paths].map((path) => ({ value: path, label: path.replace('.', ' › ') }));
}

function TemplateRow(
  props: SectionProps & {
    option: 'displayTemplate' | 'displaySubtitle';
    label: string;
    hint: string;
  },
): ReactNode {
  const { context, option, label, onChange } = props;
  const template = context.draft[option] ?? '';
  const set = (text: string): void => onChange({ [option]: text || undefined });
  return (
    <FormRow label={label} hint={props.hint} error={useProblem(option)}>
      {(links) => (
        <div className="flex gap-1.5">
          <Input
            {...links}
            placeholder="Automatic"
            spellCheck={false}
            value={template}
            onChange={(event) => set(event.target.value)}
          />
          <Select
            aria-label={`Insert into ${label}`}
            className="w-24 shrink-0"
            value=""
            choices={[{ value: '', label: 'Insert…' }, ...placeholderChoices(context)]}
            onChange={(path) => set(`${template.trimEnd()} {${path}}`.trimStart())}
          />
        </div>
      )}
    </FormRow>
  );
}

const iconChoices = [
  { value: '', label: 'Automatic' },
  ...Object.keys(resourceIcons).map((value) => ({ value, label: labelFromName(value) })),
];

function SidebarRows({ context: { draft, schema }, onChange }: SectionProps): ReactNode {
  const listId = useId();
  const sidebar = draft.sidebar ?? { group: '', icon: '', order: '' };
  const set = (change: Partial<typeof sidebar>): void =>
    onChange({ sidebar: { ...sidebar, ...change } });
  const groups = new Set(schema.resources.flatMap((each) => each.definition.sidebar?.group ?? []));
  const icon = own(resourceIcons, sidebar.icon);
  return (
    <div className="grid gap-4 sm:grid-cols-3">
      <FormRow label="Sidebar group" error={useProblem('sidebar.group')}>
        {(links) => (
          <Input
            {...links}
            list={listId}
            placeholder="None"
            value={sidebar.group}
            onChange={(event) => set({ group: event.target.value })}
          />
        )}
      </FormRow>
      <FormRow label="Icon" note={icon && createElement(icon)}>
        {(links) => (
          <Select
            {...links}
            value={sidebar.icon}
            choices={iconChoices}
            onChange={(chosen) => set({ icon: chosen })}
          />
        )}
      </FormRow>
      <TextRow
        label="Position"
        path="sidebar.order"
        hint="Lower numbers come first."
        placeholder="Alphabetical"
        value={sidebar.order}
        onChange={(order) => set({ order })}
      />
      <datalist id={listId}>
        {[...groups].map((group) => (
          <option key={group} value={group} />
        ))}
      </datalist>
    </div>
  );
}

export function DisplaySection(props: SectionProps): ReactNode {
  return (
    <Section title="Display" lead="How the console names these records, and where it lists them.">
      <Columns>
        <TemplateRow
          {...props}
          option="displayTemplate"
          label="Record title"
          hint="Text with fields in braces, such as {first_name} {last_name}."
        />
        <TemplateRow
          {...props}
          option="displaySubtitle"
          label="Second line"
          hint="Stands under the title in pickers."
        />
      </Columns>
      <SidebarRows {...props} />
    </Section>
  );
}

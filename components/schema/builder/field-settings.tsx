import type { ReactNode } from 'react';
import { fieldTypeOf } from '@/lib/core/schema/fields';
import { defaultLabel } from '../../data/labels';
import { toDraft } from '../../fields';
import { ValueEditor } from '../../fields/value';
import { FieldError, FormRow } from '../../ui/form-row';
import { CheckRow } from '../../ui/inputs';
import { abilitiesOf, type DraftContext } from './abilities';
import { ComputedForm } from './computed-form';
import { type FieldDraft, noDefault, type ValueDraft } from './draft';
import { FieldAccessForm } from './field-access';
import { FileForm } from './file-form';
import { GenerationForm } from './generation-form';
import { RelationForm } from './relation-form';
import { Columns, type PartProps, ProblemAt, SelectRow, TextRow, useProblem } from './rows';
import { RulesForm } from './rules-form';
import { defaultShape } from './to-definition';
import { TypeOptions } from './value-form';

export type FieldProps = PartProps<FieldDraft> & { context: DraftContext };

export const properties = [
  { name: 'required', label: 'Required', hint: 'Must have a value' },
  { name: 'unique', label: 'Unique', hint: 'No value twice' },
  { name: 'sortable', label: 'Sortable', hint: 'Lists can sort by it' },
  { name: 'searchable', label: 'Searchable', hint: 'Search looks in it' },
  { name: 'localized', label: 'Localized', hint: 'One value per language' },
] as const;

const contentTypes = [
  { value: '', label: 'Plain text' },
  { value: 'email', label: 'Email address' },
  { value: 'url', label: 'URL' },
  { value: 'image', label: 'Image URL' },
  { value: 'color', label: 'Colour' },
  { value: 'markdown', label: 'Markdown' },
  { value: 'richtext', label: 'Rich text' },
  { value: 'code', label: 'Code' },
  { value: 'html', label: 'HTML source' },
  { value: 'json', label: 'JSON text' },
];

function Properties({ part: field, path, onChange }: FieldProps): ReactNode {
  const can = abilitiesOf(field);
  const offered = properties.filter(({ name }) => can[name]);
  return (
    <div className="grid grid-cols-2 gap-3 empty:hidden sm:grid-cols-3 lg:grid-cols-5">
      {offered.map(({ name, label, hint }) => (
        <div key={name}>
          <CheckRow
            label={label}
            hint={hint}
            checked={field[name]}
            onChange={(on) => onChange({ [name]: on })}
          />
          <ProblemAt path={`${path}.${name}`} />
        </div>
      ))}
    </div>
  );
}

function DefaultRow({ part: field, path, context, onChange }: FieldProps): ReactNode {
  const problem = useProblem(`${path}.defaultValue`);
  const shape = defaultShape(field, context);
  if (!shape || !abilitiesOf(field).defaultValue) return <FieldError>{problem}</FieldError>;
  const entered = field.defaultValue;
  return (
    <FormRow label="Default" error={problem}>
      {(links) => (
        <ValueEditor
          shape={shape}
          links={links}
          draft={'draft' in entered ? entered.draft : toDraft(entered.stored, shape)}
          onChange={(draft) => onChange({ defaultValue: { draft } })}
        />
      )}
    </FormRow>
  );
}

function ContentTypeRow({ part: field, path, onChange }: FieldProps): ReactNode {
  const { contentType } = field;
  const isKnown = contentTypes.some(({ value }) => value === contentType);
  return (
    <SelectRow
      label="Content"
      path={`${path}.contentType`}
      value={contentType}
      choices={
        isKnown ? contentTypes : [...contentTypes, { value: contentType, label: contentType }]
      }
      onChange={(chosen) => onChange({ contentType: chosen })}
    />
  );
}

/** `children` is the form of the inner fields. */
export function FieldSettings({
  children,
  ...props
}: FieldProps & { children: ReactNode }): ReactNode {
  const { part: field, path, onChange } = props;
  const can = abilitiesOf(field);
  const changeOptions = (change: Partial<ValueDraft>): void => {
    const hasOtherItems = 'items' in change && change.items?.type !== field.items?.type;
    // A default follows its value to a new name.
    const entered = Object.values(field.defaultValue)[0];
    const renamed =
      change.enumRenames &&
      change.enumValues?.[field.enumValues.findIndex((value) => value === entered)];
    if (renamed) onChange({ ...change, defaultValue: { draft: renamed } });
    else onChange(hasOtherItems ? { ...change, defaultValue: noDefault } : change);
  };
  return (
    <>
      {fieldTypeOf(field).relational && <RelationForm {...props} />}
      {fieldTypeOf(field).holdsFiles && <FileForm {...props} />}
      {can.computed && <ComputedForm {...props} />}
      <TypeOptions part={field} path={path} onChange={changeOptions} />
      {children}
      <Properties {...props} />
      <Columns>
        <TextRow
          label="Label"
          path={`${path}.displayName`}
          placeholder={defaultLabel(field.name)}
          value={field.displayName}
          onChange={(displayName) => onChange({ displayName })}
        />
        <TextRow
          label="Help text"
          path={`${path}.description`}
          value={field.description}
          onChange={(description) => onChange({ description })}
        />
        {fieldTypeOf(field).freeText && !field.rollup && <ContentTypeRow {...props} />}
        <DefaultRow {...props} />
      </Columns>
      {!field.rollup && <RulesForm part={field} path={path} title="Rules" onChange={onChange} />}
      {can.generation && !field.formula && <GenerationForm {...props} />}
      {!field.isInner && <FieldAccessForm {...props} />}
    </>
  );
}

import type { ReactNode } from 'react';
import type { RelationType } from '@/lib/core/schema/definition';
import { fieldTypeOf } from '@/lib/core/schema/fields';
import { canBeKey } from '@/lib/core/schema/fields/field-type';
import { byLabel, resourceLabel } from '../../data/labels';
import { CheckRow } from '../../ui/inputs';
import { listsChildren, type DraftContext, type TargetField, targetFields } from './abilities';
import { type FieldDraft, noDefault, type RelationDraft } from './draft';
import { Columns, fieldChoices, type PartProps, SelectRow, TextRow } from './rows';

const kinds: { value: RelationType; label: string; hint: string }[] = [
  { value: 'many-to-one', label: 'Many to one', hint: 'Holds one record; others may share it.' },
  { value: 'one-to-one', label: 'One to one', hint: 'Holds one record, which no other holds.' },
  { value: 'many-to-many', label: 'Many to many', hint: 'Holds an ordered list of records.' },
  { value: 'one-to-many', label: 'One to many', hint: 'Lists the records that point to this one.' },
];

function isKey(field: TargetField): boolean {
  return field.unique && canBeKey(fieldTypeOf(field));
}

export function RelationForm(props: PartProps<FieldDraft> & { context: DraftContext }): ReactNode {
  const { part: field, context } = props;
  const { draft, schema } = context;
  const { relation } = field;
  const path = `${props.path}.relations`;
  const set = (change: Partial<RelationDraft>): void =>
    props.onChange({ relation: { ...relation, ...change } });

  const pointingBack = (target: string): TargetField[] =>
    targetFields(target, context).filter((f) => f.pointsTo === draft.uid && f.uid !== field.uid);
  // The key and the default belong to one target and one kind, and start again with another.
  const retarget = ({ target, type }: Pick<RelationDraft, 'target' | 'type'>): void => {
    const key = type === 'one-to-many' ? (pointingBack(target)[0]?.uid ?? '') : 'id';
    props.onChange({
      relation: { ...relation, target, type, field: key },
      defaultValue: noDefault,
    });
  };

  const others = byLabel(schema.resources).filter(({ uid }) => uid !== draft.uid);
  const targets = [
    ...others.map((resource) => ({ value: resource.uid, label: resourceLabel(resource) })),
    { value: draft.uid, label: 'This resource' },
  ];
  const isInverse = listsChildren(field);
  const keys = isInverse
    ? pointingBack(relation.target)
    : [{ uid: 'id', name: 'id' }, ...targetFields(relation.target, context).filter(isKey)];
  const isList = relation.type === 'many-to-many';
  const usual = field.required ? 'refuse' : isList ? 'unlink' : 'clear';

  return (
    <Columns>
      <SelectRow
        label="Related resource"
        path={`${path}.resource`}
        value={relation.target}
        choices={targets}
        onChange={(target) => retarget({ ...relation, target })}
      />
      <SelectRow
        label="Kind"
        path={`${path}.type`}
        hint={kinds.find(({ value }) => value === relation.type)?.hint}
        value={relation.type}
        choices={kinds.filter(({ value }) => !field.isInner || value.startsWith('many'))}
        onChange={(type) => retarget({ ...relation, type })}
      />
      {!field.isInner && (
        <SelectRow
          label={isInverse ? 'Its field that points here' : 'Refers to'}
          path={`${path}.field`}
          hint={keys.length === 0 ? 'First give it a many-to-one relation to this one.' : undefined}
          value={relation.field}
          choices={fieldChoices(keys)}
          onChange={(key) => set({ field: key })}
        />
      )}
      {!isInverse && (
        <>
          <SelectRow
            label="When that record is deleted"
            path={`${path}.onDelete`}
            value={relation.onDelete}
            choices={[
              { value: '', label: `Default (${usual})` },
              { value: 'restrict', label: 'Refuse to delete it' },
              { value: 'setNull', label: isList ? 'Unlink it' : 'Clear this field' },
              ...(field.isInner
                ? []
                : [
                    {
                      value: 'cascade' as const,
                      label: isList ? 'Cascade' : 'Delete this record too',
                    },
                  ]),
            ]}
            onChange={(onDelete) => set({ onDelete })}
          />
          {!field.isInner && (
            <TextRow
              label="Inverse name"
              path={`${path}.inverse`}
              hint="What the other side calls these records."
              placeholder={draft.name}
              value={relation.inverse}
              onChange={(inverse) => set({ inverse })}
            />
          )}
          {!field.isInner && relation.type === 'many-to-one' && (
            <CheckRow
              label="Edit these records in their parent's form"
              hint="As an invoice's form holds its lines. They are saved together with it."
              checked={field.inline === true}
              onChange={(on) => props.onChange({ inline: on || undefined })}
            />
          )}
        </>
      )}
    </Columns>
  );
}

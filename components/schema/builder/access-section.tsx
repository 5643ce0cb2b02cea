import type { ReactNode } from 'react';
import { traitsOf } from '@/lib/core/schema/built-in';
import { actions, permissionActions } from '@/lib/core/schema/definition';
import { fieldTypes } from '@/lib/core/schema/fields';
import { builtInResources, sameName } from '@/lib/core/schema/names';
import { actionLabels } from '../../data/actions';
import { Button } from '../../ui/button';
import { CheckRow } from '../../ui/inputs';
import { Notice } from '../../ui/notice';
import { Section } from '../../ui/section';
import { AccessRuleRow } from './access-rule-row';
import { newField, type ResourceDraft } from './draft';
import { Columns, fieldChoices, type PartProps, SelectRow } from './rows';

export function AccessSection(props: Omit<PartProps<ResourceDraft>, 'path'>): ReactNode {
  const { part: draft, onChange } = props;
  const owners = draft.fields.filter(({ type, relation }) =>
    fieldTypes[type].relational
      ? traitsOf({ uid: relation.target }).holdsAccounts
      : fieldTypes[type].holdsUserId,
  );
  const rules = [draft, ...draft.fields].flatMap(({ access = {} }) => Object.values(access));
  const hasOwner = draft.ownerField !== '' || rules.flat().includes('owner');
  const lacksOwner =
    hasOwner &&
    !traitsOf(draft).holdsAccounts &&
    !owners.some(({ uid, type }) => fieldTypes[type].relational || uid === draft.ownerField);
  const addOwner = (): void => {
    const isFree = (name: string): boolean => !draft.fields.some((f) => sameName(f.name, name));
    const name = ['owner_id', 'owner_user_id'].find(isFree) ?? '';
    const field = newField('relation');
    const owner = { ...field, name, relation: { ...field.relation, target: 'users' } };
    onChange({ fields: [...draft.fields, owner], ownerField: owner.uid });
  };

  return (
    <Section
      title="Access"
      lead="Who may do what through the API. A role's permissions can allow more."
    >
      <div className="grid grid-cols-2 gap-4 lg:grid-cols-4">
        {(draft.drafts ? permissionActions : actions).map((action) => (
          <AccessRuleRow
            key={action}
            of="resource"
            label={actionLabels[action]}
            path={`access.${action}`}
            rule={draft.access[action]}
            onChange={(rule) => onChange({ access: { ...draft.access, [action]: rule } })}
          />
        ))}
      </div>
      {lacksOwner && (
        <Notice
          tone="warning"
          action={
            <Button small onClick={addOwner}>
              Add an owner field
            </Button>
          }
        >
          “The record’s owner” needs a relation to users, and this resource has none. New records
          get their creator as the owner.
        </Notice>
      )}
      {hasOwner && (
        <Columns>
          <SelectRow
            label="Owner field"
            path="ownerField"
            hint="Holds the id of the user who owns the record."
            value={draft.ownerField}
            choices={[{ value: '', label: 'Automatic' }, ...fieldChoices(owners)]}
            onChange={(ownerField) => onChange({ ownerField })}
          />
        </Columns>
      )}
      {!builtInResources.includes(draft.uid) && (
        <CheckRow
          label="Hide from the API"
          hint="Only code on the server reaches its records. The console does not."
          checked={draft.exposeApi === false}
          onChange={(hidden) => onChange({ exposeApi: hidden ? false : undefined })}
        />
      )}
    </Section>
  );
}

import type { ReactNode } from 'react';
import { type AccessRule, type Action, actions } from '@/lib/schema/definition';
import { builtInResources } from '@/lib/schema/names';
import { CheckRow } from '../ui/inputs';
import { listed } from '../ui/wording';
import type { ResourceDraft } from './draft';
import { Columns, fieldChoices, type PartProps, Section, SelectRow } from './rows';

const verbs: Record<Action, string> = {
  read: 'Read',
  create: 'Create',
  update: 'Update',
  delete: 'Delete',
};

const usualRules = [
  { value: '', label: 'Admins only' },
  { value: 'owner', label: "The record's owner" },
  { value: 'user', label: 'The role "user"' },
  { value: 'public', label: 'Anyone' },
];

/** Stands for a stored rule that the list does not offer, and that stays until it is replaced. */
const asStored = ' ';

function describe(rule: AccessRule): string {
  if (typeof rule === 'boolean') return rule ? 'Everyone' : 'Nobody';
  return listed([rule].flat());
}

export function AccessSection(props: Omit<PartProps<ResourceDraft>, 'path'>): ReactNode {
  const { part: draft, onChange } = props;
  const owners = draft.fields.filter(({ type, relation }) =>
    type === 'relation' ? relation.target === 'users' : type === 'string' || type === 'uuid',
  );
  const hasOwner = draft.ownerField !== '' || Object.values(draft.access).flat().includes('owner');

  return (
    <Section
      title="Access"
      lead="Who may do what through the API. A role's permissions can allow more."
    >
      <div className="grid grid-cols-2 gap-4 lg:grid-cols-4">
        {actions.map((action) => {
          const rule = draft.access[action] ?? '';
          const usual = usualRules.find(({ value }) => value === rule);
          return (
            <SelectRow
              key={action}
              label={verbs[action]}
              path={`access.${action}`}
              value={usual?.value ?? asStored}
              choices={
                usual ? usualRules : [...usualRules, { value: asStored, label: describe(rule) }]
              }
              onChange={(next) =>
                onChange({ access: { ...draft.access, [action]: next || undefined } })
              }
            />
          );
        })}
      </div>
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

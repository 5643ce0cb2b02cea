import { type ReactNode, useState } from 'react';
import type { KeyPermissions } from '@/lib/client';
import { own } from '@/lib/core/json/value';
import type { PermissionAction } from '@/lib/core/schema/definition';
import type { Resource } from '@/lib/core/schema/model';
import { actionLabels, actionsOn } from '../../data/actions';
import { FieldChecklist } from '../access/field-checklist';
import { byLabel, resourceLabel } from '../../data/labels';
import { isExposed } from '../../data/records';
import { useSchema } from '../../data/schema';
import { Checkbox } from '../../ui/inputs';
import { type ListColumn, ListTable } from '../../ui/list-table';
import { Popover } from '../../ui/popover';
import { counted } from '../../ui/wording';

const everyField = ['*'];

function withFields(
  scope: KeyPermissions,
  { name }: Resource,
  action: PermissionAction,
  fields?: string[],
): KeyPermissions {
  const granted = Object.entries({ ...own(scope, name), [action]: fields }).filter(
    ([, names]) => names,
  );
  const others = Object.entries(scope).filter(([other]) => other !== name);
  return Object.fromEntries(
    granted.length > 0 ? [...others, [name, Object.fromEntries(granted)]] : others,
  );
}

interface ScopeCellProps {
  resource: Resource;
  action: PermissionAction;
  fields: string[] | undefined;
  onChange(fields?: string[]): void;
}

function ScopeCell({ resource, action, fields, onChange }: ScopeCellProps): ReactNode {
  const [open, setOpen] = useState(false);
  const names = !fields || fields.includes('*') ? null : fields;
  const summary = names ? counted(names.length, 'field') : 'All fields';
  const purpose = `to ${action} in ${resourceLabel(resource)}`;
  const trigger = (
    <button
      type="button"
      aria-label={`${summary} ${purpose}`}
      className="link text-xs whitespace-nowrap"
    >
      {summary}
    </button>
  );
  return (
    <span className="flex min-h-5 flex-wrap items-center gap-x-2">
      <Checkbox
        aria-label={`${actionLabels[action]} ${resourceLabel(resource)}`}
        checked={fields !== undefined}
        onChange={(on) => onChange(on ? everyField : undefined)}
      />
      {fields && action !== 'delete' && (
        <Popover
          label={`Fields ${purpose}`}
          open={open}
          onOpenChange={setOpen}
          trigger={trigger}
          className="w-80 overflow-y-auto p-3"
        >
          <FieldChecklist
            resource={resource}
            names={names}
            onChange={(next) => onChange(next ?? everyField)}
          />
        </Popover>
      )}
    </span>
  );
}

interface ScopePickerProps {
  scope: KeyPermissions;
  onChange(scope: KeyPermissions): void;
}

export function ScopePicker({ scope, onChange }: ScopePickerProps): ReactNode {
  const resources = byLabel(useSchema().resources.filter(isExposed));
  const columns: ListColumn<Resource>[] = [
    { heading: 'Resource', className: 'font-medium wrap-anywhere', cell: resourceLabel },
    ...actionsOn(resources).map((action) => ({
      heading: actionLabels[action],
      className: action === 'delete' ? 'w-0 max-sm:px-1' : 'w-0 max-sm:px-1 sm:w-27',
      cell: (resource: Resource) =>
        (action !== 'draft' || resource.definition.drafts) && (
          <ScopeCell
            resource={resource}
            action={action}
            fields={own(scope, resource.name)?.[action]}
            onChange={(fields) => onChange(withFields(scope, resource, action, fields))}
          />
        ),
    })),
  ];
  return <ListTable label="Scope" columns={columns} items={resources} keyOf={({ uid }) => uid} />;
}

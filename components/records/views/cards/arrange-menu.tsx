import { SlidersHorizontal } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { type Field, isSortable, type Resource } from '@/lib/core/schema/model';
import { useRightsOn } from '../../../data/abilities';
import { Button } from '../../../ui/button';
import { FormRow } from '../../../ui/form-row';
import { Select } from '../../../ui/inputs';
import { Popover } from '../../../ui/popover';
import { useView } from '../../list/use-view';
import type { View } from '../../list/view';
import { fieldChoices, isAmount, sortChoices } from '../choices';
import { arrangingFields, kinds, usableFields } from '../kinds';

export function ArrangeMenu({ resource, view }: { resource: Resource; view: View }): ReactNode {
  const [open, setOpen] = useState(false);
  const { go } = useView();
  const rightsOn = useRightsOn();
  const fields = usableFields(resource, rightsOn);
  const arranging: Field[] = arrangingFields(resource, view.kind, rightsOn);
  const amounts = fields.filter(isAmount);
  const none = { value: '', label: 'None' };
  const rows = [
    arranging.length > 0 && {
      label: kinds[view.kind].by?.label ?? '',
      member: 'by' as const,
      choices: fieldChoices(arranging),
    },
    view.kind === 'board' &&
      amounts.length > 0 && {
        label: 'Total of each column',
        member: 'sum' as const,
        choices: [none, ...fieldChoices(amounts)],
      },
    {
      label: 'Sort by',
      member: 'sort' as const,
      choices: [none, ...sortChoices(fields.filter(isSortable))],
    },
  ].filter((row) => row !== false);

  const trigger = (
    <Button icon={SlidersHorizontal} className="max-lg:px-2">
      <span className="max-lg:sr-only">Arrange</span>
    </Button>
  );
  return (
    <Popover
      label="Arrange"
      open={open}
      onOpenChange={setOpen}
      trigger={trigger}
      className="w-68 gap-3 p-3"
    >
      {rows.map(({ label, member, choices }) => (
        <FormRow key={member} label={label}>
          {(links) => (
            <Select
              {...links}
              value={view[member]}
              choices={choices}
              onChange={(value) => go({ [member]: value }, 'replace')}
            />
          )}
        </FormRow>
      ))}
    </Popover>
  );
}

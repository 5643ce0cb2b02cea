import type { ReactNode } from 'react';
import { type Resource, shownFields } from '@/lib/core/schema/model';
import { fieldLabel } from '../../data/labels';
import { CheckRow, Segments } from '../../ui/inputs';

const extents = [
  { value: 'all', label: 'All fields' },
  { value: 'some', label: 'Only some' },
] as const;

interface FieldChecklistProps {
  resource: Resource;
  /** Null is every field, those added later too. */
  names: string[] | null;
  onChange(names: string[] | null): void;
}

export function FieldChecklist({ resource, names, onChange }: FieldChecklistProps): ReactNode {
  const fields = shownFields(resource).filter((field) => !field.system);
  return (
    <div className="flex flex-col gap-2.5">
      <Segments
        aria-label="Fields"
        value={names ? 'some' : 'all'}
        choices={extents}
        onChange={(extent) => onChange(extent === 'all' ? null : fields.map(({ name }) => name))}
      />
      {names && (
        <div className="grid grid-cols-[repeat(auto-fill,minmax(8rem,1fr))] gap-2">
          {fields.map((field) => (
            <CheckRow
              key={field.uid}
              label={fieldLabel(field)}
              checked={names.includes(field.name)}
              onChange={(on) =>
                onChange(on ? [...names, field.name] : names.filter((name) => name !== field.name))
              }
            />
          ))}
        </div>
      )}
    </div>
  );
}
